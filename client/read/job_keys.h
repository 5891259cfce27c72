#pragma once

#include "client/read/node.h"

namespace denkai::client {

/// The keys at a job's top level. "$schema" is for editors of JSON.
inline const Words job_keys = {
    "title",         "physics",   "space",          "unit",      "depth",    "outside",
    "applied_field", "frequency", "parameters",     "materials", "geometry", "conditions",
    "coils",         "outputs",   "solve",          "plot",      "$schema",  "polarizations",
    "sweep",         "points",    "default_outputs"};

}  // namespace denkai::client
