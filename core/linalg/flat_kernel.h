#pragma once

#include "core/linalg/kernel.h"

// A kernel into which all that it calls is inlined, so that this too is compiled twice. Clang
// cannot do both.
#ifdef __clang__
#define DENKAI_FLAT_KERNEL [[gnu::flatten]]
#else
#define DENKAI_FLAT_KERNEL DENKAI_KERNEL [[gnu::flatten]]
#endif
