#include "core/mesh3d/filling.h"

#include <algorithm>
#include <random>

namespace denkai::mesh3d {
namespace {

/// In lengths: how far a new node must be from any other, and from a wall.
constexpr double node_clearance = 0.6;
constexpr double wall_clearance = 0.4;

bool in_sphere(const geometry::Tetrahedron& shape, Vec3 p) {
  const auto [a, b, c] = shape.edges();
  const Vec3 d = p - shape.corners[0];
  const Vec3 center = dot(a, a) * cross(b, c) + dot(b, b) * cross(c, a) + dot(c, c) * cross(a, b);
  return dot(d, d) * dot(a, cross(b, c)) < dot(d, center);
}

double distance_to_triangle(Vec3 p, const std::array<Vec3, 3>& corners) {
  const Vec3 normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
  double least = geometry::Box::far;
  for (int k = 0; k < 3; ++k) {
    const Vec3 along = corners[(k + 1) % 3] - corners[k];
    const Vec3 offset = p - corners[k];
    if (dot(cross(along, offset), normal) >= 0) continue;
    const double t = std::clamp(dot(offset, along) / dot(along, along), 0.0, 1.0);
    least = std::min(least, distance(offset, t * along));
  }
  return least < geometry::Box::far ? least : std::abs(dot(p - corners[0], unit(normal)));
}

/// Bowyer and Watson's insertion. Rounding may misjudge a sphere, which only costs quality: a
/// cavity is cut back until every new tetrahedron has a volume well above what rounding could fake.
class Filler {
 public:
  explicit Filler(Volume& volume) : volume_(volume) {}

  void insert(const Site& site) {
    node_ = static_cast<int>(volume_.points().size());
    volume_.points().push_back(site.point);
    if (walk() && volume_[at_].region >= 0 && dig(site) && trim()) {
      at_ = volume_.replace(cavity_, fresh_).front();
    } else {
      volume_.points().pop_back();
    }
  }

 private:
  /// To the cell that holds the new node. Chance keeps it from going round in circles.
  bool walk() {
    for (int steps = 0; steps < volume_.size(); ++steps) {
      const Volume::Cell& cell = volume_[at_];
      const int first = static_cast<int>(random_() % 4);
      int way = -1;
      for (int k = first; k < first + 4 && way < 0; ++k) {
        if (volume_.shape(cell.with(k % 4, node_)).volume() < 0) way = k % 4;
      }
      if (way < 0) return true;
      if (cell.beside[way] < 0) return false;
      at_ = cell.beside[way];
    }
    return false;
  }

  [[nodiscard]] bool is_clear(const Volume::Cell& cell, const Site& site) const {
    const std::array<Vec3, 4> corners = volume_.shape(cell.nodes).corners;
    for (int k = 0; k < 4; ++k) {
      if (distance(corners[k], site.point) < node_clearance * site.length) return false;
      const auto [a, b, c] = geometry::facet_corners[k];
      if (cell.walls[k] && distance_to_triangle(site.point, {corners[a], corners[b], corners[c]}) <
                               wall_clearance * site.length) {
        return false;
      }
    }
    return true;
  }

  bool dig(const Site& site) {
    marks_.resize(volume_.size());
    cavity_.assign(1, at_);
    marks_[at_] = ++mark_;
    for (std::size_t i = 0; i < cavity_.size(); ++i) {
      const Volume::Cell& cell = volume_[cavity_[i]];
      if (!is_clear(cell, site)) return false;
      for (int k = 0; k < 4; ++k) {
        const int next = cell.beside[k];
        if (cell.walls[k] || marks_[next] == mark_) continue;
        const Corners& nodes = volume_[next].nodes;
        if (in_sphere(volume_.shape(nodes), site.point) ||
            volume_.straight_quality(nodes) == Volume::worthless) {
          marks_[next] = mark_;
          cavity_.push_back(next);
        }
      }
    }
    return true;
  }

  /// Says if the cell's outer facets all face the new node.
  bool join(const Volume::Cell& cell) {
    for (int k = 0; k < 4; ++k) {
      if (!cell.walls[k] && marks_[cell.beside[k]] == mark_) continue;
      fresh_.push_back(cell.with(k, node_));
      if (volume_.straight_quality(fresh_.back()) == Volume::worthless) return false;
    }
    return true;
  }

  bool trim() {
    while (marks_[at_] == mark_) {
      fresh_.clear();
      bool whole = true;
      for (const int cell : cavity_) {
        if (join(volume_[cell])) continue;
        marks_[cell] = 0;
        whole = false;
      }
      if (whole) return true;
      std::erase_if(cavity_, [&](int cell) { return marks_[cell] != mark_; });
    }
    return false;
  }

  Volume& volume_;
  std::minstd_rand random_;  // NOLINT(cert-msc32-c,cert-msc51-cpp): meshes must repeat
  int node_ = 0;
  int at_ = 0;
  std::vector<int> cavity_;
  std::vector<Corners> fresh_;
  /// The cavity's cells have the present mark.
  std::vector<int> marks_;
  int mark_ = 0;
};

}  // namespace

void fill(Volume& volume, std::span<const Site> sites, const std::stop_token& stop) {
  Filler filler(volume);
  for (const Site& site : sites) {
    if (stop.stop_requested()) throw Cancelled();
    filler.insert(site);
  }
}

}  // namespace denkai::mesh3d
