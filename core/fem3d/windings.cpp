#include "core/fem3d/windings.h"

namespace denkai::fem3d {
namespace {

using geometry::Vec2;

/// Heights this near are equal.
constexpr double height_noise = 1e-9;

/// How far out from a convex window a point is, with corners mitred; and the way out.
std::pair<double, Vec2> offset_from(const geometry::Figure& window, Vec2 p) {
  std::pair<double, Vec2> farthest{-geometry::Box::far, {}};
  const std::vector<geometry::Stroke>& strokes = window.strokes;
  for (std::size_t k = 0; k < strokes.size(); ++k) {
    const geometry::Curve& curve = strokes[k].curve;
    const double t = curve.nearest(p);
    Vec2 outward = -left_of(unit(curve.velocity(t)));
    double offset = dot(p - curve.at(t), outward);
    // Past a sharp corner, an arc goes on as its circle.
    const geometry::Curve& next =
        strokes[(k + (t > 0 ? 1 : strokes.size() - 1)) % strokes.size()].curve;
    if (!curve.straight() && (t == 0 || t == 1) &&
        std::abs(angle_between(curve.velocity(t), next.velocity(1 - t))) > 1e-7 &&
        next.distance_to(p) >= distance(p, curve.at(t)) * (1 - 1e-9)) {
      outward = unit(p - curve.conic().center);
      offset = curve.conic().signed_distance(p);
    }
    if (offset > farthest.first) farthest = {offset, outward};
  }
  return farthest;
}

double spread(const std::array<double, 4>& heights, unsigned corners) {
  double low = 1;
  double high = 0;
  for (int k = 0; k < 4; ++k) {
    if ((corners >> k & 1U) == 0) continue;
    low = std::min(low, heights[k]);
    high = std::max(high, heights[k]);
  }
  return high - low;
}

}  // namespace

Windings::Windings(const Mesh& mesh) : mesh_(mesh), seams_(mesh.size()) {
  const model3d::Assembly& assembly = mesh.model->assembly;
  for (int solid = 0; solid < std::ssize(assembly.solids); ++solid) {
    for (int e = 0; e < mesh.size() && !assembly.regions[solid].windings.empty(); ++e) {
      if (mesh.elements[e].region != solid && in_window(solid, e)) links_[e].push_back(solid);
    }
  }
  for (int e = 0; e < mesh.size(); ++e) {
    if (carry(e)) seams_[e] = find_seams(mesh, e);
  }
}

std::array<double, 4> Windings::heights(int solid, int element) const {
  const geometry::Solid& winding = mesh_.model->assembly.solids[solid];
  std::array<double, 4> found{};
  for (int k = 0; k < 4; ++k) {
    found[k] = winding.placement().undo(mesh_.points[mesh_.elements[element].nodes[k]]).z /
               winding.form().top;
    for (const double end : {0, 1}) {
      if (std::abs(found[k] - end) < height_noise) found[k] = end;
    }
  }
  return found;
}

/// What an element has within the winding's length hangs together, so one point of that decides.
bool Windings::in_window(int solid, int element) const {
  const std::array<double, 4> own = heights(solid, element);
  const double low = std::max(std::ranges::min(own), 0.0);
  const double high = std::min(std::ranges::max(own), 1.0);
  if (low >= high) return false;
  const double level = (low + high) / 2;
  const double mean = (own[0] + own[1] + own[2] + own[3]) / 4;
  const auto corner =
      (level > mean ? std::ranges::max_element(own) : std::ranges::min_element(own)) - own.begin();
  const double share = level == mean ? 0 : (level - mean) / (own[corner] - mean);
  Barycentric at{};
  at.fill((1 - share) / 4);
  at[corner] += share;
  const model3d::Assembly& assembly = mesh_.model->assembly;
  const Shape shape = mesh_.shape(element);
  const Vec3 p = shape.is_curved() ? shape.position(mesh_.basis->tabulate({at}), 0)
                                   : lerp(shape.straight().center(),
                                          shape.coefficient(static_cast<int>(corner)), share);
  const model3d::Bobbin& bobbin = *assembly.bobbins[solid];
  return offset_from(bobbin.window, assembly.solids[solid].placement().undo(p).xy()).first <
         bobbin.thickness / 2;
}

double Windings::ampere_turns(int solid, const Vector& currents) const {
  double sum = 0;
  for (const model::Winding& winding : mesh_.model->assembly.regions[solid].windings) {
    if (!currents.empty()) sum += winding.turns * currents[winding.coil];
  }
  return sum;
}

/// Along the winding's own wall the function must be the height itself, curves and all.
void Windings::subtract_cut(int element, const Vector& currents, Vector& coefficients) const {
  const auto found = links_.find(element);
  if (found == links_.end()) return;
  const Shape shape = mesh_.shape(element);
  for (const int solid : found->second) {
    const geometry::Solid& winding = mesh_.model->assembly.solids[solid];
    const double rise = ampere_turns(solid, currents);
    const std::array<double, 4> own = heights(solid, element);
    unsigned beyond = 0;
    for (int k = 0; k < 4; ++k) {
      coefficients[k] -= rise * std::clamp(own[k], 0.0, 1.0);
      if (own[k] < 0 || own[k] > 1) beyond |= 1U << k;
    }
    for (int m = 4; m < mesh_.basis->size() && shape.is_curved(); ++m) {
      const unsigned corners = mesh_.basis->modes()[m].corners();
      if ((corners & beyond) != 0 || spread(own, corners) < height_noise) continue;
      coefficients[m] -=
          rise * (shape.coefficient(m) * winding.placement().turn).z / winding.form().top;
    }
  }
}

Windings::Source Windings::within(int element, Vec3 position, const Vector& currents) const {
  const int solid = mesh_.elements[element].region;
  const model3d::Assembly& assembly = mesh_.model->assembly;
  const geometry::Solid& winding = assembly.solids[solid];
  const model3d::Bobbin& bobbin = *assembly.bobbins[solid];
  const auto [offset, outward] =
      offset_from(bobbin.window, winding.placement().undo(position).xy());
  const double full = ampere_turns(solid, currents) / winding.form().top;
  const Mat3& turn = winding.placement().turn;
  return {turn * Vec3{0, 0, full * (1 - offset / bobbin.thickness)},
          turn * lifted(full / bobbin.thickness * left_of(outward))};
}

int Windings::tangential(int element, int opposite) const {
  std::vector<int> solids;
  if (links_.contains(element)) solids = links_.at(element);
  if (carry(element)) solids.push_back(mesh_.elements[element].region);
  for (const int solid : solids) {
    std::array<double, 4> own = heights(solid, element);
    for (double& height : own) height = std::clamp(height, 0.0, 1.0);
    if (spread(own, entities[first_facet + opposite]) < height_noise) continue;
    if (solid != mesh_.elements[element].region) return solid;
    // T is zero on the winding's outer wall.
    const Spot middle = mesh_.shape(element).spot(mesh_.basis->facet_rule(opposite), 0);
    const model3d::Assembly& assembly = mesh_.model->assembly;
    const model3d::Bobbin& bobbin = *assembly.bobbins[solid];
    const Vec2 p = assembly.solids[solid].placement().undo(middle.position).xy();
    if (offset_from(bobbin.window, p).first < 0.9 * bobbin.thickness) return solid;
  }
  return -1;
}

}  // namespace denkai::fem3d
