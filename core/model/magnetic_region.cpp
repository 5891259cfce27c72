#include "core/model/magnetic_region.h"

#include <fmt/core.h>

#include "core/constants.h"
#include "core/model/spelling.h"

namespace denkai::model {
namespace {

/// Of the device's size.
constexpr double thinnest_skin = 1e-8;

}  // namespace

void Magnetizer::apply(Region& region, const std::string& user, const Path& path) {
  const Material& material = region.material;
  const std::string name = in_quotes(region.material_name);
  if (!material.conductivity.isotropic()) {
    path.refuse(Reason::not_applicable,
                fmt::format("{} has two conductivities in the plane, but here current flows only "
                            "across it. Give it one",
                            name));
  }
  if (!device_->harmonic()) {
    region.rest = device_->gradient_for(material.remanence);
    return;
  }
  if (material.remanence != Vec2{}) {
    warnings_->push_back(fmt::format(
        "the remanence of {} has no effect: an eddy job has only the alternating field", user));
  }
  if (material.bh) {
    const auto [entry, fresh] = effective_.try_emplace(region.material_name);
    if (fresh) {
      entry->second = std::make_shared<const Magnetization>(material.bh->effective());
      warnings_->push_back(
          fmt::format("{} saturates, so it is given an effective permeability for a sinusoidal B. "
                      "The errors leave out the harmonics and hysteresis",
                      name));
    }
    region.curve = entry->second;
  }
  if (material.laminated || material.wire) return;
  region.mass = device_->omega * material.conductivity.xx;
  const double skin = std::sqrt(2 * device_->coefficient(material).smallest() / region.mass);
  if (skin < thinnest_skin * device_->size) {
    path.refuse(
        Reason::limit_exceeded,
        fmt::format(
            R"(the skin depth in {} is {:.2g} m, less than {:g} of the device's size. Make it "material: none", whose walls are perfect conductors)",
            user, skin, thinnest_skin));
  }
}

}  // namespace denkai::model
