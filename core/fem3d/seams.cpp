#include "core/fem3d/seams.h"

namespace denkai::fem3d {
namespace {

using geometry::Curve;
using geometry::Vec2;
using Piece = Seams::Piece;

/// Of the range of a level in an element.
constexpr double level_noise = 1e-7;

/// Outward from a curve of the window, continued past its ends.
double offset_from(const Curve& curve, Vec2 p) {
  return curve.straight() ? cross(p - curve.start(), unit(curve.velocity(0)))
                          : curve.conic().signed_distance(p);
}

/// Where two curves of the window meet.
struct Joint {
  const Curve& before;
  const Curve& after;
  double turn = std::abs(angle_between(before.velocity(1), after.velocity(0)));

  /// Zero on the seam.
  [[nodiscard]] double level(Vec2 p) const {
    return turn < 1e-6 ? dot(p - after.start(), unit(after.velocity(0)))
                       : offset_from(after, p) - offset_from(before, p);
  }
};

/// Where the linear function with these values at the element's corners changes sign.
void split(const Barycentric& levels, double noise, std::vector<Piece>& pieces) {
  for (std::size_t k = 0; k < pieces.size();) {
    Barycentric own{};
    for (int corner = 0; corner < 4; ++corner) own[corner] = linalg::dot(levels, pieces[k][corner]);
    const auto low = std::ranges::min_element(own) - own.begin();
    const auto high = std::ranges::max_element(own) - own.begin();
    if (own[low] > -noise || own[high] < noise) {
      ++k;
      continue;
    }
    Piece other = pieces[k];
    for (int i = 0; i < 4; ++i)
      other[low][i] = std::lerp(other[low][i], other[high][i], own[low] / (own[low] - own[high]));
    pieces[k][high] = other[low];
    pieces.push_back(other);
  }
}

}  // namespace

Seams find_seams(const Mesh& mesh, int element) {
  const int solid = mesh.elements[element].region;
  const model3d::Bobbin& bobbin = *mesh.model->assembly.bobbins[solid];
  const std::vector<geometry::Stroke>& strokes = bobbin.window.strokes;
  if (strokes.size() == 1) return {};

  const Table& lattice = mesh.basis->lattice();
  const Shape shape = mesh.shape(element);
  std::vector<Vec2> samples;
  geometry::Box box;
  for (int m = 0; m < lattice.size(); ++m) {
    samples.push_back(
        mesh.model->assembly.solids[solid].placement().undo(shape.position(lattice, m)).xy());
    box.add(samples.back());
  }

  Seams seams{{{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}}}};
  for (std::size_t k = 0; k < strokes.size(); ++k) {
    const Joint joint{strokes[k].curve, strokes[(k + 1) % strokes.size()].curve};
    const double reach = bobbin.thickness / std::cos(joint.turn / 2) + box.diagonal();
    if (distance(box.center(), joint.after.start()) > reach) continue;
    Vector levels;
    for (const Vec2 p : samples) levels.push_back(joint.level(p));
    const auto [low, high] = std::ranges::minmax(levels);
    const double noise = level_noise * (high - low);
    if (low > -noise || high < noise) continue;
    const Barycentric at_corners{levels[0], levels[1], levels[2], levels[3]};
    split(at_corners, noise, seams.pieces);
    double bow = 0;
    for (int m = 4; m < lattice.size(); ++m)
      bow = std::max(bow, std::abs(levels[m] - linalg::dot(at_corners, lattice.places[m])));
    seams.stray += joint.turn * mesh.volume(element) * std::min(1.0, 2 * bow / (high - low));
  }
  if (seams.pieces.size() == 1) seams.pieces.clear();
  return seams;
}

Table rule_on(const Basis& basis, const Piece& piece) {
  const Table& whole = basis.volume_rule();
  std::vector<Barycentric> places(whole.size());
  for (int q = 0; q < whole.size(); ++q) {
    for (int corner = 0; corner < 4; ++corner)
      linalg::add_scaled(whole.places[q][corner], piece[corner], places[q]);
  }
  geometry::Tetrahedron reference;
  for (int k = 0; k < 4; ++k) reference.corners[k] = {piece[k][1], piece[k][2], piece[k][3]};
  Table table = basis.tabulate(std::move(places));
  table.weights = whole.weights;
  for (double& weight : table.weights) weight *= 6 * std::abs(reference.volume());
  return table;
}

}  // namespace denkai::fem3d
