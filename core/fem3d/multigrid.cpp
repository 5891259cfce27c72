#include "core/fem3d/multigrid.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstring>

#include "core/errors.h"
#include "core/linalg/kernel.h"

namespace denkai::fem3d {
namespace {

constexpr int direct_unknowns = 8000;
/// Where iterations stall, as on very flat elements, a factor is tried up to this size.
constexpr int last_resort_unknowns = 300'000;
constexpr int patience = 250;
constexpr int max_iterations = 3000;

DENKAI_KERNEL void solve_patch(const float* factor, std::span<const int> dofs, const Quad* load,
                               Quad* x) {
  const int n = static_cast<int>(dofs.size());
  const float* row = factor;
  for (int i = 0; i < n; row += ++i) {
    std::array<Quad, 4> sums{};
    int j = 0;
    for (; j + 4 <= i; j += 4) {
#pragma GCC unroll 4
      for (int k = 0; k < 4; ++k) sums[k].lanes += static_cast<double>(row[j + k]) * x[j + k].lanes;
    }
    for (; j < i; ++j) sums[0].lanes += static_cast<double>(row[j]) * x[j].lanes;
    const Lanes sum = (sums[0].lanes + sums[1].lanes) + (sums[2].lanes + sums[3].lanes);
    x[i].lanes = static_cast<double>(row[i]) * (load[dofs[i]].lanes - sum);
  }
  for (int i = n - 1; i >= 0; --i) {
    row -= i + 1;
    const Lanes own = x[i].lanes *= static_cast<double>(row[i]);
#pragma GCC unroll 4
    for (int j = 0; j < i; ++j) x[j].lanes -= static_cast<double>(row[j]) * own;
  }
}

/// The same for one vector, with the lanes along the rows.
DENKAI_KERNEL void solve_patch(const float* factor, std::span<double> x) {
  using Floats [[gnu::vector_size(lane_count * sizeof(float))]] = float;
  const int n = static_cast<int>(x.size());
  const float* row = factor;
  Floats entries;
  Lanes known;
  for (int i = 0; i < n; row += ++i) {
    std::array<Quad, 2> sums{};
    int j = 0;
    while (j + 2 * lane_count <= i) {
#pragma GCC unroll 2
      for (Quad& sum : sums) {
        std::memcpy(&entries, row + j, sizeof entries);
        std::memcpy(&known, &x[j], sizeof known);
        sum.lanes += Lanes{entries[0], entries[1], entries[2], entries[3]} * known;
        j += lane_count;
      }
    }
    const Lanes both = sums[0].lanes + sums[1].lanes;
    double sum = (both[0] + both[1]) + (both[2] + both[3]);
    for (; j < i; ++j) sum += row[j] * x[j];
    x[i] = row[i] * (x[i] - sum);
  }
  for (int i = n - 1; i >= 0; --i) {
    row -= i + 1;
    const double own = x[i] *= row[i];
    int j = 0;
#pragma GCC unroll 2
    for (; j + lane_count <= i; j += lane_count) {
      std::memcpy(&entries, row + j, sizeof entries);
      std::memcpy(&known, &x[j], sizeof known);
      known -= Lanes{entries[0], entries[1], entries[2], entries[3]} * own;
      std::memcpy(&x[j], &known, sizeof known);
    }
    for (; j < i; ++j) x[j] -= row[j] * own;
  }
}

DENKAI_KERNEL void add_dot(std::span<const Quad> a, const Quad* b, Quad& result) {
  Lanes sum{};
  for (std::size_t k = 0; k < a.size(); ++k) sum += a[k].lanes * b[k].lanes;
  result.lanes += sum;
}

/// y = own y + factor x.
DENKAI_KERNEL void combine(const Quad& own, std::span<Quad> y, const Quad& factor, const Quad* x) {
  for (std::size_t k = 0; k < y.size(); ++k)
    y[k].lanes = own.lanes * y[k].lanes + factor.lanes * x[k].lanes;
}

void combine(const Quad& own, Block& y, const Quad& factor, const Block& x, const Crew& crew) {
  const auto work = [&](int first, int last) {
    combine(own, std::span(y).subspan(first, last - first), factor, &x[first]);
  };
  crew.share(static_cast<int>(x.size()), work, stretch);
}

void set_dot(const Block& a, const Block& b, const Crew& crew, Quad& result) {
  Block sums(a.size() / stretch + 1);
  const auto work = [&](int first, int last) {
    add_dot(std::span(a).subspan(first, last - first), &b[first], sums[first / stretch]);
  };
  crew.share(static_cast<int>(a.size()), work, stretch);
  result = {};
  for (const Quad& sum : sums) result.lanes += sum.lanes;
}

}  // namespace

Multigrid::Multigrid(const System& system, Masters masters, Crew crew)
    : system_(system), masters_(std::move(masters)), crew_(std::move(crew)) {}

std::unique_ptr<Multigrid> Multigrid::make(const System& system, Masters masters, Crew crew) {
  std::unique_ptr<Multigrid> made(new Multigrid(system, std::move(masters), std::move(crew)));
  const bool whole = system.size() <= direct_unknowns || system.pattern(0).degrees.back() == 1;
  if (!made->factorize_coarse(whole) || (!whole && !made->factorize_patches())) return nullptr;
  return made;
}

bool Multigrid::factorize_coarse(bool whole) {
  // Block 0 stands for all that is given.
  std::vector<int> blocks(system_.size());
  coarse_dofs_.clear();
  linalg::Lists cliques;
  std::vector<int> clique;
  for (int c = 0; c < system_.cliques(); ++c) {
    clique.clear();
    const Pattern& pattern = system_.pattern(c);
    for (int i = 0; i < pattern.size() && (whole || pattern.degrees[i] <= 1); ++i) {
      const int master = masters_[system_.dofs(c)[i]];
      if (master >= 0 && blocks[master] == 0) {
        coarse_dofs_.push_back(master);
        blocks[master] = static_cast<int>(coarse_dofs_.size());
      }
      clique.push_back(master < 0 ? 0 : blocks[master]);
    }
    cliques.add(clique);
  }
  std::vector<int> starts(coarse_dofs_.size() + 2);
  for (int b = 0; b < std::ssize(starts); ++b) starts[b] = b;
  std::vector<bool> held(coarse_dofs_.size() + 1);
  held[0] = true;
  coarse_ = std::make_unique<linalg::SparseCholesky>(std::move(starts), held, std::move(cliques));
  const auto matrices = [&](int c, linalg::Matrix&) { return system_.view(c); };
  return coarse_->factorize(matrices, 0, crew_) || coarse_->factorize(matrices, 1e-12, crew_);
}

bool Multigrid::factorize_patches() {
  std::vector<bool> plain(system_.size());
  for (int dof = 0; dof < system_.size(); ++dof) plain[dof] = masters_[dof] == dof;
  for (int dof = 0; dof < system_.size(); ++dof) {
    if (masters_[dof] >= 0 && masters_[dof] != dof) plain[masters_[dof]] = false;
  }
  // By hub: four times a clique, plus the corner that the hub is.
  std::vector<std::pair<int, int>> members;
  for (int c = 0; c < system_.cliques(); ++c) {
    for (int k = 0; k < 4; ++k) {
      if (system_.hubs(c)[k] >= 0) members.emplace_back(system_.hubs(c)[k], 4 * c + k);
    }
  }
  std::ranges::sort(members);
  linalg::Lists cliques;
  for (auto member = members.begin(); member != members.end();) {
    std::vector<int> dofs;
    std::vector<int> around;
    for (const int hub = member->first; member != members.end() && member->first == hub; ++member) {
      const int c = around.emplace_back(member->second / 4);
      for (int i = 0; i < system_.pattern(c).size(); ++i) {
        const bool has_hub = (system_.pattern(c).corners[i] >> member->second % 4 & 1U) != 0;
        if (has_hub && plain[system_.dofs(c)[i]]) dofs.push_back(system_.dofs(c)[i]);
      }
    }
    std::ranges::sort(dofs);
    dofs.erase(std::unique(dofs.begin(), dofs.end()), dofs.end());
    patches_.add(dofs);
    cliques.add(around);
    factor_starts_.push_back(factor_starts_.back() + dofs.size() * (dofs.size() + 1) / 2);
  }
  factors_ = linalg::allocate<float>(factor_starts_.back());
  std::atomic<bool> positive = true;
  const auto work = [&](int first, int last) {
    for (int patch = first; patch < last; ++patch) {
      if (!factorize_patch(patch, cliques[patch])) positive = false;
    }
  };
  crew_.share(patches_.size(), work, 4);
  return positive;
}

bool Multigrid::factorize_patch(int patch, std::span<const int> cliques) {
  const std::span<const int> dofs = patches_[patch];
  const int n = static_cast<int>(dofs.size());
  linalg::Matrix sum(n, n);
  std::vector<std::pair<int, int>> slots;
  for (const int c : cliques) {
    slots.clear();
    for (int i = 0; i < system_.pattern(c).size(); ++i) {
      const auto found = std::ranges::lower_bound(dofs, system_.dofs(c)[i]);
      if (found != dofs.end() && *found == system_.dofs(c)[i])
        slots.emplace_back(i, found - dofs.begin());
    }
    const linalg::MatrixView own = system_.view(c);
    for (const auto& [j, column] : slots) {
      for (const auto& [i, row] : slots) sum(row, column) += own(i, j);
    }
  }
  for (int i = 0; i < n; ++i) sum(i, i) *= 1 + 1e-11;
  if (!linalg::eliminate(sum.ref(), n)) return false;
  std::size_t next = factor_starts_[patch];
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < i; ++j) factors_[next++] = static_cast<float>(sum(i, j));
    factors_[next++] = static_cast<float>(1 / sum(i, i));
  }
  return true;
}

void Multigrid::collect(Block& residual) const {
  for (int dof = 0; dof < system_.size(); ++dof) {
    const int master = masters_[dof];
    if (master == dof) continue;
    if (master >= 0) residual[master].lanes += residual[dof].lanes;
    residual[dof] = {};
  }
}

void Multigrid::precondition(const Block& residual, int lanes, Block& x) const {
  crew_.check();
  x.resize(system_.size());
  const auto work = [&](int patch, Quad* part) {
    const float* factor = factors_.get() + factor_starts_[patch];
    const std::span<const int> dofs = patches_[patch];
    if (lanes > 1) return solve_patch(factor, dofs, residual.data(), part);
    linalg::Vector own(dofs.size());
    for (std::size_t i = 0; i < own.size(); ++i) own[i] = residual[dofs[i]].lanes[0];
    solve_patch(factor, own);
    for (std::size_t i = 0; i < own.size(); ++i) part[i] = {Lanes{own[i]}};
  };
  add_up(
      patches_.size(), [&](int patch) { return patches_[patch]; }, work, crew_, x);
  linalg::Vector load(coarse_dofs_.size() + 1);
  for (int lane = 0; lane < lanes; ++lane) {
    for (std::size_t k = 0; k < coarse_dofs_.size(); ++k)
      load[k + 1] = residual[coarse_dofs_[k]].lanes[lane];
    const linalg::Vector solved = coarse_->solve(load, crew_);
    for (std::size_t k = 0; k < coarse_dofs_.size(); ++k)
      x[coarse_dofs_[k]].lanes[lane] += solved[k + 1];
  }
  for (int dof = 0; dof < system_.size(); ++dof) {
    if (masters_[dof] >= 0) x[dof] = x[masters_[dof]];
  }
}

void Multigrid::iterate(Block residual, int lanes, double accuracy, Block& x) {
  const Quad one{Lanes{} + 1};
  Block direction(system_.size());
  Block work;
  Quad goal;
  Quad last;
  collect(residual);
  for (int iteration = 0;; ++iteration) {
    if (iteration == patience && patches_.size() > 0 && system_.size() <= last_resort_unknowns) {
      patches_ = {};
      factors_ = {};
      last = {};
      if (!factorize_coarse(true)) throw SolveError("the matrix is too ill-conditioned");
    }
    precondition(residual, lanes, work);
    Quad energy;
    set_dot(residual, work, crew_, energy);
    if (iteration == 0) goal.lanes = accuracy * accuracy * energy.lanes;
    std::array<bool, lane_count> live{};
    Quad carried;
    for (int lane = 0; lane < lanes; ++lane) {
      live[lane] = energy.lanes[lane] > goal.lanes[lane];
      if (live[lane] && last.lanes[lane] > 0)
        carried.lanes[lane] = energy.lanes[lane] / last.lanes[lane];
    }
    iterations_ = std::max(iterations_, iteration);
    if (std::ranges::count(live, true) == 0) return;
    if (iteration == max_iterations)
      throw SolveError("conjugate gradients do not converge on this mesh");
    last = energy;
    combine(carried, direction, one, work, crew_);
    system_.multiply(direction, work, crew_);
    collect(work);
    Quad curvature;
    set_dot(direction, work, crew_, curvature);
    Quad length;
    for (int lane = 0; lane < lanes; ++lane) {
      if (live[lane]) length.lanes[lane] = energy.lanes[lane] / curvature.lanes[lane];
    }
    combine(one, x, length, direction, crew_);
    combine(one, residual, {-length.lanes}, work, crew_);
  }
}

void Multigrid::solve(std::span<linalg::Vector> loads, double accuracy) {
  for (std::size_t first = 0; first < loads.size(); first += lane_count) {
    const int lanes = static_cast<int>(std::min<std::size_t>(lane_count, loads.size() - first));
    Block residual(system_.size());
    for (int lane = 0; lane < lanes; ++lane) {
      for (int dof = 0; dof < system_.size(); ++dof)
        residual[dof].lanes[lane] = loads[first + lane][dof];
    }
    Block x(system_.size());
    iterate(std::move(residual), lanes, accuracy, x);
    for (int lane = 0; lane < lanes; ++lane) {
      for (int dof = 0; dof < system_.size(); ++dof) loads[first + lane][dof] = x[dof].lanes[lane];
    }
  }
}

}  // namespace denkai::fem3d
