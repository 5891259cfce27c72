#include <fmt/core.h>

#include <algorithm>

#include "core/model/quantities.h"
#include "core/model/spelling.h"

namespace denkai::model {

Surface Quantities::surface(const Mentions& boundaries, bool needs_metal,
                            const Asker& asker) const {
  std::vector<bool> chosen(device_.face_count());
  const Condition* first = nullptr;
  for (const Mention& boundary : boundaries) {
    for (const Stretch& stretch : stretches(boundary)) {
      if (conditions_.electrode_on(stretch.face) < 0) {
        boundary.path.refuse(
            Reason::not_applicable,
            fmt::format(R"(not all of {} is an electrode: that takes a "potential" or a "current")",
                        in_quotes(boundary.name)));
      }
      chosen[stretch.face] = true;
      const Condition& electrode = *conditions_.on(stretch.face);
      if (first == nullptr) first = &electrode;
      if (!needs_metal) continue;
      if (!electrode.metal) {
        boundary.path.refuse(Reason::missing_field,
                             fmt::format(R"({} needs a "metal" in the condition {}, with its )"
                                         R"("equivalent_weight" and "density")",
                                         asker.name, in_quotes(electrode.name)));
      }
      if (electrode.metal != first->metal) {
        boundary.path.refuse(
            Reason::not_applicable,
            fmt::format("{} and {} have different metals: ask for their rates one by one",
                        in_quotes(first->name), in_quotes(electrode.name)));
      }
    }
  }
  return survey(std::move(chosen), asker);
}

Surface Quantities::surface(const Condition& electrode, const Asker& asker) const {
  std::vector<bool> chosen(device_.face_count());
  for (const int face : electrode.faces) chosen[face] = true;
  return survey(std::move(chosen), asker);
}

Surface Quantities::survey(std::vector<bool> faces, const Asker& asker) const {
  Surface surface;
  for (int face = 0; face < std::ssize(faces); ++face) {
    if (!faces[face]) continue;
    surface.area += device_.area(face);
    surface.metal = conditions_.on(face)->metal;
  }
  const auto ideal = [&](int face) { return faces[face] && conditions_.curve_on(face) == nullptr; };
  const auto drives = [&](int face) {
    const Condition* condition = conditions_.on(face);
    return condition != nullptr &&
           (condition->value.varies() || condition->kind == Condition::Kind::flux);
  };
  for (const Corner& corner : corners_) {
    if (std::ranges::none_of(corner.faces, ideal)) continue;
    if (corner.field_unbounded()) {
      warnings_.push_back(fmt::format(
          "{} has no extremes: the current density is unbounded at {}. Give the electrode a "
          "\"polarization\", as a real one has, or round the corner",
          asker.name, device_.quote(corner.position())));
      surface.unbounded = true;
      break;
    }
    surface.vanishes |=
        corner.exponent > 1 && !corner.polarised && std::ranges::none_of(corner.faces, drives);
  }
  surface.faces = std::move(faces);
  return surface;
}

}  // namespace denkai::model
