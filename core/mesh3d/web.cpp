#include "core/mesh3d/web.h"

#include <numbers>
#include <queue>
#include <utility>

#include "core/geometry/polyhedron.h"
#include "core/mesh3d/lengths.h"

namespace denkai::mesh3d {
namespace {

/// Of the length that is wanted: edges are split past the one, and collapsed below the other.
constexpr double longest = 1.4;
constexpr double shortest = 0.68;
/// Of the angle between a triangle's normal and its surface's.
constexpr double least_cosine = 0.8;
constexpr double fair_quality = 0.3;
constexpr int most_passes = 60;
constexpr int rounds = 3;
constexpr int most_partings = 6;

}  // namespace

Web::Web(const model3d::Assembly& assembly, const Framework& framework)
    : assembly_(&assembly), framework_(&framework) {
  for (const Vec3 p : framework.points) nodes_.push_back({p});
  for (int panel = 0; panel < std::ssize(framework.panels); ++panel) {
    for (const Corners& corners : framework.panels[panel].triangles) {
      for (const int node : corners) nodes_[node].cells.push_back(std::ssize(cells_));
      cells_.push_back({corners, panel});
    }
  }
  for (const int tip : framework.tips) nodes_[tip].held = true;
  for (const Framework::Bar& bar : framework.bars) {
    std::vector<Station>& stations = stations_.emplace_back();
    std::vector<double>& runs = runs_.emplace_back(1, 0.0);
    for (int k = 0; k <= bar.edges(); ++k) {
      if (k > 0)
        runs.push_back(runs.back() + distance(point(bar.nodes[k - 1]), point(bar.nodes[k])));
      Node& node = nodes_[bar.nodes[k]];
      if (bar.straight && k > 0 && k < bar.edges() && node.cells.empty()) continue;
      node.held = true;
      node.panels.insert(node.panels.end(), bar.panels.begin(), bar.panels.end());
      std::ranges::sort(node.panels);
      if (k > 0) seams_.insert(std::minmax(stations.back().node, bar.nodes[k]));
      stations.push_back({1.0 * k, bar.nodes[k]});
    }
  }
  // Panels that touch at a node alone.
  for (Node& node : nodes_) {
    for (const int cell : node.cells) {
      node.held = node.held || cells_[cell].panel != cells_[node.cells[0]].panel;
    }
  }
}

geometry::Surface Web::surface(int panel) const {
  return assembly_->surface(framework_->panels[panel].face.sources.front());
}

Vec3 Web::onto(int panel, Vec3 p) const {
  const geometry::Surface on = surface(panel);
  const geometry::Placement& placement = on.solid->placement();
  return placement(on.solid->form().polyhedron->foot_of(on.patch, placement.undo(p)).point);
}

double Web::stretch(int a, int b) const {
  return 2 * distance(point(a), point(b)) / (nodes_[a].length + nodes_[b].length);
}

std::vector<int> Web::neighbours(int node) const {
  std::vector<int> found;
  for (const int cell : nodes_[node].cells) {
    for (const int other : cells_[cell].nodes) {
      if (other != node) found.push_back(other);
    }
  }
  std::ranges::sort(found);
  found.erase(std::ranges::unique(found).begin(), found.end());
  return found;
}

std::vector<int> Web::cells_on(int a, int b) const {
  if (nodes_[a].cells.size() > nodes_[b].cells.size()) std::swap(a, b);
  std::vector<int> found;
  for (const int cell : nodes_[a].cells) {
    if (std::ranges::count(cells_[cell].nodes, b) > 0) found.push_back(cell);
  }
  return found;
}

/// A chord between two nodes of another panel may lie in that, or be its edge as well.
bool Web::is_barred(int a, int b, int panel) const {
  return std::ranges::any_of(nodes_[a].panels, [&](int other) {
    return other != panel && std::ranges::binary_search(nodes_[b].panels, other);
  });
}

/// 1 if it is equilateral.
double Web::quality(const Corners& corners) const {
  const Vec3 a = point(corners[1]) - point(corners[0]);
  const Vec3 b = point(corners[2]) - point(corners[0]);
  return 2 * std::numbers::sqrt3 * norm(cross(a, b)) / (dot(a, a) + dot(b, b) + dot(a - b, a - b));
}

bool Web::lies_flat(const Corners& corners, int panel) const {
  const geometry::Triangle own{{point(corners[0]), point(corners[1]), point(corners[2])}};
  const Vec3 normal = surface(panel).level(own.at(geometry::Triangle::middle)).normal;
  return dot(unit(own.vector_area()), normal) > least_cosine;
}

double Web::parameter_between(int bar, const Station& from, const Station& to, double share) const {
  const std::vector<double>& runs = runs_[bar];
  const auto run_to = [&](double t) {
    const auto k = std::min(static_cast<std::size_t>(t), runs.size() - 2);
    return std::lerp(runs[k], runs[k + 1], t - static_cast<double>(k));
  };
  const double run = std::lerp(run_to(from.t), run_to(to.t), share);
  const auto k = std::upper_bound(runs.begin() + 1, runs.end() - 1, run) - runs.begin() - 1;
  return static_cast<double>(k) + (run - runs[k]) / (runs[k + 1] - runs[k]);
}

Vec3 Web::point_between(int bar, const Station& from, const Station& to, double share) const {
  const Framework::Bar& own = framework_->bars[bar];
  return own.straight ? lerp(point(from.node), point(to.node), share)
                      : framework_->point_on(own, parameter_between(bar, from, to, share));
}

/// Going by how far it strays from its chord.
double Web::turn_between(int bar, const Station& from, const Station& to) const {
  const geometry::Parabola chord{point(from.node), point(to.node)};
  double most = 0;
  for (const double share : {0.25, 0.5, 0.75}) {
    const Vec3 p = point_between(bar, from, to, share);
    most = std::max(most, 2 * distance(p, chord.nearest(p)) / (share * (1 - share)));
  }
  return most / distance(chord.from, chord.to);
}

void Web::measure(int node) {
  Node& own = nodes_[node];
  own.length = length_at_(own.point);
  for (int last = -1; const int cell : own.cells) {
    if (std::exchange(last, cells_[cell].panel) == cells_[cell].panel) continue;
    const geometry::Surface on = surface(last);
    const double bend =
        std::max(on.solid->bend_at(on.patch, own.point), 0.1 * on.solid->patch(on.patch).bend);
    own.length = std::min(own.length, turn_ * bend);
  }
}

/// Lets lengths grow no faster along the edges than they do in space.
void Web::grade() {
  std::priority_queue<std::pair<double, int>> pending;
  for (int node = 0; node < size(); ++node) {
    if (!nodes_[node].cells.empty()) pending.emplace(-nodes_[node].length, node);
  }
  while (!pending.empty()) {
    const auto [rank, node] = pending.top();
    pending.pop();
    if (-rank > nodes_[node].length) continue;
    for (const int other : neighbours(node)) {
      const double length = -rank + Lengths::growth * distance(point(node), point(other));
      if (length >= nodes_[other].length) continue;
      nodes_[other].length = length;
      pending.emplace(-length, other);
    }
  }
}

int Web::split(int a, int b, Vec3 p) {
  const int node = size();
  nodes_.push_back({p});
  for (const int cell : cells_on(a, b)) {
    const int added = static_cast<int>(cells_.size());
    Cell other = cells_[cell];
    std::ranges::replace(cells_[cell].nodes, b, node);
    std::ranges::replace(other.nodes, a, node);
    cells_.push_back(other);
    std::erase(nodes_[b].cells, cell);
    nodes_[node].cells.push_back(cell);
    for (const int corner : other.nodes) nodes_[corner].cells.push_back(added);
  }
  measure(node);
  for (const int end : {a, b}) {
    nodes_[node].length = std::min(nodes_[node].length,
                                   nodes_[end].length + Lengths::growth * distance(p, point(end)));
  }
  return node;
}

Web::Station Web::split(int bar, const Station& from, const Station& to, double share) {
  const int node = split(from.node, to.node, point_between(bar, from, to, share));
  nodes_[node].held = true;
  nodes_[node].panels = framework_->bars[bar].panels;
  seams_.erase(std::minmax(from.node, to.node));
  seams_.insert({{from.node, node}, {to.node, node}});
  return {parameter_between(bar, from, to, share), node};
}

int Web::pin(int bar, Vec3 p) {
  std::vector<Station>& own = stations_[bar];
  const Station from = own.end()[-2];
  const double share =
      distance(point(from.node), p) / distance(point(from.node), point(own.back().node));
  const Station added = split(bar, from, own.back(), share);
  own.insert(own.end() - 1, added);
  return added.node;
}

/// A node on a bar goes only along that, and so leaves a seam between its two neighbours there.
bool Web::collapse(int node, int onto) {
  const std::vector<int> gone = cells_on(node, onto);
  const std::vector<int> theirs = neighbours(onto);
  const auto is_apex = [&](int other) {
    return std::ranges::any_of(
        gone, [&](int cell) { return std::ranges::count(cells_[cell].nodes, other) > 0; });
  };
  double reach = longest;
  for (const int other : neighbours(node)) reach = std::max(reach, 1.05 * stretch(node, other));
  for (const int other : neighbours(node)) {
    if (other == onto || is_apex(other)) continue;
    if (std::ranges::binary_search(theirs, other) || stretch(onto, other) > reach) return false;
    if (!is_seam(node, other) && is_barred(onto, other, cells_[cells_on(node, other)[0]].panel)) {
      return false;
    }
  }
  double least = fair_quality;
  for (const int cell : nodes_[node].cells)
    least = std::min(least, quality(cells_[cell].nodes) / 2);
  for (const int cell : nodes_[node].cells) {
    if (std::ranges::count(gone, cell) > 0) continue;
    Corners corners = cells_[cell].nodes;
    std::ranges::replace(corners, node, onto);
    if (!(quality(corners) > least) || !lies_flat(corners, cells_[cell].panel)) return false;
  }
  for (const int cell : gone) {
    for (const int corner : cells_[cell].nodes) std::erase(nodes_[corner].cells, cell);
    cells_[cell].panel = -1;
  }
  for (const int cell : std::exchange(nodes_[node].cells, {})) {
    std::ranges::replace(cells_[cell].nodes, node, onto);
    nodes_[onto].cells.push_back(cell);
  }
  return true;
}

/// By Delaunay's rule.
bool Web::flip(int cell, int k) {
  const int panel = cells_[cell].panel;
  const int a = cells_[cell].nodes[k];
  const int b = cells_[cell].nodes[(k + 1) % 3];
  const int c = cells_[cell].nodes[(k + 2) % 3];
  if (a > b || (nodes_[a].held && nodes_[b].held && is_seam(a, b))) return false;
  const std::vector<int> both = cells_on(a, b);
  if (both.size() != 2) return false;
  const int other = both[0] + both[1] - cell;
  const Corners& theirs = cells_[other].nodes;
  const int d = theirs[0] + theirs[1] + theirs[2] - a - b;
  const auto angle_at = [&](int apex) {
    return angle_between(point(a) - point(apex), point(b) - point(apex));
  };
  if (angle_at(c) + angle_at(d) < std::numbers::pi + 1e-6 || c == d || !cells_on(c, d).empty() ||
      is_barred(c, d, panel) || !lies_flat({c, a, d}, panel) || !lies_flat({d, b, c}, panel)) {
    return false;
  }
  cells_[cell].nodes = {c, a, d};
  cells_[other].nodes = {d, b, c};
  std::erase(nodes_[a].cells, other);
  std::erase(nodes_[b].cells, cell);
  nodes_[c].cells.push_back(other);
  nodes_[d].cells.push_back(cell);
  return true;
}

int Web::pieces_for(int bar, const Station& from, const Station& to) const {
  const Framework::Bar& own = framework_->bars[bar];
  if (framework_->is_shared(own)) return 1;
  const double length = distance(point(from.node), point(to.node));
  double pieces =
      std::max(stretch(from.node, to.node), length / length_at_(point_between(bar, from, to)));
  // A polygon's corners cannot be straightened out.
  const bool quadratic = own.bulges[static_cast<int>(from.t)] != Vec3{};
  if (!own.straight && to.t - from.t > (quadratic ? 0.05 : 1.5)) {
    pieces = std::max(pieces, std::min(turn_between(bar, from, to) / turn_, 4.0));
  }
  return static_cast<int>(std::ceil(std::min(pieces, 1e6) - 0.05));
}

int Web::thin_bars() {
  int changes = 0;
  for (int bar = 0; bar < std::ssize(stations_); ++bar) {
    const Framework::Bar& own = framework_->bars[bar];
    // Two curves may share both ends.
    const int fewest = own.straight ? 1 : own.nodes.front() == own.nodes.back() ? 4 : 2;
    const std::vector<Station> old = std::exchange(stations_[bar], {});
    std::vector<Station>& kept = stations_[bar] = {old.front()};
    for (int k = 1, count = static_cast<int>(old.size()) - 1; k < std::ssize(old); ++k) {
      const int node = old[k].node;
      if (k + 1 < std::ssize(old) && count > fewest && node < std::ssize(framework_->points) &&
          pieces_for(bar, kept.back(), old[k + 1]) <= 1 &&
          (collapse(node, kept.back().node) || collapse(node, old[k + 1].node))) {
        seams_.erase(std::minmax(kept.back().node, node));
        seams_.erase(std::minmax(node, old[++k].node));
        seams_.insert(std::minmax(kept.back().node, old[k].node));
        --count;
        ++changes;
      }
      kept.push_back(old[k]);
    }
  }
  return changes;
}

/// No two beside each other in one pass, so that all grow alike.
int Web::thin_cells() {
  int changes = 0;
  std::vector<bool> spared(nodes_.size());
  for (int node = 0; node < size(); ++node) {
    if (nodes_[node].held || nodes_[node].cells.empty() || spared[node]) continue;
    std::vector<int> round = neighbours(node);
    std::ranges::stable_sort(round, {}, [&](int other) { return stretch(node, other); });
    for (const int other : round) {
      if (stretch(node, other) >= shortest) break;
      if (!collapse(node, other)) continue;
      for (const int near : round) spared[near] = true;
      ++changes;
      break;
    }
  }
  return changes;
}

int Web::divide_bars() {
  int changes = 0;
  for (int bar = 0; bar < std::ssize(stations_); ++bar) {
    const std::vector<Station> old = std::exchange(stations_[bar], {});
    std::vector<Station>& made = stations_[bar] = {old.front()};
    const int fewest = old.size() == 2 && !framework_->bars[bar].straight ? 2 : 1;
    for (std::size_t k = 1; k < old.size(); ++k) {
      if (const int pieces = std::max(pieces_for(bar, old[k - 1], old[k]), fewest); pieces > 1) {
        made.push_back(split(bar, old[k - 1], old[k], std::floor(pieces / 2.0) / pieces));
        ++changes;
      }
      made.push_back(old[k]);
    }
  }
  return changes;
}

/// The longest first.
int Web::divide_cells() {
  std::vector<std::tuple<double, int, int, int>> wanted;
  for (const auto& [corners, panel] : cells_) {
    for (int k = 0; k < 3 && panel >= 0; ++k) {
      const int a = corners[k];
      const int b = corners[(k + 1) % 3];
      if (a < b && (stretch(a, b) > longest || is_barred(a, b, panel)) && !is_seam(a, b)) {
        wanted.emplace_back(-distance(point(a), point(b)), a, b, panel);
      }
    }
  }
  std::ranges::sort(wanted);
  int changes = 0;
  for (const auto& [rank, a, b, panel] : wanted) {
    // Beside a seam that must stay long, there would be no end to it.
    const auto is_crowded = [&, from = a, to = b](int cell) {
      const Corners& own = cells_[cell].nodes;
      const int apex = own[0] + own[1] + own[2] - from - to;
      const double length = distance(point(from), point(to));
      return std::ranges::any_of(std::array{from, to}, [&](int end) {
        return is_seam(end, apex) && distance(point(end), point(apex)) > length;
      });
    };
    if (!is_barred(a, b, panel) && std::ranges::any_of(cells_on(a, b), is_crowded)) continue;
    split(a, b, onto(panel, lerp(point(a), point(b), 0.5)));
    ++changes;
  }
  return changes;
}

/// Where a node lies about as near to an edge as that strays from its curve, their chords might
/// cross.
int Web::part_close_bars() {
  std::vector<Box3Tree::Item> items;
  for (const std::vector<Station>& own : stations_) {
    for (const auto [t, node] : own) items.push_back({{point(node), point(node)}, 0, node});
  }
  const Box3Tree tree(std::move(items));
  int changes = 0;
  for (int bar = 0; bar < std::ssize(stations_); ++bar) {
    std::vector<Station>& own = stations_[bar];
    for (std::size_t k = 1; k < own.size() && !framework_->bars[bar].straight; ++k) {
      const geometry::Parabola chord{point(own[k - 1].node), point(own[k].node)};
      const double length = distance(chord.from, chord.to);
      const double sagitta = turn_between(bar, own[k - 1], own[k]) * length / 8;
      double share = 0;
      const auto crowds = [&](int node) {
        const Vec3 foot = chord.nearest(point(node));
        share = distance(chord.from, foot) / length;
        return std::min(share, 1 - share) > 0.02 &&
               distance(point(node), foot) < 8 * share * (1 - share) * sagitta;
      };
      if (!tree.find(chord.bounds().grown(2 * sagitta), crowds)) continue;
      const Station added = split(bar, own[k - 1], own[k], share);
      own.insert(own.begin() + static_cast<std::ptrdiff_t>(k++), added);
      ++changes;
    }
  }
  return changes;
}

int Web::flip_cells() {
  int changes = 0;
  for (int cell = 0; cell < std::ssize(cells_); ++cell) {
    for (int k = 0; k < 3 && cells_[cell].panel >= 0; ++k) changes += flip(cell, k) ? 1 : 0;
  }
  return changes;
}

/// Moves each free node to the mean of its neighbours, if its worst triangle gains.
void Web::relax() {
  for (int node = 0; node < size(); ++node) {
    Node& own = nodes_[node];
    if (own.held || own.cells.empty()) continue;
    const int panel = cells_[own.cells[0]].panel;
    const auto worst = [&] {
      double least = 1;
      for (const int cell : own.cells) least = std::min(least, quality(cells_[cell].nodes));
      return least;
    };
    const std::vector<int> round = neighbours(node);
    Vec3 mean;
    for (const int other : round) mean += point(other) / static_cast<double>(round.size());
    const double before = worst();
    const Vec3 old = std::exchange(own.point, onto(panel, mean));
    const auto is_flat = [&](int cell) { return lies_flat(cells_[cell].nodes, panel); };
    if (!(worst() > before) || !std::ranges::all_of(own.cells, is_flat)) own.point = old;
  }
}

void Web::fit(const LengthAt& length_at, double turn) {
  length_at_ = length_at;
  turn_ = turn;
  const auto repeat = [&](int most, const auto& pass) {
    for (int count = 0; count < most && pass() > 0; ++count) {
      for (int sweep = 0; sweep < 4 && flip_cells() > 0;) ++sweep;
    }
  };
  for (int round = 0; round < (cells_.empty() ? 1 : rounds); ++round) {
    for (int node = 0; node < size(); ++node) {
      if (nodes_[node].held || !nodes_[node].cells.empty()) measure(node);
    }
    grade();
    repeat(most_passes, [&] { return (round == 0 ? thin_bars() : 0) + thin_cells(); });
    repeat(most_passes, [&] { return divide_bars() + divide_cells(); });
    if (round == 0) repeat(most_partings, [&] { return part_close_bars(); });
    for (int sweep = 0; sweep < 2; ++sweep) {
      relax();
      flip_cells();
    }
  }
  length_at_ = [](Vec3 /*p*/) { return geometry::Box::far; };
}

}  // namespace denkai::mesh3d
