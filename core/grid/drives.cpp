#include "core/grid/drives.h"

#include "core/linalg/dense_lu.h"
#include "core/model/gauge.h"

namespace denkai::grid {
namespace {

using Kind = model::Condition::Kind;

template <class Density>
Vector volume_load(const CutGrid& grid, const Density& density_in) {
  const model::Device& device = grid.model->device;
  Vector load(grid.size());
  grid.for_each_element(grid.whole(), [&](const Element& element) {
    const Vec2 center = element.center();
    double density =
        element.blend != nullptr ? 0 : density_in(device.regions[element.region], center);
    for (std::size_t k = 0; element.blend != nullptr && k < element.blend->shares.size(); ++k) {
      const Blend::Share& share = element.blend->shares[k];
      density += share.fraction * density_in(device.regions[share.region], center);
    }
    for (int k = 0; k < 3 && density != 0; ++k) {
      const double lever = device.axisymmetric ? element.corners[k].x / center.x : 1;
      load[element.nodes[k]] += density * element.volume * (3 + lever) / 12;
    }
  });
  return load;
}

/// Where two meet, their mean.
Vector given_potentials(const CutGrid& grid) {
  const model::Model& model = *grid.model;
  Vector given(grid.size());
  std::map<int, int> counts;
  for (const Side& side : grid.sides) {
    if (!model.conditions.fixed_on(side.face)) continue;
    for (const int node : side.nodes) {
      const double value = model.conditions.on(side.face)->value.on(model.device.curve(side.face),
                                                                    grid.position(node));
      given[node] += (value - given[node]) / ++counts[node];
    }
  }
  return given;
}

/// The floating conductors whose potentials are unknown, while those in `also_held` are given.
std::vector<int> free_conductors(const model::Model& model, const std::vector<int>& also_held) {
  const model::Gauge gauge = make_gauge(model.device, model.conditions, model.mesh, also_held);
  std::vector<int> free;
  for (int c = 0; c < std::ssize(gauge.held); ++c) {
    if (model.conditions.list[c].kind == Kind::floating && !gauge.held[c]) free.push_back(c);
  }
  return free;
}

/// Finds the potentials at which floating conductors have the charges that they should.
class Floaters {
 public:
  Floaters(Equation& equation, std::vector<int> conditions) : conditions_(std::move(conditions)) {
    linalg::Matrix matrix(size(), size());
    for (int j = 0; j < size(); ++j) {
      columns_.push_back(equation.charges(equation.solve_unit(conditions_[j])));
      for (int i = 0; i < size(); ++i) matrix(i, j) = columns_[j][conditions_[i]];
    }
    if (size() > 0) factors_.emplace(std::move(matrix));
  }

  [[nodiscard]] int size() const { return static_cast<int>(conditions_.size()); }

  /// Returns, for each condition, the potential that takes its excess of charge away, and corrects
  /// all of `excess` for those.
  Vector cancel(Vector& excess) const {
    Vector voltages(excess.size());
    if (!factors_) return voltages;
    Vector wanted(size());
    for (int i = 0; i < size(); ++i) wanted[i] = -excess[conditions_[i]];
    const Vector found = factors_->solve(std::move(wanted));
    for (int j = 0; j < size(); ++j) {
      voltages[conditions_[j]] = found[j];
      linalg::add_scaled(found[j], columns_[j], excess);
    }
    return voltages;
  }

 private:
  std::vector<int> conditions_;
  /// The charges of all conditions, with one of these at 1 V.
  std::vector<Vector> columns_;
  std::optional<linalg::DenseLu> factors_;
};

}  // namespace

double winding_density(const model::Device& device, const model::Region& region, Vec2 at) {
  double density = 0;
  for (const model::Winding& winding : region.windings) {
    density += device.coils[winding.coil].current.real() * winding.density * region.profile(at);
  }
  return density;
}

Vector coil_load(const CutGrid& grid, int coil) {
  return volume_load(grid, [&](const model::Region& region, Vec2 at) {
    double density = 0;
    for (const model::Winding& winding : region.windings) {
      if (winding.coil == coil) density += winding.density * region.profile(at);
    }
    return density;
  });
}

std::array<double, 2> stated_inflow(const CutGrid& grid, const Side& side) {
  const model::Conditions& conditions = grid.model->conditions;
  std::array<double, 2> inflow{};
  if (!conditions.is(side.face, Kind::flux)) return inflow;
  for (const SidePoint& point : rule_on(grid, side)) {
    const double value =
        conditions.on(side.face)->value.on(grid.model->device.curve(side.face), point.position);
    for (const int k : {0, 1}) {
      inflow[k] += conditions.share(side.face) * value * point.area * point.functions[k];
    }
  }
  return inflow;
}

Primal solve_primal(const CutGrid& grid, Equation& equation) {
  const model::Model& model = *grid.model;
  Vector load = volume_load(grid, [&](const model::Region& region, Vec2 at) {
    return region.source + winding_density(model.device, region, at);
  });
  for (const Side& side : grid.sides) {
    const std::array<double, 2> inflow = stated_inflow(grid, side);
    for (const int k : {0, 1}) load[side.nodes[k]] += inflow[k];
  }

  Primal primal{equation.solve(given_potentials(grid), load)};
  primal.iterations = equation.iterations();
  Vector excess = equation.charges(primal);
  for (std::size_t c = 0; c < excess.size(); ++c)
    excess[c] -= model.conditions.list[c].value.constant();
  const Floaters floaters(equation, free_conductors(model, {}));
  primal.voltages = floaters.cancel(excess);
  if (floaters.size() == 0) return primal;

  Vector given(grid.size());
  for (int node = 0; node < grid.size(); ++node) {
    const int holder = equation.holder(node);
    if (holder >= 0) given[node] = primal.u[node] + primal.voltages[holder];
  }
  static_cast<State&>(primal) = equation.solve(std::move(given), load);
  primal.iterations = equation.iterations();
  return primal;
}

Vector maxwell_matrix(const CutGrid& grid, Equation& equation, const std::vector<int>& conditions,
                      const std::function<void(const Vector&)>& visit) {
  const Floaters floaters(equation, free_conductors(*grid.model, conditions));
  const std::size_t n = conditions.size();
  Vector matrix(n * n);
  for (std::size_t j = 0; j < n; ++j) {
    const State unit = equation.solve_unit(conditions[j]);
    visit(unit.u);
    Vector charges = equation.charges(unit);
    floaters.cancel(charges);
    for (std::size_t i = 0; i < n; ++i) matrix[i * n + j] = charges[conditions[i]];
  }
  return matrix;
}

}  // namespace denkai::grid
