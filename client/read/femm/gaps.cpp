#include "client/read/femm/gaps.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/constants.h"

namespace denkai::client::femm {
namespace {

/// Relative: how far coordinates that were typed may miss.
constexpr double slack = 1e-4;
constexpr std::size_t max_gaps = 16;
constexpr int periodic_gap = 6;

using Arcs = std::vector<Link*>;

double radius_of(const Model& model, const Link* arc) {
  return norm(curve_of(model, *arc).conic().a);
}

/// The inner arcs, and the outer.
std::array<Arcs, 2> sort_arcs(const Model& model, const Arcs& arcs, Gap& gap) {
  const auto radius = [&](const Link* arc) { return radius_of(model, arc); };
  const auto [inner, outer] = std::ranges::minmax(arcs, {}, radius);
  gap.radii = {radius(inner), radius(outer)};
  gap.center = curve_of(model, *outer).conic().center;
  const double miss = std::min(slack * gap.radii[1], (gap.radii[1] - gap.radii[0]) / 10);
  if (norm(gap.center) < miss) gap.center = {};
  std::array<Arcs, 2> rims;
  for (Link* arc : arcs) {
    const int rim = radius(arc) < gap.middle() ? 0 : 1;
    if (std::abs(radius(arc) - gap.radii[rim]) >= miss ||
        distance(curve_of(model, *arc).conic().center, gap.center) >= miss) {
      throw Mistake(arc->place, "an air gap's arcs must lie on two circles with one centre");
    }
    rims[rim].push_back(arc);
  }
  return rims;
}

double sweep_of(const Arcs& rim) {
  double sum = 0;
  for (const Link* arc : rim) sum += arc->angle;
  return sum;
}

/// Returns the angle that the rim starts at.
double snap_rim(const Arcs& rim, Vec2 center, double radius, double span, Model& model) {
  std::map<int, Link*> leaving;
  std::set<int> reached;
  for (Link* arc : rim) {
    leaving[arc->nodes[0]] = arc;
    reached.insert(arc->nodes[1]);
  }
  const auto first =
      std::ranges::find_if(leaving, [&](const auto& one) { return !reached.contains(one.first); });
  int node = first == leaving.end() ? -1 : first->first;
  const double start = node < 0 ? 0 : angle_between({1, 0}, model.nodes[node].at - center);
  const double stretch = span / sweep_of(rim);
  double angle = start;
  for (std::size_t i = 0; i < rim.size(); ++i) {
    if (!leaving.contains(node)) {
      throw Mistake(rim.front()->place, "the arcs on each side of an air gap must join up");
    }
    Link& arc = *leaving.extract(node).mapped();
    arc.angle *= stretch;
    model.nodes[node].at = center + radius * geometry::direction(angle);
    angle += arc.angle;
    node = arc.nodes[1];
    model.nodes[node].at = center + radius * geometry::direction(angle);
  }
  return start;
}

Gap make_gap(int boundary, const Arcs& arcs, Model& model) {
  const Property& property = model.boundaries[boundary];
  if (model.axisymmetric) property.refuse("bdrytype", "an air gap in an axisymmetric model");
  Gap gap{.boundary = boundary, .antiperiodic = property.number("bdrytype") != periodic_gap};
  const std::array<Arcs, 2> rims = sort_arcs(model, arcs, gap);
  const double count = 2 * pi / sweep_of(rims[0]);
  if (count > 1000 || std::abs(std::remainder(count, gap.antiperiodic ? 2 : 1)) > slack * count ||
      std::abs(sweep_of(rims[1]) / sweep_of(rims[0]) - 1) > slack) {
    throw Mistake(
        arcs.front()->place,
        fmt::format(
            "both sides of an air gap must span the same angle, and {} of those a full circle",
            gap.antiperiodic ? "an even number" : "a whole number"));
  }
  gap.sectors = static_cast<int>(std::lround(count));
  for (int rim = 0; rim < 2 && gap.sectors > 1; ++rim) {
    gap.starts[rim] = snap_rim(rims[rim], gap.center, gap.radii[rim], 2 * pi / gap.sectors, model);
  }
  return gap;
}

void write_gap(const Gap& gap, const std::vector<Gap>& gaps, JobText& job) {
  const Vec2 within = gap.center + Vec2{gap.middle(), 0};
  const Turn inner = turn_at(gaps, gap.center + Vec2{gap.radii[0], 0});
  const Turn outer = turn_at(gaps, gap.center + Vec2{gap.radii[1], 0});
  Flow shape;
  shape.add("name", name_text(gap.name));
  if (gap.sectors == 1) {
    shape.add("region", point_text(within));
  } else {
    const auto from = [&](int rim, const Turn& turn) {
      return number_text(gap.starts[rim] * 180 / pi) +
             (turn.angle.empty() ? "" : " + " + turn.angle);
    };
    Flow band;
    if (gap.center != Vec2{}) band.add("center", point_text(gap.center));
    band.add("radii", point_text({gap.radii[0], gap.radii[1]})).add("sectors", gap.sectors);
    band.add("inner_from", from(0, inner)).add("outer_from", from(1, outer));
    if (gap.antiperiodic) band.add("antiperiodic", "true");
    shape.add("air_gap", band.text());
  }
  std::vector<std::string> groups;
  for (const Gap& other : gaps) {
    if (&other != &gap && other.encloses(within)) groups.push_back(name_text(other.rotor));
  }
  if (!groups.empty()) shape.add("groups", list_text(groups, 0));
  job.regions.push_back("- " + shape.text());

  const std::string torque = Flow().add("torque", name_text(gap.rotor)).text();
  const std::string of_sector =
      "sector_torque" + gap.angles[0].substr(std::string("inner_angle").size());
  if (gap.sectors > 1) job.outputs.push_back(entry(of_sector, torque));
  job.outputs.push_back(
      entry(gap.name + ".torque",
            gap.sectors == 1
                ? torque
                : Flow().add("formula", fmt::format("{} * {}", gap.sectors, of_sector)).text()));
  if (gap.center != Vec2{}) {
    job.note(fmt::format(
        "the torque of the air gap {} is about the origin, and not about its own centre",
        name_text(gap.name)));
  }
}

}  // namespace

std::string Turn::text() const {
  Flow rotation;
  rotation.add("angle", angle);
  if (pivot != Vec2{}) rotation.add("about", point_text(pivot));
  return rotation.text();
}

std::string Turn::applied_to(Vec2 vector, Vec2 plus) const {
  if (angle.empty())
    return fmt::format("[{}, {}]", number_text(vector.x + plus.x), number_text(vector.y + plus.y));
  const double own = angle_between({1, 0}, vector) * 180 / pi;
  const auto component = [&](const char* function, double offset) {
    return fmt::format("{} * {}(({}{}) * pi / 180){}", number_text(norm(vector)), function,
                       own == 0 ? "" : number_text(own) + " + ", angle,
                       offset == 0 ? "" : " + " + number_text(offset));
  };
  return fmt::format("[{}, {}]", component("cos", plus.x), component("sin", plus.y));
}

bool is_gap(const Model& model, const Link& link) {
  return model.magnetic() && link.boundary >= 0 &&
         model.boundaries[link.boundary].choice("bdrytype", 7) >= periodic_gap;
}

geometry::Curve curve_of(const Model& model, const Link& link) {
  const Vec2 from = model.nodes[link.nodes[0]].at;
  const Vec2 to = model.nodes[link.nodes[1]].at;
  if (from == to) throw Mistake(link.place, "this segment's two ends are the same point");
  // A flatter arc is straight, to five digits of its length.
  return link.angle < 1e-4 ? geometry::Curve(from, to) : geometry::Curve::arc(from, to, link.angle);
}

std::vector<Gap> add_gaps(Model& model, JobText& job) {
  std::map<int, Arcs> arcs;
  for (Link& link : model.links) {
    if (!is_gap(model, link)) continue;
    if (curve_of(model, link).straight())
      throw Mistake(link.place, "an air gap lies between arcs, not segments");
    arcs[link.boundary].push_back(&link);
    if (arcs.size() > max_gaps)
      refuse(link.place, fmt::format("a model with over {} air gaps", max_gaps));
  }
  std::vector<Gap> gaps;
  for (const auto& [boundary, own] : arcs) {
    const Property& property = model.boundaries[boundary];
    Gap& gap = gaps.emplace_back(make_gap(boundary, own, model));
    gap.name = job.names.claim(property.name, "gap");
    gap.rotor = job.names.claim(arcs.size() == 1 ? "rotor" : "within " + gap.name, "");
    const std::string suffix = arcs.size() == 1 ? "" : fmt::format("_{}", gaps.size());
    gap.angles = {"inner_angle" + suffix, "outer_angle" + suffix};
    job.parameters.push_back(entry(gap.angles[0], number_text(property.number("innerangle"))));
    job.parameters.push_back(entry(gap.angles[1], number_text(property.number("outerangle"))));
  }
  for (const Gap& gap : gaps) {
    const auto eccentric = [&](const Gap& other) {
      return other.center != gap.center && other.encloses(gap.center);
    };
    if (std::ranges::any_of(gaps, eccentric)) {
      model.boundaries[gap.boundary].refuse("bdrytype",
                                            "an air gap that lies off centre within another");
    }
    write_gap(gap, gaps, job);
  }
  return gaps;
}

Turn turn_at(const std::vector<Gap>& gaps, Vec2 p) {
  Turn turn;
  for (const Gap& gap : gaps) {
    if (!gap.encloses(p)) continue;
    turn.angle +=
        fmt::format("{}{} - {}", turn.angle.empty() ? "" : " + ", gap.angles[0], gap.angles[1]);
    turn.pivot = gap.center;
  }
  return turn;
}

}  // namespace denkai::client::femm
