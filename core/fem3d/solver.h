#pragma once

#include "core/fem3d/adaptation.h"
#include "core/fem3d/evaluation.h"

namespace denkai::fem3d {

/// Curved tetrahedra all of one order. The errors on one mesh choose the next, and its order.
class Solver final : public method3d::Solver {
 public:
  /// Makes the first mesh. Throws InputError, SolveError and Cancelled.
  Solver(model3d::Draft draft, std::uint64_t host_limit, Crew crew);

  [[nodiscard]] std::shared_ptr<const model3d::Model> model() const override { return model_; }
  [[nodiscard]] model::Method kind() const override { return model::Method::fem; }
  [[nodiscard]] method::Outcome solve() override;
  [[nodiscard]] Refinement refine(const std::vector<double>& fractions) override;
  [[nodiscard]] std::uint64_t limit() const override { return limit_; }
  [[nodiscard]] double cost() const override;
  [[nodiscard]] double unknowns_for(const std::vector<double>& fractions) const override;
  [[nodiscard]] double bytes_for(double unknowns) const override;

 private:
  struct Stage {
    mesh3d::Mesh straight;
    /// Curved, and not graded.
    Mesh base;
    std::vector<int> layers;
    std::shared_ptr<const Domain> domain;
  };

  [[nodiscard]] int order() const { return stage_.base.basis->order(); }
  /// Keeps the straight mesh of `like`, if one is given.
  [[nodiscard]] Stage make_stage(const Demands& demands, int order, const Stage* like);
  [[nodiscard]] Adaptation adapt(const std::vector<double>& fractions, double power,
                                 int order) const;
  /// With each fraction raised to this power, and at the order that does it more cheaply.
  [[nodiscard]] Adaptation adapt(const std::vector<double>& fractions, double power) const;
  [[nodiscard]] double unknowns_of(const Adaptation& adaptation) const;

  model3d::Draft draft_;
  std::uint64_t limit_;
  Crew crew_;
  mesh3d::Mesher mesher_;
  Demands demands_;
  Stage stage_;
  std::shared_ptr<const model3d::Model> model_;
  Evaluation last_;
};

}  // namespace denkai::fem3d
