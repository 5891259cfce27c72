#include "core/grid3d/multigrid.h"

namespace denkai::grid3d {
namespace {

constexpr int sweeps = 2;
/// Each way, for each of those.
constexpr int band_sweeps = 1;
/// A level with no more unknowns is solved directly.
constexpr int direct_unknowns = 1000;

}  // namespace

Multigrid::Multigrid(GridMatrix matrix, std::span<const Vec3> extra, bool symmetric, Crew crew)
    : symmetric_(symmetric), crew_(std::move(crew)) {
  levels_.push_back({std::move(matrix)});
  for (; levels_.back().matrix.unknowns() > direct_unknowns; extra = {}) {
    crew_.check();
    Level& level = levels_.back();
    const Transfer& transfer = level.transfer.emplace(level.matrix.lattice(), extra);
    level.left = Vector(level.matrix.size());
    level.coarse_load = level.coarse_x = Vector(level.matrix.lattice().coarser().size());
    levels_.push_back({transfer.coarsen(level.matrix)});
  }
  factorize_coarsest();
}

void Multigrid::factorize_coarsest() {
  const GridMatrix& matrix = levels_.back().matrix;
  std::vector<int> slots(matrix.size());
  for (int node = 0; node < matrix.size(); ++node) {
    if (matrix.kind(node) == GridMatrix::no_unknown) continue;
    slots[node] = static_cast<int>(coarsest_.size());
    coarsest_.push_back(node);
  }
  std::vector<linalg::Entry> entries;
  matrix.for_each_row([](int) { return true; },
                      [&](int node, std::span<const Coupling> row) {
                        for (const auto [other, value] : row) {
                          entries.push_back({slots[node], slots[other], value});
                        }
                      });
  factors_ = linalg::SparseLu(static_cast<int>(coarsest_.size()), std::move(entries));
}

void Multigrid::cycle(std::size_t depth, const Vector& b, Vector& x) {
  Level& level = levels_[depth];
  const GridMatrix& matrix = level.matrix;
  if (!level.transfer) {
    level.left.clear();
    for (const int node : coarsest_) level.left.push_back(b[node]);
    factors_.solve(level.left);
    for (std::size_t slot = 0; slot < coarsest_.size(); ++slot)
      x[coarsest_[slot]] = level.left[slot];
    return;
  }
  const auto relax_band = [&] {
    for (int k = 0; k < 2 * band_sweeps; ++k) matrix.sweep_band(b, k % 2 == 0, x, crew_);
  };
  for (int k = 0; k < sweeps; ++k) {
    matrix.sweep_stencils(b, true, x, crew_);
    relax_band();
  }
  matrix.residual(b, x, level.left, crew_);
  level.transfer->restrict(level.left, level.coarse_load);
  std::ranges::fill(level.coarse_x, 0);
  cycle(depth + 1, level.coarse_load, level.coarse_x);
  if (levels_[depth + 1].transfer) cycle(depth + 1, level.coarse_load, level.coarse_x);
  level.transfer->interpolate(matrix, level.coarse_x, x, crew_);
  for (int k = 0; k < sweeps; ++k) {
    relax_band();
    matrix.sweep_stencils(b, false, x, crew_);
  }
}

void Multigrid::precondition(const Vector& b, Vector& x) {
  crew_.check();
  x.assign(b.size(), 0);
  cycle(0, b, x);
}

Multigrid::Solution Multigrid::solve(Vector load, double accuracy, double scale) {
  for (int node = 0; node < std::ssize(load); ++node) {
    if (levels_[0].matrix.kind(node) == GridMatrix::no_unknown) load[node] = 0;
  }
  return iterate(std::move(load), symmetric_, accuracy, scale);
}

}  // namespace denkai::grid3d
