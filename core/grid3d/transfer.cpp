#include "core/grid3d/transfer.h"

namespace denkai::grid3d {

Transfer::Transfer(const Lattice& fine, std::span<const Vec3> extra)
    : fine_(fine), coarse_(fine.coarser()) {
  for (const Vec3 at : extra) {
    Parents& own = extra_.emplace_back(coarse_.weights(at / 2));
    std::ranges::sort(own, std::greater(), &Lattice::Weight::weight);
    for (Lattice::Weight& parent : own) {
      if (parent.weight < 1e-13) parent.weight = 0;  // rounding, on a plane between two tetrahedra
    }
  }
}

Transfer::Parents Transfer::parents(int node) const {
  if (node >= fine_.size()) return extra_[node - fine_.size()];
  const auto [i, j, k] = fine_.index(node);
  const int below = coarse_.node({i / 2, j / 2, k / 2});
  const int above = coarse_.node({(i + 1) / 2, (j + 1) / 2, (k + 1) / 2});
  return below == above ? Parents{{{below, 1}}} : Parents{{{below, 0.5}, {above, 0.5}}};
}

/// A coarse node keeps the stencil if every fine node under it has that.
std::vector<int> Transfer::coarse_kinds(const GridMatrix& fine) const {
  std::vector<int> kinds(coarse_.size(), GridMatrix::no_unknown);
  for (int node = 0; node < fine.size(); ++node) {
    const int own = fine.kind(node);
    if (own == GridMatrix::no_unknown) continue;
    for (const auto [parent, weight] : parents(node)) {
      if (weight == 0) break;
      int& kind = kinds[parent];
      kind = kind == GridMatrix::no_unknown || kind == own ? own : GridMatrix::in_band;
    }
  }
  return kinds;
}

GridMatrix Transfer::coarsen(const GridMatrix& fine) const {
  std::vector<int> kinds = coarse_kinds(fine);
  std::vector<GridMatrix::Row> rows;
  std::vector<int> slots(kinds.size(), -1);
  for (int node = 0; node < coarse_.size(); ++node) {
    if (kinds[node] != GridMatrix::in_band) continue;
    slots[node] = static_cast<int>(rows.size());
    rows.push_back({node, node});
  }
  const auto wanted = [&](int node) {
    const Parents own = parents(node);
    return slots[own[0].node] >= 0 || (own[1].weight != 0 && slots[own[1].node] >= 0);
  };
  std::vector<Coupling> product;
  fine.for_each_row(wanted, [&](int node, std::span<const Coupling> couplings) {
    product.clear();
    for (const auto [other, value] : couplings) {
      for (const auto [parent, weight] : parents(other)) {
        if (weight == 0) break;
        add_to(product, parent, weight * value);
      }
    }
    for (const auto [parent, weight] : parents(node)) {
      if (weight == 0 || slots[parent] < 0) continue;
      std::vector<Coupling>& row = rows[slots[parent]].couplings;
      for (const auto [other, value] : product) add_to(row, other, weight * value);
    }
  });
  for (GridMatrix::Row& row : rows) {
    double largest = 0;
    for (const Coupling& own : row.couplings) largest = std::max(largest, std::abs(own.value));
    std::erase_if(row.couplings,
                  [&](const Coupling& own) { return std::abs(own.value) < 1e-15 * largest; });
  }
  std::vector<Stencil> stencils = fine.stencils();
  for (Stencil& stencil : stencils) {
    for (double& value : stencil) value *= 2;
  }
  return {coarse_, std::move(kinds), std::move(stencils), std::move(rows)};
}

std::array<int, 2> Transfer::rows_beside(int row) const {
  const int j = row % (fine_.cells[1] + 1);
  const int k = row / (fine_.cells[1] + 1);
  return {coarse_.node({0, j / 2, k / 2}), coarse_.node({0, (j + 1) / 2, (k + 1) / 2})};
}

void Transfer::restrict(const Vector& left, Vector& coarse) const {
  std::ranges::fill(coarse, 0);
  const int length = fine_.stride(1);
  for (int row = 0; row < fine_.size() / length; ++row) {
    const auto [below, above] = rows_beside(row);
    for (int i = 0, node = row * length; i < length; ++i, ++node) {
      coarse[below + i / 2] += left[node] / 2;
      coarse[above + (i + 1) / 2] += left[node] / 2;
    }
  }
  for (std::size_t k = 0; k < extra_.size(); ++k) {
    for (const auto [parent, weight] : extra_[k]) coarse[parent] += weight * left[fine_.size() + k];
  }
}

void Transfer::interpolate(const GridMatrix& fine, const Vector& coarse, Vector& x,
                           const Crew& crew) const {
  const int length = fine_.stride(1);
  crew.share(fine_.size() / length, [&](int first, int last) {
    for (int row = first; row < last; ++row) {
      const auto [below, above] = rows_beside(row);
      for (int i = 0, node = row * length; i < length; ++i, ++node) {
        if (fine.kind(node) == GridMatrix::no_unknown) continue;
        x[node] += (coarse[below + i / 2] + coarse[above + (i + 1) / 2]) / 2;
      }
    }
  });
  for (int node = fine_.size(); node < fine.size(); ++node) {
    if (fine.kind(node) == GridMatrix::no_unknown) continue;
    for (const auto [parent, weight] : extra_[node - fine_.size()])
      x[node] += weight * coarse[parent];
  }
}

}  // namespace denkai::grid3d
