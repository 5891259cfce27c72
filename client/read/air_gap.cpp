#include "client/read/air_gap.h"

#include <fmt/core.h>

#include <cmath>

#include "core/constants.h"
#include "core/geometry/plane.h"

namespace denkai::client {
namespace {

using geometry::Vec2;

/// In radians. Sectors that are turned less than this against each other are in line.
constexpr double least_offset = 1e-8;

class Band {
 public:
  Band(const v1::Shape& whole, Vec2 center, bool antiperiodic)
      : whole_(whole), center_(center), antiperiodic_(antiperiodic) {}

  /// One half, whose two cuts are tied.
  void add_half(const char* name, double inner, double outer, double from, double span) {
    v1::Shape& half = gap_.shapes.emplace_back(whole_);
    half.set_name(part(name));
    half.add_groups(whole_.name());
    auto& points = *half.mutable_polygon()->mutable_points();
    *points.Add() = point(inner, from);
    *points.Add() = point(outer, from);
    *points.Add() = point(outer, from + span, span);
    *points.Add() = point(inner, from + span);
    *points.Add() = point(inner, from, -span);
    add_tie(half.name() + " cuts", half.name() + ".1", half.name() + ".3", 1);
  }

  /// Ties a stretch of the inner half's rim to the outer half's, which lies so many sectors back.
  void add_slide(const char* name, double radius, double from, double length, double span,
                 long sectors) {
    const double back = static_cast<double>(sectors) * span;
    if (length == 0 || std::abs(std::remainder(back, 2 * pi)) < span / 2) return;
    const std::array names{part(name) + " inside", part(name) + " outside"};
    for (const int side : {0, 1}) {
      v1::Shape& line = lines_.emplace_back();
      line.set_name(names[side]);
      *line.mutable_polyline()->add_points() = point(radius, from - side * back);
      *line.mutable_polyline()->add_points() = point(radius, from - side * back + length, length);
      // An arc so short is straight, to rounding.
      if (length < 1e-4) line.mutable_polyline()->mutable_points(1)->clear_angle();
    }
    add_tie(part(name), names[0], names[1], sectors);
  }

  AirGap finish() && {
    gap_.shapes.insert(gap_.shapes.end(), lines_.begin(), lines_.end());
    return std::move(gap_);
  }

 private:
  [[nodiscard]] std::string part(const char* name) const {
    return fmt::format("{} {}", whole_.name(), name);
  }

  [[nodiscard]] v1::PathPoint point(double radius, double angle, double sweep = 0) const {
    const Vec2 at = center_ + radius * geometry::direction(angle);
    v1::PathPoint made;
    made.mutable_to()->set_x(at.x);
    made.mutable_to()->set_y(at.y);
    made.set_angle(sweep);
    return made;
  }

  void add_tie(const std::string& name, const std::string& own, const std::string& other,
               long sectors) {
    v1::Condition& tie = gap_.ties.emplace_back();
    tie.set_name(name);
    tie.add_at(own);
    antiperiodic_&& sectors % 2 != 0 ? tie.set_antiperiodic(other) : tie.set_periodic(other);
  }

  const v1::Shape& whole_;
  Vec2 center_;
  bool antiperiodic_;
  AirGap gap_;
  std::vector<v1::Shape> lines_;
};

}  // namespace

AirGap read_air_gap(const Node& node, const v1::Shape& whole, const Numbers& numbers) {
  const Record record(node, "an air gap",
                      {"center", "radii", "sectors", "inner_from", "outer_from", "antiperiodic"});
  if (whole.name().empty()) throw Mistake(node.anchor(), R"(an air gap needs a "name" beside it)");
  const Node* given = record.find("center");
  const v1::Vector center = given != nullptr ? numbers.vector(*given) : v1::Vector();
  const v1::Vector radii = numbers.vector(record.require("radii"));
  if (!(radii.x() > 0) || !(radii.y() > radii.x())) {
    record.require("radii").refuse("the inner radius, and then a larger outer one");
  }
  const Node* sign = record.find("antiperiodic");
  const bool antiperiodic = sign != nullptr && sign->as_boolean();
  const std::uint32_t sectors = numbers.count(record.require("sectors"));
  if (sectors < 2 || sectors > 1000 || (antiperiodic && sectors % 2 != 0)) {
    record.require("sectors").refuse("from 2 to 1000 sectors, an even number if antiperiodic,");
  }

  const double span = 2 * pi / sectors;
  const double outer = numbers.number(record.require("outer_from"), measure::angle);
  const double inner = numbers.number(record.require("inner_from"), measure::angle);
  const double lead = std::remainder(inner - outer, 2 * pi);
  const long whole_sectors = std::lround(std::floor((lead + least_offset) / span));
  double offset = lead - static_cast<double>(whole_sectors) * span;
  if (offset < least_offset) offset = 0;

  const double middle = (radii.x() + radii.y()) / 2;
  Band band(whole, {center.x(), center.y()}, antiperiodic);
  band.add_half("inner half", radii.x(), middle, inner, span);
  band.add_half("outer half", middle, radii.y(), outer, span);
  band.add_slide("trailing", middle, inner, span - offset, span, whole_sectors);
  band.add_slide("leading", middle, inner + span - offset, offset, span, whole_sectors + 1);
  return std::move(band).finish();
}

}  // namespace denkai::client
