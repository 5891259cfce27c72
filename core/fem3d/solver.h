#pragma once

#include "core/fem3d/adaptation.h"
#include "core/fem3d/evaluation.h"

namespace denkai::fem3d {

/// Curved tetrahedra of one order, on meshes that are made anew for the errors of the last.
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

  /// Roughly, for the last step's errors to fall to these fractions.
  [[nodiscard]] double unknowns_for(const std::vector<double>& fractions) const;
  [[nodiscard]] double bytes_per_unknown() const;

 private:
  struct Stage {
    mesh3d::Mesh straight;
    /// Curved, and not graded.
    Mesh base;
    std::vector<int> layers;
    std::shared_ptr<const Domain> domain;
  };

  /// Keeps the straight mesh of `like`, if one is given.
  [[nodiscard]] Stage make_stage(const Demands& demands, const Stage* like);
  /// With each fraction raised to this power.
  [[nodiscard]] Adaptation adapt(const std::vector<double>& fractions, double power) const;
  [[nodiscard]] double unknowns_per_element() const;

  model3d::Draft draft_;
  std::uint64_t limit_;
  Crew crew_;
  int order_;
  mesh3d::Mesher mesher_;
  Demands demands_;
  Stage stage_;
  std::shared_ptr<const model3d::Model> model_;
  Evaluation last_;
};

}  // namespace denkai::fem3d
