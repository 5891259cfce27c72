#include "core/fem/tails.h"

#include <algorithm>
#include <limits>

#include "core/linalg/kernel.h"

namespace denkai::fem {
namespace {

// The margins, which tests/core/coverage_test.cpp holds against known answers.
constexpr double margin = 8;
constexpr double least_factor = 0.3;
/// The ends of polarised and mixed faces are only weakly singular. In the elements near them, a
/// fast series may thus hide a slow one that takes over at the next degree.
constexpr double least_polarised_factor = 1.5;
constexpr double most_factor = 4;
constexpr double tip_margin = 3;

/// The energy lost by dropping the degrees from p, from p - 1 and from p - 2 up, when the lower
/// inner functions make up for it as best they can.
DENKAI_KERNEL std::array<double, 3> losses(const Element& element, int order, const Restriction& u,
                                           linalg::MatrixView factor, linalg::MatrixView complement,
                                           const Vector& films) {
  const int inner = element.inner();
  const auto outer = std::span(u.coefficients).subspan(inner);

  // The factor orthonormalises the inner functions degree by degree; these are u's coordinates.
  Local coordinates;
  const int first = inner_count(order - 3);  // no lower one is ever dropped
  for (int j = first; j < inner; ++j) {
    coordinates[j] =
        linalg::dot(factor.column(j).subspan(j, inner - j), std::span(u.coefficients).subspan(j));
  }

  // Of what is dropped of the outer functions.
  std::array<double, 3 * max_order + 2> image{};
  double outer_energy = 0;
  const auto drop = [&](int i) {
    const int k = i - inner;
    const double amount = outer[k];
    outer_energy +=
        amount * (2 * image[k] +
                  amount * (complement(k, k) + (films.empty() ? 0 : films[element.unknown(i)])));
    linalg::add_scaled(amount, complement.column(k), image);
    for (int j = first; j < inner; ++j) coordinates[j] += factor(i, j) * amount;
  };
  std::array<double, 3> lost{};
  for (int level = 0; level < 3; ++level) {
    const int degree = order - level;
    for (int side = 0; side < 3 && degree >= 1; ++side) {
      if (degree == 1) drop(element.vertex(side));
      const int highest = level == 0 ? element.side_order(side) : degree;
      for (int d = std::max(degree, 2); d <= highest; ++d) drop(element.on_side(side, d));
    }
    lost[level] = outer_energy;
    for (int j = inner_count(degree - 1); j < inner; ++j) {
      lost[level] += coordinates[j] * coordinates[j];
    }
  }
  return lost;
}

double ratio(double part, double whole) { return part < whole ? std::max(part, 0.0) / whole : 1; }

Tail extrapolate(const std::array<double, 3>& lost, int order, const Singularity* singularity,
                 double least) {
  if (!(lost[1] > 0)) return {};
  // A symmetry or chance can make the highest degree small, so it is held against the trend.
  const double trend = order > 2 ? ratio(lost[1], lost[2]) : 0;
  const double top = std::max(lost[0], 0.8 * trend * lost[1]);
  const double last = ratio(top, lost[1]);
  const double decay = order > 2 ? std::sqrt(last * trend) : last;
  const double slowest = std::max(last, decay);
  double factor = std::clamp(margin * slowest / (1.001 - slowest), least, most_factor);
  if (singularity != nullptr && singularity->strength > 0) {
    // There the error falls only as order^(-2 rate), and many small terms lie ahead.
    // At a jump they have no sum at all, and only the dual's make the error finite.
    const double rate = singularity->jump ? singularity->rate / 8 : singularity->rate;
    const double step = std::expm1(2 * rate * std::log1p(1.0 / order));
    factor = std::max(factor, tip_margin / step);
  }
  return {factor * top, decay, lost[1]};
}

}  // namespace

std::vector<Tail> measure_tails(const Stiffness& stiffness, const linalg::Phasor& coefficients,
                                const std::vector<const Singularity*>& singular,
                                const Vector& films, const Crew& crew) {
  const mesh::Mesh& mesh = stiffness.space().mesh();
  std::vector<Tail> tails(mesh.size());
  const double least = films.empty() && !stiffness.space().model().conditions.mixed()
                           ? least_factor
                           : least_polarised_factor;
  crew.share(mesh.size(), [&](int first, int last) {
    for (int t = first; t < last; ++t) {
      stiffness.prefetch(t + 1, true);
      const Element element(stiffness.space(), t);
      const linalg::MatrixView complement = stiffness.complement(t);
      const int order = mesh[t].order;
      std::array<double, 3> lost{};
      double level = 0;
      double gross = 0;
      for (const Vector& part : coefficients) {
        const Restriction u = element.restrict(part);
        linalg::add_scaled(1, losses(element, order, u, stiffness.factor(t), complement, films),
                           lost);
        level += u.level * u.level;
        for (int j = 0; j < complement.columns; ++j) {
          gross += std::pow(u.coefficients[element.inner() + j], 2) * complement(j, j);
        }
      }
      constexpr double epsilon = std::numeric_limits<double>::epsilon();
      tails[t] = extrapolate(lost, order, singular[t], least);
      tails[t].gross = std::abs(gross + epsilon * level * complement(0, 0));
      tails[t].noise =
          tails[t].error < epsilon * epsilon * level * (complement(0, 0) + complement(1, 1));
    }
  });
  return tails;
}

}  // namespace denkai::fem
