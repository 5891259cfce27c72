#pragma once

#include "core/bem3d/evaluation.h"
#include "core/bem3d/snapshot.h"

namespace denkai::bem3d {

/// Each step solves on the same windows twice, and the lower orders judge the higher.
class Solver final : public method3d::Solver {
 public:
  /// Throws InputError, SolveError and Cancelled.
  Solver(const model3d::Draft& draft, std::uint64_t host_limit, Crew crew);

  [[nodiscard]] std::shared_ptr<const model3d::Model> model() const override {
    return boundary_->shared_model();
  }
  [[nodiscard]] model::Method kind() const override { return model::Method::bem; }
  [[nodiscard]] method::Outcome solve() override;
  [[nodiscard]] Refinement refine(const std::vector<double>& fractions) override;
  [[nodiscard]] std::uint64_t limit() const override { return limit_; }
  [[nodiscard]] double cost() const override;
  [[nodiscard]] double unknowns_for(const std::vector<double>& fractions) const override;
  [[nodiscard]] double bytes_for(double unknowns) const override;

 private:
  [[nodiscard]] std::optional<std::vector<Plot>> adapted(const std::vector<double>& fractions,
                                                         double boldest) const;

  Crew crew_;
  std::shared_ptr<const Boundary> boundary_;
  std::uint64_t limit_;
  /// Of the compression and the quadrature.
  double accuracy_;
  std::vector<Plot> plots_;
  std::shared_ptr<Backdrop> backdrop_ = std::make_shared<Backdrop>();
  std::shared_ptr<const Snapshot> last_;
  Evaluation evaluation_;
};

}  // namespace denkai::bem3d
