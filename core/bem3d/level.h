#pragma once

#include "core/bem3d/system.h"

namespace denkai::bem3d {

/// The problem as posed, solved on one set of panels.
class Level {
 public:
  /// Starts from the state `guess`, unless that is empty. Throws SolveError and Cancelled.
  Level(const std::shared_ptr<const Space>& space, double accuracy, Vector guess, const Crew& crew);
  Level(const Level&) = delete;
  Level& operator=(const Level&) = delete;
  ~Level() = default;

  [[nodiscard]] const Space& space() const { return *space_; }
  [[nodiscard]] const Layers& layers() const { return layers_; }
  /// With the curves' tangents at the solution.
  [[nodiscard]] System& system() { return system_; }
  [[nodiscard]] const Solution& solution() const { return solution_; }
  [[nodiscard]] const std::optional<method::Settled>& settled() const { return settled_; }

  /// The system with all of a matrix's conductors held.
  [[nodiscard]] System& system_for(const model::Maxwell& maxwell);

 private:
  void polarise(Vector guess);

  std::shared_ptr<const Space> space_;
  Crew crew_;
  Layers layers_;
  System system_;
  Solution solution_;
  std::optional<method::Settled> settled_;
  std::optional<System> held_;
};

}  // namespace denkai::bem3d
