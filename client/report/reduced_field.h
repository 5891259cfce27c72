#pragma once

#include "core/post/field_sampler.h"
#include "denkai/v1/result.pb.h"

namespace denkai::model {
struct Model;
}

namespace denkai::client {

struct ReducedField {
  /// Its triangles follow the device's outlines, but need not meet at their corners.
  v1::Field field;
  /// The largest difference in potential from the original that was seen, in V.
  double difference = 0;
};

/// Interpolates a field on about `patches` cubic triangles, smallest where it needs them most.
[[nodiscard]] ReducedField reduce_field(const v1::Field& field, const post::FieldSampler& sampler,
                                        const model::Model& model, int patches);

}  // namespace denkai::client
