#include "core/post/levels.h"

#include "core/constants.h"
#include "core/model/plot.h"
#include "core/post/level_set.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::post {
namespace {

constexpr int most_equipotentials = 20;
constexpr double most_flux_lines = 24;
/// Those beyond the window included.
constexpr double most_flux_lines_in_all = 200;

struct Range {
  double low = Box::far;
  double high = -Box::far;

  [[nodiscard]] double span() const { return high - low; }
  [[nodiscard]] double reach() const { return std::max(-low, high); }
  [[nodiscard]] bool is_noise(double size) const {
    return !std::isnormal(span()) || span() <= LevelSets::resolution * size;
  }
};

/// Of the potential at the nodes in the window. Where unequal potentials touch, the small triangles
/// there overshoot both between their corners, so those nodes do not count.
Range range_of(const FieldMesh& mesh, const Box& window, double phase = 0) {
  const Vec2 turn = geometry::direction(phase);
  Range range;
  for (int t = 0; t < mesh.size(); ++t) {
    const std::span<const double> real = mesh.potentials(t);
    const bool small = mesh.box(t).diagonal() < mesh.bounds().diagonal() / 100;
    for (int i = 0; i < std::ssize(real); ++i) {
      const bool corner = i == 0 || i == mesh.degree(t) || i + 1 == std::ssize(real);
      if ((small && !corner) || !window.meets({mesh.position(t, i), mesh.position(t, i)})) continue;
      const double imaginary = phase == 0 ? 0 : mesh.potentials(t, Part::imaginary)[i];
      const double value = turn.x * real[i] - turn.y * imaginary;
      range = {std::min(range.low, value), std::max(range.high, value)};
    }
  }
  return range;
}

/// A whole number times a power of ten, so that its multiples print as such.
struct Step {
  double digits = 1;
  int exponent = 0;

  [[nodiscard]] double times(double count) const {
    const double power = std::pow(10.0, std::abs(exponent));
    return exponent < 0 ? count * digits / power : count * digits * power;
  }
};

/// The smallest round step, from about a hundredth of the span up, that will do.
template <class Test>
Step round_step(double span, const Test& will_do) {
  for (int exponent = static_cast<int>(std::floor(std::log10(span))) - 3;; ++exponent) {
    for (const double digits : {10, 20, 25, 50}) {
      if (will_do(Step{digits, exponent})) return {digits, exponent};
    }
  }
}

/// The whole multiples of the step, each plus `offset`, that lie inside the range.
std::vector<double> multiples(Step step, double offset, Range range) {
  // A level that all but touches an extreme would only trace a conductor's outline.
  const double first = std::ceil(range.low / step.times(1) - offset + 0.25);
  const double last = std::floor(range.high / step.times(1) - offset - 0.25);
  std::vector<double> levels;
  for (int i = 0; i <= last - first; ++i) levels.push_back(step.times(first + i + offset));
  return levels;
}

Step flux_step(double span_in_window, double whole_span) {
  const double least =
      std::max(span_in_window / most_flux_lines, whole_span / most_flux_lines_in_all);
  return round_step(least, [&](Step step) { return step.times(1) >= least; });
}

}  // namespace

std::vector<double> contour_levels(const FieldMesh& mesh, const v1::Plot& plot,
                                   const std::optional<Box>& window) {
  const Range whole = range_of(mesh, mesh.bounds());
  const double imaginary = mesh.harmonic() ? range_of(mesh, mesh.bounds(), pi / 2).reach() : 0;
  if (whole.is_noise(std::max(whole.reach(), imaginary))) return contour_levels(0, 0, plot);
  if (!mesh.magnetic() || plot.has_level_count() || !plot.levels().empty()) {
    return contour_levels(whole.low, whole.high, plot);
  }
  model::check_plot(plot);
  // Half a step off zero, which is the level of walls, of the axis and of all that is shielded.
  const Range seen = window ? range_of(mesh, *window) : whole;
  return multiples(flux_step(seen.span(), whole.span()), 0.5, whole);
}

std::vector<double> contour_levels(double low, double high, const v1::Plot& plot) {
  model::check_plot(plot);
  std::vector<double> levels(plot.levels().begin(), plot.levels().end());
  std::ranges::sort(levels);
  const Range whole{low, high};
  if (!levels.empty() || whole.is_noise(whole.reach())) return levels;
  if (plot.has_level_count()) {
    for (unsigned i = 1; i <= plot.level_count(); ++i) {
      levels.push_back(whole.low + whole.span() * i / (plot.level_count() + 1));
    }
    return levels;
  }
  const auto few_enough = [&](Step step) {
    return multiples(step, 0, whole).size() <= most_equipotentials;
  };
  return multiples(round_step(whole.span(), few_enough), 0, whole);
}

double cycle_step(const FieldMesh& mesh, const v1::Plot& plot, const Box& window) {
  constexpr int phases = 6;
  Range widest{0, 0};
  double span_in_window = 0;
  for (int k = 0; k < phases; ++k) {
    const Range whole = range_of(mesh, mesh.bounds(), pi * k / phases);
    if (whole.span() > widest.span()) widest = whole;
    span_in_window = std::max(span_in_window, range_of(mesh, window, pi * k / phases).span());
  }
  if (widest.is_noise(widest.reach())) return 0;
  if (plot.has_level_count()) return widest.span() / (plot.level_count() + 1);
  return flux_step(span_in_window, widest.span()).times(1);
}

}  // namespace denkai::post
