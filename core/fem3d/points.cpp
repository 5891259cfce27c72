#include "core/fem3d/points.h"

#include "core/fem3d/primal.h"

namespace denkai::fem3d {
namespace {

/// The error at a point over the element's mean: anywhere, and at the worst point of a facet.
constexpr double point_roughness = 3;
constexpr double summit_roughness = 6;
/// The facets whose best samples are climbed from.
constexpr std::size_t climbs = 12;

/// A quantity at a spot, and its derivatives.
struct Sample {
  double value = 0;
  Vec3 by_field;
  double by_potential = 0;
};

using Sampler = std::function<Sample(int element, int face, const Spot&, const Local&)>;

class Survey {
 public:
  Survey(const Equation& equation, const State& state, Sampler sampler)
      : equation_(equation),
        domain_(equation.domain()),
        state_(state),
        sampler_(std::move(sampler)),
        steps_(2 * domain_.basis().order()) {
    for (int opposite = 0; opposite < 4; ++opposite) {
      std::vector<Barycentric> places;
      const auto [a, b, c] = geometry::facet_corners[opposite];
      for (int i = 0; i <= steps_; ++i) {
        for (int j = 0; i + j <= steps_; ++j) {
          Barycentric& at = places.emplace_back();
          at[a] = 1.0 * i / steps_;
          at[b] = 1.0 * j / steps_;
          at[c] = 1.0 * (steps_ - i - j) / steps_;
        }
      }
      lattices_[opposite] = table_of(std::move(places), opposite);
    }
  }

  [[nodiscard]] Summit run(const std::vector<bool>& faces, const Vector& errors,
                           double sign) const {
    std::vector<Crest> crests;
    domain_.mesh().for_each_facet([&](int e, int opposite, int face) {
      if (!faces[face]) return;
      crests.push_back({e, opposite, face});
      improve(lattices_[opposite], crests.back());
    });
    const auto height = [](const Crest& crest) { return crest.sample.value; };
    std::ranges::stable_sort(crests, std::greater(), height);
    for (Crest& crest : std::span(crests).first(std::min(climbs, crests.size()))) climb(crest);
    const Crest best = std::ranges::max(crests, {}, height);

    const Table table = table_of({best.at}, best.opposite);
    const Spot spot = domain_.mesh().shape(best.element).spot(table, 0);
    Summit summit{Functional(equation_), spot.position, Vector(errors.size())};
    const auto& [value, by_field, by_potential] = best.sample;
    summit.functional.add_point(best.element, sign * value, sign * by_field, sign * by_potential,
                                best.roughness);
    if (by_potential != 0) {
      summit.functional
          .load[domain_.space.terminal(domain_.model().conditions.of_face[best.face])] -=
          sign * by_potential;
    }
    const auto doubt = [&](const Crest& crest) {
      const int e = crest.element;
      return crest.roughness * errors[e] *
             (norm(crest.sample.by_field) * field_per_norm(equation_, e) +
              std::abs(crest.sample.by_potential) * potential_per_norm(equation_, e));
    };
    double least = -geometry::Box::far;
    for (const Crest& crest : crests) least = std::max(least, height(crest) - doubt(crest));
    for (const Crest& crest : crests) {
      const double most = height(crest) + doubt(crest);
      double& own = summit.rivalry[crest.element];
      own = std::max(own, std::min(most - least, doubt(crest)));
      if (crest.element != best.element) summit.excess = std::max(summit.excess, most - value);
    }
    return summit;
  }

 private:
  struct Crest {
    int element = 0;
    int opposite = 0;
    int face = 0;
    Barycentric at{};
    Sample sample{-geometry::Box::far};
    /// Greater where its curves squeeze the element.
    double roughness = summit_roughness;
  };

  [[nodiscard]] Table table_of(std::vector<Barycentric> places, int opposite) const {
    Table table = domain_.basis().tabulate(std::move(places));
    table.facet = opposite;
    return table;
  }

  bool improve(const Table& table, Crest& crest) const {
    const Local local(domain_, crest.element, state_);
    const Shape shape = domain_.mesh().shape(crest.element);
    const double before = crest.sample.value;
    for (int place = 0; place < table.size(); ++place) {
      const Spot spot = shape.spot(table, place);
      const Sample sample = sampler_(crest.element, crest.face, spot, local);
      if (sample.value <= crest.sample.value) continue;
      crest.sample = sample;
      crest.at = table.places[place];
      const double squeeze = std::abs(6 * shape.straight().volume() * spot.pull.determinant());
      crest.roughness = summit_roughness * std::max(1.0, squeeze);
    }
    return crest.sample.value > before;
  }

  void climb(Crest& crest) const {
    double stride = 0.5 / steps_;
    for (int tries = 0; tries < 60 && stride > 1e-5; ++tries) {
      std::vector<Barycentric> places;
      for (const int from : geometry::facet_corners[crest.opposite]) {
        for (const int to : geometry::facet_corners[crest.opposite]) {
          if (from == to) continue;
          Barycentric& at = places.emplace_back(crest.at);
          const double moved = std::min(stride, at[from]);
          at[from] -= moved;
          at[to] += moved;
        }
      }
      if (!improve(table_of(std::move(places), crest.opposite), crest)) stride /= 2;
    }
  }

  const Equation& equation_;
  const Domain& domain_;
  const State& state_;
  Sampler sampler_;
  int steps_;
  std::array<Table, 4> lattices_;
};

}  // namespace

std::vector<Functional> probe_of(const Equation& equation, const State& state,
                                 const Location& location, model::Probe::Of of) {
  const Domain& domain = equation.domain();
  const int e = location.element;
  const Table table = domain.basis().tabulate({location.at});
  const Spot spot = domain.mesh().shape(e).spot(table, 0);
  const Local local(domain, e, state);
  std::vector<Functional> parts(of == model::Probe::Of::potential ? 1 : 3, Functional(equation));
  if (of == model::Probe::Of::potential) {
    parts[0].add_point(e, local.potential(spot), {}, 1, point_roughness);
    return parts;
  }
  const Vec3 field = local.field(spot);
  const auto [vector, slope] = of == model::Probe::Of::field ? Response{field, Mat3::diagonal(1)}
                                                             : respond(domain.medium(e), field);
  for (int axis = 0; axis < 3; ++axis)
    parts[axis].add_point(e, vector[axis], slope[axis], 0, point_roughness);
  return parts;
}

Summit peak_of(const Equation& equation, const State& state, const Vector& errors,
               const model::Peak& peak) {
  const auto magnitude = [](int, int, const Spot& spot, const Local& local) {
    const Vec3 field = local.field(spot);
    return Sample{norm(field), field == Vec3{} ? spot.normal : unit(field)};
  };
  return Survey(equation, state, magnitude).run(peak.faces, errors, 1);
}

Summit extreme_of(const Equation& equation, const State& state, const Vector& errors,
                  const model::Extreme& extreme) {
  const Domain& domain = equation.domain();
  const double sign = extreme.greatest ? 1 : -1;
  const auto density = [&](int e, int face, const Spot& spot, const Local& local) {
    if (const model::Polarization* curve = domain.model().conditions.curve_on(face)) {
      const auto line = curve->tangent(drop_at(domain, face, spot, local, state.u));
      return Sample{sign * line.current, {}, -sign * line.slope};
    }
    const Vec3 by_field = sign * (domain.medium(e).k * spot.normal);
    return Sample{dot(by_field, local.field(spot)), by_field};
  };
  return Survey(equation, state, density).run(extreme.faces, errors, sign);
}

}  // namespace denkai::fem3d
