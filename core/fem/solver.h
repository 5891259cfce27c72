#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "core/fem/evaluation.h"
#include "core/fem/snapshot.h"

namespace denkai::fem {

/// Throws InputError where the mesh that the settings ask for would pass the host's limit.
void check_size(const model::Model& model, std::uint64_t host_limit);

/// Solves a model by hp finite elements, on one mesh after another.
class Solver final : public method::Solver {
 public:
  /// Makes the first mesh. Throws InputError and Cancelled.
  Solver(std::shared_ptr<const model::Model> model, std::uint64_t host_limit, Crew crew);

  [[nodiscard]] model::Method kind() const override { return model::Method::fem; }
  [[nodiscard]] method::Outcome solve() override;
  [[nodiscard]] Refinement refine(const std::vector<double>& fractions) override;
  [[nodiscard]] std::uint64_t limit() const override;
  [[nodiscard]] double cost() const override;

 private:
  [[nodiscard]] std::uint64_t unknowns() const {
    return count_unknowns(mesh_.size() > 0 ? mesh_ : last_->space.mesh());
  }
  void aim_at_tolerance(bool graded);
  void make_first_mesh(int order, std::optional<double> graded_for);
  [[nodiscard]] int warm_up();
  Refinement quadrisect();
  Refinement follow_field();
  Refinement follow_errors(const std::vector<double>& fractions);
  Refinement adopt(mesh::Mesh finer);
  [[nodiscard]] bool wants_companion(const mesh::Mesh& mesh) const;
  [[nodiscard]] bool fits(const mesh::Mesh& mesh) const;

  std::shared_ptr<const model::Model> model_;
  std::uint64_t host_limit_;
  Crew crew_;
  /// How often each cell is divided into four, for the first mesh.
  int halvings_;
  mesh::Mesh cells_;
  std::vector<Singularity> singularities_;
  /// For the next solve, which leaves it empty.
  mesh::Mesh mesh_;
  std::vector<std::vector<Indicator>> indicators_;
  std::shared_ptr<const Snapshot> last_;
  int refinements_ = 0;
};

}  // namespace denkai::fem
