#include "client/report/bh_curves.h"

#include <algorithm>
#include <map>

#include "core/model/setup.h"
#include "denkai/v1/result.pb.h"

namespace denkai::client {
namespace {

using geometry::Vec2;

/// Later ones get a coarse table, to bound the page.
constexpr std::size_t most_fine_tables = 50;
/// A peak this many times above all but `spot_share` of the flux is left out.
constexpr double peak_ratio = 1.5;
constexpr double spot_share = 0.002;

class Tabulator {
 public:
  explicit Tabulator(const model::Magnetization& curve) : curve_(curve) {}

  std::vector<float> run(int depth) && {
    append(point(0));
    for (int k = -40; k <= 48; k += k < 4 ? 1 : 4) {
      const double b = curve_.measured() * std::exp2(k / 4.0);
      append_up_to(point(std::nextafter(b, 0.0)), depth);
      if (k == 0) append(point(b));
    }
    return std::move(table_);
  }

 private:
  struct Point {
    double b = 0;
    double h = 0;
    double slope = 0;
  };

  [[nodiscard]] Point point(double b) const {
    const auto [secant, tangent] = curve_.at(b);
    return {b, b * secant, tangent};
  }

  void append(const Point& point) {
    for (const double number : {point.b, point.h, point.slope})
      table_.push_back(static_cast<float>(number));
    last_ = point;
  }

  void append_up_to(const Point& end, int depth) {
    const Point middle = point((last_.b + end.b) / 2);
    const double cubic = (last_.h + end.h) / 2 + (end.b - last_.b) * (last_.slope - end.slope) / 8;
    if (depth == 0 || std::abs(cubic - middle.h) < 1e-6 * middle.h) return append(end);
    append_up_to(middle, depth - 1);
    append_up_to(end, depth - 1);
  }

  const model::Magnetization& curve_;
  Point last_;
  std::vector<float> table_;
};

struct Usage {
  struct Reading {
    double b = 0;
    /// B times the area or volume that the node stands for, so that a thin skin counts.
    double weight = 0;
  };

  const model::Region* region = nullptr;
  std::vector<Reading> readings;
};

/// By the material's name.
using Usages = std::map<std::string, Usage>;

Usages unread_usages(const model::Setup& setup) {
  Usages usages;
  for (const model::Region& region : setup.regions) {
    if (region.curve) usages[region.material_name].region = &region;
  }
  return usages;
}

void take_readings(const v1::Field& field, const post::FieldMesh& mesh, Usages& usages) {
  const v1::NodeValues& flux = field.quantities(2);
  for (int t = 0, end = 0; t < mesh.size(); ++t) {
    const int count = static_cast<int>(mesh.potentials(t).size());
    end += count;
    const auto found =
        usages.find(field.regions(static_cast<int>(field.triangle_regions(t))).material());
    if (found == usages.end()) continue;
    const Vec2 rest = mesh.harmonic() ? Vec2{} : found->second.region->material.remanence;
    const post::FieldMesh::Image image = mesh.map(t, {1.0 / 3, 1.0 / 3});
    for (int i = 2 * (end - count); i < 2 * end; i += 2) {
      double b = distance({flux.values(i), flux.values(i + 1)}, rest);
      if (mesh.harmonic()) b = std::hypot(b, flux.imag(i), flux.imag(i + 1));
      if (!std::isfinite(b)) continue;
      found->second.readings.push_back({b, b * std::abs(cross(image.du, image.dv)) / count});
    }
  }
}

void take_readings(const post::Volume& volume, Usages& usages) {
  for (int t = 0; t < volume.size(); ++t) {
    const auto found = usages.find(volume.source().regions(volume.region(t)).material());
    if (found == usages.end()) continue;
    const model::Material& material = found->second.region->material;
    const geometry::Vec3 rest = lifted(material.remanence, material.along_z.remanence);
    for (const unsigned node : volume.nodes(t).first(4)) {
      const double b = distance(volume.flux_density(node), rest);
      if (std::isfinite(b)) found->second.readings.push_back({b, b * volume.straight(t).volume()});
    }
  }
}

void set_range(std::vector<Usage::Reading>& readings, BhCurve& curve) {
  std::ranges::sort(readings, {}, &Usage::Reading::b);
  double spare = 0;
  for (const Usage::Reading& reading : readings) spare += spot_share * reading.weight;
  auto bulk = readings.end() - 1;
  while (bulk != readings.begin() && (spare -= bulk->weight) > 0) --bulk;
  curve.spots_beyond = readings.back().b > peak_ratio * bulk->b;
  curve.solution = {readings.front().b, curve.spots_beyond ? bulk->b : readings.back().b};
}

std::vector<BhCurve> curves_of(Usages& usages, bool harmonic) {
  std::vector<BhCurve> curves;
  for (auto& [name, usage] : usages) {
    if (usage.readings.empty()) continue;
    const int depth = curves.size() < most_fine_tables ? 6 : 0;
    BhCurve& curve = curves.emplace_back(BhCurve{name});
    curve.table = Tabulator(*usage.region->curve).run(depth);
    if (harmonic) curve.given = Tabulator(*usage.region->material.bh).run(depth / 2);
    curve.measured = usage.region->curve->measured();
    set_range(usage.readings, curve);
  }
  return curves;
}

}  // namespace

std::vector<BhCurve> bh_curves(const model::Setup& setup, const v1::Field& field,
                               const post::FieldMesh& mesh) {
  Usages usages = unread_usages(setup);
  if (!usages.empty()) take_readings(field, mesh, usages);
  return curves_of(usages, mesh.harmonic());
}

std::vector<BhCurve> bh_curves(const model::Setup& setup, const post::Volume& volume) {
  Usages usages = unread_usages(setup);
  if (!usages.empty()) take_readings(volume, usages);
  return curves_of(usages, false);
}

}  // namespace denkai::client
