#include "core/grid/multigrid.h"

namespace denkai::grid {
namespace {

constexpr int band_layers = 2;
constexpr int sweeps = 2;
/// A level with no more cells across, or no more unknowns, is solved directly.
constexpr int direct_cells = 8;
constexpr int direct_unknowns = 400;

std::vector<bool> find_active(const GridMatrix& matrix) {
  std::vector<bool> active(matrix.size());
  for (int node = 0; node < matrix.size(); ++node) active[node] = matrix.center[node] != 0;
  for (const Entry& entry : matrix.rest) active[entry.row] = true;
  return active;
}

void sort_once_each(std::vector<int>& nodes) {
  std::ranges::sort(nodes);
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
}

std::vector<int> grow_band(const GridMatrix& matrix, const std::vector<int>& seeds,
                           const std::vector<bool>& active) {
  std::vector<int> band;
  std::vector<bool> taken(active.size());
  const auto take = [&](int node) {
    if (!taken[node]) band.push_back(node);
    taken[node] = true;
  };
  std::ranges::for_each(seeds, take);
  for (const Entry& entry : matrix.rest) take(entry.row);
  std::size_t next = 0;
  for (int layer = 0; layer < band_layers; ++layer) {
    for (const std::size_t end = band.size(); next < end; ++next) {
      matrix.for_each_in_stencil(band[next], [&](int other, double) {
        if (active[other]) take(other);
      });
    }
  }
  std::erase_if(band, [&](int node) { return !active[node]; });
  return band;
}

std::vector<int> coarse_seeds(const Transfer& transfer, const std::vector<int>& seeds) {
  std::vector<int> coarse;
  for (const int node : seeds) {
    for (const Transfer::Parent& parent : transfer.parents(node)) {
      if (parent.weight != 0) coarse.push_back(parent.node);
    }
  }
  sort_once_each(coarse);
  return coarse;
}

}  // namespace

Multigrid::Multigrid(GridMatrix matrix, std::span<const Vec2> extra_places, std::vector<int> seeds,
                     bool symmetric, Crew crew)
    : active_(find_active(matrix)), symmetric_(symmetric), crew_(std::move(crew)) {
  linalg::combine(matrix.rest);
  levels_.push_back({std::move(matrix)});
  for (;; extra_places = {}) {
    crew_.check();
    Level& level = levels_.back();
    const Lattice lattice = level.matrix.lattice;
    const std::vector<bool> active = find_active(level.matrix);
    const std::ptrdiff_t unknowns = std::count(active.begin(), active.end(), true);
    std::vector<int> band = grow_band(level.matrix, seeds, active);
    const bool is_last = std::min(lattice.columns, lattice.rows) <= direct_cells ||
                         unknowns <= direct_unknowns || 4 * std::ssize(band) > 3 * unknowns;
    for (int node = 0; is_last && node < level.matrix.size(); ++node) {
      if (active[node]) band.push_back(node);
    }
    sort_once_each(band);
    prepare_smoother(level, active, std::move(band));
    if (is_last) return;

    const Transfer& transfer = level.transfer.emplace(lattice, extra_places);
    level.coarse_load = level.coarse_x = Vector(lattice.coarser().end());
    seeds = coarse_seeds(transfer, seeds);
    levels_.push_back({transfer.coarsen(level.matrix)});
  }
}

void Multigrid::prepare_smoother(Level& level, const std::vector<bool>& active,
                                 std::vector<int> band) {
  const GridMatrix& matrix = level.matrix;
  level.weights = level.left = Vector(matrix.size());
  for (int node = 0; node < matrix.size(); ++node) {
    if (active[node]) level.weights[node] = 1 / matrix.center[node];
  }
  std::vector<int> slots(band.empty() ? 0 : matrix.size(), -1);
  for (int slot = 0; const int node : band) {
    level.weights[node] = 0;
    slots[node] = slot++;
  }
  std::vector<Entry> entries;
  for (int slot = 0; slot < std::ssize(band); ++slot) {
    matrix.for_each_in_stencil(band[slot], [&](int other, double value) {
      if (value != 0 && slots[other] >= 0) entries.push_back({slot, slots[other], value});
    });
  }
  for (const auto& [row, column, value] : matrix.rest) {
    entries.push_back({slots[row], slots[column], value});
  }
  level.band_factors = linalg::SparseLu(static_cast<int>(band.size()), std::move(entries));
  level.band_left.resize(band.size());
  level.band = std::move(band);
}

void Multigrid::relax_band(Level& level, const Vector& b, Vector& x) {
  auto entry = level.matrix.rest.cbegin();
  for (std::size_t slot = 0; slot < level.band.size(); ++slot) {
    const int node = level.band[slot];
    double left = b[node];
    level.matrix.for_each_in_stencil(node,
                                     [&](int other, double value) { left -= value * x[other]; });
    for (; entry != level.matrix.rest.cend() && entry->row == node; ++entry) {
      left -= entry->value * x[entry->column];
    }
    level.band_left[slot] = left;
  }
  level.band_factors.solve(level.band_left);
  for (std::size_t slot = 0; slot < level.band.size(); ++slot) {
    x[level.band[slot]] += level.band_left[slot];
  }
}

void Multigrid::cycle(std::size_t depth, const Vector& b, Vector& x) {
  Level& level = levels_[depth];
  if (!level.transfer) return relax_band(level, b, x);
  for (int k = 0; k < sweeps; ++k) {
    level.matrix.sweep(b, level.weights, true, x, crew_);
    relax_band(level, b, x);
  }
  level.matrix.residual(b, x, level.left, crew_);
  level.transfer->restrict(level.left, level.coarse_load, crew_);
  std::ranges::fill(level.coarse_x, 0);
  cycle(depth + 1, level.coarse_load, level.coarse_x);
  if (levels_[depth + 1].transfer) cycle(depth + 1, level.coarse_load, level.coarse_x);
  level.transfer->interpolate(level.coarse_x, x, crew_);
  for (int k = 0; k < sweeps; ++k) {
    relax_band(level, b, x);
    level.matrix.sweep(b, level.weights, false, x, crew_);
  }
}

void Multigrid::precondition(const Vector& b, Vector& x) {
  crew_.check();
  x.assign(b.size(), 0);
  cycle(0, b, x);
  for (std::size_t node = 0; node < x.size(); ++node) {
    if (!active_[node]) x[node] = 0;
  }
}

Multigrid::Solution Multigrid::solve(Vector load, double accuracy, double scale) {
  for (std::size_t node = 0; node < load.size(); ++node) {
    if (!active_[node]) load[node] = 0;
  }
  return iterate(std::move(load), symmetric_, accuracy, scale);
}

}  // namespace denkai::grid
