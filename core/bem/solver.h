#pragma once

#include <memory>
#include <vector>

#include "core/bem/evaluation.h"
#include "core/bem/snapshot.h"

namespace denkai::bem {

/// Solves a model by high-order two-face panels, on one set of them after another.
class Solver final : public method::Solver {
 public:
  /// Makes the first panels. Throws InputError where even the fewest are too many, and Cancelled.
  Solver(std::shared_ptr<const Boundary> boundary, std::uint64_t host_limit, Crew crew);

  [[nodiscard]] model::Method kind() const override { return model::Method::bem; }
  [[nodiscard]] method::Outcome solve() override;
  [[nodiscard]] Refinement refine(const std::vector<double>& fractions) override;
  [[nodiscard]] std::uint64_t limit() const override;
  [[nodiscard]] double cost() const override;

 private:
  [[nodiscard]] std::uint64_t unknowns() const { return count_unknowns(panels_); }
  [[nodiscard]] int count_unknowns(const std::vector<Panel>& coarse) const;
  [[nodiscard]] bool fits(const std::vector<Panel>& coarse) const;
  [[nodiscard]] Layers make_layers(const Space& space) const;
  [[nodiscard]] std::vector<double> make_room_for_noise(std::vector<double> fractions);

  std::shared_ptr<const Boundary> boundary_;
  std::uint64_t host_limit_;
  Crew crew_;
  /// Of the matrices, where they are compressed.
  double accuracy_;
  /// The coarse ones. A step solves on these and on their enrichment.
  std::vector<Panel> panels_;
  Diagnosis diagnosis_;
  std::shared_ptr<const Snapshot> last_;
};

}  // namespace denkai::bem
