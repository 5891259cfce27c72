#include "client/read/scan_fit.h"

#include <algorithm>
#include <cmath>

// The readings are averaged in narrow bins, each weighted by the noise around it. Bellman's
// segmented least squares places the knots, and a continuous fit gives their currents. Falls that
// noise can explain are then levelled, by the pooling of adjacent violators of Ayer and others.

namespace denkai::client {
namespace {

constexpr int most_bins = 1000;
constexpr int fewest_bins = 60;
constexpr std::size_t most_points = 150;
constexpr std::size_t most_falls = 3;
/// The share of the current that counts as noise even where there is none.
constexpr double accuracy = 0.005;
/// A fall by a smaller share of the current is levelled.
constexpr double least_fall = 0.05;

struct Bin {
  double potential = 0;
  double current = 0;
  /// One over the variance.
  double weight = 0;
};

using Bins = std::vector<Bin>;

struct Knot {
  int bin = 0;
  double current = 0;
  double weight = 0;
};

using Knots = std::vector<Knot>;

/// With currents in `unit`.
Bins average(std::span<const Reading> readings, int count, double unit) {
  const double low = std::ranges::min(readings, {}, &Reading::potential).potential;
  const double span = span_of(readings);
  Bins bins(count + 1);
  for (const auto& [potential, current] : readings) {
    Bin& bin = bins[span > 0 ? std::lround((potential - low) / span * count) : 0];
    bin.weight += 1;
    bin.potential += (potential - bin.potential) / bin.weight;
    bin.current += (current / unit - bin.current) / bin.weight;
  }
  std::erase_if(bins, [](const Bin& bin) { return bin.weight == 0; });
  return bins;
}

/// How far a bin is from the cubic through its four neighbours, scaled to vary as the noise does.
double roughness(const Bins& bins, int k) {
  double residual = bins[k].current;
  double variance = 1;
  for (const int i : {k - 2, k - 1, k + 1, k + 2}) {
    double share = 1;
    for (const int j : {k - 2, k - 1, k + 1, k + 2}) {
      if (j == i) continue;
      share *= (bins[k].potential - bins[j].potential) / (bins[i].potential - bins[j].potential);
    }
    residual -= share * bins[i].current;
    variance += share * share;
  }
  return std::abs(residual) / std::sqrt(variance);
}

/// Of the values within `reach` places of one.
double median_near(const std::vector<double>& values, int middle, int reach) {
  const int size = static_cast<int>(values.size());
  return quantile({values.begin() + std::clamp(middle - reach, 0, size),
                   values.begin() + std::clamp(middle + reach + 1, 0, size)},
                  0.5);
}

void weigh(Bins& bins) {
  const int size = static_cast<int>(bins.size());
  std::vector<double> rough;
  for (int k = 2; k + 2 < size; ++k) rough.push_back(roughness(bins, k));
  std::vector<double> sizes;
  for (const Bin& bin : bins) sizes.push_back(std::abs(bin.current));
  const int reach = std::clamp(size / 25, 6, 30);
  for (int k = 0; k < size; ++k) {
    const double noise = median_near(rough, k - 2, reach) / 0.6745;
    const double least = accuracy * std::max({sizes[k], median_near(sizes, k, 1), 1e-12});
    bins[k].weight = 1 / (noise * noise + least * least);
  }
}

/// By how much a knot must lower chi-squared: about the most that it could in noise alone.
double knot_cost(const Bins& bins) {
  return std::max(2 * std::log(static_cast<double>(bins.size())) - 4, 2.0);
}

/// Weighted regression on a line, a bin at a time.
class Regression {
 public:
  void add(const Bin& bin) {
    const double dx = bin.potential - x_;
    const double dy = bin.current - y_;
    const double share = bin.weight / (weight_ + bin.weight);
    const double gain = share * weight_;
    weight_ += bin.weight;
    x_ += share * dx;
    y_ += share * dy;
    xx_ += gain * dx * dx;
    xy_ += gain * dx * dy;
    yy_ += gain * dy * dy;
  }

  [[nodiscard]] double chi_squared() const { return xx_ > 0 ? yy_ - xy_ * xy_ / xx_ : 0; }

 private:
  double weight_ = 0;
  double x_ = 0;
  double y_ = 0;
  double xx_ = 0;
  double xy_ = 0;
  double yy_ = 0;
};

/// Neighbouring lines share a bin, so that a step gets a knot at its top and at its foot.
Knots place_knots(const Bins& bins) {
  const int size = static_cast<int>(bins.size());
  std::vector<double> cost(size, INFINITY);
  std::vector<int> previous(size);
  const double price = knot_cost(bins);
  cost[0] = 0;
  for (int end = 1; end < size; ++end) {
    Regression line;
    line.add(bins[end]);
    for (int start = end - 1; start >= 0 && line.chi_squared() < cost[end]; --start) {
      line.add(bins[start]);
      const double total = cost[start] + line.chi_squared() + price;
      if (total >= cost[end]) continue;
      cost[end] = total;
      previous[end] = start;
    }
  }
  Knots knots{{size - 1}};
  while (knots.back().bin > 0) knots.push_back({previous[knots.back().bin]});
  std::ranges::reverse(knots);
  return knots;
}

/// Least squares, whose normal equations are tridiagonal.
void fit_currents(const Bins& bins, Knots& knots) {
  const std::size_t size = knots.size();
  std::vector<double> diagonal(size);
  std::vector<double> beside(size);
  std::vector<double> right(size);
  for (std::size_t j = 0; j + 1 < size; ++j) {
    const double from = bins[knots[j].bin].potential;
    const double to = bins[knots[j + 1].bin].potential;
    for (int k = j == 0 ? 0 : knots[j].bin + 1; k <= knots[j + 1].bin; ++k) {
      const auto& [potential, current, weight] = bins[k];
      const double t = (potential - from) / (to - from);
      diagonal[j] += weight * (1 - t) * (1 - t);
      diagonal[j + 1] += weight * t * t;
      beside[j] += weight * t * (1 - t);
      right[j] += weight * (1 - t) * current;
      right[j + 1] += weight * t * current;
    }
  }
  for (std::size_t j = 0; j < size; ++j) knots[j].weight = diagonal[j];
  for (std::size_t j = 1; j < size; ++j) {
    const double factor = beside[j - 1] / diagonal[j - 1];
    // The knot's own bin bounds the pivot, which rounding may lose beside a far heavier bin.
    diagonal[j] = std::max(diagonal[j] - factor * beside[j - 1], bins[knots[j].bin].weight);
    right[j] -= factor * right[j - 1];
  }
  double next = 0;
  for (std::size_t j = size; j-- > 0;) {
    knots[j].current = next = (right[j] - beside[j] * next) / diagonal[j];
  }
}

/// Chi-squared, and the cost of the knots.
double cost_of(const Bins& bins, const Knots& knots) {
  double sum = knot_cost(bins) * static_cast<double>(knots.size());
  for (std::size_t j = 0; j + 1 < knots.size(); ++j) {
    const double from = bins[knots[j].bin].potential;
    const double slope =
        (knots[j + 1].current - knots[j].current) / (bins[knots[j + 1].bin].potential - from);
    for (int k = j == 0 ? 0 : knots[j].bin + 1; k <= knots[j + 1].bin; ++k) {
      const double miss = bins[k].current - knots[j].current - slope * (bins[k].potential - from);
      sum += bins[k].weight * miss * miss;
    }
  }
  return sum;
}

/// The knots were placed for lines that need not meet. Drops or moves each where that suits lines
/// that do.
void adjust_knots(const Bins& bins, Knots& knots) {
  fit_currents(bins, knots);
  double cost = cost_of(bins, knots);
  const auto take_if_better = [&](Knots trial) {
    fit_currents(bins, trial);
    const double trial_cost = cost_of(bins, trial);
    if (!(trial_cost < cost)) return;
    knots = std::move(trial);
    cost = trial_cost;
  };
  for (const int stride : {8, 4, 2, 1, 1}) {
    for (std::size_t j = knots.size() - 2; j > 0; --j) {
      for (const int bin : {knots[j].bin - stride, knots[j].bin + stride}) {
        if (bin <= knots[j - 1].bin || bin >= knots[j + 1].bin) continue;
        Knots moved = knots;
        moved[j].bin = bin;
        take_if_better(std::move(moved));
      }
      Knots fewer = knots;
      fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(j));
      take_if_better(std::move(fewer));
    }
  }
}

/// Tells a real change of the current between two knots from noise, and from a spike.
class Judge {
 public:
  explicit Judge(const Bins& bins) {
    for (const Bin& bin : bins) currents_.push_back(bin.current);
  }

  [[nodiscard]] bool is_above(const Knot& high, const Knot& low) const {
    const double least = least_fall * std::max(std::abs(high.current), std::abs(low.current));
    const double noise = std::sqrt(1 / high.weight + 1 / low.weight);
    const double lasting = median_near(currents_, high.bin, 2) - median_near(currents_, low.bin, 2);
    return high.current - low.current > least + 6 * noise && lasting > least;
  }

 private:
  std::vector<double> currents_;
};

/// The first knot, then each real peak and valley in turn, and the last knot.
std::vector<std::size_t> find_turns(const Knots& knots, const Judge& judge) {
  std::vector<std::size_t> turns{0};
  std::size_t extreme = 0;
  for (std::size_t j = 1; j < knots.size(); ++j) {
    const bool rising = turns.size() % 2 == 1;
    const Knot& high = knots[rising ? extreme : j];
    const Knot& low = knots[rising ? j : extreme];
    if (high.current <= low.current) {
      extreme = j;
    } else if (judge.is_above(high, low)) {
      turns.push_back(extreme);
      extreme = j;
    }
  }
  turns.push_back(knots.size() - 1);
  return turns;
}

/// Makes the currents rise, or fall if `sign` is -1, with the least weighted change.
void make_monotone(std::span<Knot> knots, double sign) {
  struct Pool {
    double current;
    double weight;
    std::size_t first;
  };
  std::vector<Pool> pools;
  for (std::size_t j = 0; j < knots.size(); ++j) {
    Pool pool{knots[j].current, knots[j].weight, j};
    for (; !pools.empty() && sign * (pools.back().current - pool.current) > 0; pools.pop_back()) {
      const Pool& last = pools.back();
      const double weight = last.weight + pool.weight;
      pool = {std::lerp(last.current, pool.current, pool.weight / weight), weight, last.first};
    }
    pools.push_back(pool);
    for (Knot& knot : knots.subspan(pool.first, j + 1 - pool.first)) knot.current = pool.current;
  }
}

Polyline fit_with(std::span<const Reading> readings, int bin_count) {
  const auto magnitude = [](const Reading& reading) { return std::abs(reading.current); };
  const double unit = std::max(magnitude(std::ranges::max(readings, {}, magnitude)), 1e-300);
  Bins bins = average(readings, bin_count, unit);
  if (bins.size() < 2) return {{readings.front()}};
  weigh(bins);
  Knots knots = place_knots(bins);
  adjust_knots(bins, knots);
  const std::vector<std::size_t> turns = find_turns(knots, Judge(bins));
  for (std::size_t t = 0; t + 1 < turns.size(); ++t) {
    make_monotone(std::span(knots).subspan(turns[t], turns[t + 1] + 1 - turns[t]),
                  t % 2 == 0 ? 1 : -1);
  }

  Polyline line;
  for (std::size_t j = 0; j < knots.size(); ++j) {
    const bool is_idle = j > 0 && j + 1 < knots.size() &&
                         knots[j - 1].current == knots[j].current &&
                         knots[j + 1].current == knots[j].current;
    if (!is_idle) line.points.push_back({bins[knots[j].bin].potential, unit * knots[j].current});
  }
  return line;
}

}  // namespace

double Polyline::at(double potential) const {
  const auto above = std::ranges::upper_bound(points, potential, {}, &Reading::potential);
  if (above == points.begin()) return points.front().current;
  if (above == points.end()) return points.back().current;
  const Reading& below = *(above - 1);
  return std::lerp(below.current, above->current,
                   (potential - below.potential) / (above->potential - below.potential));
}

std::size_t Polyline::falls() const {
  std::size_t count = 0;
  bool falling = false;
  for (std::size_t j = 1; j < points.size(); ++j) {
    const double change = points[j].current - points[j - 1].current;
    if (change < 0 && !falling) ++count;
    if (change != 0) falling = change < 0;
  }
  return count;
}

Polyline fit_polyline(std::span<const Reading> readings) {
  // Hum and drift pass for features between close bins, and for noise between wider ones.
  for (int bins = most_bins;; bins /= 2) {
    Polyline line = fit_with(readings, bins);
    const bool is_simple = line.points.size() <= most_points && line.falls() <= most_falls;
    if (is_simple || bins / 2 < fewest_bins) return line;
  }
}

}  // namespace denkai::client
