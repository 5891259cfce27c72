#include "client/read/dxf/plan.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <functional>
#include <utility>

#include "client/read/dxf/gaps.h"
#include "client/read/dxf/network.h"

namespace denkai::client::dxf {
namespace {

using geometry::Arrangement;
using geometry::Plots;

/// Fractions of the diagonal of what is read.
constexpr double usual_noise = 1e-9;
constexpr double usual_resolution = 1e-6;
constexpr double usual_reach = 1e-4;

/// "A; B; C; and 4 more".
template <class Item, class Describe>
std::string first_few(const std::vector<Item>& items, const Describe& describe) {
  constexpr std::size_t most = 5;
  std::string list;
  for (std::size_t i = 0; i < std::min(items.size(), most); ++i) {
    list += (i > 0 ? "; " : "") + describe(items[i]);
  }
  return items.size() > most ? fmt::format("{}; and {} more", list, items.size() - most) : list;
}

/// Plots that are long, and narrower than `reach`.
Slivers find_slivers(const Plots& plots, double reach) {
  const Network network(plots.arrangement());
  std::vector<Sliver> all(plots.count());
  std::vector<double> areas(plots.count());
  std::vector<double> lengths(plots.count());
  for (int e = 0; e < std::ssize(plots.arrangement().edges); ++e) {
    const auto& [curve, from, to, sources] = plots.arrangement().edges[e];
    for (const int side : {0, 1}) {
      const int plot = plots.beside(e, side);
      if (plot < 0 || plot == plots.beside(e, 1 - side)) continue;
      if (lengths[plot] == 0) all[plot].where = curve.at(0.5);
      if (network.degree(from) > 3 || network.degree(to) > 3) all[plot].crossed = true;
      lengths[plot] += curve.length();
      areas[plot] += (side == 0 ? 1 : -1) * curve.placed({1, 0}, -all[plot].where).swept_area();
    }
  }
  Slivers slivers;
  for (int plot = 0; plot < plots.count(); ++plot) {
    all[plot].width = 2 * areas[plot] / lengths[plot];
    if (all[plot].width < std::min(reach, lengths[plot] / 100)) slivers[plot] = all[plot];
  }
  return slivers;
}

/// For each plot, whether the fewest edges between it and the outside are odd in number. The two
/// sides of a crossed sliver count as one.
std::vector<bool> at_odd_depth(const Plots& plots, const Slivers& slivers) {
  // Shifted by one, so that the outside is 0.
  std::vector<std::vector<int>> neighbours(plots.count() + 1);
  for (int e = 0; e < std::ssize(plots.arrangement().edges); ++e) {
    for (const int side : {0, 1}) {
      neighbours[plots.beside(e, side) + 1].push_back(plots.beside(e, 1 - side) + 1);
    }
  }
  std::vector<bool> odd(neighbours.size());
  std::vector<bool> seen(neighbours.size());
  for (std::deque<std::pair<int, bool>> front{{0, false}}; !front.empty();) {
    const auto [plot, is_odd] = front.front();
    front.pop_front();
    if (seen[plot]) continue;
    seen[plot] = true;
    odd[plot] = is_odd;
    const bool doubled = slivers.contains(plot - 1) && slivers.at(plot - 1).crossed;
    for (const int next : neighbours[plot]) {
      doubled ? front.emplace_front(next, is_odd) : front.emplace_back(next, !is_odd);
    }
  }
  odd.erase(odd.begin());
  return odd;
}

/// Joins edges end to end where they do not branch. Each chain runs as its first edge was drawn.
std::vector<Chain> chains_of(const Arrangement& arrangement) {
  const Network network(arrangement);
  std::vector<bool> taken(arrangement.edges.size());
  const auto follow = [&](int edge, int vertex) {
    Chain chain;
    while (network.degree(vertex) == 2) {
      edge = network.beyond(edge, vertex);
      if (taken[edge]) break;
      taken[edge] = true;
      chain.push_back(network.leaving(edge, vertex));
      vertex = network.across(edge, vertex);
    }
    return chain;
  };
  std::vector<Chain> chains;
  for (int e = 0; e < std::ssize(arrangement.edges); ++e) {
    if (taken[e]) continue;
    taken[e] = true;
    const Arrangement::Edge& first = arrangement.edges[e];
    Chain& chain = chains.emplace_back(follow(e, first.from));
    std::ranges::reverse(chain);
    for (Curve& curve : chain) curve = curve.reversed();
    chain.push_back(first.curve);
    std::ranges::copy(follow(e, first.to), std::back_inserter(chain));
  }
  return chains;
}

template <class Predicate>
std::vector<Chain> chains_where(const Plots& plots, const Predicate& wanted) {
  Arrangement part{plots.arrangement().vertices, {}};
  for (int e = 0; e < std::ssize(plots.arrangement().edges); ++e) {
    if (wanted(plots.beside(e, 0), plots.beside(e, 1)))
      part.edges.push_back(plots.arrangement().edges[e]);
  }
  return chains_of(part);
}

std::vector<Vec2> branch_points(const Arrangement& arrangement) {
  const Network network(arrangement);
  std::vector<Vec2> points;
  for (int vertex = 0; vertex < std::ssize(arrangement.vertices); ++vertex) {
    if (network.degree(vertex) > 2) points.push_back(arrangement.vertices[vertex]);
  }
  return points;
}

}  // namespace

Plan::Plan(const Drawing& drawing, Reading reading) : reading_(std::move(reading)) {
  std::vector<Stroke> strokes =
      select(drawing, reading_.layers, reading_.accuracy, misfit_, notes_);
  if (strokes.empty()) {
    notes_.emplace_back("text, dimensions, hatches and paper space are skipped");
    throw Unfit(fmt::format("there are no curves {}\nNote that {}.",
                            reading_.layers.empty() ? "in the drawing" : "on the chosen layers",
                            fmt::join(notes_, ".\nNote that ")));
  }
  set_tolerances(strokes);
  note_splines(strokes);
  try {
    const Healed healed = heal(std::move(strokes), tolerances_);
    note_repairs("tiny gaps and overshoots are healed", "wide", healed.joined);
    note_repairs("doubled lines are taken once", "long", healed.doubled);
    note_repairs("tiny curves are left out", "long", healed.vanished);
    note_repairs("joints that are all but tangent are made so", "aside", healed.smoothed);
    plots_.emplace(healed.curves, tolerances_.resolution / 4);
    slivers_ = find_slivers(*plots_, tolerances_.reach);
    if (!reading_.open) gaps_ = find_gaps(plots_->arrangement(), tolerances_.resolution / 4);
  } catch (const geometry::GeometryError& error) {
    throw Unfit(fmt::format("the drawing is over a limit: it {}", error.what()));
  }
  if (plots_->arrangement().edges.empty()) {
    throw Unfit(fmt::format("all the curves are so short that healing gaps of {} leaves none",
                            quote(tolerances_.reach)));
  }
}

void Plan::set_tolerances(const std::vector<Stroke>& strokes) {
  for (const Stroke& stroke : strokes) bounds_.add(stroke.curve.bounds());
  const double size = bounds_.diagonal();
  const double rounding = 1e-14 * norm(bounds_.center());
  if (!(size * usual_reach > rounding)) {
    throw Unfit(
        fmt::format("the drawing is too small for its distance from the origin: {} across, at {}",
                    quote(size), quote(bounds_.center())));
  }
  tolerances_.noise = usual_noise * size + rounding;
  tolerances_.reach = reading_.reach.value_or(usual_reach * size);
  tolerances_.resolution =
      std::max(std::min(usual_resolution * size, tolerances_.reach), tolerances_.noise);
}

void Plan::note_splines(const std::vector<Stroke>& strokes) {
  const double deviation = std::ranges::max(strokes, {}, &Stroke::slack).slack;
  if (deviation == 0) return;
  notes_.push_back(fmt::format(
      "splines are replaced by {} arcs that stay within {} of them. The errors count that",
      std::ranges::count_if(strokes, [](const Stroke& stroke) { return stroke.slack > 0; }),
      quote(deviation)));
}

void Plan::note_repairs(std::string_view what, std::string_view measure,
                        std::vector<Repair> repairs) {
  if (repairs.empty()) return;
  std::ranges::stable_sort(repairs, std::greater(), &Repair::size);
  notes_.push_back(fmt::format("{}: {}", what, first_few(repairs, [&](const Repair& repair) {
                                 return fmt::format("{} {} at {}", quote(repair.size), measure,
                                                    quote(repair.where));
                               })));
}

void Plan::note_slivers(const Slivers& slivers, std::vector<std::string>& notes) const {
  if (slivers.empty()) return;
  notes.push_back("there are slivers, so an outline may have been drawn twice: " +
                  first_few(std::vector(slivers.begin(), slivers.end()), [&](const auto& entry) {
                    return fmt::format("{} wide at {}", quote(entry.second.width),
                                       quote(entry.second.where));
                  }));
}

Figures Plan::whole() const {
  if (!gaps_.empty()) refuse_gaps(gaps_);
  const std::vector<bool> odd = at_odd_depth(*plots_, slivers_);
  const auto is_area = [&](int plot) { return plot >= 0 && odd[plot]; };
  const auto is_sheet = [&](int left, int right) {
    if (left != right && (slivers_.contains(left) || slivers_.contains(right))) return false;
    return is_area(left) == is_area(right);
  };
  Figures figures{plots_->loops(odd), chains_where(*plots_, is_sheet), notes_};
  if (figures.loops.empty()) return figures;
  note_slivers(slivers_, figures.notes);
  if (const std::vector<Vec2> branches = branch_points(plots_->arrangement()); !branches.empty()) {
    figures.notes.push_back(fmt::format(
        "lines branch or cross at {}. Faces are taken as area and hole by turns, from the outside "
        R"(in. To choose one, use "containing")",
        first_few(branches, [&](Vec2 p) { return quote(p); })));
  }
  return figures;
}

Figures Plan::face_around(Vec2 point) const {
  for (const Arrangement::Edge& edge : plots_->arrangement().edges) {
    if (edge.curve.distance_to(point) <= tolerances_.resolution) {
      throw Unfit(
          fmt::format("the point {} lies on a line\nChoose one inside a face.", quote(point)));
    }
  }
  const int face = plots_->at(point);
  std::vector<Curve> leaks = gaps_;
  std::erase_if(leaks, [&](const Curve& gap) { return plots_->at(gap.at(0.5)) != face; });
  if (!leaks.empty()) refuse_gaps(leaks);

  const std::vector<Chain> strays =
      chains_where(*plots_, [&](int left, int right) { return left == face && right == face; });
  if (face < 0) {
    throw Unfit(fmt::format(
        "no closed outline lies round the point {}\nThe curves lie between {} and {}.{}",
        quote(point), quote(bounds_.low), quote(bounds_.high),
        strays.empty() ? "" : fmt::format("\nOpen chains run {}.", describe_ends(strays))));
  }
  std::vector<bool> chosen(plots_->count());
  chosen[face] = true;
  Figures figures{plots_->loops(chosen), {}, notes_};
  if (const auto sliver = slivers_.find(face); sliver != slivers_.end())
    note_slivers({*sliver}, figures.notes);
  if (!strays.empty()) {
    figures.notes.push_back(fmt::format("open chains in the face round {} are left out: {}",
                                        quote(point), describe_ends(strays)));
  }
  return figures;
}

void Plan::refuse_gaps(const std::vector<Curve>& gaps) const {
  throw Unfit(fmt::format(
      "an outline has a gap of {}\n"
      R"(Close it in the drawing, or set "heal" to more than its width. If it is meant, add )"
      R"("open: true".)",
      first_few(gaps, [&](const Curve& gap) {
        return fmt::format("{} between {} and {}", quote(gap.length()), quote(gap.start()),
                           quote(gap.end()));
      })));
}

std::string Plan::describe_ends(const std::vector<Chain>& chains) const {
  return first_few(chains, [&](const Chain& chain) {
    return fmt::format("from {} to {}", quote(chain.front().start()), quote(chain.back().end()));
  });
}

std::string Plan::quote(Vec2 point) const {
  const double step = std::pow(10, std::floor(std::log10(usual_resolution * bounds_.diagonal())));
  const auto rounded = [&](double x) { return std::round(x / step) * step + 0.0; };
  return fmt::format("({:.12g}, {:.12g}){}{}", rounded(point.x), rounded(point.y),
                     reading_.unit_name.empty() ? "" : " ", reading_.unit_name);
}

std::string Plan::quote(double length) const {
  return fmt::format("{:.3g}{}{}", length, reading_.unit_name.empty() ? "" : " ",
                     reading_.unit_name);
}

}  // namespace denkai::client::dxf
