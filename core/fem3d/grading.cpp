#include "core/fem3d/grading.h"

#include <map>
#include <set>

namespace denkai::fem3d {
namespace {

using Edge = std::pair<int, int>;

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
              .exponents = base.exponents};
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

}  // namespace

Mesh grade(Mesh mesh, const std::vector<int>& layers) {
  const int most = layers.empty() ? 0 : std::ranges::max(layers);
  if (most == 0) return mesh;
  std::set<Edge> creases;
  for (const model3d::Crease& crease : mesh.model->creases.list) {
    if (mesh.model->creases.corners[crease.corner].strength > 0)
      creases.insert({crease.nodes[0], crease.nodes[1]});
  }
  const auto wanted = [&](int node) { return node < std::ssize(layers) ? layers[node] : 0; };
  const auto singular = [&](int node) {
    return node < std::ssize(layers) && mesh.exponents[node] > 0;
  };
  Grader grader(mesh);
  // First the edges that leave one crease and arrive at another.
  grader.cut([&](int a, int b) {
    return wanted(a) > 0 && singular(b) && !creases.contains(std::minmax(a, b)) ? 0.5 : 0;
  });
  for (int layer = 0; layer < most; ++layer) {
    grader.cut([&](int a, int b) { return wanted(a) > layer && !singular(b) ? layer_ratio : 0; });
  }
  return std::move(grader).finish(mesh);
}

}  // namespace denkai::fem3d
