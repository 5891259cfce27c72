#include "client/draw/solid_image.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <map>

#include "core/post/descriptions.h"
#include "core/post/facets.h"

namespace denkai::client {
namespace {

using geometry::Box3;
using geometry::Solid;
using geometry::Vec3;
using post::Facet;
using Label = post::Overview::Label;

constexpr Vec2 largest_frame{720, 540};
/// Along each side of a pixel.
constexpr int samples = 2;
/// Which solids a facet lies between is asked this many samples apart, and between where it
/// changes.
constexpr int stride = 8;

int first_solid(const post::Scenery& scenery) { return scenery.assembly.unbounded() ? 1 : 0; }

Vec3 channels_of(Colour colour) {
  return Vec3{1.0 * colour.red, 1.0 * colour.green, 1.0 * colour.blue} / 255;
}

class Renderer {
 public:
  Renderer(const post::Scenery& scenery, Vec2 corner)
      : scenery_(scenery), solids_(scenery.assembly.solids), clear_(solids_.size(), true) {
    fit_frame(corner);
    for (int s = first_solid(scenery); s < std::ssize(solids_); ++s) clear_[s] = is_clear(s);
  }

  SolidImage run() && {
    for (const bool clear : {false, true}) {
      clear_pass_ = clear;
      for (int s = first_solid(scenery_); s < std::ssize(solids_); ++s) add_solid(s);
    }
    image_.bitmap = develop();
    add_labels();
    return std::move(image_);
  }

 private:
  /// Whose surface shows.
  struct Look {
    int solid = -1;
    int condition = -1;

    friend auto operator<=>(const Look&, const Look&) = default;
  };

  struct Sample {
    /// Of the nearest opaque surface.
    float depth = -std::numeric_limits<float>::infinity();
    std::array<float, 3> colour{1, 1, 1};
    /// These change from one sample to the next where an edge lies between them.
    std::uint16_t opaque_patch = 0;
    std::uint16_t clear_patches = 0;
    /// What a label here would name.
    Look subject;
  };

  [[nodiscard]] Vec2 flat(Vec3 user) const {
    return (view_ * (user - scenery_.assembly.origin)).xy();
  }

  void fit_frame(Vec2 corner) {
    image_.overview = scenery_.overview;
    Box& window = image_.overview.window;
    for (int s = first_solid(scenery_); s < std::ssize(solids_); ++s) {
      const Box3 seen = seen_bounds(s);
      window.add(Box{seen.low.xy(), seen.high.xy()});
    }
    for (const auto& [name, points] : scenery_.probes) {
      post::Overview::Probe& probe =
          image_.overview.probes.emplace_back(post::Overview::Probe{name});
      for (const Vec3 point : points) window.add(probe.points.emplace_back(flat(point)));
    }
    image_.frame = Frame::fit(window.grown(0.06 * window.diagonal()), corner, 0, largest_frame);
    for (int axis = 0; axis < 3; ++axis) image_.axes[axis] = view_.transposed()[axis].xy();
    fine_ = {image_.frame.window, {{}, samples * pixel_density * image_.frame.size()}};
    width_ = static_cast<int>(std::lround(fine_.size().x));
    height_ = static_cast<int>(std::lround(fine_.size().y));
    samples_.resize(static_cast<std::size_t>(width_) * height_);
  }

  [[nodiscard]] Box3 seen_bounds(int s) const {
    const geometry::Placement& placement = solids_[s].placement();
    // The copy does not own the form.
    const std::shared_ptr<const geometry::Form> form(std::shared_ptr<void>(), &solids_[s].form());
    return Solid(form, {view_ * placement.turn, view_ * placement.move}).bounds();
  }

  [[nodiscard]] bool is_clear(int s) const {
    const std::string& material = scenery_.assembly.regions[s].material_name;
    const bool empty = (material == "vacuum" || material == "air") && !solids_[s].is_sheet();
    return (empty && scenery_.bodies[s].coil < 0) ||
           std::ranges::any_of(solids_, [&](const Solid& other) {
             return post::encloses(solids_[s].bounds(), other.bounds());
           });
  }

  /// Those of the candidates, other than `s`, that may reach into the box.
  [[nodiscard]] std::vector<int> near(const Box3& box, std::vector<int> candidates, int s) const {
    const Box3 reach = box.grown(2 * nudge_);
    std::erase_if(candidates, [&](int c) { return c == s || !solids_[c].bounds().meets(reach); });
    return candidates;
  }

  void add_solid(int s) {
    std::vector<int> all;
    for (int other = std::ssize(solids_) - 1; other >= first_solid(scenery_); --other)
      all.push_back(other);
    const std::vector<int> neighbours = near(solids_[s].bounds(), std::move(all), s);
    const double across = solids_[s].bounds().diagonal() * fine_.scale().x;
    for (const Facet& facet : post::facets_of(solids_[s], std::clamp(across / 8, 16.0, 200.0))) {
      Box3 box;
      for (const auto& side : facet.sides) box.add(side[0]);
      add_facet(facet, s, near(box, neighbours, s));
    }
  }

  /// `others` descend.
  [[nodiscard]] Look look_at(Vec3 point, const Facet& facet, int s,
                             const std::vector<int>& others) const {
    const auto owner = [&](double side) {
      const Vec3 beside = point + side * nudge_ * facet.normal;
      const auto found =
          std::ranges::find_if(others, [&](int o) { return solids_[o].contains(beside); });
      return found == others.end() ? first_solid(scenery_) - 1 : *found;
    };
    const model3d::Assembly& assembly = scenery_.assembly;
    const Look own{s, scenery_.bodies[s].conditions[facet.patch]};
    const int inside = owner(-1);
    const int outside = owner(1);
    if (solids_[s].is_sheet()) {
      const bool shows =
          (assembly.fills(inside) || assembly.fills(outside)) && (inside < s || inside != outside);
      return shows ? own : Look{};
    }
    const bool is_void = scenery_.bodies[s].material < 0;
    if (inside > s || outside > s || (is_void && !assembly.fills(outside))) return {};
    const bool hollows =
        (is_void || clear_[s]) && own.condition < 0 && outside >= 0 && !clear_[outside];
    return hollows ? Look{outside} : own;
  }

  void add_facet(const Facet& facet, int s, const std::vector<int>& others) {
    const Vec3 normal = view_ * facet.normal;
    if (std::abs(normal.z) < 1e-9) return;
    std::vector<std::pair<int, double>> crossings;
    for (const auto& [from, to] : facet.sides) {
      const Vec2 a = fine_.place((view_ * from).xy());
      const Vec2 b = fine_.place((view_ * to).xy());
      const auto row = [&](double y) -> int { return std::clamp<double>(y + 0.5, 0, height_); };
      for (int y = row(std::min(a.y, b.y)); y < row(std::max(a.y, b.y)); ++y) {
        crossings.emplace_back(y, std::lerp(a.x, b.x, (y + 0.5 - a.y) / (b.y - a.y)));
      }
    }
    std::ranges::sort(crossings);
    // The edges between many facets would blacken it.
    const int patch = solids_[s].patch(facet.patch).is_facet ? -1 : facet.patch;
    const double offset = dot(facet.normal, facet.sides[0][0]);
    const auto column = [&](double x) -> int { return std::clamp<double>(x + 0.5, 0, width_); };
    for (std::size_t i = 0; i + 1 < crossings.size(); i += 2) {
      const int y = crossings[i].first;
      const auto seen = [&](int x) {
        const Vec2 p{fine_.window.low.x + (x + 0.5) / fine_.scale().x,
                     fine_.window.high.y - (y + 0.5) / fine_.scale().y};
        return lifted(p, (offset - dot(normal.xy(), p)) / normal.z);
      };
      const auto look = [&](int x) { return look_at(seen(x) * view_, facet, s, others); };
      const int end = column(crossings[i + 1].second);
      for (int first = column(crossings[i].second); first < end; first += stride) {
        const int last = std::min(first + stride, end) - 1;
        const Look common = look(first);
        const bool uniform = common == look(last);
        for (int x = first; x <= last; ++x) {
          shade(samples_[y * width_ + x], uniform ? common : look(x), seen(x).z, normal,
                static_cast<std::uint16_t>(7919 * s + 131 * patch + 1));
        }
      }
    }
  }

  void shade(Sample& sample, Look look, double depth, Vec3 normal, std::uint16_t patch) const {
    if (look.solid < 0 || clear_[look.solid] != clear_pass_) return;
    // A sheet shows on a wall that it lies on.
    if (solids_[look.solid].is_sheet()) depth += 1e-4 * scenery_.assembly.size;
    if (depth <= sample.depth) return;
    const Vec3 own = channels_of(look.condition < 0 ? body_colour(scenery_.bodies[look.solid])
                                                    : condition_colour(look.condition));
    if (clear_pass_) {
      // Darker where it is seen edge-on, which rounds it.
      const double strength =
          (look.condition < 0 ? 0.35 : 0.12) * (1 + 2.5 * std::pow(1 - std::abs(normal.z), 2));
      for (int k = 0; k < 3; ++k)
        sample.colour[k] *= static_cast<float>(std::lerp(1, own[k], strength));
      sample.clear_patches += patch;
      if (sample.opaque_patch == 0) sample.subject = std::max(sample.subject, look);
      return;
    }
    const double lit = std::max(dot(normal.z < 0 ? -normal : normal, Vec3{-0.3, 0.55, 0.78}), 0.0);
    for (int k = 0; k < 3; ++k) sample.colour[k] = static_cast<float>((0.58 + 0.45 * lit) * own[k]);
    sample.depth = static_cast<float>(depth);
    sample.opaque_patch = patch;
    sample.subject = look;
  }

  /// From 0 to 1.
  [[nodiscard]] double inkiness(int x, int y) const {
    const Sample& here = samples_[y * width_ + x];
    double most = 0;
    for (const auto& [right, down] : {std::pair(1, 0), {-1, 0}, {0, 1}, {0, -1}}) {
      const Sample& next = samples_[std::clamp(y + down, 0, height_ - 1) * width_ +
                                    std::clamp(x + right, 0, width_ - 1)];
      const bool steps = std::abs(next.depth - here.depth) > 0.02 * scenery_.assembly.size;
      if (next.opaque_patch != here.opaque_patch || steps) return 0.9;
      if (next.clear_patches != here.clear_patches) most = 0.55;
    }
    return most;
  }

  [[nodiscard]] Bitmap develop() const {
    Bitmap bitmap{width_ / samples, height_ / samples, {}};
    for (int row = 0; row < bitmap.height; ++row) {
      for (int column = 0; column < bitmap.width; ++column) {
        Vec3 sum;
        for (int k = 0; k < samples * samples; ++k) {
          const int x = samples * column + k % samples;
          const int y = samples * row + k / samples;
          const auto [red, green, blue] = samples_[y * width_ + x].colour;
          sum += lerp(Vec3{red, green, blue}, channels_of(ink), inkiness(x, y));
        }
        const auto byte = [&](int k) {
          return static_cast<std::uint8_t>(std::min(255 * sum[k] / (samples * samples), 255.0));
        };
        bitmap.pixels.push_back({byte(0), byte(1), byte(2)});
      }
    }
    return bitmap;
  }

  /// For each condition and each solid: the middle of the largest square that shows it alone.
  [[nodiscard]] std::map<Look, Label> find_hearts() const {
    std::map<Look, Label> hearts;
    std::vector<int> above(width_);
    std::vector<int> sides(width_);
    for (int y = 1; y < height_; ++y, std::swap(above, sides)) {
      for (int x = 1; x < width_; ++x) {
        const Look subject = samples_[y * width_ + x].subject;
        const auto side_at = [&](int column, int row, int side) {
          return samples_[row * width_ + column].subject == subject ? side : 0;
        };
        sides[x] = 1 + std::min({side_at(x - 1, y, sides[x - 1]), side_at(x, y - 1, above[x]),
                                 side_at(x - 1, y - 1, above[x - 1])});
        if (subject.solid < 0) continue;
        Label& heart = hearts[subject.condition < 0 ? subject : Look{-1, subject.condition}];
        const double room = sides[x] / 2.0 / fine_.scale().x;
        if (room <= heart.room) continue;
        heart.room = room;
        heart.point = {fine_.window.low.x + x / fine_.scale().x - room,
                       fine_.window.high.y - y / fine_.scale().y + room};
      }
    }
    return hearts;
  }

  void add_labels() {
    post::Overview& overview = image_.overview;
    std::map<std::string, std::size_t> uses;
    for (auto [look, label] : find_hearts()) {
      if (look.condition >= 0) {
        label.of = Label::Of::condition;
        label.condition = look.condition;
        label.text = overview.conditions[look.condition].name;
      } else {
        label.text = scenery_.bodies[look.solid].caption;
      }
      if (label.text.empty() || ++uses[label.text] > post::most_labelled_pieces) continue;
      if (std::ssize(overview.labels) < post::most_labels_of_a_kind)
        overview.labels.push_back(label);
    }
    post::label_probes(overview);
  }

  const post::Scenery& scenery_;
  const std::vector<Solid>& solids_;
  const geometry::Mat3 view_ = viewpoint();
  /// How far from a facet to ask what lies beside it.
  const double nudge_ = 100 * scenery_.assembly.tolerance;
  std::vector<bool> clear_;
  bool clear_pass_ = false;
  /// The image's frame, in samples.
  Frame fine_;
  int width_ = 0;
  int height_ = 0;
  std::vector<Sample> samples_;
  SolidImage image_;
};

}  // namespace

geometry::Mat3 viewpoint() {
  const Vec3 eye = unit(Vec3{1, -1.7, 1.1});
  const Vec3 right = unit(cross(Vec3{0, 0, 1}, eye));
  return {right, cross(eye, right), eye};
}

SolidImage render_solids(const post::Scenery& scenery, Vec2 corner) {
  return Renderer(scenery, corner).run();
}

geometry::Box3 bounds_of_solids(const post::Scenery& scenery) {
  const model3d::Assembly& assembly = scenery.assembly;
  Box3 box;
  for (int s = first_solid(scenery); s < std::ssize(assembly.solids); ++s) {
    box.add(assembly.solids[s].bounds());
  }
  return {box.low + assembly.origin, box.high + assembly.origin};
}

Colour body_colour(const post::Scenery::Body& body) {
  if (body.coil >= 0) return coil_colour(body.coil);
  return body.material < 0 ? solid : material_colour(body.material);
}

}  // namespace denkai::client
