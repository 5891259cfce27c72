#include "core/linalg/legendre.h"

#include <array>
#include <cmath>
#include <mutex>

#include "core/constants.h"

namespace denkai::linalg {
namespace {

std::vector<Node> make_rule(int n) {
  std::vector<Node> rule(n);
  std::vector<double> p(n + 1);
  for (int i = 0; 2 * i < n; ++i) {
    double x = std::cos(pi * (i + 0.75) / (n + 0.5));
    double slope = 0;
    for (int iteration = 0; iteration < 6; ++iteration) {
      legendre(x, p);
      slope = n * (p[n - 1] - x * p[n]) / (1 - x * x);
      x -= p[n] / slope;
    }
    const double weight = 1 / ((1 - x * x) * slope * slope);
    rule[i] = {(1 - x) / 2, weight};
    rule[n - 1 - i] = {(1 + x) / 2, weight};
  }
  return rule;
}

}  // namespace

void legendre(double x, std::span<double> values) {
  double before = 0;
  double current = 1;
  for (int n = 0; n < std::ssize(values); ++n) {
    values[n] = current;
    current = ((2 * n + 1) * x * current - n * before) / (n + 1);
    before = values[n];
  }
}

const std::vector<Node>& gauss(int points) {
  static std::array<std::vector<Node>, max_gauss_points + 1> rules;
  static std::array<std::once_flag, max_gauss_points + 1> made;
  std::call_once(made.at(points), [&] { rules[points] = make_rule(points); });
  return rules[points];
}

}  // namespace denkai::linalg
