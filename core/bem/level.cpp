#include "core/bem/level.h"

namespace denkai::bem {

Setting make_setting(const Boundary& boundary, bool magnetic, const std::vector<int>& also_held) {
  const model::Model& model = boundary.model();
  const model::Coefficients k = magnetic ? model.device.reluctivities() : model.device.coefficients;
  Setting setting{{}, make_gauge(model.device, model.conditions, model.mesh, also_held)};
  for (const Part& part : boundary.parts()) setting.coefficients.push_back(k[part.region].xx);
  return setting;
}

Level::Level(const Layers& layers, const Vector& guess, const Crew& crew)
    : space_(&layers.space()),
      setting_(make_setting(space_->boundary())),
      sources_(problem_sources(*space_)) {
  std::vector<Side> polarised;
  std::vector<method::Site> sites;
  for (const Side& side : space_->sides()) {
    if (space_->model().conditions.curve_on(side.face) == nullptr) continue;
    polarised.push_back(side);
    for (int j = 0; j < side.points; ++j) {
      sites.push_back({side.face, space_->length(side, j) * space_->device().depth});
    }
  }
  const auto all_drops = [&](const Vector& state) {
    Vector all;
    for (const Side& side : polarised) {
      const Series own = drops(side, state);
      all.insert(all.end(), own.begin(), own.begin() + side.points);
    }
    return all;
  };
  const auto solve = [&](const method::Tangents& lines, bool same_slopes) {
    crew.check();
    if (!system_) {
      system_.emplace(layers, setting_, lines, crew);
    } else if (!same_slopes) {
      system_->close(lines);
    }
    solution_ = system_->solve(sources_, lines, solution_.state.empty() ? guess : solution_.state);
    return all_drops(solution_.state);
  };
  if (sites.empty()) {
    solve({}, false);
  } else {
    settled_ =
        method::settle(space_->model(), sites, guess.empty() ? guess : all_drops(guess), solve);
  }
}

double Level::stiffness(const Side& side) const {
  const model::Polarization& curve = *space_->model().conditions.curve_on(side.face);
  const Series own = drops(side);
  const double slope =
      std::max(curve.tangent(own[0]).slope, curve.tangent(own[side.points - 1]).slope);
  return slope * space_->length(side, 0) /
         setting_.coefficients[space_->boundary().part_of(side.face)];
}

Series Level::drops(const Side& side, const Vector& state) const {
  const double floating = state[space_->voltage(space_->model().conditions.of_face[side.face])];
  Series result{};
  for (int j = 0; j < side.points; ++j) {
    result[j] = sources_.given[side.first + j] + floating - state[side.first + j];
  }
  return result;
}

}  // namespace denkai::bem
