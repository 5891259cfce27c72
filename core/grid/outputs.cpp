#include "core/grid/outputs.h"

#include <map>

#include "core/grid/drives.h"
#include "core/method/scales.h"
#include "core/method/table_use.h"

namespace denkai::grid {
namespace {

/// Calls `visit(region, volume, gradient)` for each material in an element.
template <class Visit>
void for_each_share(const Element& element, const Media& media, const Vector& u,
                    const Visit& visit) {
  const Vec2 gradient = element.gradient(u);
  if (element.blend == nullptr) return visit(element.region, element.volume, gradient);
  const double jump = element.blend->jump(media, gradient);
  for (const Blend::Share& share : element.blend->shares) {
    visit(share.region, share.fraction * element.volume, gradient + jump * share.shift);
  }
}

class Evaluator {
 public:
  Evaluator(const CutGrid& grid, const Features& features, const Crew& crew)
      : grid_(grid),
        model_(*grid.model),
        device_(model_.device),
        features_(features),
        crew_(crew),
        media_(media_of(device_)),
        equation_(grid, media_, crew),
        primal_(solve_primal(grid, equation_)),
        recovery_(grid, primal_.u),
        narrow_recovery_(grid, primal_.u, 0.8),
        roughness_(measure_roughness(grid, primal_.u, features)) {}

  /// All but the snapshot.
  Evaluation run() {
    Evaluation evaluation{.iterations = primal_.iterations};
    const method::Scales scales = survey(evaluation);
    for (const model::Output& output : model_.outputs.list) {
      crew_.check();
      Measured& measured = evaluation.outputs.emplace_back(std::visit(
          [&](const auto& quantity) { return this->measure(quantity); }, output.quantity));
      measured.estimate.scale = scales.of(output.quantity);
    }
    if (device_.saturates()) evaluation.warnings = table_warnings();
    return evaluation;
  }

  [[nodiscard]] Primal& primal() { return primal_; }

 private:
  method::Scales survey(Evaluation& evaluation) const {
    std::vector<bool> used(grid_.size());
    double low = geometry::Box::far;
    double high = -low;
    grid_.for_each_element(grid_.whole(), [&](const Element& element) {
      ++evaluation.elements;
      for (const int node : element.nodes) {
        used[node] = true;
        low = std::min(low, primal_.u[node]);
        high = std::max(high, primal_.u[node]);
      }
    });
    evaluation.unknowns = static_cast<int>(std::count(used.begin(), used.end(), true));
    return {model_, low, high, roughness_.action};
  }

  [[nodiscard]] model::Warnings table_warnings() const {
    method::TableUse use;
    grid_.for_each_element(grid_.whole(), [&](const Element& element) {
      for_each_share(element, media_, primal_.u, [&](int region, double volume, Vec2 gradient) {
        if (media_[region].curve == nullptr) return;
        use.add(device_.regions[region], volume, norm(gradient - media_[region].rest),
                element.center());
      });
    });
    return use.warnings(device_);
  }

  [[nodiscard]] Measured of_primal(Vector values) const {
    return {{{std::move(values)}, roughness_}};
  }

  /// Those that have no value here, and those that `find_obstacle` refuses.
  template <class Quantity>
  static Measured measure(const Quantity& /*unused*/) {
    return {};
  }

  static Measured measure(const model::Given& given) { return {{{{given.value}, 0.0}}}; }

  [[nodiscard]] Measured measure(const model::WholeField& /*unused*/) const {
    return of_primal({roughness_.action});
  }

  [[nodiscard]] Measured measure(const model::Voltage& voltage) const {
    return of_primal({primal_.voltages[voltage.condition]});
  }

  [[nodiscard]] Measured measure(const model::Probe& probe) const {
    const auto read = [&](const Recovery& recovery) -> Vector {
      const method::Reading reading = recovery.at(probe.point, probe.point).value();
      if (probe.of == model::Probe::Of::potential) return {reading.potential};
      const Vec2 vector =
          probe.of == model::Probe::Of::field ? reading.field : reading.flux_density;
      return {vector.x, vector.y};
    };
    Measured measured = of_primal(read(recovery_));
    if (probe.of == model::Probe::Of::field)
      measured.reading = recovery_.at(probe.point, probe.point);
    Vector difference = read(narrow_recovery_);
    linalg::add_scaled(-1, measured.estimate.values, difference);
    measured.doubt = linalg::largest_magnitude(difference);
    return measured;
  }

  [[nodiscard]] Measured measure(const model::Peak& peak) const {
    Measured measured = of_primal({-1});
    measured.is_one_sided = true;
    for (const Side& side : grid_.sides) {
      if (!peak.faces[side.face]) continue;
      for (const Vec2 end : side.ends) {
        const Recovered reading = recovery_.beside(side, end);
        const double strength = norm(reading.field);
        if (strength <= measured.estimate.values[0]) continue;
        measured.estimate = {.values = {strength}, .where = lifted(end)};
        measured.reading = reading;
        measured.doubt = std::abs(strength - norm(narrow_recovery_.beside(side, end).field));
      }
    }
    return measured;
  }

  /// Where a chosen face meets another on a conductor, the node's reaction is shared between them.
  [[nodiscard]] Measured measure(const model::Flux& flux) const {
    Measured measured = of_primal({0});
    double& sum = measured.estimate.values[0];
    std::map<int, std::vector<const Side*>> held;
    for (const Side& side : grid_.sides) {
      if (flux.faces[side.face]) {
        const auto [first, second] = stated_inflow(grid_, side);
        sum += first + second;
      }
      if (flux.stated || model_.conditions.conductor_on(side.face) < 0) continue;
      for (const int node : side.nodes) held[node].push_back(&side);
    }
    for (const auto& [node, sides] : held) {
      const auto chosen =
          std::ranges::count_if(sides, [&](const Side* side) { return flux.faces[side->face]; });
      if (chosen == 0) continue;
      const bool shared = chosen < std::ssize(sides);
      sum += shared ? share_of_reaction(node, sides, flux.faces) : primal_.reactions[node];
      measured.is_one_sided |= shared;
    }
    return measured;
  }

  /// Each side gets what the recovered field says, and what is left goes by area.
  [[nodiscard]] double share_of_reaction(int node, const std::vector<const Side*>& sides,
                                         const std::vector<bool>& faces) const {
    // Of the others, and of the chosen.
    std::array<double, 2> fluxes{};
    std::array<double, 2> areas{};
    for (const Side* side : sides) {
      const Vec2 inward = left_of(unit(side->ends[1] - side->ends[0]));
      for (const SidePoint& point : rule_on(grid_, *side)) {
        const double area = point.area * point.functions[side->nodes[0] == node ? 0 : 1];
        const int whose = faces[side->face] ? 1 : 0;
        fluxes[whose] += area * dot(recovery_.beside(*side, point.position).flux_density, inward);
        areas[whose] += area;
      }
    }
    return fluxes[1] +
           (primal_.reactions[node] - fluxes[0] - fluxes[1]) * areas[1] / (areas[0] + areas[1]);
  }

  [[nodiscard]] Measured measure(const model::Energy& energy) const {
    if (energy.loss && device_.magnetic) return ohmic_loss(energy.regions);
    Media stores = media_;
    for (std::size_t region = 0; device_.conduction && !energy.loss && region < stores.size();
         ++region) {
      stores[region] = {device_.regions[region].material.permittivity};
    }
    double sum = 0;
    grid_.for_each_element(grid_.whole(), [&](const Element& element) {
      for_each_share(element, media_, primal_.u, [&](int region, double volume, Vec2 gradient) {
        if (energy.regions[region]) sum += volume * stores[region].energy({{gradient}});
      });
    });
    return of_primal({energy.loss ? 2 * sum : sum});
  }

  [[nodiscard]] Measured ohmic_loss(const std::vector<bool>& regions) const {
    double sum = 0;
    for (std::size_t region = 0; region < regions.size(); ++region) {
      for (const model::Winding& winding : device_.regions[region].windings) {
        if (regions[region])
          sum += winding.resistance * std::norm(device_.coils[winding.coil].current);
      }
    }
    return {{{{sum}, 1e-12 * sum, 1e-12 * sum}}};
  }

  [[nodiscard]] Measured measure(const model::CoilReading& linkage) const {
    return of_primal({linalg::dot(coil_load(grid_, linkage.coil), primal_.u)});
  }

  void add_roughness(const Vector& u, Measured& measured) const {
    measured.roughness.add(measure_roughness(grid_, u, features_));
  }

  Measured measure(const model::Inductance& inductance) {
    const std::size_t n = inductance.coils.size();
    Measured measured{{{Vector(n * n)}}};
    for (std::size_t j = 0; j < n; ++j) {
      const Vector u = equation_.solve_tangent(coil_load(grid_, inductance.coils[j]));
      add_roughness(u, measured);
      for (std::size_t i = 0; i < n; ++i) {
        measured.estimate.values[i * n + j] = linalg::dot(coil_load(grid_, inductance.coils[i]), u);
      }
    }
    return measured;
  }

  Measured measure(const model::Maxwell& maxwell) {
    std::optional<Equation> magnetic;
    if (maxwell.magnetic) {
      Media media;
      for (const geometry::Tensor& k : device_.reluctivities()) media.push_back({k});
      magnetic.emplace(grid_, std::move(media), crew_);
    }
    Measured measured;
    measured.estimate.values =
        maxwell_matrix(grid_, magnetic ? *magnetic : equation_, maxwell.conditions,
                       [&](const Vector& u) { add_roughness(u, measured); });
    return measured;
  }

  const CutGrid& grid_;
  const model::Model& model_;
  const model::Device& device_;
  const Features& features_;
  const Crew& crew_;
  Media media_;
  Equation equation_;
  Primal primal_;
  Recovery recovery_;
  Recovery narrow_recovery_;
  Roughness roughness_;
};

}  // namespace

Evaluation evaluate(std::shared_ptr<const model::Model> model, CutGrid grid,
                    const Features& features, const Crew& crew) {
  const auto snapshot = std::make_shared<Snapshot>(std::move(model), std::move(grid));
  Evaluator evaluator(snapshot->grid, features, crew);
  Evaluation evaluation = evaluator.run();
  snapshot->u = std::move(evaluator.primal().u);
  snapshot->voltages = std::move(evaluator.primal().voltages);
  evaluation.snapshot = snapshot;
  return evaluation;
}

}  // namespace denkai::grid
