#include "core/mesh3d/paving.h"

#include <algorithm>
#include <map>
#include <queue>

#include "core/errors.h"
#include "core/mesh/delaunay.h"

namespace denkai::mesh3d {
namespace {

using geometry::Vec2;
using Face = mesh::Delaunay::Face;
/// For each border, whether it parts the inside from the outside.
using Parts = std::map<std::pair<int, int>, bool>;

/// In lengths: a triangle with a larger circumcircle is to be replaced.
constexpr double largest_radius = 0.72;
/// The least height of a new triangle over its base, on a border and elsewhere.
constexpr double border_clearance = 0.25;
constexpr double inner_clearance = 1e-6;
constexpr int smoothings = 3;

/// Which faces lie within the borders. Empty if those do not close.
std::vector<char> inside_of(const std::vector<Face>& faces, const Parts& parts) {
  const auto parted = [&](const Face& face, int k) {
    const auto found = parts.find(std::minmax(face.points[k], face.points[(k + 1) % 3]));
    return found != parts.end() && found->second;
  };
  constexpr char unknown = 2;
  std::vector<char> inside(faces.size(), unknown);
  std::vector<std::pair<int, bool>> pending;
  for (int face = 0; face < std::ssize(faces); ++face) {
    for (int k = 0; k < 3; ++k) {
      if (faces[face].neighbours[k] < 0) pending.emplace_back(face, parted(faces[face], k));
    }
  }
  while (!pending.empty()) {
    const auto [face, within] = pending.back();
    pending.pop_back();
    if (inside[face] == static_cast<char>(within)) continue;
    if (inside[face] != unknown) return {};
    inside[face] = static_cast<char>(within);
    for (int k = 0; k < 3; ++k) {
      const int next = faces[face].neighbours[k];
      if (next >= 0) pending.emplace_back(next, within != parted(faces[face], k));
    }
  }
  return inside;
}

class Paver {
 public:
  Paver(Paving& paving, const std::function<double(Vec2)>& length_at)
      : paving_(paving), points_(paving.points), length_at_(length_at) {}

  void run(const std::vector<Face>& faces, const std::vector<char>& inside) {
    for (std::size_t face = 0; face < faces.size(); ++face) {
      std::array<int, 3> beside = faces[face].neighbours;
      for (int k = 0; k < 3; ++k) beside[k] = faces[face].constrained[k] ? -1 : beside[k];
      add(faces[face].points, beside);
      if (inside[face] == 0) tiles_.back().state = State::gone;
    }
    for (int tile = 0; tile < std::ssize(tiles_); ++tile) offer(tile);
    while (!front_.empty()) {
      const int tile = front_.top().second;
      front_.pop();
      if (tiles_[tile].state == State::large) advance(tile);
    }
    for (const Tile& tile : tiles_) {
      if (tile.state != State::gone) paving_.triangles.push_back(tile.nodes);
    }
  }

 private:
  enum class State { large, settled, gone };
  struct Tile {
    std::array<int, 3> nodes{};
    /// Across the side that leaves each node; -1 at a border.
    std::array<int, 3> beside{};
    /// Of its circumcircle.
    Vec2 center;
    double radius = 0;
    State state = State::large;
  };
  /// A side of the cavity.
  struct Rim {
    int from = 0;
    int to = 0;
    int beyond = 0;
  };

  void add(const std::array<int, 3>& nodes, const std::array<int, 3>& beside) {
    const Vec2 a = points_[nodes[1]] - points_[nodes[0]];
    const Vec2 b = points_[nodes[2]] - points_[nodes[0]];
    const double area = std::max(cross(a, b), 1e-14 * norm(a) * norm(b));
    const Vec2 radial = left_of(dot(b, b) * a - dot(a, a) * b) / (2 * area);
    double length = 0;
    for (const int node : nodes) length += paving_.lengths[node] / 3;
    tiles_.push_back({nodes, beside, points_[nodes[0]] + radial, norm(radial),
                      norm(radial) > largest_radius * length ? State::large : State::settled});
  }

  /// Its shortest side on a border or a settled tile, or -1.
  [[nodiscard]] int base_of(const Tile& tile) const {
    int base = -1;
    double least = geometry::Box::far;
    for (int k = 0; k < 3; ++k) {
      if (tile.beside[k] >= 0 && tiles_[tile.beside[k]].state != State::settled) continue;
      const double length = distance(points_[tile.nodes[k]], points_[tile.nodes[(k + 1) % 3]]);
      if (length < least) base = k;
      least = std::min(least, length);
    }
    return base;
  }

  /// The front moves first into the largest gap.
  void offer(int index) {
    if (index < 0 || tiles_[index].state != State::large) return;
    const Tile& tile = tiles_[index];
    if (const int base = base_of(tile); base >= 0) {
      front_.emplace(tile.radius / paving_.lengths[tile.nodes[base]], index);
    }
  }

  /// The apex of a triangle of the right size on the base, but no farther than the circumcentre.
  void advance(int index) {
    const Tile tile = tiles_[index];
    const int base = base_of(tile);
    if (base < 0) return;
    const int from = tile.nodes[base];
    const int to = tile.nodes[(base + 1) % 3];
    const Vec2 middle = lerp(points_[from], points_[to], 0.5);
    const Vec2 inward = left_of(unit(points_[to] - points_[from]));
    const double half = distance(middle, points_[to]);
    const auto apex_for = [&](double length) {
      const double height = std::sqrt(std::max(length * length - half * half, half * half));
      return middle + std::min(height, dot(tile.center - middle, inward)) * inward;
    };
    const double near = (paving_.lengths[from] + paving_.lengths[to]) / 2;
    Vec2 apex = apex_for(near);
    if (dig(index, apex)) {
      apex = apex_for((near + length_at_(apex)) / 2);
      if (dig(index, apex)) return fill(apex);
    }
    tiles_[index].state = State::settled;
    for (const int next : tile.beside) offer(next);
  }

  /// Finds the tiles whose circles hold a point. Says if it stands clear within their rim.
  bool dig(int first, Vec2 p) {
    cavity_.assign(1, first);
    rim_.clear();
    marks_.resize(tiles_.size());
    marks_[first] = ++mark_;
    for (std::size_t i = 0; i < cavity_.size(); ++i) {
      const Tile& tile = tiles_[cavity_[i]];
      for (int k = 0; k < 3; ++k) {
        const Rim side{tile.nodes[k], tile.nodes[(k + 1) % 3], tile.beside[k]};
        if (side.beyond >= 0 && marks_[side.beyond] == mark_) continue;
        if (side.beyond >= 0 &&
            distance(p, tiles_[side.beyond].center) < tiles_[side.beyond].radius) {
          marks_[side.beyond] = mark_;
          cavity_.push_back(side.beyond);
          continue;
        }
        const Vec2 along = points_[side.to] - points_[side.from];
        const Vec2 offset = p - points_[side.from];
        const bool abreast = side.beyond < 0 && dot(offset, p - points_[side.to]) < 0;
        const double clearance = abreast ? border_clearance : inner_clearance;
        if (!(cross(along, offset) > clearance * dot(along, along))) return false;
        rim_.push_back(side);
      }
    }
    return rim_.size() == cavity_.size() + 2;
  }

  void fill(Vec2 p) {
    const int node = static_cast<int>(points_.size());
    points_.push_back(p);
    paving_.lengths.push_back(length_at_(p));
    for (const int tile : cavity_) tiles_[tile].state = State::gone;
    const int first = static_cast<int>(tiles_.size());
    leaving_.resize(points_.size());
    for (const auto [from, to, beyond] : rim_) {
      leaving_[from] = static_cast<int>(tiles_.size());
      add({from, to, node}, {beyond});
      if (beyond < 0) continue;
      Tile& other = tiles_[beyond];
      other.beside[std::ranges::find(other.nodes, to) - other.nodes.begin()] = leaving_[from];
    }
    for (int tile = first; tile < std::ssize(tiles_); ++tile) {
      tiles_[tile].beside[1] = leaving_[tiles_[tile].nodes[1]];
      tiles_[tiles_[tile].beside[1]].beside[2] = tile;
    }
    for (int tile = first; tile < std::ssize(tiles_); ++tile) {
      offer(tile);
      if (tiles_[tile].state == State::settled) offer(tiles_[tile].beside[0]);
    }
  }

  Paving& paving_;
  std::vector<Vec2>& points_;
  const std::function<double(Vec2)>& length_at_;
  std::vector<Tile> tiles_;
  std::priority_queue<std::pair<double, int>> front_;
  std::vector<int> cavity_;
  std::vector<Rim> rim_;
  /// The cavity's tiles have the present mark.
  std::vector<int> marks_;
  int mark_ = 0;
  /// For each node of the rim, the new tile on the side that leaves it.
  std::vector<int> leaving_;
};

}  // namespace

bool pave(Paving& paving, const std::function<double(Vec2)>& length_at) {
  Parts parts;
  for (const auto& [from, to] : paving.borders) parts[std::minmax(from, to)] ^= true;
  std::vector<mesh::Delaunay::Segment> constraints;
  for (const auto& [ends, parted] : parts) constraints.push_back(ends);
  std::vector<Face> faces;
  try {
    faces = mesh::Delaunay(paving.points, constraints).faces();
  } catch (const SolveError&) {
    return false;
  }
  const std::vector<char> inside = inside_of(faces, parts);
  if (inside.empty()) return false;
  Paver(paving, length_at).run(faces, inside);
  return !paving.triangles.empty();
}

void split_chords(Paving& paving, int first, const std::function<bool(int, int)>& is_barred) {
  // For each edge, its new point or -1.
  std::map<std::pair<int, int>, int> middles;
  for (const auto& [from, to] : paving.borders) middles[std::minmax(from, to)] = -1;
  for (std::size_t triangle = 0; triangle < paving.triangles.size(); ++triangle) {
    for (int k = 0; k < 3; ++k) {
      std::array<int, 3> other = paving.triangles[triangle];
      const int from = other[k];
      const int to = other[(k + 1) % 3];
      if (std::max(from, to) >= first || !is_barred(from, to)) continue;
      const auto [entry, is_new] = middles.try_emplace(std::minmax(from, to), paving.points.size());
      if (entry->second < 0) continue;
      if (is_new) paving.points.push_back(lerp(paving.points[from], paving.points[to], 0.5));
      paving.triangles[triangle][(k + 1) % 3] = other[k] = entry->second;
      paving.triangles.push_back(other);
    }
  }
}

void smooth(Paving& paving, int first) {
  std::vector<Vec2>& points = paving.points;
  std::vector<std::vector<std::pair<int, int>>> rings(points.size());
  for (const std::array<int, 3>& nodes : paving.triangles) {
    for (int k = 0; k < 3; ++k)
      rings[nodes[k]].emplace_back(nodes[(k + 1) % 3], nodes[(k + 2) % 3]);
  }
  for (int pass = 0; pass < smoothings; ++pass) {
    for (int node = first; node < std::ssize(points); ++node) {
      const auto worst = [&](Vec2 p) {
        double least = 1;
        for (const auto& [from, to] : rings[node]) {
          const Vec2 a = points[from] - p;
          const Vec2 b = points[to] - p;
          least = std::min(least, cross(a, b) / (dot(a, a) + dot(b, b) + dot(a - b, a - b)));
        }
        return least;
      };
      Vec2 mean;
      for (const auto& [from, to] : rings[node]) {
        mean = mean + points[from] / static_cast<double>(rings[node].size());
      }
      if (worst(mean) > worst(points[node])) points[node] = mean;
    }
  }
}

}  // namespace denkai::mesh3d
