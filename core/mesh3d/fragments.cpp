#include "core/mesh3d/fragments.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/constants.h"
#include "core/gmsh/gmsh.h"
#include "core/gmsh/step.h"
#include "core/mesh3d/framework.h"
#include "core/mesh3d/names.h"

namespace denkai::mesh3d {
namespace {

using geometry::Curve;
using geometry::Form;
using geometry::Mat3;
using geometry::Placement;
using geometry::Solid;
using geometry::Vec2;
using geometry::Vec3;
using gmsh::entities;
using gmsh::Origins;
using gmsh::Out;

const std::vector<int> no_layers;
const std::vector<double> no_heights;

Mat3 with_columns(Vec3 x, Vec3 y) { return Mat3{x, y, cross(x, y)}.transposed(); }

/// By a turn and a move, since Gmsh's general map would make splines of circles.
void place(const std::vector<int>& shapes, const Placement& placement) {
  // The rotation's quaternion (w, v) is any column of this matrix, and best the largest.
  const Mat3& m = placement.turn;
  const double trace = m.x.x + m.y.y + m.z.z;
  const Vec3 skew{m.z.y - m.y.z, m.x.z - m.z.x, m.y.x - m.x.y};
  const Mat3 symmetric = m + m.transposed() + Mat3::diagonal(1 - trace);
  const int k = std::ranges::max({0, 1, 2}, {}, [&](int i) { return symmetric[i][i]; });
  const auto [w, v] =
      1 + trace > symmetric[k][k] ? std::pair(1 + trace, skew) : std::pair(skew[k], symmetric[k]);
  if (norm(v) > 0) {
    DENKAI_GMSH(ModelOccRotate, shapes, Vec3{}, unit(v), 2 * std::atan2(norm(v), w));
  }
  if (placement.move != Vec3{}) DENKAI_GMSH(ModelOccTranslate, shapes, placement.move);
}

bool is_ball(const Form& form) {
  if (form.sweep != Form::Sweep::revolved || form.patches.size() > 1) return false;
  const std::vector<Curve>& chain = form.patches[0].chain;
  return chain.size() == 1 && !chain[0].straight() && chain[0].conic().circular() &&
         chain[0].conic().center == Vec2{} && std::abs(std::abs(chain[0].sweep()) - pi) < 1e-12;
}

/// Where balls touch curved surfaces from outside, which OpenCASCADE finds only for other balls.
std::vector<Vec3> contacts_of(const model3d::Assembly& assembly) {
  std::vector<Vec3> contacts;
  for (const Solid& ball : assembly.solids) {
    if (!is_ball(ball.form())) continue;
    const Vec3 center = ball.placement().move;
    const double radius = norm(ball.patch(0).chain[0].conic().a);
    for (const Solid& other : assembly.solids) {
      if (is_ball(other.form()) || other.form().polyhedron ||
          !other.bounds().grown(radius).meets(ball.bounds())) {
        continue;
      }
      for (int patch = 0; patch < other.patches(); ++patch) {
        const auto [value, normal] = other.level(patch, center);
        const Vec3 foot = center - value * normal;
        if (!other.patch(patch).planar && std::abs(value - radius) < assembly.tolerance &&
            other.distance_to(patch, foot) < assembly.tolerance) {
          contacts.push_back(foot);
        }
      }
    }
  }
  return contacts;
}

/// Returns the faces among the pieces.
std::vector<int> fragment(const std::vector<int>& shapes) {
  if (shapes.size() == 2) return {shapes[1]};
  Out<int> pieces;
  DENKAI_GMSH(ModelOccFragment, shapes, std::vector<int>{}, pieces, Origins{}, -1, 1, 1);
  return gmsh::tags_of(pieces, 2);
}

struct Loop {
  geometry::Figure figure;
  /// Negative for a hole.
  double area = 0;
};

/// An outline that touches itself is parted there.
std::vector<Loop> loops_of(const geometry::Figure& outline) {
  const double tolerance = 1e-10 * outline.bounds().diagonal();
  std::vector<Loop> loops;
  std::vector<geometry::Stroke> open;
  for (const geometry::Stroke& stroke : outline.strokes) {
    open.push_back(stroke);
    const auto first = std::ranges::find_if(open, [&](const geometry::Stroke& own) {
      return distance(own.curve.start(), stroke.curve.end()) <= tolerance;
    });
    if (first == open.end()) continue;
    Loop& loop = loops.emplace_back(Loop{{.strokes = {first, open.end()}}});
    for (const auto& [curve, part] : loop.figure.strokes) loop.area += curve.swept_area();
    open.erase(first, open.end());
  }
  return loops;
}

/// A plane panel, as a flat sheet.
Solid sheet_of(const model3d::Assembly& assembly, const Framework& framework,
               const Framework::Panel& panel) {
  const Vec3 normal = assembly.surface(panel.face.sources[0]).level(panel.face.point).normal;
  const Vec3 x = perpendicular(normal);
  const Placement plane{with_columns(x, cross(normal, x)), panel.face.point};
  std::multimap<int, int> sides;
  for (const auto& [bar, left] : panel.borders) {
    if (std::ranges::count(panel.borders, std::pair(bar, !left)) > 0) continue;
    const std::vector<int>& nodes = framework.bars[bar].nodes;
    sides.emplace(left ? nodes.front() : nodes.back(), left ? nodes.back() : nodes.front());
  }
  geometry::Figure outline;
  for (auto side = sides.begin(); !sides.empty();) {
    const auto [from, to] = *side;
    outline.strokes.push_back(
        {{plane.undo(framework.points[from]).xy(), plane.undo(framework.points[to]).xy()}, ""});
    sides.erase(side);
    side = sides.contains(to) ? sides.find(to) : sides.begin();
  }
  return {std::make_shared<const Form>(Form::flat(std::move(outline), 0)), plane};
}

class Draughtsman {
 public:
  Draughtsman(const Solid& solid, const Cut& cut, double scale)
      : solid_(solid), form_(solid.form()), cut_(cut), scale_(scale) {}

  /// Returns the faces.
  [[nodiscard]] std::vector<int> draw() const {
    if (form_.step) {
      std::vector<int> faces = gmsh::import_step(*form_.step, scale_);
      place(entities(2, faces), {solid_.placement().turn, scale_ * solid_.placement().move});
      return faces;
    }
    if (form_.sweep == Form::Sweep::revolved) return revolve();
    const Placement plane{solid_.placement().turn, solid_.placement()({0, 0, form_.bottom})};
    if (form_.sweep == Form::Sweep::flat) return fill(plane);

    std::vector<int> base;
    if (solid_.is_sheet()) {
      for (const geometry::Stroke& stroke : form_.outline.strokes) trace(stroke.curve, plane, base);
    } else {
      base = fill(plane);
    }
    Out<int> swept;
    DENKAI_GMSH(ModelOccExtrude, entities(solid_.is_sheet() ? 1 : 2, base),
                plane.turn * Vec3{0, 0, scale_ * (form_.top - form_.bottom)}, swept, no_layers,
                no_heights, 0);
    std::vector<int> faces = gmsh::tags_of(swept, 2);
    if (!solid_.is_sheet()) {
      faces.insert(faces.end(), base.begin(), base.end());
      DENKAI_GMSH(ModelOccRemove, entities(3, gmsh::tags_of(swept, 3)), 0);
    }
    return faces;
  }

 private:
  [[nodiscard]] Vec3 position(Vec2 p, const Placement& plane) const {
    return scale_ * plane(lifted(p));
  }

  /// Adds the curve's edges.
  void trace(const Curve& curve, const Placement& plane, std::vector<int>& edges) const {
    if (curve.straight()) {
      const int start = DENKAI_GMSH(ModelOccAddPoint, position(curve.start(), plane), 0.0, -1);
      const int end = DENKAI_GMSH(ModelOccAddPoint, position(curve.end(), plane), 0.0, -1);
      edges.push_back(DENKAI_GMSH(ModelOccAddLine, start, end, -1));
      return;
    }
    const auto [center, a, b] = curve.conic();
    const bool circular = std::abs(norm(a) - norm(b)) <= 1e-13 * norm(a);
    const bool upright = !circular && norm(b) > norm(a);
    const auto [minor, major] = std::minmax({scale_ * norm(a), scale_ * norm(b)});
    // OpenCASCADE's quadrature is too coarse for a whole ellipse.
    const int pieces = !curve.closed() ? 1 : circular ? cut_.sectors : 4;
    const double sweep = std::abs(curve.sweep()) / pieces;
    for (int k = 0; k < pieces; ++k) {
      const double piece = 1.0 * (curve.sweep() > 0 ? k : k + 1) / pieces;
      double from = (curve.closed() ? cut_.seam : 0) + curve.angle(piece) - (upright ? pi / 2 : 0);
      from -= 2 * pi * std::floor(from / (2 * pi));
      Vec2 axis = unit(upright ? b : a);
      if (circular) {
        axis = turned(axis, geometry::direction(from));
        edges.push_back(DENKAI_GMSH(ModelOccAddCircle, Vec3{}, major, -1, 0.0, sweep));
      } else {
        edges.push_back(
            DENKAI_GMSH(ModelOccAddEllipse, Vec3{}, major, minor, -1, from, from + sweep));
      }
      place({1, edges.back()}, {plane.turn * with_columns(lifted(axis), lifted(left_of(axis))),
                                position(center, plane)});
    }
  }

  /// The pieces of the outline's area. Holes are cut, since Gmsh may mistake which way their loops
  /// run.
  [[nodiscard]] std::vector<int> fill(const Placement& plane) const {
    const auto fill_loop = [&](const Loop& loop) {
      std::vector<int> edges;
      for (const auto& [curve, part] : loop.figure.strokes) trace(curve, plane, edges);
      return DENKAI_GMSH(ModelOccAddPlaneSurface,
                         std::vector{DENKAI_GMSH(ModelOccAddCurveLoop, edges, -1)}, -1);
    };
    // From the smallest up, so that a hole goes to the innermost piece round it.
    std::vector<Loop> loops = loops_of(form_.outline);
    std::ranges::stable_sort(loops, {}, [](const Loop& loop) { return std::abs(loop.area); });
    std::vector<int> faces;
    for (auto outer = loops.begin(); outer != loops.end(); ++outer) {
      if (outer->area <= 0) continue;
      std::vector<int> own{fill_loop(*outer)};
      std::vector<int> holes;
      for (Loop& hole : std::span(loops.begin(), outer)) {
        if (hole.area >= 0 || !outer->figure.contains(hole.figure.strokes[0].curve.at(0.437)))
          continue;
        holes.push_back(fill_loop(hole));
        hole.area = 0;
      }
      if (!holes.empty()) {
        Out<int> rest;
        DENKAI_GMSH(ModelOccCut, entities(2, own), entities(2, holes), rest, Origins{}, -1, 1, 1);
        own = gmsh::tags_of(rest, 2);
      }
      if (own.empty()) throw Failure("an outline has no area", plane.move);
      faces.insert(faces.end(), own.begin(), own.end());
    }
    return faces;
  }

  [[nodiscard]] std::vector<int> revolve() const {
    Placement placement = solid_.placement();
    // A ball's poles are no part of its shape, and move with the seam.
    if (is_ball(form_)) placement.turn = Mat3::rotation({0.6, 0.8, 0}, cut_.seam);
    // Round a tip, one face would close on itself with too few triangles.
    const int sectors = std::max(cut_.sectors, solid_.tips().empty() ? 1 : 3);
    const Vec3 axis = placement.turn * Vec3{0, 0, 1};
    std::vector<int> faces;
    for (int sector = 0; sector < sectors; ++sector) {
      const Vec2 outward = geometry::direction(cut_.seam + 2 * pi * sector / sectors);
      const Placement plane{with_columns(placement.turn * lifted(outward), axis), placement.move};
      std::vector<int> edges;
      for (const geometry::Patch& patch : form_.patches) {
        for (const Curve& curve : patch.chain) trace(curve, plane, edges);
      }
      for (const int edge : edges) {
        Out<int> swept;
        DENKAI_GMSH(ModelOccRevolve, entities(1, {edge}), scale_ * placement.move, axis,
                    2 * pi / sectors, swept, no_layers, no_heights, 0);
        if (gmsh::tags_of(swept, 2).empty()) throw Failure("a curve would not revolve", plane.move);
        std::ranges::copy(gmsh::tags_of(swept, 2), std::back_inserter(faces));
      }
    }
    return faces;
  }

  const Solid& solid_;
  const Form& form_;
  Cut cut_;
  double scale_;
};

}  // namespace

void check_drawable(const model3d::Assembly& assembly) {
  for (int solid = 0; solid < std::ssize(assembly.solids); ++solid) {
    const Form& form = assembly.solids[solid].form();
    if (form.sweep != Form::Sweep::revolved) continue;
    for (const auto& [curve, part] : form.outline.strokes) {
      if (curve.straight()) continue;
      const geometry::Conic& conic = curve.conic();
      const Vec2 leftmost = conic.at(std::atan2(-conic.b.x, -conic.a.x));
      if (std::max(std::abs(leftmost.x), curve.distance_to(leftmost)) > assembly.tolerance)
        continue;
      throw SolveError(fmt::format(
          "{} cannot be meshed: an arc of its outline is tangent to the axis, and sweeps a needle "
          "of no width. Move it clear of the axis, or across it",
          assembly.describe(solid)));
    }
  }
}

std::vector<double> make_fragments(const model3d::Assembly& assembly, const Framework& framework,
                                   const Cut& cut) {
  const double scale = gmsh::scale_for(assembly.size);
  gmsh::set("Geometry.ToleranceBoolean",
            scale * std::max(cut.fuzz * assembly.size, 16 * assembly.blur));
  std::vector<double> areas(assembly.solids.size());
  std::vector<int> all;
  for (const Framework::Panel& panel : framework.panels) {
    if (!panel.is_cut) continue;
    std::ranges::copy(Draughtsman(sheet_of(assembly, framework, panel), cut, scale).draw(),
                      std::back_inserter(all));
    for (const model3d::Source& source : panel.face.sources) areas[source.solid] += panel.face.area;
  }
  for (int s = 0; s < std::ssize(assembly.solids); ++s) {
    if (!is_drawn(assembly, s)) continue;
    const Solid& solid = assembly.solids[s];
    std::vector<int> faces = Draughtsman(solid, cut, scale).draw();
    std::ranges::sort(faces);
    faces.erase(std::ranges::unique(faces).begin(), faces.end());
    // Joined first, while nothing else can confuse their edges.
    if (solid.is_sheet() || solid.form().sweep == Form::Sweep::revolved) {
      faces = fragment(entities(2, faces));
    }
    for (const int face : faces) {
      double area = 0;
      DENKAI_GMSH(ModelOccGetMass, 2, face, &area);
      areas[s] += area / (scale * scale);
      all.push_back(face);
    }
  }
  all = entities(2, all);
  for (const Vec3 contact : contacts_of(assembly)) {
    all.insert(all.end(), {0, DENKAI_GMSH(ModelOccAddPoint, scale * contact, 0.0, -1)});
  }
  fragment(all);
  DENKAI_GMSH(ModelOccSynchronize);
  return areas;
}

}  // namespace denkai::mesh3d
