#include "core/post/thinning.h"

#include <algorithm>
#include <map>
#include <numeric>

namespace denkai::post {
namespace {

using Values = std::array<double, Faces::quantity_count>;

constexpr double never = geometry::Box::far;
/// Between a triangle's normals before and after a move.
constexpr double least_cosine = 0.95;
/// A gap or a dent counts this many times more than an equal area with a wholly wrong value.
constexpr double shape_weight = 30;

/// The faces of one region and boundary, each of which counts alike, whatever its size.
struct Measure {
  double area = 0;
  /// The integrals of the values, and of their distances from the means.
  Values sums{};
  Values spreads{};
};

class Thinner {
 public:
  explicit Thinner(Faces faces) : faces_(std::move(faces)) {
    for_each_value([](Measure& measure, int q, double value, double area) {
      measure.sums[q] += area * value;
      if (q == 0) measure.area += area;
    });
    for_each_value([](Measure& measure, int q, double value, double area) {
      measure.spreads[q] += area * std::abs(value - measure.sums[q] / measure.area);
    });
    // What is next to uniform on one face, but for noise, must not take all the nodes.
    Values floors{};
    for (const auto& [key, measure] : measures_) {
      for (int q = 0; q < Faces::quantity_count; ++q) {
        const double size = measure.spreads[q] + std::abs(measure.sums[q]);
        floors[q] = std::max(floors[q], 0.01 * size / measure.area);
      }
    }
    for (auto& [key, measure] : measures_) {
      for (int q = 0; q < Faces::quantity_count; ++q)
        measure.spreads[q] += floors[q] * measure.area;
    }
  }

  Faces run(std::size_t most_nodes) && {
    for (std::size_t before = ~std::size_t{0};
         faces_.nodes.size() > most_nodes && faces_.nodes.size() < 0.995 * before;) {
      before = faces_.nodes.size();
      make_moves(std::max(before - most_nodes, before / 100));
    }
    return std::move(faces_);
  }

 private:
  /// A node goes to a neighbour, and the triangles between them vanish.
  struct Move {
    double cost = never;
    unsigned from = 0;
    unsigned to = 0;
  };

  template <class Visit>
  void for_each_value(const Visit& visit) {
    for (const Faces::Triangle& triangle : faces_.triangles) {
      Measure& measure = measures_[{triangle.region, triangle.boundary}];
      const double area = norm(faces_.area(triangle)) / 3;
      for (const unsigned node : triangle.nodes) {
        for (int q = 0; q < Faces::quantity_count; ++q) {
          const double value = faces_.nodes[node].values[q];
          visit(measure, q, std::isfinite(value) ? value : 0, area);
        }
      }
    }
  }

  void index_triangles() {
    starts_.assign(faces_.nodes.size() + 1, 0);
    for (const Faces::Triangle& triangle : faces_.triangles) {
      for (const unsigned node : triangle.nodes) ++starts_[node];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    fans_.resize(3 * faces_.triangles.size());
    for (int t = 0; t < std::ssize(faces_.triangles); ++t) {
      for (const unsigned node : faces_.triangles[t].nodes) fans_[--starts_[node]] = t;
    }
  }

  [[nodiscard]] std::span<const int> fan(unsigned node) const {
    return std::span(fans_).subspan(starts_[node], starts_[node + 1] - starts_[node]);
  }

  /// Where a node may go: on a border only along it, and nowhere if several borders meet.
  [[nodiscard]] std::vector<unsigned> targets(unsigned node) const {
    std::vector<unsigned> all;
    for (const int t : fan(node)) {
      std::ranges::remove_copy(faces_.triangles[t].nodes, std::back_inserter(all), node);
    }
    std::vector<unsigned> ends;
    std::ranges::copy_if(all, std::back_inserter(ends),
                         [&](unsigned other) { return std::ranges::count(all, other) == 1; });
    if (!ends.empty()) return ends.size() == 2 ? ends : std::vector<unsigned>();
    std::ranges::sort(all);
    all.erase(std::ranges::unique(all).begin(), all.end());
    return all;
  }

  /// By what the triangles that remain make of the node's place and values.
  [[nodiscard]] double cost(unsigned from, unsigned to) const {
    const Faces::Node& lost = faces_.nodes[from];
    double area = 0;
    double gained = 0;
    double centrality = -never;
    Faces::Triangle holder;
    for (const int t : fan(from)) {
      Faces::Triangle triangle = faces_.triangles[t];
      const Vec3 before = faces_.area(triangle);
      area += norm(before);
      if (std::ranges::count(triangle.nodes, to) > 0) continue;
      std::ranges::replace(triangle.nodes, from, to);
      const Vec3 after = faces_.area(triangle);
      if (!(dot(before, after) > least_cosine * norm(before) * norm(after)) ||
          norm(after) < 1e-6 * norm(before)) {
        return never;
      }
      gained += norm(after);
      const double least = std::ranges::min(faces_.weights(triangle, lost.position));
      if (least > centrality) std::tie(centrality, holder) = std::pair(least, triangle);
    }
    if (centrality < -0.25) return never;  // it is a corner

    const std::array<double, 3> weights = faces_.weights(holder, lost.position);
    const Measure& measure = measures_.at({holder.region, holder.boundary});
    const double dent =
        std::abs(dot(lost.position - faces_.corner(holder, 0), unit(faces_.area(holder))));
    double sum = shape_weight * (dent * std::sqrt(area) + std::abs(gained - area)) / measure.area;
    for (int q = 0; q < Faces::quantity_count; ++q) {
      double miss = lost.values[q];
      for (int k = 0; k < 3; ++k) miss -= weights[k] * faces_.nodes[holder.nodes[k]].values[q];
      if (measure.spreads[q] > 0) sum += area * std::abs(miss) / measure.spreads[q];
    }
    return sum;
  }

  /// The cheaper half at most, and no two of them on one triangle.
  void make_moves(std::size_t most) {
    index_triangles();
    std::vector<Move> moves;
    for (unsigned from = 0; from < faces_.nodes.size(); ++from) {
      Move best;
      for (const unsigned to : targets(from)) {
        if (const double own = cost(from, to); own < best.cost) best = {own, from, to};
      }
      if (best.cost < never) moves.push_back(best);
    }
    std::ranges::stable_sort(moves, {}, &Move::cost);
    moves.resize(std::min(most, (moves.size() + 1) / 2));

    std::vector<bool> held(faces_.nodes.size());
    for (const auto [cost, from, to] : moves) {
      if (held[from]) continue;
      for (const int t : fan(from)) {
        for (const unsigned node : faces_.triangles[t].nodes) held[node] = true;
        std::ranges::replace(faces_.triangles[t].nodes, from, to);
      }
    }
    std::erase_if(faces_.triangles, [](const Faces::Triangle& triangle) {
      const auto [a, b, c] = triangle.nodes;
      return a == b || b == c || c == a;
    });
    faces_.drop_unused_nodes();
  }

  Faces faces_;
  std::map<std::pair<int, int>, Measure> measures_;
  /// The triangles at each node.
  std::vector<int> starts_;
  std::vector<int> fans_;
};

}  // namespace

Faces thinned(Faces faces, std::size_t most_nodes) {
  return Thinner(std::move(faces)).run(most_nodes);
}

}  // namespace denkai::post
