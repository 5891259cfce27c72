#include "client/read/dxf/entities.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/constants.h"
#include "core/model/spelling.h"

namespace denkai::client::dxf {
namespace {

using Kind = Entity::Kind;

constexpr double degree = pi / 180;
/// These keep squares, and products of squares, within a double's range.
constexpr double longest = 1e30;
constexpr double shortest = 1e-30;

constexpr unsigned closed_flag = 1;

/// An arc's own coordinates are the world's, or their mirror image where it is seen from below.
/// Nothing for a plane that is tilted.
std::optional<Frame> own_frame(const Entity& entity) {
  const double tilt = std::hypot(entity.find(210).value_or(0), entity.find(220).value_or(0));
  const double up = entity.find(230).value_or(1);
  if (tilt > 1e-6 * std::abs(up)) return std::nullopt;
  return Frame{.x = {up < 0 ? -1.0 : 1.0, 0}};
}

constexpr std::string_view tilted =
    "is not parallel to the XY plane\nTurn the drawing into that plane, or flatten it.";

struct Vertex {
  Vec2 point;
  /// The tangent of a quarter of the sweep of the edge that leaves it.
  double bulge = 0;
};

class Interpreter {
 public:
  Interpreter(const Entity& entity, const Frame& frame, const Origin& origin)
      : entity_(entity), frame_(frame), origin_(origin) {}

  Shape run() && {
    switch (entity_.kind) {
      case Kind::line: draw_line(); break;
      case Kind::arc:
      case Kind::circle: draw_arc(); break;
      case Kind::ellipse: draw_ellipse(); break;
      case Kind::light_polyline: draw_light_polyline(); break;
      case Kind::polyline: draw_polyline(); break;
      case Kind::spline: draw_spline(); break;
      case Kind::unreadable: refuse_unreadable();
      default: shape_.caveats.emplace_back("is not supported, and is left out");
    }
    return std::move(shape_);
  }

 private:
  [[noreturn]] void refuse(std::string_view fault) const {
    origin_.refuse(entity_.position,
                   fmt::format("this {} {}", model::printable(entity_.name), fault));
  }

  [[noreturn]] void refuse_unreadable() const {
    refuse(
        "is not supported\nExplode it into lines and arcs, or leave its layer out of \"layer\".");
  }

  [[nodiscard]] double require(const Entity& entity, int code) const {
    const std::optional<double> value = entity.find(code);
    if (!value) refuse(fmt::format("lacks group {}", code));
    return *value;
  }

  [[nodiscard]] Vec2 point(const Entity& entity, int code) const {
    return {require(entity, code), require(entity, code + 10)};
  }

  [[nodiscard]] std::vector<Vec2> points(int code) const {
    const std::vector<double> xs = entity_.all(code);
    const std::vector<double> ys = entity_.all(code + 10);
    if (xs.size() != ys.size()) refuse("has a point that lacks a coordinate");
    std::vector<Vec2> all;
    for (std::size_t i = 0; i < xs.size(); ++i) all.push_back(in_range({xs[i], ys[i]}));
    return all;
  }

  [[nodiscard]] Vec2 in_range(Vec2 p) const {
    if (!(norm(p) < longest)) refuse(fmt::format("reaches past the limit of {:g} units", longest));
    return p;
  }

  [[nodiscard]] Vec2 placed(Vec2 p) const { return in_range(frame_.point(p)); }

  [[nodiscard]] Frame plane() const {
    const std::optional<Frame> own = own_frame(entity_);
    if (!own) refuse(tilted);
    return *own;
  }

  void check_level(const std::vector<double>& heights) {
    if (heights.empty()) return;
    const auto [low, high] = std::ranges::minmax(heights);
    if (high - low > 1e-9 * (1 + std::abs(high))) {
      shape_.caveats.emplace_back("rises along z, and is taken as seen from above");
    }
  }

  void add(const Curve& curve) {
    const Vec2 start = placed(curve.start());
    const Vec2 end = placed(curve.end());
    if (std::abs(curve.sweep()) < least_sweep) {
      if (distance(start, end) > shortest) shape_.curves.emplace_back(start, end);
    } else if (std::abs(curve.sweep()) > 1.01 * pi) {
      add(curve.piece(0, 0.5));
      add(curve.piece(0.5, 1));
    } else {
      const Vec2 a = in_range(frame_.vector(curve.conic().a));
      const Vec2 b = in_range(frame_.vector(curve.conic().b));
      if (norm(a) + norm(b) < shortest) return;
      if (std::abs(cross(a, b)) < 1e-5 * (dot(a, a) + dot(b, b))) {
        refuse("is over the limit of 100000 times as long as wide");
      }
      const Curve arc =
          elliptic_arc(placed(curve.conic().center), a, b, curve.angle(0), curve.sweep());
      shape_.curves.push_back(arc.between(start, end));
    }
  }

  void draw_line() {
    check_level({entity_.find(30).value_or(0), entity_.find(31).value_or(0)});
    add({point(entity_, 10), point(entity_, 11)});
  }

  /// Counter-clockwise. A sweep within `rounding` of a full turn is one.
  void add_conic(const geometry::Conic& conic, double from, double to, double rounding) {
    if (std::abs(std::abs(to - from) - 2 * pi) <= rounding) {
      return add({conic, from, 2 * pi});
    }
    const double sweep = std::remainder(to - from, 2 * pi);
    if (sweep == 0)
      shape_.caveats.emplace_back("ends at the angle where it starts, and is left out");
    add({conic, std::remainder(from, 2 * pi), sweep < 0 ? sweep + 2 * pi : sweep});
  }

  void draw_arc() {
    frame_ = frame_.around(plane());
    const double radius = require(entity_, 40);
    if (radius < 0) refuse("has a negative radius");
    const auto circle = geometry::Conic::circle(point(entity_, 10), radius);
    if (entity_.kind == Kind::circle) return add(Curve::whole(circle));
    add_conic(circle, require(entity_, 50) * degree, require(entity_, 51) * degree, 1e-9);
  }

  /// Its points are the world's. Seen from below, it only runs the other way round.
  void draw_ellipse() {
    const Vec2 major = point(entity_, 11);
    const Vec2 minor = plane().x.x * require(entity_, 40) * left_of(major);
    frame_ = frame_.around({point(entity_, 10), major, minor});
    const double from = entity_.find(41).value_or(0);
    const double to = entity_.find(42).value_or(2 * pi);
    add_conic(geometry::Conic::circle({}, 1), from, to == from ? from + 2 * pi : to, 1e-4);
  }

  void add_edges(const std::vector<Vertex>& vertices) {
    const std::size_t spare = entity_.flagged(closed_flag) ? 0 : 1;
    for (std::size_t i = 0; i + spare < vertices.size(); ++i) {
      const Vec2 next = vertices[(i + 1) % vertices.size()].point;
      add(arc_or_line(vertices[i].point, next, 4 * std::atan(vertices[i].bulge)));
    }
  }

  static bool has_width(const Entity& entity) {
    return std::ranges::any_of(entity.groups, [](const Entity::Group& group) {
      return (group.code == 40 || group.code == 41 || group.code == 43) && group.value != 0;
    });
  }

  void mention_width() {
    shape_.caveats.emplace_back("has a width, but only its centre line is taken");
  }

  void draw_light_polyline() {
    frame_ = frame_.around(plane());
    const std::vector<Vec2> corners = points(10);
    std::vector<Vertex> vertices;
    for (const auto& [code, value] : entity_.groups) {
      if (code == 10) vertices.push_back({corners[vertices.size()]});
      if (code == 42 && !vertices.empty()) vertices.back().bulge = value;
    }
    if (has_width(entity_)) mention_width();
    add_edges(vertices);
  }

  void draw_polyline() {
    constexpr unsigned spatial = 8;
    constexpr unsigned mesh = 16 | 64;
    constexpr unsigned spline_control = 16;
    if (entity_.flagged(mesh)) {
      refuse("is a mesh, which is not supported\nLeave its layer out of \"layer\".");
    }
    if (!entity_.flagged(spatial)) frame_ = frame_.around(plane());
    std::vector<Vertex> vertices;
    std::vector<double> heights;
    for (const Entity& vertex : entity_.vertices) {
      if (vertex.flagged(spline_control)) continue;
      vertices.push_back({in_range(point(vertex, 10)), vertex.find(42).value_or(0)});
      heights.push_back(vertex.find(30).value_or(0));
    }
    if (entity_.flagged(spatial)) check_level(heights);
    if (has_width(entity_) || std::ranges::any_of(entity_.vertices, has_width)) mention_width();
    add_edges(vertices);
  }

  void draw_spline() {
    const bool controlled = entity_.find(10).has_value();
    check_level(entity_.all(controlled ? 30 : 31));
    shape_.spline = controlled ? spline_by_controls() : spline_by_fit_points();
    for (Bezier& span : shape_.spline) {
      for (ControlPoint& control : span.controls) control.point = placed(control.point);
    }
  }

  [[nodiscard]] std::vector<ControlPoint> control_points() const {
    const std::vector<Vec2> places = points(10);
    std::vector<double> weights = entity_.all(41);
    if (weights.empty()) weights.assign(places.size(), 1);
    if (weights.size() != places.size()) {
      refuse(fmt::format("has {} weights for {} control points", weights.size(), places.size()));
    }
    std::vector<ControlPoint> controls;
    for (std::size_t i = 0; i < places.size(); ++i) {
      if (weights[i] < 1e-6 || weights[i] > 1e6) refuse("has a weight outside 1e-6 to 1e6");
      controls.push_back({places[i], weights[i]});
    }
    return controls;
  }

  Spline spline_by_controls() {
    const std::vector<ControlPoint> controls = control_points();
    const double stated = require(entity_, 71);
    if (stated < 1 || stated > Bezier::max_degree || stated >= std::ssize(controls)) {
      refuse(fmt::format(
          "has degree {}, which must be from 1 to {}, and less than its {} control points", stated,
          Bezier::max_degree, controls.size()));
    }
    const int order = static_cast<int>(stated) + 1;
    std::vector<double> knots = entity_.all(40);
    if (!std::ranges::is_sorted(knots)) refuse("has knots that do not ascend");
    const bool closed = entity_.flagged(closed_flag);
    if (knots.size() == controls.size() + order) {
      Spline spline = nurbs(order - 1, controls, knots);
      if (spline.empty()) refuse("has knots that span nothing");
      if (!closed || closes(spline, controls)) return spline;
    } else if (!closed || (!knots.empty() && knots.size() != controls.size() + 1)) {
      refuse(fmt::format("has {} knots, where its degree and its control points need {}",
                         knots.size(), controls.size() + order));
    }
    if (knots.size() != controls.size() + 1 || knots.front() == knots.back()) {
      knots.resize(controls.size() + 1);
      std::iota(knots.begin(), knots.end(), 0);
    }
    shape_.caveats.emplace_back(
        "is marked as closed, but its knots do not close it, so it is taken to be periodic");
    return periodic_nurbs(order - 1, controls, knots);
  }

  static bool closes(const Spline& spline, const std::vector<ControlPoint>& controls) {
    Box box;
    for (const ControlPoint& control : controls) box.add(control.point);
    return distance(spline.front().start(), spline.back().end()) <= 1e-4 * box.diagonal();
  }

  [[nodiscard]] std::optional<Vec2> tangent(int code) const {
    const Vec2 given{entity_.find(code).value_or(0), entity_.find(code + 10).value_or(0)};
    return norm(given) > 0 ? std::optional(unit(given)) : std::nullopt;
  }

  Spline spline_by_fit_points() {
    const auto same = [](Vec2 a, Vec2 b) { return distance(a, b) <= 1e-12 * norm(a) + shortest; };
    std::vector<Vec2> fit = points(11);
    fit.erase(std::unique(fit.begin(), fit.end(), same), fit.end());
    if (fit.size() < 2) refuse("has neither control points nor two fit points");
    shape_.caveats.emplace_back(
        "has only fit points, which programs join in different ways; it is taken to be a cubic "
        "spline by chord length");
    if (!entity_.flagged(closed_flag)) return open_spline_through(fit, tangent(12), tangent(13));
    if (same(fit.front(), fit.back())) fit.pop_back();
    if (fit.size() < 3) refuse("is closed, but has fewer than three fit points");
    if (!tangent(12) || !tangent(13)) return closed_spline_through(fit);
    fit.push_back(fit.front());
    return open_spline_through(fit, tangent(12), tangent(13));
  }

  const Entity& entity_;
  Frame frame_;
  const Origin& origin_;
  Shape shape_;
};

}  // namespace

Shape shape_of(const Entity& entity, const Frame& frame, const Origin& origin) {
  return Interpreter(entity, frame, origin).run();
}

Frame frame_of(const Entity& insert, Vec2 base, int column, int row, const Origin& origin) {
  const auto value = [&](int code, double usual = 0) { return insert.find(code).value_or(usual); };
  const std::optional<Frame> plane = own_frame(insert);
  if (!plane) origin.refuse(insert.position, fmt::format("this INSERT {}", tilted));
  const Vec2 scale{value(41, 1), value(42, 1)};
  if (scale.x == 0 || scale.y == 0) origin.refuse(insert.position, "this INSERT has a scale of 0");
  const Vec2 turn = geometry::direction(value(50) * degree);
  // An array's spacing turns with the block, but is not scaled.
  const Vec2 corner{column * value(44) - scale.x * base.x, row * value(45) - scale.y * base.y};
  return plane->around({{value(10), value(20)}, turn, left_of(turn)})
      .around({corner, {scale.x, 0}, {0, scale.y}});
}

}  // namespace denkai::client::dxf
