#include "core/mesh3d/improvement.h"

#include <algorithm>
#include <utility>

namespace denkai::mesh3d {
namespace {

using Cell = Volume::Cell;

/// Cells under the first quality are worked on, and under the second they may get a new node.
constexpr double good = 0.42;
constexpr double poor = 0.2;
constexpr int most_passes = 10;
constexpr int largest_ring = 12;
constexpr int largest_cavity = 24;

/// Whether a change is worth making. A new node must earn more.
bool is_gain(double before, double after, double share = 0.02) {
  return after > before + share * std::abs(before) && after > Volume::worthless / 2;
}

class Improver {
 public:
  explicit Improver(Volume& volume) : volume_(volume) {}

  void run(const std::stop_token& stop) {
    for (int cell = 0; cell < volume_.size(); ++cell) touched_.push_back(cell);
    for (int pass = 0; pass < most_passes; ++pass) {
      for (const int cell : take_worst_first()) {
        if (stop.stop_requested()) throw Cancelled();
        if (volume_[cell].region < 0) continue;
        const double quality = quality_of(cell);
        if (quality >= good || remove_an_edge(cell) || remove_a_facet(cell) || move_a_node(cell)) {
          continue;
        }
        // Nodes are the last resort, and the neighbours' changes may yet help.
        if (quality < poor && (pass < 2 || (!insert_a_node(cell) && quality <= 0))) {
          touched_.push_back(cell);
        }
      }
    }
  }

 private:
  [[nodiscard]] double quality_of(int cell) const { return volume_.quality(volume_[cell].nodes); }

  [[nodiscard]] double worst_of(const std::vector<int>& cells,
                                double enough = Volume::worthless) const {
    double worst = 1;
    for (const int cell : cells) {
      worst = std::min(worst, quality_of(cell));
      if (worst <= enough) break;
    }
    return worst;
  }

  std::vector<int> take_worst_first() {
    std::ranges::sort(touched_);
    touched_.erase(std::ranges::unique(touched_).begin(), touched_.end());
    std::vector<std::pair<double, int>> ranked;
    for (const int cell : touched_) {
      if (volume_[cell].region < 0) continue;
      if (const double quality = quality_of(cell); quality < good) {
        ranked.emplace_back(quality, cell);
      }
    }
    touched_.clear();
    std::ranges::sort(ranked);
    std::vector<int> cells;
    std::ranges::transform(ranked, std::back_inserter(cells), &std::pair<double, int>::second);
    return cells;
  }

  void commit() { std::ranges::copy(volume_.replace(old_, fresh_), std::back_inserter(touched_)); }

  /// The cells round the edge from a to b, and their other nodes, so that (a, b, one, the next) is
  /// positive. Fails at a wall.
  bool find_ring(int cell, const Corners& first) {
    old_.clear();
    ring_ = {first[2], first[3]};
    for (int at = cell; std::ssize(old_) < largest_ring;) {
      old_.push_back(at);
      const int k = volume_[at].index_of(ring_[ring_.size() - 2]);
      if (volume_[at].walls[k]) return false;
      at = volume_[at].beside[k];
      if (at == cell) {
        ring_.pop_back();
        return true;
      }
      ring_.push_back(*std::ranges::find_if(volume_[at].nodes, [&](int node) {
        return node != first[0] && node != first[1] && node != ring_.back();
      }));
    }
    return false;
  }

  /// Finds the best triangulation of the ring by dynamic programming.
  bool remove_edge(int a, int b) {
    const int count = static_cast<int>(ring_.size());
    const double before = worst_of(old_);
    std::array<std::array<double, largest_ring>, largest_ring> best{};
    std::array<std::array<int, largest_ring>, largest_ring> apex{};
    const auto pair_on = [&](int i, int k, int j) {
      return std::array{Corners{ring_[i], ring_[k], ring_[j], b},
                        Corners{ring_[i], ring_[j], ring_[k], a}};
    };
    for (int i = count - 2; i >= 0; --i) {
      best[i][i + 1] = 1;
      for (int j = i + 2; j < count; ++j) {
        best[i][j] = before;
        for (int k = i + 1; k < j; ++k) {
          double quality = std::min(best[i][k], best[k][j]);
          for (const Corners& nodes : pair_on(i, k, j)) {
            if (quality > best[i][j]) quality = std::min(quality, volume_.quality(nodes));
          }
          if (quality <= best[i][j]) continue;
          best[i][j] = quality;
          apex[i][j] = k;
        }
      }
    }
    if (!is_gain(before, best[0][count - 1])) return false;
    fresh_.clear();
    for (std::vector<std::pair<int, int>> spans{{0, count - 1}}; !spans.empty();) {
      const auto [i, j] = spans.back();
      spans.pop_back();
      if (j == i + 1) continue;
      std::ranges::copy(pair_on(i, apex[i][j], j), std::back_inserter(fresh_));
      spans.insert(spans.end(), {{i, apex[i][j]}, {apex[i][j], j}});
    }
    commit();
    return true;
  }

  bool remove_an_edge(int cell) {
    constexpr std::array<Corners, 6> even_orders{
        {{0, 1, 2, 3}, {0, 2, 3, 1}, {0, 3, 1, 2}, {1, 2, 0, 3}, {1, 3, 2, 0}, {2, 3, 0, 1}}};
    const Corners nodes = volume_[cell].nodes;
    return std::ranges::any_of(even_orders, [&](const Corners& order) {
      const Corners first{nodes[order[0]], nodes[order[1]], nodes[order[2]], nodes[order[3]]};
      return find_ring(cell, first) && remove_edge(first[0], first[1]);
    });
  }

  /// Joins a node to the outer facets of a cavity that grows from `old_`, always across the facet
  /// that gives the worst cell. Keeps the best of those stages, if it is a gain.
  bool join_to(int node, double share) {
    struct Wedge {
      int cell;
      int k;
      double quality;
    };
    std::vector<Wedge> wedges;
    std::vector<int> cavity;
    double before = 1;
    double best = Volume::worthless;
    for (int next = old_.front(); std::ssize(cavity) < largest_cavity;) {
      before = std::min(before, quality_of(next));
      cavity.push_back(next);
      std::erase_if(wedges, [&](const Wedge& own) {
        return volume_[own.cell].beside[own.k] == next && !volume_[own.cell].walls[own.k];
      });
      const Cell& cell = volume_[next];
      for (int k = 0; k < 4; ++k) {
        if (!cell.walls[k] && std::ranges::count(cavity, cell.beside[k]) > 0) continue;
        wedges.push_back({next, k, volume_.quality(cell.with(k, node))});
      }
      const Wedge worst = std::ranges::min(wedges, {}, &Wedge::quality);
      if (is_gain(before, worst.quality, share) && worst.quality > best) {
        best = worst.quality;
        old_ = cavity;
        fresh_.clear();
        for (const Wedge& own : wedges) fresh_.push_back(volume_[own.cell].with(own.k, node));
      }
      if (volume_[worst.cell].walls[worst.k]) break;
      next = volume_[worst.cell].beside[worst.k];
    }
    return best > Volume::worthless;
  }

  /// Two cells become three.
  bool remove_a_facet(int cell) {
    const Cell own = volume_[cell];
    for (int k = 0; k < 4; ++k) {
      if (own.walls[k]) continue;
      const Cell& other = volume_[own.beside[k]];
      old_ = {cell, own.beside[k]};
      fresh_.clear();
      double after = 1;
      for (int j = 0; j < 4; ++j) {
        if (other.beside[j] == cell) continue;
        fresh_.push_back(other.with(j, own.nodes[k]));
        after = std::min(after, volume_.quality(fresh_.back()));
      }
      if (!is_gain(worst_of(old_), after)) continue;
      commit();
      return true;
    }
    return false;
  }

  /// The way in which a node should go to raise a cell's straight quality, as long as its edges.
  [[nodiscard]] Vec3 uphill(int cell, int node) const {
    const geometry::Tetrahedron shape = volume_.shape(volume_[cell].nodes);
    const int k = volume_[cell].index_of(node);
    const auto [a, b, c] = geometry::facet_corners[k];
    const std::array<Vec3, 4>& at = shape.corners;
    const Vec3 normal = cross(at[b] - at[a], at[c] - at[a]);
    double squares = 0;
    for (const auto [i, j] : geometry::edge_corners) squares += dot(at[i] - at[j], at[i] - at[j]);
    const Vec3 slope = normal - 72 * shape.volume() / squares * (at[k] - shape.center());
    return std::sqrt(squares / 6) * unit(slope);
  }

  /// Climbs the quality of the worst of a node's cells.
  bool move(int node, const std::vector<int>& star) {
    Vec3& place = volume_.points()[node];
    const double before = worst_of(star);
    double best = before;
    const auto attempt = [&](Vec3 target) {
      const Vec3 origin = std::exchange(place, target);
      const double quality = worst_of(star, best);
      if (quality <= best) place = origin;
      return quality > std::exchange(best, std::max(best, quality));
    };
    Vec3 mean;
    for (const int cell : star) mean += volume_.shape(volume_[cell].nodes).center() - place;
    mean = 4 * mean / (3 * static_cast<double>(star.size()));
    if (!attempt(place + mean)) attempt(place + mean / 2);
    double step = 0.16;
    for (int tries = 0; tries < 8 && step > 0.01 && best < good; ++tries) {
      const int worst = std::ranges::min(star, {}, [&](int cell) { return quality_of(cell); });
      const Vec3 way = uphill(worst, node);
      while (step > 0.01 && !attempt(place + step * way)) step /= 2;
    }
    return is_gain(before, best);
  }

  bool move_a_node(int cell) {
    for (const int node : volume_[cell].nodes) {
      if (volume_.is_fixed(node)) continue;
      volume_.find_star(node, cell, star_);
      if (!move(node, star_)) continue;
      touched_.insert(touched_.end(), star_.begin(), star_.end());
      return true;
    }
    return false;
  }

  /// Its centre, and places over its facets.
  [[nodiscard]] std::vector<Vec3> places_near(int cell) const {
    const geometry::Tetrahedron shape = volume_.shape(volume_[cell].nodes);
    std::vector<Vec3> places{shape.center()};
    for (int k = 0; k < 4; ++k) {
      const auto [a, b, c] = geometry::facet_corners[k];
      const Vec3 normal =
          cross(shape.corners[b] - shape.corners[a], shape.corners[c] - shape.corners[a]);
      const Vec3 inward = normal / std::sqrt(norm(normal));
      for (const double height : {0.7, 0.3, 0.1}) {
        places.push_back(shape.center() + (volume_[cell].walls[k] ? height : -height) * inward);
      }
    }
    return places;
  }

  bool insert_a_node(int cell) {
    const int node = static_cast<int>(volume_.points().size());
    volume_.points().emplace_back();
    double best = Volume::worthless;
    Vec3 chosen;
    const auto attempt = [&](Vec3 place) {
      volume_.points()[node] = place;
      old_ = {cell};
      return join_to(node, 0.25);
    };
    for (const Vec3 place : places_near(cell)) {
      if (!attempt(place)) continue;
      double quality = 1;
      for (const Corners& nodes : fresh_) quality = std::min(quality, volume_.quality(nodes));
      if (quality <= best) continue;
      best = quality;
      chosen = place;
    }
    if (best == Volume::worthless || !attempt(chosen)) {
      volume_.points().pop_back();
      return false;
    }
    commit();
    return true;
  }

  Volume& volume_;
  /// For the next pass.
  std::vector<int> touched_;
  /// The change in hand.
  std::vector<int> old_;
  std::vector<Corners> fresh_;
  std::vector<int> ring_;
  std::vector<int> star_;
};

}  // namespace

void improve(Volume& volume, const std::stop_token& stop) { Improver(volume).run(stop); }

}  // namespace denkai::mesh3d
