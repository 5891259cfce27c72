#pragma once

#include "core/fem3d/locator.h"
#include "core/fem3d/state.h"
#include "core/method3d/solver.h"

namespace denkai::fem3d {

class Snapshot final : public method::Snapshot {
 public:
  Snapshot(std::shared_ptr<const Domain> domain, State state)
      : domain_(std::move(domain)), state_(std::move(state)), locator_(domain_->mesh()) {}

  [[nodiscard]] const State& state() const { return state_; }
  [[nodiscard]] const Locator& locator() const { return locator_; }
  [[nodiscard]] method3d::Reading read(const Location& location) const;

  [[nodiscard]] v1::Field field() const override;
  [[nodiscard]] v1::OutputValue profile(const model::Profile& profile) const override;

 private:
  std::shared_ptr<const Domain> domain_;
  State state_;
  Locator locator_;
};

}  // namespace denkai::fem3d
