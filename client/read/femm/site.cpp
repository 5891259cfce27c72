#include "client/read/femm/site.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/constants.h"

namespace denkai::client::femm {
namespace {

using geometry::Curve;

constexpr std::size_t max_links = 20'000;
constexpr int periodic_magnetic = 4;
constexpr int periodic_electric = 3;

double tolerance_of(const Model& model) {
  if (model.links.empty() || model.labels.empty()) {
    throw Mistake(model.header.place, "the model needs segments, and a block label within them");
  }
  geometry::Box box;
  for (const Link& link : model.links) box.add(curve_of(model, link).bounds());
  return 1e-10 * box.diagonal() + 4e-15 * norm(box.center());
}

geometry::Plots plots_of(const Model& model, double tolerance) {
  if (model.links.size() > max_links) {
    refuse(model.links[max_links].place,
           fmt::format("a model with over {} segments and arcs", max_links));
  }
  std::vector<Curve> curves;
  for (const Link& link : model.links) {
    curves.push_back(curve_of(model, link));
    if (model.axisymmetric && curves.back().bounds().low.x < -1e4 * tolerance) {
      throw Mistake(link.place, "an axisymmetric model must lie at r >= 0");
    }
  }
  try {
    return {curves, tolerance};
  } catch (const geometry::GeometryError& error) {
    throw Mistake(model.header.place, fmt::format("the model {}", error.what()));
  }
}

bool say_the_same(const Label& a, const Label& b) {
  return a.material == b.material && a.circuit == b.circuit && a.turns == b.turns &&
         a.magnet_angle == b.magnet_angle && a.magnet_formula == b.magnet_formula;
}

std::string quote(Vec2 p) { return fmt::format("({:.7g}, {:.7g})", p.x, p.y); }

}  // namespace

Site::Site(const Model& model, const std::vector<Gap>& gaps, JobText& job)
    : model_(&model),
      tolerance_(tolerance_of(model)),
      plots_(plots_of(model, tolerance_)),
      uses_(plots_.count()),
      labels_(plots_.count()) {
  for (const Vec2 hole : model.holes) {
    if (const int plot = plots_.at(hole); plot >= 0) uses_[plot] = Use::hole;
  }
  for (const Gap& gap : gaps) {
    const int plot = plots_.at(
        gap.center + gap.middle() * geometry::direction(gap.starts[0] + pi / gap.sectors));
    if (plot >= 0) uses_[plot] = gap.sectors == 1 ? Use::gap : Use::hole;
  }
  place_labels(job);
  fill_unlabelled(job);
  if (regions_.empty())
    throw Mistake(model.header.place, "no block label lies within closed lines");
  find_edges();
  for (int plot = 0; plot < plots_.count(); ++plot) {
    if (uses_[plot] == Use::exterior) open_exterior(plot, job);
  }
}

void Site::place_labels(JobText& job) {
  for (const Label& label : model_->labels) {
    const int plot = plots_.at(label.at);
    if (use(plot) == Use::hole || use(plot) == Use::gap) {
      if (label.is_default) continue;
      job.note(
          fmt::format("the block label at {} has no effect: it lies outside the lines, or where "
                      "there is no mesh",
                      quote(label.at)));
      continue;
    }
    if (label.material < 0) throw Mistake(label.place, "this block label has no material");
    if (const Label* earlier = labels_[plot]) {
      if (say_the_same(label, *earlier) && label.circuit < 0) continue;
      throw Mistake(label.place,
                    fmt::format("this block label lies in the same region as that at {}\n"
                                "Look for a gap in the lines between them.",
                                quote(earlier->at)));
    }
    labels_[plot] = &label;
    uses_[plot] = label.exterior && model_->axisymmetric ? Use::exterior : Use::region;
    if (uses_[plot] == Use::region) regions_.push_back({label.at, &label});
  }
}

/// FEMM draws arcs as chords. The true ones may cut each other, and leave a sliver between them. It
/// becomes a part of its neighbour.
bool Site::absorb_sliver(int plot, Vec2 at) {
  const geometry::Arrangement& all = plots_.arrangement();
  const auto is_crossing = [&](int vertex) {
    return std::ranges::none_of(model_->nodes, [&](const Node& node) {
      return distance(node.at, all.vertices[vertex]) <= tolerance_;
    });
  };
  bool crossed = false;
  double area = 0;
  double perimeter = 0;
  const Label* neighbour = nullptr;
  for (int side = 0; side < 2 * std::ssize(all.edges); ++side) {
    if (plots_.beside(side / 2, side % 2) != plot) continue;
    const geometry::Arrangement::Edge& edge = all.edges[side / 2];
    crossed = crossed || is_crossing(edge.from) || is_crossing(edge.to);
    area += (side % 2 == 0 ? 1 : -1) * edge.curve.placed({1, 0}, -at).swept_area();
    perimeter += edge.curve.length();
    const int other = plots_.beside(side / 2, 1 - side % 2);
    const Label* label = use(other) == Use::region ? labels_[other] : nullptr;
    if (label != nullptr && label->circuit < 0) neighbour = label;
  }
  if (!crossed || area > 0.01 * perimeter * perimeter) return false;
  uses_[plot] = neighbour != nullptr ? Use::region : Use::hole;
  if (neighbour != nullptr) regions_.push_back({at, neighbour});
  return true;
}

void Site::fill_unlabelled(JobText& job) {
  const auto fallback = std::ranges::find_if(model_->labels, &Label::is_default);
  for (int plot = 0; plot < plots_.count(); ++plot) {
    if (uses_[plot] != Use::none) continue;
    const Vec2 at = point_in(plot);
    if (absorb_sliver(plot, at)) {
      job.note(fmt::format(
          "arcs cut into their neighbours near {}, where FEMM's chords do not. The sliver is {}",
          quote(at), uses_[plot] == Use::hole ? "left out" : "filled from beside it"));
      continue;
    }
    if (fallback == model_->labels.end() || fallback->material < 0) {
      throw Mistake(model_->labels.front().place,
                    fmt::format("the region round {} has no block label", quote(at)));
    }
    if (fallback->circuit >= 0) refuse(fallback->place, "a default block label in a circuit");
    uses_[plot] = Use::region;
    regions_.push_back({at, &*fallback});
  }
}

Vec2 Site::point_in(int plot) const {
  const std::vector<geometry::Arrangement::Edge>& all = plots_.arrangement().edges;
  std::vector<Curve> rim;
  for (int e = 0; e < std::ssize(all); ++e) {
    if (plots_.beside(e, 0) == plot) rim.push_back(all[e].curve);
    if (plots_.beside(e, 1) == plot) rim.push_back(all[e].curve.reversed());
  }
  const Curve longest = std::ranges::max(rim, {}, &Curve::length);
  Vec2 point = longest.at(0.5);
  for (double depth = longest.length() / 4; depth > tolerance_; depth /= 2) {
    point = longest.at(0.5) + depth * left_of(unit(longest.velocity(0.5)));
    const auto is_near = [&](const Curve& curve) { return curve.distance_to(point) < depth / 2; };
    if (std::ranges::none_of(rim, is_near) && plots_.at(point) == plot) break;
  }
  return point;
}

/// Of links that lie on each other, one that has a condition.
const Link& Site::link_of(int edge) const {
  const Link* chosen = nullptr;
  for (const geometry::Source& source : plots_.arrangement().edges[edge].sources) {
    const Link& link = model_->links[source.stroke];
    if (chosen == nullptr || link.conductor >= 0 || (link.boundary >= 0 && chosen->conductor < 0))
      chosen = &link;
  }
  return *chosen;
}

void Site::find_edges() {
  const std::vector<geometry::Arrangement::Edge>& all = plots_.arrangement().edges;
  for (int e = 0; e < std::ssize(all); ++e) {
    const auto meshed = [&](int side) {
      return use(plots_.beside(e, side)) == Use::region || use(plots_.beside(e, side)) == Use::gap;
    };
    if (!meshed(0) && !meshed(1)) continue;
    const bool on_axis = model_->axisymmetric && all[e].curve.bounds().high.x <= tolerance_;
    edges_.push_back({all[e].curve,
                      {all[e].from, all[e].to},
                      &link_of(e),
                      {meshed(0), meshed(1)},
                      on_axis,
                      is_gap(*model_, link_of(e))});
  }
}

void Site::open_exterior(int plot, JobText& job) {
  const Label& label = *labels_[plot];
  constexpr std::string_view feature =
      "an axisymmetric Kelvin exterior that is not one plain half disc, periodic with a half "
      "circle round the model,";
  const std::vector<geometry::Arrangement::Edge>& all = plots_.arrangement().edges;
  std::set<int> ties;
  geometry::Conic disc;
  for (int e = 0; e < std::ssize(all); ++e) {
    if ((plots_.beside(e, 0) != plot && plots_.beside(e, 1) != plot) ||
        all[e].curve.bounds().high.x <= tolerance_)
      continue;
    const int boundary = link_of(e).boundary;
    if (exterior_ || boundary < 0 || all[e].curve.straight() ||
        model_->boundaries[boundary].number("bdrytype") !=
            (model_->magnetic() ? periodic_magnetic : periodic_electric)) {
      refuse(label.place, feature);
    }
    ties.insert(boundary);
    disc = all[e].curve.conic();
  }

  double sweep = 0;
  geometry::Conic rim;
  for (Edge& edge : edges_) {
    if (!ties.contains(edge.link->boundary) || edge.curve.straight()) continue;
    edge.open = true;
    sweep += std::abs(edge.curve.sweep());
    rim = edge.curve.conic();
  }
  const double slack = 1e-4 * norm(rim.a);
  if (std::abs(sweep - pi) > 1e-4 || std::abs(rim.center.x) > slack) refuse(label.place, feature);
  exterior_ = {&label, rim, disc.center};

  const Property& header = model_->header;
  if (std::hypot(header.number("extzo") - disc.center.y, header.number("extro") - norm(disc.a),
                 header.number("extri") - norm(rim.a)) > 10 * slack) {
    job.note(
        "the exterior region's radii and centre are not those drawn. It is taken as exact open "
        "space, so FEMM's results will differ");
  }
}

bool Site::reaches(Vec2 p) const {
  const auto touches = [&](const Edge& edge) { return edge.curve.distance_to(p) <= tolerance_; };
  return std::ranges::any_of(edges_, touches) || use(plots_.at(p)) == Use::region;
}

}  // namespace denkai::client::femm
