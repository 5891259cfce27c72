#pragma once

#include <functional>
#include <memory>
#include <utility>

#include "core/method/solver.h"

namespace denkai {

/// Boundary elements, until they stall or turn out dear; then finite elements.
template <class Base>
class Relay : public Base {
 public:
  using Refinement = method::Solver::Refinement;

  struct Reserve {
    /// Called once, when it is needed. Gives null if the reserve cannot take the job.
    std::function<std::unique_ptr<Base>()> make;
    /// Seconds that the first may spend without a look at the reserve.
    double grace = 0;
    /// What the reserve would take in all, over its first step.
    double steps = 1;
  };

  Relay(std::unique_ptr<Base> first, Reserve reserve)
      : active_(std::move(first)), plan_(std::move(reserve)) {}

  [[nodiscard]] model::Method kind() const override { return active_->kind(); }
  [[nodiscard]] std::uint64_t limit() const override { return active_->limit(); }
  [[nodiscard]] double cost() const override { return active_->cost(); }

  [[nodiscard]] method::Outcome solve() override {
    if (spent_ == 0 && is_dear()) active_ = std::move(reserve_);
    try {
      spent_ += active_->cost();
      return active_->solve();
    } catch (const SolveError&) {
      if (!has_reserve()) throw;
    }
    active_ = std::move(reserve_);
    return active_->solve();
  }

  [[nodiscard]] Refinement refine(const std::vector<double>& fractions) override {
    const Refinement refinement = active_->refine(fractions);
    if (refinement == Refinement::done ? !is_dear() : !has_reserve()) return refinement;
    active_ = std::move(reserve_);
    return Refinement::done;
  }

 protected:
  [[nodiscard]] const Base& active() const { return *active_; }

 private:
  bool has_reserve() {
    if (plan_.make) reserve_ = std::exchange(plan_.make, {})();
    return reserve_ != nullptr;
  }

  bool is_dear() {
    const double seconds = spent_ + active_->cost();
    return seconds > plan_.grace && has_reserve() && seconds >= plan_.steps * reserve_->cost();
  }

  std::unique_ptr<Base> active_;
  Reserve plan_;
  std::unique_ptr<Base> reserve_;
  double spent_ = 0;
};

}  // namespace denkai
