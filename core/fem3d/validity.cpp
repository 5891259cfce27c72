#include "core/fem3d/validity.h"

namespace denkai::fem3d {

Validity::Validity(const Basis& basis) : radix_(3 * basis.order()) {
  const int degree = basis.order() - 1;
  for (int times = 1; times <= 3; ++times) terms_[times - 1] = terms_of(times * degree);
  const auto powers_of = [&](const Term& term) {
    std::array powers{degree, term.key % radix_, term.key / radix_ % radix_,
                      term.key / radix_ / radix_};
    powers[0] -= powers[1] + powers[2] + powers[3];
    return powers;
  };
  const int count = static_cast<int>(terms_[0].size());
  std::vector<Barycentric> places(count);
  linalg::Matrix values(count, count);
  for (int i = 0; i < count; ++i) {
    for (int k = 0; k < 4; ++k)
      places[i][k] = powers_of(terms_[0][i])[k] / std::max(1.0, 1.0 * degree);
    for (int j = 0; j < count; ++j) {
      values(i, j) = 1;
      for (int k = 0; k < 4; ++k)
        values(i, j) *= std::pow(places[i][k], powers_of(terms_[0][j])[k]);
    }
  }
  samples_ = basis.tabulate(std::move(places));
  fit_ = inverse_of(std::move(values), count);
}

std::vector<Validity::Term> Validity::terms_of(int degree) const {
  const auto factorial = [](int n) { return std::tgamma(n + 1); };
  std::vector<Term> terms;
  for (int k = 0; k <= degree; ++k) {
    for (int j = 0; j + k <= degree; ++j) {
      for (int i = 0; i + j + k <= degree; ++i) {
        terms.push_back({i + radix_ * (j + radix_ * k),
                         factorial(degree) / (factorial(i) * factorial(j) * factorial(k) *
                                              factorial(degree - i - j - k))});
      }
    }
  }
  return terms;
}

bool Validity::holds(const Shape& shape, double share) const {
  const std::vector<Term>& single = terms_[0];
  std::vector<Mat3> tangents(single.size());
  for (int j = 0; j < samples_.size(); ++j) {
    const Mat3 sample = shape.tangents(samples_, j);
    for (int i = 0; i < samples_.size(); ++i) tangents[i] = tangents[i] + fit_(i, j) * sample;
  }
  std::vector<Vec3> normals(terms_[1].back().key + 1);
  for (std::size_t i = 0; i < single.size(); ++i) {
    for (std::size_t j = 0; j < single.size(); ++j) {
      normals[single[i].key + single[j].key] += cross(tangents[i].x, tangents[j].y);
    }
  }
  Vector determinant(terms_[2].back().key + 1);
  for (const Term& pair : terms_[1]) {
    for (std::size_t k = 0; k < single.size(); ++k) {
      determinant[pair.key + single[k].key] += dot(normals[pair.key], tangents[k].z);
    }
  }
  const double straight = shape.straight().edges().determinant();
  return std::ranges::all_of(terms_[2], [&](const Term& term) {
    return determinant[term.key] / straight > share * term.multinomial;
  });
}

}  // namespace denkai::fem3d
