#include "core/bem/influence.h"

#include <algorithm>
#include <utility>

#include "core/bem/compression.h"
#include "core/bem/far_field.h"

namespace denkai::bem {
namespace {

void fill_near(const Element& element, const Target& target, bool own, int row,
               linalg::MatrixRef single, linalg::MatrixRef dipole) {
  const Moments moments =
      near_moments(element, target.place, own ? std::optional(target.t) : std::nullopt);
  Series of_single{};
  Series of_dipole{};
  for (int k = 0; k < element.points; ++k) {
    of_single[k] =
        target.value * moments.single[k] + (target.slope * moments.single_slope[k]).real();
    of_dipole[k] =
        target.value * moments.dipole[k] + (target.slope * moments.dipole_slope[k]).real();
  }
  of_single = element.basis().flux_effects(of_single);
  of_dipole = element.basis().potential_effects(of_dipole);
  for (int j = 0; j < element.points; ++j) {
    single(row, j) = of_single[j];
    dipole(row, j) = of_dipole[j];
  }
}

class Entries final : public hmatrix::Entries {
 public:
  Entries(const Space& space, std::span<const Scene> scenes) : space_(space) {
    for (int group = 0; group < std::ssize(scenes); ++group) {
      for (const std::vector<Target>& bunch : scenes[group].targets) {
        geometry::Box3 box;
        for (const Target& target : bunch) box.add(box_round(target.place, 0));
        rows_.push_back({box, static_cast<int>(bunch.size()), group});
        targets_.emplace_back(bunch);
      }
      for (const Member& member : scenes[group].members) {
        const Element& element = space.element(member.panel);
        columns_.push_back({box_round(element), 2 * element.points, group});
        panels_.push_back(member.panel);
      }
    }
  }

  [[nodiscard]] hmatrix::Matrix assemble(double accuracy, const Crew& crew) const {
    // Threads do not repay their start on a few rows.
    const bool few = rows_.size() * columns_.size() < 2000;
    return {rows_, columns_, *this, accuracy, {few ? 1 : crew.threads, crew.stop}};
  }

  void fill(std::span<const int> row_bunches, int column_bunch,
            linalg::MatrixRef block) const override {
    const int panel = panels_[column_bunch];
    const Element& element = space_.element(panel);
    const std::vector<const Target*> targets = targets_of(row_bunches);
    const linalg::MatrixRef single{block.data, block.rows, element.points};
    const linalg::MatrixRef dipole{&block(0, element.points), block.rows, element.points};
    for (const int row : fill_far(element, targets, single, dipole)) {
      fill_near(element, *targets[row], targets[row]->panel == panel, row, single, dipole);
    }
  }

  [[nodiscard]] std::vector<hmatrix::Cross> compress(std::span<const int> row_bunches,
                                                     std::span<const int> column_bunches,
                                                     double accuracy) const override {
    std::vector<const Element*> elements;
    for (const int b : column_bunches) elements.push_back(&space_.element(panels_[b]));
    return find_crosses(targets_of(row_bunches), elements, space_.device().size, accuracy);
  }

 private:
  /// Boxes cannot tell apart what only offsets do, so such points count as near each other.
  [[nodiscard]] geometry::Box3 box_round(const Place& place, double margin) const {
    const Vec2 p = as_vector(place.point());
    const auto [low, high] = geometry::Box{p, p}.grown(margin + 1e-13 * space_.device().size);
    return {lifted(low), lifted(high)};
  }

  /// Wide enough for its bulge, and for all targets from which it keeps a pole.
  [[nodiscard]] geometry::Box3 box_round(const Element& element) const {
    const double margin = std::max({element.arc.radius() / 4, element.hush[0], element.hush[1]});
    geometry::Box3 box = box_round(element.arc.center(), margin);
    for (const int end : {0, 1}) box.add(box_round(element.arc.end(end), margin));
    return box;
  }

  [[nodiscard]] std::vector<const Target*> targets_of(std::span<const int> bunches) const {
    std::size_t count = 0;
    for (const int b : bunches) count += targets_[b].size();
    std::vector<const Target*> targets;
    targets.reserve(count);
    for (const int b : bunches) {
      for (const Target& target : targets_[b]) targets.push_back(&target);
    }
    return targets;
  }

  const Space& space_;
  std::vector<hmatrix::Bunch> rows_;
  std::vector<std::span<const Target>> targets_;
  std::vector<hmatrix::Bunch> columns_;
  std::vector<int> panels_;
};

linalg::SparseMatrix strengths_of(const Space& space, std::span<const Scene> scenes) {
  std::vector<linalg::Entry> entries;
  int column = 0;
  for (const Scene& scene : scenes) {
    for (const Member& member : scene.members) {
      for (const int which : {0, 1}) {
        const Side side = space.side(member, which);
        for (int j = 0; j < side.points && side.first >= 0; ++j) {
          entries.push_back({column + j, space.flux(side.first + j), 1});
          entries.push_back({column + side.points + j, side.first + j, side.sign()});
        }
      }
      column += 2 * space.element(member.panel).points;
    }
  }
  return {column, space.state_size(), std::move(entries)};
}

}  // namespace

Influence::Influence(const Space& space, std::span<const Scene> scenes, double accuracy,
                     const Crew& crew)
    : matrix_(Entries(space, scenes).assemble(accuracy, crew)),
      strengths_(strengths_of(space, scenes)) {}

}  // namespace denkai::bem
