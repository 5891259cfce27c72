#include "core/method/bem_refusals.h"

#include <fmt/core.h>

#include "core/model/spelling.h"

namespace denkai::method {

InputError bem_refusal(const std::string& what, const char* path) {
  return {path, Reason::not_applicable,
          fmt::format("boundary elements cannot solve {}. Use \"method: fem\"", what)};
}

InputError no_boundary_refusal() {
  return bem_refusal("a job with no boundary, in which space is uniform");
}

InputError sharp_contact_refusal(const std::string& output, const std::string& place) {
  return bem_refusal(
      fmt::format("{}, the force on a body that touches something and has a thin edge at {}",
                  model::in_quotes(output), place));
}

std::optional<InputError> material_refusal(const model::Setup& setup, int region,
                                           const char* anisotropic) {
  const model::Region& own = setup.regions[region];
  if (own.source == 0 && anisotropic == nullptr) return std::nullopt;
  const std::string place =
      fmt::format("{} in {}", model::in_quotes(own.material_name), setup.describe(region));
  if (own.source != 0) {
    return bem_refusal(fmt::format("space charge, as the charge_density of {} is", place));
  }
  return bem_refusal(
      fmt::format("an anisotropic material, as the {} of {} is", anisotropic, place));
}

}  // namespace denkai::method
