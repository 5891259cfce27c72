#include "core/fem3d/grading.h"

#include <map>

namespace denkai::fem3d {
namespace {

using Edge = std::pair<int, int>;

/// In radians: the angles that an element may span, where there are so many layers.
constexpr double widest_round_crease = 1.2;
constexpr double widest_at_point = 1.5;
constexpr int many_layers = 3;
/// Two creases that the layers have not told apart yet act as one, with this share of the exponent.
constexpr double joint_sharpening = 0.6;

/// An element whose nodes are in no order yet.
struct Piece {
  Element element;
  /// In its parent.
  std::array<Barycentric, 4> corners{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}};
  bool is_whole = true;
};

class Grader {
 public:
  explicit Grader(const Mesh& mesh) : count_(static_cast<int>(mesh.points.size())) {
    for (const Element& element : mesh.elements) pieces_.push_back({element});
  }

  /// `fraction(a, b)` says how far from a the edge to b is to be cut, or is 0.
  template <class Fraction>
  void cut(const Fraction& fraction) {
    std::map<Edge, Cut> cuts;
    for (const Piece& piece : pieces_) {
      for (const int a : piece.element.nodes) {
        for (const int b : piece.element.nodes) {
          if (const double t = a == b ? 0 : fraction(a, b); t > 0) cuts[std::minmax(a, b)] = {a, t};
        }
      }
    }
    std::vector<bool> touched(count_);
    for (auto& [edge, own] : cuts) {
      touched[own.from] = true;
      own.node = count_++;
    }
    touched.resize(count_);
    for (std::size_t k = 0; k < pieces_.size();) {
      const bool near =
          std::ranges::any_of(pieces_[k].element.nodes, [&](int node) { return touched[node]; });
      if (!near || !bisect(k, cuts)) ++k;
    }
  }

  [[nodiscard]] Mesh finish(const Mesh& base) && {
    Mesh mesh{.model = base.model,
              .basis = base.basis,
              .points = base.points,
              .exponents = base.exponents,
              .stray_areas = base.stray_areas};
    mesh.points.resize(count_);
    mesh.exponents.resize(count_);
    for (Piece& piece : pieces_) {
      sort_corners(piece);
      mesh.elements.push_back(piece.element);
      mesh.curves.push_back(piece.is_whole ? base.curves[piece.element.parent]
                                           : place(piece, base, mesh.points));
    }
    return mesh;
  }

 private:
  struct Cut {
    int from = 0;
    double fraction = 0;
    int node = 0;
  };

  /// At the edge whose new node has the least number, so that neighbours agree.
  bool bisect(std::size_t index, const std::map<Edge, Cut>& cuts) {
    Piece piece = pieces_[index];
    const Cut* first = nullptr;
    std::array<int, 2> ends{};
    for (const auto [i, j] : geometry::edge_corners) {
      const auto found = cuts.find(std::minmax(piece.element.nodes[i], piece.element.nodes[j]));
      if (found == cuts.end() || (first != nullptr && first->node < found->second.node)) continue;
      first = &found->second;
      ends = piece.element.nodes[i] == first->from ? std::array{i, j} : std::array{j, i};
    }
    if (first == nullptr) return false;
    Barycentric at{};
    for (int k = 0; k < 4; ++k)
      at[k] = std::lerp(piece.corners[ends[0]][k], piece.corners[ends[1]][k], first->fraction);
    piece.is_whole = false;
    const auto half = [&](int replaced, int kept) {
      Piece own = piece;
      own.element.nodes[replaced] = first->node;
      own.corners[replaced] = at;
      own.element.sides[kept] = -1;
      return own;
    };
    pieces_[index] = half(ends[0], ends[1]);
    pieces_.push_back(half(ends[1], ends[0]));
    return true;
  }

  static void sort_corners(Piece& piece) {
    std::array order{0, 1, 2, 3};
    const Piece before = piece;
    std::ranges::sort(order, {}, [&](int k) { return before.element.nodes[k]; });
    for (int k = 0; k < 4; ++k) {
      piece.element.nodes[k] = before.element.nodes[order[k]];
      piece.element.sides[k] = before.element.sides[order[k]];
      piece.corners[k] = before.corners[order[k]];
    }
  }

  /// Sets its corners' points, and returns its curve.
  static std::vector<Vec3> place(const Piece& piece, const Mesh& base, std::vector<Vec3>& points) {
    const Basis& basis = *base.basis;
    const Shape parent = base.shape(piece.element.parent);
    if (!parent.is_curved()) {
      for (int k = 0; k < 4; ++k) {
        Vec3& p = points[piece.element.nodes[k]] = {};
        for (int j = 0; j < 4; ++j) p += piece.corners[k][j] * parent.coefficient(j);
      }
      return {};
    }
    std::vector<Barycentric> places(basis.size());
    for (int m = 0; m < basis.size(); ++m) {
      for (int k = 0; k < 16; ++k)
        places[m][k % 4] += basis.lattice().places[m][k / 4] * piece.corners[k / 4][k % 4];
    }
    const Table table = basis.tabulate(std::move(places));
    for (int k = 0; k < 4; ++k) points[piece.element.nodes[k]] = parent.position(table, k);
    std::vector<Vec3> curve(basis.size() - 4);
    for (int j = 1; j < basis.size(); ++j) {
      const Vec3 sample = parent.position(table, j) - points[piece.element.nodes[0]];
      for (int m = 4; m < basis.size(); ++m) curve[m - 4] += basis.interpolation()(m, j) * sample;
    }
    return curve;
  }

  int count_;
  std::vector<Piece> pieces_;
};

/// For each point, the singular ones.
using CreasesAt = std::vector<std::vector<const model3d::Crease*>>;

CreasesAt list_creases(const Mesh& mesh) {
  CreasesAt creases_at(mesh.points.size());
  for (const model3d::Crease& crease : mesh.model->creases.list) {
    if (crease.nodes[0] < 0 || mesh.model->creases.corners[crease.corner].strength == 0) continue;
    for (const int node : crease.nodes) creases_at[node].push_back(&crease);
  }
  return creases_at;
}

/// The edges that leave one crease and arrive at another, each with the layer before which it is
/// halved. Until the layers are about as thin as their gap, close creases are graded as one.
std::map<Edge, int> find_bridges(const Mesh& mesh, const CreasesAt& creases_at) {
  const Vector lengths = lengths_round(mesh);
  std::map<Edge, int> bridges;
  for (const Element& element : mesh.elements) {
    for (const auto [i, j] : geometry::edge_corners) {
      const int a = element.nodes[i];
      const int b = element.nodes[j];
      if (mesh.exponents[a] == 0 || mesh.exponents[b] == 0) continue;
      double gap = distance(mesh.points[a], mesh.points[b]);
      for (const auto& [from, to] : {Edge{a, b}, Edge{b, a}}) {
        for (const model3d::Crease* crease : creases_at[to]) {
          gap = std::ranges::count(crease->nodes, from) > 0
                    ? 0
                    : std::min(gap, crease->distance_to(mesh.points[from]));
        }
      }
      if (gap == 0) continue;
      const double joint = std::log(gap / std::min(lengths[a], lengths[b])) / std::log(layer_ratio);
      bridges[{a, b}] = static_cast<int>(std::max(0.0, joint));
    }
  }
  return bridges;
}

/// The edges that reach far round a crease or a corner with many layers, each with where that angle
/// is halved. Layers keep their angles, and so would shorter elements.
std::map<Edge, double> find_wide_edges(const Mesh& mesh, const CreasesAt& creases_at,
                                       const std::vector<int>& layers) {
  std::map<Edge, double> wide;
  for (const Element& element : mesh.elements) {
    for (const auto [i, j] : geometry::edge_corners) {
      const Edge edge{element.nodes[i], element.nodes[j]};
      if (mesh.exponents[edge.first] > 0 || mesh.exponents[edge.second] > 0) continue;
      const auto consider = [&](Vec3 a, Vec3 b, double widest) {
        if (dot(a, b) >= std::cos(widest) * norm(a) * norm(b)) return;
        wide[edge] = std::clamp(norm(a) / (norm(a) + norm(b)), 0.2, 0.8);
      };
      for (const int node : element.nodes) {
        if (layers[node] < many_layers) continue;
        const Vec3 a = mesh.points[edge.first] - mesh.points[node];
        const Vec3 b = mesh.points[edge.second] - mesh.points[node];
        consider(a, b, widest_at_point);
        for (const model3d::Crease* crease : creases_at[node]) {
          const int other = crease->nodes[0] + crease->nodes[1] - node;
          if (other == node || std::ranges::count(element.nodes, other) == 0) continue;
          const Vec3 along = crease->ends[1] - crease->ends[0];
          consider(cross(along, a), cross(along, b), widest_round_crease);
        }
      }
    }
  }
  return wide;
}

}  // namespace

Mesh grade(Mesh mesh, const std::vector<int>& layers) {
  const int most = layers.empty() ? 0 : std::ranges::max(layers);
  if (most == 0) return mesh;
  const CreasesAt creases_at = list_creases(mesh);
  const std::map<Edge, int> bridges = find_bridges(mesh, creases_at);
  const std::map<Edge, double> wide = find_wide_edges(mesh, creases_at, layers);
  const auto wanted = [&](int node) { return node < std::ssize(layers) ? layers[node] : 0; };
  const auto singular = [&](int node) {
    return node < std::ssize(layers) && mesh.exponents[node] > 0;
  };
  Grader grader(mesh);
  grader.cut([&](int a, int b) { return wide.contains({a, b}) ? wide.at({a, b}) : 0; });
  for (int layer = 0; layer < most; ++layer) {
    grader.cut([&](int a, int b) {
      if (wanted(a) <= layer || !singular(b)) return 0.0;
      const auto bridge = bridges.find(std::minmax(a, b));
      return bridge != bridges.end() && bridge->second == layer ? 0.5 : 0;
    });
    grader.cut([&](int a, int b) { return wanted(a) > layer && !singular(b) ? layer_ratio : 0; });
  }
  Mesh graded = std::move(grader).finish(mesh);
  for (const auto& [edge, joint] : bridges) {
    for (const int node : {edge.first, edge.second}) {
      if (joint > 0 && layers[node] <= joint && mesh.exponents[node] > jump_exponent)
        graded.exponents[node] = joint_sharpening * mesh.exponents[node];
    }
  }
  return graded;
}

}  // namespace denkai::fem3d
