#include "core/geometry/polyhedron.h"

#include <map>

#include "core/constants.h"
#include "core/geometry/bodies.h"

namespace denkai::geometry {
namespace {

/// In radians. The angles round a tip fall short of a full turn by more.
constexpr double least_deficit = 0.5;
constexpr int width_samples = 100;
constexpr int blurrings = 8;
/// Between a triangle's normal and the mean at a corner, unless that is a tip.
constexpr double least_cosine = 0.85;

double magnitude(const Mat3& m) { return std::sqrt(dot(m.x, m.x) + dot(m.y, m.y) + dot(m.z, m.z)); }

/// The shape of the curved patches of flat triangles, round each node of each.
class Fans {
 public:
  struct Fan {
    Vec3 normal;
    double area = 0;
    /// The area times the curvature tensor (Cohen-Steiner and Morvan, 2003).
    Mat3 turn;

    /// About the greater principal curvature.
    [[nodiscard]] double curvature() const {
      return turn == Mat3{} ? 0 : magnitude(turn * turn) / magnitude(turn) / area;
    }
  };

  Fans(const Triangles& triangles, const Edges& edges, const std::vector<int>& patch_of,
       const std::vector<Patch>& patches)
      : numbers_(triangles.size()) {
    std::map<std::pair<int, int>, int> known;
    for (int t = 0; t < triangles.size(); ++t) {
      const Triangle own = triangles[t];
      for (int k = 0; k < 3 && !patches[patch_of[t]].planar; ++k) {
        numbers_[t][k] =
            known.try_emplace({patch_of[t], triangles.corners[t][k]}, known.size()).first->second;
        fans_.resize(known.size());
        fans_[numbers_[t][k]].normal += own.angle(k) * unit(own.vector_area());
        fans_[numbers_[t][k]].area += own.area() / 3;
      }
    }
    std::vector<double> net(patches.size());
    std::vector<double> gross(patches.size());
    for (const Edges::Edge edge : edges) {
      const int patch = patch_of[edge[0].triangle];
      if (edge.size() != 2 || patch_of[edge[1].triangle] != patch || patches[patch].planar)
        continue;
      const Vec3 along = triangles.nodes[edge[0].nodes[1]] - triangles.nodes[edge[0].nodes[0]];
      const double kink = signed_kink_at(triangles, edge);
      net[patch] += kink * norm(along);
      gross[patch] += std::abs(kink) * norm(along);
      for (const int node : edge[0].nodes) {
        Mat3& turn = fans_[known[{patch, node}]].turn;
        turn = turn + kink / (2 * norm(along)) * Mat3::outer(along, along);
      }
    }
    std::vector<int> noisy;
    for (int t = 0; t < triangles.size(); ++t) {
      if (std::abs(net[patch_of[t]]) < gross[patch_of[t]] / 2) noisy.push_back(t);
    }
    for (int pass = 0; pass < blurrings; ++pass) blur(noisy);
  }

  [[nodiscard]] const Fan& at(int triangle, int k) const { return fans_[numbers_[triangle][k]]; }

 private:
  /// Where kinks go either way, as in a scan, the shape shows only from farther off.
  void blur(const std::vector<int>& triangles) {
    const std::vector<Fan> sharp = fans_;
    for (const int t : triangles) {
      for (const int number : numbers_[t]) fans_[number] = {};
    }
    for (const int t : triangles) {
      for (int k = 0; k < 9; ++k) {
        Fan& own = fans_[numbers_[t][k / 3]];
        const Fan& other = sharp[numbers_[t][k % 3]];
        own = {own.normal + other.normal, own.area + other.area, own.turn + other.turn};
      }
    }
  }

  std::vector<Fan> fans_;
  std::vector<std::array<int, 3>> numbers_;
};

double curvature_of(const Triangle& triangle) {
  const Vec3 normal = unit(triangle.vector_area());
  double most = 0;
  for (int k = 0; k < 3; ++k) {
    const auto [from, to, bulge] = triangle.side(k);
    most = std::max(most, 8 * std::abs(dot(bulge, normal)) / dot(to - from, to - from));
  }
  return most;
}

}  // namespace

Polyhedron::Polyhedron(Triangles triangles, std::vector<int> patch_of, std::vector<Patch>& patches,
                       bool sheet)
    : triangles_(std::move(triangles)),
      patch_of_(std::move(patch_of)),
      sheet_(sheet),
      size_(triangles_.bounds().diagonal()),
      tree_(tree_of(triangles_)) {
  const Edges edges(triangles_.corners);
  add_pieces(edges, patches);
  if (std::ranges::all_of(patches, &Patch::planar)) return;
  measure_curvature(edges, patches);
  measure_widths(patches);
  find_tips(edges, patches);
}

void Polyhedron::add_pieces(const Edges& edges, const std::vector<Patch>& patches) {
  std::vector<std::vector<Box3Tree::Item>> areas(patches.size());
  std::vector<bool> curved(patches.size());
  for (int t = 0; t < triangles_.size(); ++t) {
    areas[patch_of_[t]].push_back({triangles_[t].bounds(), 0, t});
    if (!patches[patch_of_[t]].planar || !triangles_[t].straight()) curved[patch_of_[t]] = true;
  }
  std::vector<std::vector<Box3Tree::Item>> rims(patches.size());
  for (const Edges::Edge edge : edges) {
    if (edge.size() == 2 && patch_of_[edge[0].triangle] == patch_of_[edge[1].triangle]) continue;
    for (const Edges::Side& side : edge) {
      if (!curved[patch_of_[side.triangle]]) continue;
      const Parabola rim = triangles_[side.triangle].side(side.k);
      rims[patch_of_[side.triangle]].push_back({rim.bounds(), 0, static_cast<int>(rims_.size())});
      rims_.push_back(rim);
    }
  }
  for (std::size_t patch = 0; patch < patches.size(); ++patch) {
    pieces_.push_back({Box3Tree(std::move(areas[patch])), Box3Tree(std::move(rims[patch]))});
  }
}

void Polyhedron::measure_curvature(const Edges& edges, std::vector<Patch>& patches) {
  const bool flat = triangles_.bulges.empty();
  const Fans fans(triangles_, edges, patch_of_, patches);
  bends_.assign(triangles_.size(), Box::far);
  normals_.resize(triangles_.size());
  std::vector<double> areas(patches.size());
  std::vector<double> turns(patches.size());
  for (int t = 0; t < triangles_.size(); ++t) {
    if (patches[patch_of_[t]].planar) continue;
    const Triangle own = triangles_[t];
    normals_[t].fill(unit(own.vector_area()));
    double curvature = curvature_of(own);
    for (int k = 0; k < 3 && flat; ++k) {
      const Vec3 mean = unit(fans.at(t, k).normal);
      if (dot(mean, normals_[t][k]) > least_cosine) normals_[t][k] = mean;
      curvature += fans.at(t, k).curvature() / 3;
    }
    bends_[t] = 1 / std::max(curvature, 0.01 / size_);
    areas[patch_of_[t]] += norm(own.vector_area());
    turns[patch_of_[t]] += norm(own.vector_area()) / bends_[t];
  }
  std::vector<double> sagittas(patches.size());
  for (const Edges::Edge edge : edges) {
    const int patch = patch_of_[edge[0].triangle];
    if (edge.size() != 2 || patch_of_[edge[1].triangle] != patch || patches[patch].planar) continue;
    const double length =
        distance(triangles_.nodes[edge[0].nodes[0]], triangles_.nodes[edge[0].nodes[1]]);
    const double area = norm(triangles_[edge[0].triangle].vector_area()) +
                        norm(triangles_[edge[1].triangle].vector_area());
    sagittas[patch] += area / 3 * kink_at(triangles_, edge) * area / (8 * length);
  }
  for (std::size_t patch = 0; patch < patches.size(); ++patch) {
    if (patches[patch].planar) continue;
    patches[patch].bend = areas[patch] / turns[patch];
    patches[patch].roughness = std::max(sagittas[patch] / areas[patch], 1e-10 * size_);
  }
}

/// From some of the triangles, to the nearest of their patch that faces the other way.
void Polyhedron::measure_widths(std::vector<Patch>& patches) const {
  for (int t = 0; t < triangles_.size(); t += 1 + triangles_.size() / width_samples) {
    Patch& patch = patches[patch_of_[t]];
    if (patch.planar) continue;
    const Vec3 p = triangles_[t].at(Triangle::middle);
    patch.width = pieces_[patch_of_[t]].tree.least(p, 1, patch.width, [&](int other) {
      if (dot(normals_[t][0], normals_[other][0]) > -0.9) return Box::far;
      const Triangle flat{triangles_[other].corners};
      return distance(p, flat.at(flat.nearest(p)));
    });
  }
}

void Polyhedron::find_tips(const Edges& edges, const std::vector<Patch>& patches) {
  std::vector<double> angles(triangles_.nodes.size());
  std::vector<Vec3> normals(angles.size());
  std::vector<Vec3> spokes(angles.size());
  std::vector<int> patch_at(angles.size(), -1);
  for (int t = 0; t < triangles_.size(); ++t) {
    if (patches[patch_of_[t]].planar) continue;
    const Triangle own = triangles_[t];
    for (int k = 0; k < 3; ++k) {
      const int node = triangles_.corners[t][k];
      angles[node] += own.angle(k);
      normals[node] += own.angle(k) * unit(own.vector_area());
      spokes[node] += own.angle(k) * unit(own.at(Triangle::middle) - own.corners[k]);
      patch_at[node] = patch_of_[t];
    }
  }
  for (const Edges::Edge edge : edges) {
    if (edge.size() == 2 && patch_of_[edge[0].triangle] == patch_of_[edge[1].triangle]) continue;
    for (const int node : edge[0].nodes) patch_at[node] = -1;
  }
  for (std::size_t node = 0; node < angles.size(); ++node) {
    if (patch_at[node] < 0 || 2 * pi - angles[node] < least_deficit) continue;
    tips_.push_back({patch_at[node], triangles_.nodes[node], dot(spokes[node], normals[node]) < 0});
  }
}

Polyhedron::Foot Polyhedron::foot_among(const Box3Tree& tree, Vec3 p) const {
  Foot best;
  std::ignore = tree.least(p, 1, Box::far, [&](int t) {
    const Triangle own = triangles_[t];
    if (!own.straight()) {
      const Triangle flat{own.corners};
      if (distance(p, flat.at(flat.nearest(p))) - own.sagitta() >= best.distance) return Box::far;
    }
    const Triangle::Place place = own.nearest(p);
    const Vec3 point = own.at(place);
    const double gap = distance(p, point);
    if (gap < best.distance) best = {t, place, point, gap};
    return gap;
  });
  return best;
}

/// By the angle-weighted normal at the nearest point (Bærentzen and Aanæs, 2005).
bool Polyhedron::contains(Vec3 p) const {
  if (sheet_) return false;
  const Foot foot = foot_of(p);
  Vec3 normal = triangles_[foot.triangle].normal(foot.place);
  if (std::ranges::min(foot.place) < 1e-9) {
    normal = {};
    const double near = 1e-12 * (size_ + norm(foot.point));
    tree_.find(Box3{foot.point, foot.point}.grown(near), [&](int t) {
      const Triangle own = triangles_[t];
      const Triangle::Place place = own.nearest(foot.point);
      if (t != foot.triangle && distance(own.at(place), foot.point) > near) return false;
      const int k = static_cast<int>(std::ranges::max_element(place) - place.begin());
      const bool at_corner = distance(own.corners[k], foot.point) <= near;
      normal += (at_corner ? own.angle(k) : pi) * own.normal(place);
      return false;
    });
  }
  return dot(p - foot.point, normal) < 0;
}

/// On flat triangles it is measured along a normal that does not jump from one to the next.
Solid::Level Polyhedron::level(int patch, Vec3 p) const {
  Foot foot = foot_of(patch, p);
  const auto height_over = [&](int t, const Triangle::Place& place) {
    return dot(p - foot.point, triangles_[t].normal(place));
  };
  // Beyond a node, as at a tip, all its triangles are as near. The one that faces the point counts.
  if (!tips_.empty() && std::ranges::max(foot.place) == 1) {
    pieces_[patch].tree.find(Box3{foot.point, foot.point}.grown(1e-12 * size_), [&](int t) {
      const Triangle::Place place = triangles_[t].nearest(foot.point);
      if (std::ranges::max(place) > 1 - 1e-9 &&
          std::abs(height_over(t, place)) > std::abs(height_over(foot.triangle, foot.place))) {
        std::tie(foot.triangle, foot.place) = std::pair(t, place);
      }
      return false;
    });
  }
  const Vec3 normal = triangles_[foot.triangle].normal(foot.place);
  const double height = dot(p - foot.point, normal);
  if (!triangles_.bulges.empty()) return {height, normal};
  const Vec3 mean = unit(Triangle{normals_[foot.triangle]}.at(foot.place));
  return {height / dot(mean, normal), mean};
}

std::optional<Vec3> Polyhedron::onto_rim(int patch, Vec3 p) const {
  std::optional<Vec3> best;
  std::ignore = pieces_[patch].rim.least(p, 1, Box::far, [&](int index) {
    const Vec3 point = rims_[index].nearest(p);
    if (!best || distance(p, point) < distance(p, *best)) best = point;
    return distance(p, point);
  });
  return best;
}

}  // namespace denkai::geometry
