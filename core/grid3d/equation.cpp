#include "core/grid3d/equation.h"

#include <map>

#include "core/disjoint_sets.h"
#include "core/grid3d/merging.h"

namespace denkai::grid3d {
namespace {

using Kind = model::Condition::Kind;

/// Of the largest potential.
constexpr double accuracy = 1e-9;

Stencil stencil_of(const Mat3& k, const Simplices& simplices) {
  Stencil stencil{};
  for (int which = 0; which < 6; ++which) {
    const Simplex& own = simplices.whole(which);
    for (const auto [i, j] : geometry::edge_corners) {
      stencil[kuhn[which][i] ^ kuhn[which][j]] +=
          own.volume * dot(own.gradients[i], k * own.gradients[j]);
    }
  }
  for (int arm = 1; arm < 8; ++arm) stencil[0] -= 2 * stencil[arm];
  for (double& value : stencil) value = std::abs(value) < 1e-15 * stencil[0] ? 0 : value;
  return stencil;
}

Index nearest_index(Vec3 at) {
  Index index{};
  for (int a = 0; a < 3; ++a) index[a] = static_cast<int>(std::lround(at[a]));
  return index;
}

/// Whether any of a cell's corners has one.
bool has_slot(const Lattice& lattice, int cell, const std::vector<int>& slots) {
  for (int corner = 0; corner < 8; ++corner) {
    if (slots[cell + lattice.arm(corner)] >= 0) return true;
  }
  return false;
}

}  // namespace

template <class Visit>
void Equation::for_each_element(int cell, const Visit& visit) const {
  const CutCell* cut = grid_.cut_cell(cell);
  if (cut != nullptr && !cut->blends.empty()) {
    for (int k = 0; k < 6; ++k) {
      visit(grid_.lattice.tetrahedron(cell, k), simplices_.whole(k), cut->blends[k].k);
    }
    return;
  }
  grid_.for_each_piece(cell, [&](const Piece& piece) {
    if (!model_.assembly.fills(piece.region)) return;
    visit(piece.nodes, simplices_.of(piece), model_.assembly.media[piece.region].k);
  });
}

template <class Visit>
void Equation::for_each_face(const Visit& visit) const {
  for (const model3d::Facet& facet : model_.skin.facets()) {
    for (const int side : {0, 1}) {
      const int face = geometry::face_of(facet.pane, side);
      if (model_.assembly.in_domain(face)) visit(face, facet, norm(facet.vector_area()));
    }
  }
}

Equation::Equation(const CutGrid& grid, Crew crew)
    : grid_(grid),
      model_(*grid.model),
      simplices_(grid),
      crew_(std::move(crew)),
      used_(grid.size()),
      conductors_(grid.size(), -1) {
  mark_conductors();
  add_sources();
}

void Equation::mark_conductors() {
  for_each_face([&](int face, const model3d::Facet& facet, double) {
    const int c = model_.conditions.conductor_on(face);
    for (const int node : facet.nodes) conductors_[node] = std::max(conductors_[node], c);
  });
  grid_.for_each_cell([&](int cell) {
    bool touches = false;
    const auto note = [&](int node) {
      used_[node] = true;
      touches = touches || conductors_[node] >= 0;
    };
    if (grid_.cut_cell(cell) != nullptr) {
      for_each_element(cell, [&](const auto& nodes, const Simplex&, const Mat3&) {
        std::ranges::for_each(nodes, note);
      });
    } else if (model_.assembly.fills(grid_.contents[cell])) {
      for (int corner = 0; corner < 8; ++corner) note(cell + grid_.lattice.arm(corner));
    }
    if (touches) conductor_cells_.push_back(cell);
  });
}

std::array<double, 3> Equation::inflow(int face, const model3d::Facet& facet) const {
  std::array<double, 3> loads{};
  const double weight = model_.conditions.share(face) * norm(facet.vector_area()) / 3;
  for (int k = 0; k < 3; ++k) {
    const double value =
        model_.conditions.on(face)->value.at(lerp(facet.center(), facet.corners[k], 0.5));
    for (int i = 0; i < 3; ++i) loads[i] += weight * value * (i == k ? 4 : 1) / 6;
  }
  return loads;
}

void Equation::add_sources() {
  const auto add = [&](int node, double amount) {
    load_.resize(grid_.size());
    if (used_[node]) {
      load_[node] += amount;
      return;
    }
    for (const auto [corner, weight] : grid_.lattice.weights(grid_.coordinates(node))) {
      load_[corner] += weight * amount;
    }
  };
  for_each_face([&](int face, const model3d::Facet& facet, double) {
    if (!model_.conditions.is(face, Kind::flux)) return;
    const std::array<double, 3> loads = inflow(face, facet);
    for (int k = 0; k < 3; ++k) add(facet.nodes[k], loads[k]);
  });
  const std::vector<model::Region>& regions = model_.assembly.regions;
  if (std::ranges::none_of(regions, &model::Region::source)) return;
  grid_.for_each_cell([&](int cell) {
    grid_.for_each_piece(cell, [&](const Piece& piece) {
      if (piece.region < 0 || regions[piece.region].source == 0) return;
      const double quarter = regions[piece.region].source * simplices_.of(piece).volume / 4;
      for (const int node : piece.nodes) add(node, quarter);
    });
  });
}

/// A node has its region's stencil if the cells round it are whole, and alike, and all their nodes
/// unknowns.
int Equation::stencil_for(int node, const std::vector<int>& kinds,
                          const std::vector<int>& stencil_of) const {
  const Lattice& lattice = grid_.lattice;
  const Index at = lattice.index(node);
  for (int axis = 0; axis < 3; ++axis) {
    if (at[axis] == 0 || at[axis] == lattice.cells[axis]) return GridMatrix::in_band;
  }
  const int region = grid_.contents[node];
  for (int corner = 0; corner < 8; ++corner) {
    const int arm = lattice.arm(corner);
    const int other = grid_.contents[node - arm];
    if (other < 0 || region < 0 || stencil_of[other] != stencil_of[region] ||
        kinds[node - arm] == GridMatrix::no_unknown ||
        kinds[node + arm] == GridMatrix::no_unknown) {
      return GridMatrix::in_band;
    }
  }
  return stencil_of[region];
}

GridMatrix Equation::assemble() const {
  const Lattice& lattice = grid_.lattice;
  std::vector<Stencil> stencils;
  std::vector<int> numbers;
  for (const model3d::Medium& medium : model_.assembly.media) {
    const Stencil own = stencil_of(medium.k, simplices_);
    numbers.push_back(static_cast<int>(std::ranges::find(stencils, own) - stencils.begin()));
    if (numbers.back() == std::ssize(stencils)) stencils.push_back(own);
  }
  std::vector<int> kinds(grid_.size());
  for (int node = 0; node < grid_.size(); ++node) {
    kinds[node] =
        used_[node] && conductors_[node] < 0 ? GridMatrix::in_band : GridMatrix::no_unknown;
  }
  std::vector<GridMatrix::Row> rows;
  std::vector<int> slots(grid_.size(), -1);
  for (int node = 0; node < grid_.size(); ++node) {
    if (kinds[node] == GridMatrix::no_unknown) continue;
    if (node < lattice.size()) kinds[node] = stencil_for(node, kinds, numbers);
    if (kinds[node] != GridMatrix::in_band) continue;
    slots[node] = static_cast<int>(rows.size());
    rows.push_back({node, lattice.node(nearest_index(grid_.coordinates(node)))});
  }
  const auto add = [&](const std::array<int, 4>& nodes, const Simplex& simplex, const Mat3& k) {
    for (int i = 0; i < 4; ++i) {
      if (slots[nodes[i]] < 0) continue;
      const Vec3 tested = simplex.volume * simplex.gradients[i] * k;
      for (int j = 0; j < 4; ++j) {
        if (kinds[nodes[j]] == GridMatrix::no_unknown) continue;
        add_to(rows[slots[nodes[i]]].couplings, nodes[j], dot(tested, simplex.gradients[j]));
      }
    }
  };
  grid_.for_each_cell([&](int cell) {
    if (grid_.cut_cell(cell) != nullptr || has_slot(lattice, cell, slots)) {
      for_each_element(cell, add);
    }
  });
  return {lattice, std::move(kinds), std::move(stencils), std::move(rows)};
}

void Equation::add_product(const Vector& u, double sign, Vector& sum) const {
  for (const int cell : conductor_cells_) {
    for_each_element(cell, [&](const auto& nodes, const Simplex& simplex, const Mat3& k) {
      const Vec3 flux = sign * simplex.volume * (k * simplex.gradient(nodes, u));
      for (int i = 0; i < 4; ++i) sum[nodes[i]] += dot(flux, simplex.gradients[i]);
    });
  }
}

Equation::State Equation::solve(const Vector& potentials, bool driven) {
  if (!multigrid_) {
    const auto laminated = [](const CutCell& cell) {
      return std::ranges::any_of(cell.blends, [](const Blend& own) { return own.jump != Vec3{}; });
    };
    multigrid_ = std::make_unique<Multigrid>(assemble(), grid_.extra,
                                             std::ranges::none_of(grid_.cut, laminated), crew_);
  }
  State state{Vector(grid_.size()), {}, Vector(potentials.size())};
  for (int node = 0; node < grid_.size(); ++node) {
    const int c = conductors_[node];
    if (c < 0) continue;
    const model::Condition& own = model_.conditions.list[c];
    state.u[node] =
        driven && own.kind == Kind::fixed ? own.value.at(grid_.position(node)) : potentials[c];
  }
  const bool loaded = driven && !load_.empty();
  Vector load = loaded ? load_ : Vector(grid_.size());
  add_product(state.u, -1, load);
  Multigrid::Solution solution =
      multigrid_->solve(std::move(load), accuracy, linalg::largest_magnitude(state.u));
  iterations_ = std::max(iterations_, solution.iterations);
  linalg::add_scaled(1, solution.x, state.u);
  fill_in(grid_, state.u);

  state.reactions = std::move(solution.x);
  std::ranges::fill(state.reactions, 0);
  if (loaded) linalg::add_scaled(-1, load_, state.reactions);
  add_product(state.u, 1, state.reactions);
  for (int node = 0; node < grid_.size(); ++node) {
    if (conductors_[node] >= 0) state.totals[conductors_[node]] += state.reactions[node];
  }
  return state;
}

/// A node's reaction is shared among the faces there by their areas.
double Equation::flux(const State& state, const model::Flux& flux) const {
  double sum = 0;
  std::map<int, std::array<double, 2>> areas;
  for_each_face([&](int face, const model3d::Facet& facet, double area) {
    if (flux.faces[face] && model_.conditions.is(face, Kind::flux)) {
      for (const double load : inflow(face, facet)) sum += load;
    }
    if (flux.stated || model_.conditions.conductor_on(face) < 0) return;
    for (const int node : facet.nodes) areas[node][flux.faces[face] ? 0 : 1] += area;
  });
  for (const auto& [node, own] : areas) {
    if (own[0] > 0) sum += state.reactions[node] * own[0] / (own[0] + own[1]);
  }
  return sum;
}

bool Equation::is_partial(const model::Flux& flux) const {
  return std::ranges::any_of(model_.creases.corners, [&](const model::Corner& corner) {
    return corner.conductors[0] >= 0 && corner.conductors[1] >= 0 &&
           flux.faces[corner.faces.front()] != flux.faces[corner.faces.back()];
  });
}

model3d::Parts Equation::parts() const {
  DisjointSets sets(grid_.size());
  grid_.for_each_cell([&](int cell) {
    if (grid_.cut_cell(cell) == nullptr) {
      if (!model_.assembly.fills(grid_.contents[cell])) return;
      for (int corner = 1; corner < 8; ++corner) sets.join(cell + grid_.lattice.arm(corner), cell);
      return;
    }
    grid_.for_each_piece(cell, [&](const Piece& piece) {
      if (!model_.assembly.fills(piece.region)) return;
      for (const int node : piece.nodes) sets.join(node, piece.nodes[0]);
    });
  });
  model3d::Parts parts;
  std::map<int, int> numbers;
  for (const model3d::Facet& facet : model_.skin.facets()) {
    std::array<int, 2>& beside = parts.beside.emplace_back(std::array{-1, -1});
    for (const int side : {0, 1}) {
      const int face = geometry::face_of(facet.pane, side);
      if (!model_.assembly.in_domain(face)) continue;
      const auto [entry, is_new] =
          numbers.try_emplace(sets.find(facet.nodes[0]), parts.list.size());
      if (is_new) parts.list.push_back({model_.assembly.owner(face), facet.center()});
      beside[side] = entry->second;
    }
  }
  for (int node = 0; node < std::ssize(load_); ++node) {
    const auto found = load_[node] == 0 ? numbers.end() : numbers.find(sets.find(node));
    if (found == numbers.end()) continue;
    parts.list[found->second].net += load_[node];
    parts.list[found->second].gross += std::abs(load_[node]);
  }
  return parts;
}

}  // namespace denkai::grid3d
