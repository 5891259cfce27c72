#include "core/post/overview.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/disjoint_sets.h"
#include "core/model/model.h"
#include "core/post/descriptions.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::post {
namespace {

using geometry::Box;
using geometry::Curve;
using geometry::Figure;
using geometry::Vec2;
using Label = Overview::Label;
using Marker = Overview::Marker;
using Kind = Overview::Outline::Kind;

constexpr std::size_t most_markers = 1000;
/// Chords to a full turn: fewer where there are so many arcs that each must be small.
constexpr double most_chords = 720;
constexpr double fewest_chords = 24;
constexpr double chords_in_all = 100'000;

/// Works in the device's own coordinates, and adds the origin to whatever it hands out.
class Surveyor {
 public:
  Surveyor(const v1::Problem& problem, const model::Model& model)
      : problem_(problem), model_(model), device_(model.device) {
    double turns = 1;
    for (const Figure& figure : device_.figures) {
      bounds_.push_back(figure.bounds());
      for (const auto& stroke : figure.strokes) turns += std::abs(stroke.curve.sweep()) / (2 * pi);
    }
    chords_per_radian_ = std::clamp(chords_in_all / turns, fewest_chords, most_chords) / (2 * pi);
  }

  Overview run() && {
    overview_ = describe(problem_, device_, model_.settings);
    for (int c = 0; c < problem_.coils_size(); ++c) {
      overview_.coils[c].resistance = device_.coils[c].resistance;
    }
    add_bodies();
    add_outlines();
    add_probes();
    if (device_.open) widen_window();
    overview_.window = {window_.low + device_.origin, window_.high + device_.origin};
    label_conditions();
    label_points();
    label_probes();
    label_bodies();
    label_other_pieces();
    add_markers();
    return std::move(overview_);
  }

 private:
  void trace(const Curve& curve, Overview::Path& path) const {
    const int chords = std::max<int>(std::ceil(std::abs(curve.sweep()) * chords_per_radian_), 1);
    if (path.empty()) path.push_back(curve.start() + device_.origin);
    for (int i = 1; i < chords; ++i) path.push_back(curve.at(1.0 * i / chords) + device_.origin);
    path.push_back(curve.end() + device_.origin);
  }

  [[nodiscard]] std::vector<Overview::Path> loops_of(const Figure& figure) const {
    std::vector<Overview::Path> loops;
    for (const geometry::Stroke& stroke : figure.strokes) {
      const Vec2 start = stroke.curve.start() + device_.origin;
      if (loops.empty() || distance(loops.back().back(), start) > device_.layout.tolerance) {
        loops.emplace_back();
      }
      trace(stroke.curve, loops.back());
    }
    return loops;
  }

  void add_bodies() {
    std::map<std::string, int> numbers;
    for (std::size_t f = 0; f < device_.figures.size(); ++f) {
      const Figure& figure = device_.figures[f];
      const model::Region& region = device_.regions[f];
      if (figure.kind == Figure::Kind::sheet) continue;
      Overview::Body& body = overview_.bodies.emplace_back(region.name, -1, loops_of(figure));
      if (figure.kind == Figure::Kind::hole) continue;
      const auto [entry, is_new] = numbers.emplace(region.material_name, numbers.size());
      if (is_new) overview_.materials.push_back({region.material_name, region.material});
      body.material = entry->second;
      if (region.mass > 0) {
        overview_.materials[body.material].skin_depth =
            std::sqrt(2 * device_.coefficients[f].smallest() / region.mass);
      }
      if (!region.windings.empty()) body.coil = region.windings.front().coil;
    }
  }

  [[nodiscard]] Kind kind_of(const geometry::Layout::Edge& edge) const {
    if (edge.on_axis) return Kind::axis;
    if (!edge.in_domain[0] || !edge.in_domain[1]) return Kind::wall;
    const bool sheet = std::ranges::any_of(edge.sources, [&](const geometry::Source& source) {
      return device_.figures[source.figure].kind == Figure::Kind::sheet;
    });
    return sheet ? Kind::sheet : Kind::interface;
  }

  /// The model adds one of its own, for a magnetic job's bare walls.
  [[nodiscard]] int given_condition_on(int face) const {
    const int condition = model_.conditions.of_face[face];
    return condition < problem_.conditions_size() ? condition : -1;
  }

  void add_outlines() {
    for (int e = 0; e < std::ssize(device_.layout.edges); ++e) {
      const geometry::Layout::Edge& edge = device_.layout.edges[e];
      if (edge.guide || (device_.is_open(geometry::face_of(e, 0)) && !edge.on_axis)) continue;
      if (!edge.on_axis) window_.add(edge.curve.bounds());
      const auto [lesser, greater] = std::minmax({given_condition_on(geometry::face_of(e, 0)),
                                                  given_condition_on(geometry::face_of(e, 1))});
      Overview::Outline outline{kind_of(edge), greater};
      trace(edge.curve, outline.points);
      overview_.outlines.push_back(outline);
      if (lesser < 0 || lesser == greater) continue;
      outline.condition = lesser;
      overview_.outlines.push_back(std::move(outline));
    }
    // Sheets on the axis can be all there is.
    if (window_.low.x > window_.high.x) window_ = Box{{}, {}}.grown(device_.size / 2);
  }

  void add_probes() {
    constexpr std::size_t most_stations = 500;
    for (const model::Output& output : model_.outputs.list) {
      Overview::Path points;
      int face = -1;
      if (const auto* probe = std::get_if<model::Probe>(&output.quantity)) points = {probe->point};
      if (const auto* profile = std::get_if<model::Profile>(&output.quantity)) {
        const auto& stations = profile->stations;
        const std::size_t stride = stations.size() / most_stations + 1;
        for (std::size_t i = 0; i + 1 < stations.size(); i += stride) {
          points.push_back(stations[i].point);
        }
        points.push_back(stations.back().point);
        face = stations.front().face;
      }
      if (points.empty() || output.name.empty()) continue;
      for (Vec2& point : points) {
        if (device_.open) window_.add(point);
        point += device_.origin;
      }
      if (face >= 0) probe_faces_[static_cast<int>(overview_.probes.size())] = face;
      overview_.probes.push_back({output.name, std::move(points), face >= 0});
    }
  }

  /// Adds the widest margin that keeps the window's corners inside the mesh.
  void widen_window() {
    const Box device = window_;
    const Vec2 size = device.high - device.low;
    const auto inside = [&](double x, double y) {
      return norm(device_.open->boundary.normalized({x, y})) < 0.995;
    };
    for (int percent = 40; percent >= 0; percent -= 2) {
      window_ = device.grown(std::max(size.x, size.y) * percent / 100);
      if (device_.axisymmetric) window_.low.x = std::max(window_.low.x, 0.0);
      const auto [low, high] = window_;
      if (inside(low.x, low.y) && inside(low.x, high.y) && inside(high.x, low.y) &&
          inside(high.x, high.y)) {
        return;
      }
    }
  }

  [[nodiscard]] bool shows_at(int figure, Vec2 p) const {
    const auto covers = [&](int f) {
      return bounds_[f].meets({p, p}) && device_.figures[f].contains(p);
    };
    for (int later = figure + 1; later < std::ssize(bounds_); ++later) {
      if (covers(later)) return false;
    }
    return covers(figure);
  }

  [[nodiscard]] double room_at(int figure, Vec2 p) const {
    double room = std::min(
        {p.x - window_.low.x, window_.high.x - p.x, p.y - window_.low.y, window_.high.y - p.y});
    for (const int e : device_.edges_at[figure]) {
      room = std::min(room, device_.layout.edges[e].curve.distance_to(p));
    }
    return room;
  }

  /// Without its place. Of windings that share a shape: the net current, or in an eddy job, where
  /// phases differ, the first one's at its own phase.
  [[nodiscard]] std::optional<Marker> marker_for(int figure) const {
    const model::Region& region = device_.regions[figure];
    double current = 0;
    for (const model::Winding& winding : region.windings) {
      if (!device_.harmonic())
        current += winding.turns * device_.coils[winding.coil].current.real();
      if (!device_.harmonic() || current != 0) continue;
      const model::Coil& coil = device_.coils[winding.coil];
      current = winding.turns * (coil.implicit ? std::copysign(1, coil.current.real())
                                               : overview_.coils[winding.coil].drive);
    }
    if (current != 0) {
      // With r to the right and z up, phi points into the page.
      const bool outward = (current > 0) != device_.axisymmetric;
      return Marker{outward ? Marker::Kind::out_of_page : Marker::Kind::into_page};
    }
    if (region.rest == Vec2{}) return std::nullopt;
    return Marker{.direction = unit(region.material.remanence)};
  }

  /// From the first few probes and profiles that lie within the domain.
  [[nodiscard]] double distance_to_probes(Vec2 p) const {
    constexpr std::size_t most_probes = 8;
    double least = Box::far;
    for (std::size_t i = 0; i < std::min(overview_.probes.size(), most_probes); ++i) {
      if (overview_.probes[i].along_boundary) continue;
      for (const Vec2 point : overview_.probes[i].points) {
        least = std::min(least, distance(point - device_.origin, p));
      }
    }
    return least;
  }

  /// The roomiest visible point of a figure that is well clear of probes, among a grid and points
  /// just off its edges.
  [[nodiscard]] std::optional<Label> heart_of(int figure) const {
    constexpr int cells = 15;
    constexpr std::size_t most_edges = 16;
    const Box& box = bounds_[figure];
    const Vec2 low{std::max(box.low.x, window_.low.x), std::max(box.low.y, window_.low.y)};
    const Vec2 high{std::min(box.high.x, window_.high.x), std::min(box.high.y, window_.high.y)};
    // Among equals, toward the left: the middle is where the rest of a device tends to be.
    const Vec2 aside{std::lerp(low.x, high.x, marker_for(figure) ? 0.5 : 0.17),
                     (low.y + high.y) / 2};
    std::optional<Label> best;
    double best_merit = device_.layout.tolerance;
    const auto consider = [&](Vec2 p) {
      const double room = room_at(figure, p) * (1 - 1e-3 * distance(p, aside) / box.diagonal());
      if (room <= best_merit || !shows_at(figure, p)) return;
      // A probe's own label needs some space too.
      const double apart = distance_to_probes(p);
      const double merit = std::min({room, room / 2 + apart / 12, apart / 2});
      if (merit <= best_merit) return;
      best = Label{.point = p, .room = room};
      best_merit = merit;
    };
    for (int j = 0; j < cells; ++j) {
      for (int i = 0; i < cells; ++i) {
        consider({std::lerp(low.x, high.x, (i + 0.5) / cells),
                  std::lerp(low.y, high.y, (j + 0.5) / cells)});
      }
    }
    const std::vector<int>& edges = device_.edges_at[figure];
    for (std::size_t i = 0; i < std::min(edges.size(), most_edges); ++i) {
      const Curve& curve = device_.layout.edges[edges[i]].curve;
      const Vec2 normal = box.diagonal() * unit(left_of(curve.velocity(0.5)));
      for (const double step : {1e-2, -1e-2, 1e-3, -1e-3, 1e-5, -1e-5}) {
        consider(curve.at(0.5) + step * normal);
      }
    }
    if (best) best->point += device_.origin;
    return best;
  }

  [[nodiscard]] bool is_labelled(Vec2 p) const {
    return std::ranges::any_of(overview_.labels, [&](const Label& label) {
      return distance(label.point, p) < 0.01 * window_.diagonal();
    });
  }

  /// A fraction of the way along a line, at which no label points yet. The middle is best.
  template <typename PointAt>
  [[nodiscard]] double free_fraction(const PointAt& point_at) const {
    for (const double fraction : {0.5, 0.75, 0.25, 0.9, 0.1}) {
      if (!is_labelled(point_at(fraction))) return fraction;
    }
    return 0.5;
  }

  /// A tie holds on the boundary that it names too, but its label belongs on its own.
  [[nodiscard]] static std::vector<int> own_faces(const model::Condition& condition) {
    if (condition.kind != model::Condition::Kind::tied || condition.stretches.empty()) {
      return condition.faces;
    }
    std::vector<int> faces(condition.stretches.size());
    std::ranges::transform(condition.stretches, faces.begin(), &model::Stretch::face);
    return faces;
  }

  /// The faces, in groups that touch no other.
  [[nodiscard]] std::map<int, std::vector<int>> pieces_of(const std::vector<int>& faces) const {
    const auto edge_at = [&](int face) { return &device_.layout.edges[geometry::edge_of(face)]; };
    DisjointSets joined(static_cast<int>(device_.layout.vertices.size()));
    for (const int face : faces) joined.join(edge_at(face)->from, edge_at(face)->to);
    std::map<int, std::vector<int>> pieces;
    for (const int face : faces) pieces[joined.find(edge_at(face)->from)].push_back(face);
    return pieces;
  }

  /// On the longest of a condition's faces, or within the metal body that it encloses.
  [[nodiscard]] Label spot_for(const std::vector<int>& faces) const {
    const int face = std::ranges::max(faces, {}, [&](int f) {
      const Curve& curve = device_.curve(f);
      // Among equals, the top one, seen from above.
      const double up = geometry::side_of(f) == 0 ? curve.velocity(0.5).x : -curve.velocity(0.5).x;
      return curve.length() + 1e-3 * curve.at(0.5).y + 1e-6 * up;
    });
    const Curve& curve = device_.curve(face);
    double where = curve.closed() ? 0.375 : 0.5;
    if (curve.straight() && curve.length() > 0.8 * window_.diagonal()) {
      where = curve.start().x < curve.end().x ? 0.8 : 0.2;  // clear of the device in the middle
    }
    const Vec2 left = unit(left_of(curve.velocity(where)));
    const Vec2 away = geometry::side_of(face) == 0 ? left : -left;
    const int behind = device_.layout.owner(geometry::twin_of(face));
    const auto is_bare_or_its = [&](int e) {
      const int own = model_.conditions.of_face[face];
      return std::ranges::all_of(std::array{0, 1}, [&](int side) {
        const int other = model_.conditions.of_face[geometry::face_of(e, side)];
        return other < 0 || other == own;
      });
    };
    if (behind >= 0 && device_.figures[behind].kind == Figure::Kind::hole &&
        std::ranges::all_of(device_.edges_at[behind], is_bare_or_its)) {
      if (const std::optional<Label> heart = heart_of(behind)) {
        return {.point = heart->point, .room = heart->room, .away = away};
      }
    }
    return {.point = curve.at(where) + device_.origin, .away = away};
  }

  [[nodiscard]] Label label_for(int condition, const std::vector<int>& faces) const {
    Label label = spot_for(faces);
    label.of = Label::Of::condition;
    label.text = model_.conditions.list[condition].name;
    label.condition = condition;
    return label;
  }

  void label_conditions() {
    for (int c = 0; c < std::min(problem_.conditions_size(), most_labels_of_a_kind); ++c) {
      const std::vector<int> faces = own_faces(model_.conditions.list[c]);
      if (!faces.empty()) overview_.labels.push_back(label_for(c, faces));
    }
  }

  /// Where a condition has a few separate pieces, names those that have no label of any kind.
  void label_other_pieces() {
    for (int c = 0; c < std::min(problem_.conditions_size(), most_labels_of_a_kind); ++c) {
      const auto pieces = pieces_of(own_faces(model_.conditions.list[c]));
      if (pieces.size() < 2 || pieces.size() > most_labelled_pieces) continue;
      for (const auto& [vertex, faces] : pieces) {
        Label label = label_for(c, faces);
        label.repeated = true;
        if (!is_labelled(label.point)) overview_.labels.push_back(std::move(label));
      }
    }
  }

  void label_points() {
    for (int p = 0; p < std::min(problem_.points_size(), most_labels_of_a_kind); ++p) {
      const v1::PointCondition& given = problem_.points(p);
      overview_.labels.push_back({.of = Label::Of::condition,
                                  .text = given.name(),
                                  .point = {given.at().x(), given.at().y()}});
    }
  }

  void label_probes() {
    for (int p = 0; p < std::min<int>(overview_.probes.size(), most_labels_of_a_kind); ++p) {
      const Overview::Path& points = overview_.probes[p].points;
      Label label{.of = Label::Of::output, .text = overview_.probes[p].name, .point = points[0]};
      if (points.size() > 1) {
        const auto chord_at = [&](double fraction) {
          const double place = fraction * static_cast<double>(points.size() - 1);
          const auto i = static_cast<std::size_t>(place);
          return std::pair{lerp(points[i], points[i + 1], place - std::floor(place)),
                           points[i + 1] - points[i]};
        };
        const auto [point, along] =
            chord_at(free_fraction([&](double fraction) { return chord_at(fraction).first; }));
        label.point = point;
        if (along != Vec2{}) label.away = unit(left_of(along));
        if (const auto face = probe_faces_.find(p); face != probe_faces_.end()) {
          // It goes on the side that the profile reads.
          const Curve& first = device_.curve(face->second);
          const Vec2 forward = first.velocity(first.nearest(points[0] - device_.origin));
          const bool backward = dot(forward, points[1] - points[0]) < 0;
          if (backward != (geometry::side_of(face->second) == 1)) label.away = -label.away;
        }
      }
      overview_.labels.push_back(std::move(label));
    }
  }

  [[nodiscard]] std::string turns_of(int figure) const {
    std::string text;
    for (const model::Winding& winding : device_.regions[figure].windings) {
      if (device_.coils[winding.coil].implicit) continue;
      const std::string count = fmt::format("{:.4g}", std::abs(winding.turns));
      text += fmt::format("{} {}{} turn{} of {}", text.empty() ? ":" : ",",
                          winding.turns < 0 ? "−" : "", count, count == "1" ? "" : "s",
                          device_.coils[winding.coil].name);
    }
    return text;
  }

  void label_bodies() {
    int count = 0;
    std::map<std::string, std::size_t> uses;
    for (int f = 0; f < std::ssize(device_.figures) && count < most_labels_of_a_kind; ++f) {
      std::string text = caption_of(device_.regions[f], problem_);
      if (text.empty() && !device_.regions[f].windings.empty()) text = device_.regions[f].name;
      if (text.empty() || device_.edges_at[f].empty()) continue;
      if (device_.regions[f].windings.empty() && ++uses[text] > most_labelled_pieces) continue;
      ++count;
      std::optional<Label> label;
      if (device_.figures[f].kind == Figure::Kind::sheet) {
        const Curve& curve = device_.layout.edges[device_.edges_at[f].front()].curve;
        const auto point_at = [&](double t) { return curve.at(t) + device_.origin; };
        const double where = free_fraction(point_at);
        label = Label{.point = point_at(where), .away = unit(left_of(curve.velocity(where)))};
      } else {
        label = heart_of(f);
      }
      if (!label) continue;
      label->text = text;
      label->detail = turns_of(f);
      if (const std::optional<Marker> marker = marker_for(f)) {
        // The marker has the room, and the text goes beside it.
        label->room = 0;
        const Vec2 across = left_of(marker->direction);
        if (across != Vec2{}) label->away = across.x + across.y < 0 ? -across : across;
      }
      overview_.labels.push_back(*label);
    }
  }

  void add_markers() {
    std::vector<Marker>& markers = overview_.markers;
    for (int f = 0; f < std::ssize(device_.figures) && markers.size() < most_markers; ++f) {
      const std::optional<Marker> marker = marker_for(f);
      if (!marker || device_.figures[f].kind != Figure::Kind::area) continue;
      if (const std::optional<Label> heart = heart_of(f)) {
        markers.push_back({marker->kind, heart->point, heart->room, marker->direction});
      }
    }
  }

  const v1::Problem& problem_;
  const model::Model& model_;
  const model::Device& device_;
  std::vector<Box> bounds_;
  /// For each probe that is a profile along a boundary, the face on which it starts.
  std::map<int, int> probe_faces_;
  double chords_per_radian_ = 0;
  Box window_;
  Overview overview_;
};

}  // namespace

Overview make_overview(const v1::Problem& problem, const model::Model& model) {
  return Surveyor(problem, model).run();
}

}  // namespace denkai::post
