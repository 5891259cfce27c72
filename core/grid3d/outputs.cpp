#include "core/grid3d/outputs.h"

#include <fmt/core.h>

#include <map>

#include "core/grid3d/equation.h"
#include "core/grid3d/node_means.h"
#include "core/grid3d/recovery.h"
#include "core/linalg/dense_lu.h"
#include "core/method/scales.h"
#include "core/method3d/profile_table.h"

namespace denkai::grid3d {
namespace {

using grid::Sounding;

/// Of the reach, for the fit that a probe's is compared with.
constexpr double narrow_fit = 0.7;

class Evaluator {
 public:
  Evaluator(Snapshot& snapshot, const Crew& crew)
      : grid_(snapshot.grid),
        u_(snapshot.u),
        model_(*grid_.model),
        crew_(crew),
        equation_(grid_, crew),
        parts_(equation_.parts()),
        voltages_(model_.conditions.list.size()) {}

  void run(Evaluation& evaluation) {
    solve_primal();
    const auto [low, high] = std::ranges::minmax(primal_.u);
    const method::Scales scales(model_.assembly, model_.assembly.size, low, high,
                                roughness_.action);
    for (const model::Output& output : model_.outputs.list) {
      crew_.check();
      Sounding& sounding = evaluation.outputs.emplace_back(Sounding{.roughness = roughness_});
      std::visit([&](const auto& quantity) { measure(quantity, sounding); }, output.quantity);
      sounding.estimate.scale = scales.of(output.quantity);
    }
    evaluation.unknowns = equation_.unknowns();
    evaluation.iterations = equation_.iterations();
    u_ = std::move(primal_.u);
  }

 private:
  /// With 1 V on one conductor, and every other grounded.
  struct Unit {
    Vector totals;
    grid::Roughness roughness;
  };

  const Unit& unit(int conductor) {
    if (!units_.contains(conductor)) {
      Vector potentials(voltages_.size());
      potentials[conductor] = 1;
      const Equation::State state = equation_.solve(potentials, false);
      units_[conductor] = {state.totals, NodeMeans(grid_, state.u).roughness()};
    }
    return units_[conductor];
  }

  [[nodiscard]] std::vector<int> floating(const std::vector<int>& also_held) const {
    const model3d::Gauge gauge = make_gauge(model_, parts_, also_held);
    if (!gauge.unanchored.empty()) {
      throw SolveError(R"(the grid cuts off a part that no conductor reaches. Use "method: fem")");
    }
    std::vector<int> found;
    for (int c = 0; c < std::ssize(gauge.held); ++c) {
      const model::Condition& own = model_.conditions.list[c];
      if (own.conductor() && !gauge.held[c] && !own.faces.empty()) found.push_back(c);
    }
    return found;
  }

  /// The potentials that give these conductors such net fluxes.
  Vector potentials_for(const std::vector<int>& conductors, Vector fluxes) {
    const int count = static_cast<int>(conductors.size());
    if (count == 0) return {};
    linalg::Matrix matrix(count, count);
    for (int j = 0; j < count; ++j) {
      for (int i = 0; i < count; ++i) matrix(i, j) = unit(conductors[j]).totals[conductors[i]];
    }
    const linalg::DenseLu factors(std::move(matrix));
    if (factors.singular()) throw SolveError("a floating conductor is too small for the grid");
    return factors.solve(std::move(fluxes));
  }

  void solve_primal() {
    primal_ = equation_.solve(voltages_, true);
    if (const std::vector<int> free = floating({}); !free.empty()) {
      Vector lacking;
      for (const int c : free) {
        lacking.push_back(model_.conditions.list[c].value.constant() - primal_.totals[c]);
      }
      const Vector found = potentials_for(free, lacking);
      for (std::size_t i = 0; i < free.size(); ++i) voltages_[free[i]] = found[i];
      primal_ = equation_.solve(voltages_, true);
    }
    roughness_ = NodeMeans(grid_, primal_.u).roughness();
  }

  template <class Other>
  static void measure(const Other& /*quantity*/, Sounding& /*sounding*/) {}

  static void measure(const model::Given& given, Sounding& sounding) {
    sounding.estimate = {{given.value}, 0.0};
  }

  void measure(const model::WholeField& /*whole*/, Sounding& sounding) const {
    sounding.estimate.values = {roughness_.action / 2};
  }

  void measure(const model::Voltage& voltage, Sounding& sounding) const {
    sounding.estimate.values = {voltages_[voltage.condition]};
  }

  void measure(const model::Flux& flux, Sounding& sounding) const {
    sounding.estimate.values = {equation_.flux(primal_, flux)};
    sounding.is_one_sided = equation_.is_partial(flux);
  }

  void measure(const model::Maxwell& maxwell, Sounding& sounding) {
    const std::vector<int>& listed = maxwell.conditions;
    const std::vector<int> free = floating(listed);
    sounding.roughness = {};
    sounding.estimate.values.resize(listed.size() * listed.size());
    for (std::size_t j = 0; j < listed.size(); ++j) {
      Vector totals = unit(listed[j]).totals;
      sounding.roughness.add(unit(listed[j]).roughness);
      Vector lacking;
      for (const int c : free) lacking.push_back(-totals[c]);
      const Vector induced = potentials_for(free, lacking);
      for (std::size_t f = 0; f < free.size(); ++f) {
        linalg::add_scaled(induced[f], unit(free[f]).totals, totals);
      }
      for (std::size_t i = 0; i < listed.size(); ++i) {
        sounding.estimate.values[i * listed.size() + j] = totals[listed[i]];
      }
    }
  }

  void measure(const model::Probe& probe, Sounding& sounding) const {
    const auto wide = Recovery(grid_, primal_.u).at(probe.position());
    if (!wide) {
      throw SolveError(fmt::format("the grid is too coarse to show what lies at {}",
                                   model_.assembly.quote(probe.position())));
    }
    const auto narrow = Recovery(grid_, primal_.u, narrow_fit).at(probe.position());
    sounding.estimate.values = values_of(*wide, probe.of);
    const Vector other = values_of(narrow.value_or(method3d::Reading{}), probe.of);
    for (std::size_t k = 0; k < other.size(); ++k) {
      sounding.doubt = std::max(sounding.doubt, std::abs(other[k] - sounding.estimate.values[k]));
    }
  }

  /// Looks at each face's largest facet in each cell.
  void measure(const model::Peak& peak, Sounding& sounding) const {
    std::map<std::pair<int, int>, const model3d::Facet*> largest;
    for (const model3d::Facet& facet : model_.skin.facets()) {
      const Lattice& lattice = grid_.lattice;
      const int cell = lattice.node(lattice.cell_at(lattice.coordinates(facet.center())));
      for (const int face : {2 * facet.pane, 2 * facet.pane + 1}) {
        if (!peak.faces[face] || !model_.assembly.in_domain(face)) continue;
        const model3d::Facet*& kept = largest[{face, cell}];
        if (kept == nullptr || norm(facet.vector_area()) > norm(kept->vector_area())) kept = &facet;
      }
    }
    const std::vector spots(largest.begin(), largest.end());
    Vector strengths(spots.size());
    const Recovery recovery(grid_, primal_.u);
    const auto look = [&](int first, int last) {
      for (int k = first; k < last; ++k) {
        const auto read =
            recovery.within(model_.assembly.owner(spots[k].first.first), spots[k].second->center());
        strengths[k] = read ? norm(read->field) : 0;
      }
    };
    crew_.share(static_cast<int>(spots.size()), look, 16);
    const auto best = std::ranges::max_element(strengths);
    const model3d::Facet& facet = *spots[best - strengths.begin()].second;
    const std::array on{model_.assembly.surface(model_.assembly.panes[facet.pane].sources[0])};
    sounding.estimate = {.values = {*best},
                         .where = project(on, facet.center(), model_.assembly.size)};
    sounding.is_one_sided = true;
  }

  void measure(const model::Energy& energy, Sounding& sounding) const {
    const model3d::Assembly& assembly = model_.assembly;
    const Simplices simplices(grid_);
    std::vector<Mat3> weights(assembly.regions.size());
    for (int region = 0; region < std::ssize(weights); ++region) {
      if (!energy.regions[region] || !assembly.fills(region)) continue;
      weights[region] =
          energy.loss ? assembly.media[region].k : 0.5 * assembly.permittivity(region);
    }
    double sum = 0;
    const auto add = [&](int region, double volume, Vec3 gradient) {
      sum += volume * dot(gradient, weights[region] * gradient);
    };
    grid_.for_each_cell([&](int cell) {
      const CutCell* cut = grid_.cut_cell(cell);
      for (int k = 0; cut != nullptr && k < std::ssize(cut->blends); ++k) {
        const Vec3 gradient =
            simplices.whole(k).gradient(grid_.lattice.tetrahedron(cell, k), primal_.u);
        for (const Blend::Share& own : cut->blends[k].shares) {
          add(own.region, own.volume, own.refraction * gradient);
        }
      }
      if (cut != nullptr && !cut->blends.empty()) return;
      grid_.for_each_piece(cell, [&](const Piece& piece) {
        if (piece.region < 0 || weights[piece.region].x.x == 0) return;
        const Simplex simplex = simplices.of(piece);
        add(piece.region, simplex.volume, simplex.gradient(piece.nodes, primal_.u));
      });
    });
    sounding.estimate.values = {sum};
  }

  const CutGrid& grid_;
  Vector& u_;
  const model3d::Model& model_;
  const Crew& crew_;
  Equation equation_;
  model3d::Parts parts_;
  Vector voltages_;
  Equation::State primal_;
  grid::Roughness roughness_;
  std::map<int, Unit> units_;
};

int count_elements(const CutGrid& grid) {
  int count = 0;
  grid.for_each_cell([&](int cell) {
    const CutCell* cut = grid.cut_cell(cell);
    if (cut == nullptr || !cut->blends.empty()) {
      count += cut != nullptr || grid.model->assembly.fills(grid.contents[cell]) ? 6 : 0;
      return;
    }
    for (const Piece& piece : cut->pieces)
      count += grid.model->assembly.fills(piece.region) ? 1 : 0;
  });
  return count;
}

}  // namespace

Evaluation evaluate(CutGrid grid, const Crew& crew) {
  const auto snapshot = std::make_shared<Snapshot>(std::move(grid));
  Evaluation evaluation{.snapshot = snapshot, .elements = count_elements(snapshot->grid)};
  Evaluator(*snapshot, crew).run(evaluation);
  return evaluation;
}

}  // namespace denkai::grid3d
