#pragma once

#include "core/bem3d/backdrop.h"

namespace denkai::bem3d {

class Snapshot final : public method::Snapshot {
 public:
  Snapshot(std::shared_ptr<const Space> space, Vector state, std::shared_ptr<Backdrop> backdrop,
           int threads)
      : space_(std::move(space)),
        state_(std::move(state)),
        backdrop_(std::move(backdrop)),
        crew_{threads} {}

  [[nodiscard]] const Space& space() const { return *space_; }
  [[nodiscard]] const Vector& state() const { return state_; }

  /// Both sides of every surface, and the backdrop's tetrahedra.
  [[nodiscard]] v1::Field field() const override;
  [[nodiscard]] v1::OutputValue profile(const model::Profile& profile) const override;

 private:
  std::shared_ptr<const Space> space_;
  Vector state_;
  std::shared_ptr<Backdrop> backdrop_;
  Crew crew_;
};

}  // namespace denkai::bem3d
