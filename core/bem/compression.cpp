#include "core/bem/compression.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/constants.h"
#include "core/linalg/kernel.h"
#include "core/linalg/legendre.h"

// The crosses are sought among point sources, at the nodes of a quadrature, whose rows and columns
// cost far less than panels'. Slopes and dipoles are scaled by their distance from the other side,
// so that the entries count alike however small a panel is.
namespace denkai::bem {
namespace {

using geometry::Box;

/// Points, each with a number and a vector: targets' values and slopes, or sources' dipoles.
struct Swarm {
  Vector x, y, values, dx, dy;

  void add(Complex point, double value, Complex vector) {
    x.push_back(point.real());
    y.push_back(point.imag());
    values.push_back(value);
    dx.push_back(vector.real());
    dy.push_back(vector.imag());
  }
  [[nodiscard]] int size() const { return static_cast<int>(x.size()); }
};

/// What a target reads of a unit source, but for its logarithm, and of that source's dipole.
struct Reading {
  double square;
  double single;
  double dipole;

  [[gnu::always_inline]] Reading(const Swarm& targets, int i, const Swarm& sources, int j) {
    const double x = targets.x[i] - sources.x[j];
    const double y = targets.y[i] - sources.y[j];
    square = x * x + y * y;
    const double wx = x * (1 / square);
    const double wy = -y * (1 / square);
    const double sx = targets.dx[i] * wx - targets.dy[i] * wy;
    const double sy = targets.dx[i] * wy + targets.dy[i] * wx;
    const double mx = sources.dx[j] * wx - sources.dy[j] * wy;
    const double my = sources.dx[j] * wy + sources.dy[j] * wx;
    single = -sx;
    dipole = (targets.values[i] - sx) * mx + sy * my;
  }
};

template <class Work>
[[gnu::always_inline]] inline void in_lanes(int count, const Work& work) {
#pragma omp simd
  for (int k = 0; k < count; ++k) work(k);
}

// Each source has two columns: with its dipole, and with the opposite one. Were they kept apart,
// sheets in one line would make blocks of zeros, which hide from the search.

DENKAI_KERNEL void write_row(const Swarm& targets, int i, const Swarm& sources, double* line) {
  const int count = sources.size();
  const double value = targets.values[i];
  double* opposite = line + count;
  in_lanes(count, [&](int j) { line[j] = Reading(targets, i, sources, j).square; });
  for (int j = 0; j < count && value != 0; ++j) line[j] = std::log(line[j]);
  in_lanes(count, [&](int j) {
    const Reading reading(targets, i, sources, j);
    const double single = reading.single - value / 2 * line[j];
    line[j] = single + reading.dipole;
    opposite[j] = single - reading.dipole;
  });
}

DENKAI_KERNEL void write_column(const Swarm& targets, const Swarm& sources, int column,
                                double* line) {
  const int count = targets.size();
  const int j = column % sources.size();
  const double sign = column == j ? 1 : -1;
  in_lanes(count, [&](int i) { line[i] = Reading(targets, i, sources, j).square; });
  for (int i = 0; i < count; ++i) line[i] = targets.values[i] == 0 ? 0 : std::log(line[i]);
  in_lanes(count, [&](int i) {
    const Reading reading(targets, i, sources, j);
    line[i] = reading.single - targets.values[i] / 2 * line[i] + sign * reading.dipole;
  });
}

double gap_to(const Box& box, Complex z) {
  const double x = std::max({box.low.x - z.real(), z.real() - box.high.x, 0.0});
  const double y = std::max({box.low.y - z.imag(), z.imag() - box.high.y, 0.0});
  return std::sqrt(x * x + y * y);
}

/// A source's part in its element's columns.
struct Share {
  Series densities{};
  double single = 0;
  double dipole = 0;
};

DENKAI_KERNEL void gather(std::span<const Share> shares, const double* line, const double* opposite,
                          const Basis& basis, double* columns) {
  Series single{};
  Series dipole{};
  for (std::size_t q = 0; q < shares.size(); ++q) {
    const double sum = shares[q].single * (line[q] + opposite[q]) / 2;
    const double difference = shares[q].dipole * (line[q] - opposite[q]) / 2;
#pragma omp simd
    for (int j = 0; j < max_points; ++j) {
      single[j] += sum * shares[q].densities[j];
      dipole[j] += difference * shares[q].densities[j];
    }
  }
  for (int j = 0; j < basis.size(); ++j) {
    columns[j] = single[j];
    columns[basis.size() + j] = dipole[j] * basis.weight(j);
  }
}

class Block {
 public:
  Block(std::span<const Target* const> targets, std::span<const Element* const> elements,
        double size, double accuracy)
      : elements_(elements), origin_(targets.front()->place), size_(size), accuracy_(accuracy) {
    for (const Target* target : targets) round_targets_.add(as_vector(local(target->place)));
    for (const Element* element : elements) {
      add_sources(*element, -1, 1);
      starts_.push_back(sources_.size());
    }
    for (const Target* target : targets) {
      const Complex z = local(target->place);
      const Complex slope = target->slope / size;
      const double gap = std::max(gap_to(round_sources_, z), least_gap_);
      const double scale = std::abs(target->value) + std::sqrt(std::norm(slope)) / gap;
      targets_.add(z, target->value / scale, slope / scale);
      scales_.push_back(scale);
    }
  }

  [[nodiscard]] std::vector<hmatrix::Cross> crosses() const {
    std::vector<hmatrix::Cross> crosses = hmatrix::find_crosses(
        targets_.size(), 2 * sources_.size(),
        [&](int i, std::span<double> line) { write_row(targets_, i, sources_, line.data()); },
        [&](int j, std::span<double> line) { write_column(targets_, sources_, j, line.data()); },
        accuracy_);
    int columns = 0;
    for (const Element* element : elements_) columns += 2 * element->points;
    for (hmatrix::Cross& cross : crosses) {
      for (int i = 0; i < targets_.size(); ++i) cross.column[i] *= scales_[i];
      const Vector line = std::exchange(cross.row, Vector(columns));
      for (int e = 0, column = 0; e < std::ssize(elements_); ++e) {
        const int first = starts_[e];
        gather(std::span(shares_).subspan(first, starts_[e + 1] - first), &line[first],
               &line[sources_.size() + first], elements_[e]->basis(), &cross.row[column]);
        column += 2 * elements_[e]->points;
      }
    }
    return crosses;
  }

 private:
  [[nodiscard]] Complex local(const Place& place) const { return (place - origin_) / size_; }

  /// Gauss's rule converges by the ellipse through the nearest target, in the arc's parameter.
  void add_sources(const Element& element, double from, double to) {
    const Arc& arc = element.arc;
    const double half = (to - from) / 2;
    double reach = gap_to(round_targets_, local(arc.at(from + half))) * size_ / arc.radius();
    if (!arc.straight()) {
      const double bend = 2 * std::sqrt(std::norm(arc.terms()[2]) + 2 * std::abs(arc.terms()[3]));
      if (bend > 0) reach = std::log1p(bend * reach) / bend;
    }
    reach /= half;
    if (reach < 1.5 && half > 1e-3) {
      add_sources(element, from, from + half);
      add_sources(element, from + half, to);
      return;
    }
    const double degree = std::log(10 / accuracy_) / std::acosh(std::max(reach, 1.5));
    const auto count = static_cast<int>(std::ceil((element.points + degree) / 2));
    for (const auto [at, weight] : linalg::gauss(count)) {
      const double t = from + 2 * half * at;
      const Complex y = local(arc.at(t));
      const double gap = gap_to(round_targets_, y);
      const Complex moment = Complex(0, 1 / size_) * arc.velocity(t);
      const double length = std::sqrt(std::norm(moment));
      const double share = weight * half / pi;
      sources_.add(y, 1, moment * (gap / length));
      shares_.push_back({element.basis().densities(t), share, share * length / gap});
      round_sources_.add(as_vector(y));
      least_gap_ = std::min(least_gap_, gap);
    }
  }

  std::span<const Element* const> elements_;
  Place origin_;
  double size_;
  double accuracy_;
  Box round_targets_;
  Box round_sources_;
  double least_gap_ = Box::far;
  Swarm targets_;
  Vector scales_;
  Swarm sources_;
  std::vector<Share> shares_;
  /// Each element's first source.
  std::vector<int> starts_{0};
};

}  // namespace

std::vector<hmatrix::Cross> find_crosses(std::span<const Target* const> targets,
                                         std::span<const Element* const> elements, double size,
                                         double accuracy) {
  return Block(targets, elements, size, accuracy).crosses();
}

}  // namespace denkai::bem
