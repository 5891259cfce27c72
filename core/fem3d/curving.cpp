#include "core/fem3d/curving.h"

#include <map>
#include <set>

#include "core/fem3d/validity.h"

namespace denkai::fem3d {
namespace {

using geometry::Form;
using geometry::Solid;
using geometry::Surface;
using Key = std::array<int, 4>;

/// Of the straight element's Jacobian.
constexpr double least_jacobian = 0.02;

Key key_of(std::span<const int> nodes) {
  Key key{-1, -1, -1, -1};
  std::ranges::copy(nodes, key.begin());
  std::sort(key.begin(), key.begin() + std::ssize(nodes));
  return key;
}

std::vector<Element> elements_of(const mesh3d::Mesh& straight, const model3d::Skin& skin) {
  std::map<Key, int> facets;
  for (const model3d::Facet& facet : skin.facets())
    facets.emplace(key_of(facet.nodes), facets.size());
  std::vector<Element> elements;
  for (int t = 0; t < std::ssize(straight.tetrahedra); ++t) {
    Element& element = elements.emplace_back(Element{
        .nodes = key_of(straight.tetrahedra[t]), .region = straight.regions[t], .parent = t});
    for (int k = 0; k < 4; ++k) {
      const auto found = facets.find(nodes_of(element, first_facet + k));
      if (found == facets.end()) continue;
      const model3d::Facet& facet = skin.facets()[found->second];
      const bool behind =
          dot(straight.points[element.nodes[k]] - facet.corners[0], facet.vector_area()) < 0;
      element.sides[k] = 2 * found->second + (behind ? 1 : 0);
    }
  }
  return elements;
}

/// A solid whose curved patches cut a sheet along its rim, unless that needs none.
std::optional<Solid> rim_of(const Solid& sheet) {
  const Form& form = sheet.form();
  if (!sheet.is_sheet() || form.sweep == Form::Sweep::extruded || form.polyhedron) {
    return std::nullopt;
  }
  const double size = sheet.bounds().diagonal();
  Form rim;
  if (form.sweep == Form::Sweep::flat) {
    rim = Form::extruded(form.outline, -size, size, "", "");
  } else {
    rim.sweep = Form::Sweep::revolved;
    for (const geometry::Patch& patch : form.patches) {
      for (const auto& [curve, t] :
           {std::pair(patch.chain.front(), 0.0), {patch.chain.back(), 1.0}}) {
        const geometry::Vec2 across = 1e-3 * size * left_of(unit(curve.velocity(t)));
        rim.patches.push_back(
            {.chain = {{curve.at(t) - across, curve.at(t) + across}}, .planar = false});
      }
    }
  }
  return Solid(std::make_shared<const Form>(std::move(rim)), sheet.placement());
}

class Curver {
 public:
  explicit Curver(Mesh& mesh) : mesh_(mesh), assembly_(mesh.model->assembly), basis_(*mesh.basis) {
    for (const Solid& solid : assembly_.solids) rims_.push_back(rim_of(solid));
    std::map<std::pair<int, Key>, int> sheet_edges;
    for (const model3d::Facet& facet : mesh.model->skin.facets()) {
      const std::vector<model3d::Source>& sources = assembly_.panes[facet.pane].sources;
      add(key_of(facet.nodes), assembly_.surface(sources.front()));
      for (int k = 0; k < 3; ++k) {
        const Key edge = key_of(std::array{facet.nodes[k], facet.nodes[(k + 1) % 3]});
        add(edge, assembly_.surface(sources.front()));
        for (const model3d::Source& source : sources) {
          if (rims_[source.solid]) ++sheet_edges[{source.solid, edge}];
        }
      }
    }
    for (const auto& [place, count] : sheet_edges) {
      if (count == 1) add_rim(*rims_[place.first], place.second);
    }
    add_faceted_rims();
    std::erase_if(supports_, [](const auto& entry) {
      return !entry.second.rim && std::ranges::all_of(entry.second.surfaces, &Surface::planar);
    });
  }

  void run(const Crew& crew) {
    std::vector<std::vector<Vec3>> full(mesh_.size());
    crew.share(
        mesh_.size(),
        [&](int first, int last) {
          for (int e = first; e < last; ++e) full[e] = fit(mesh_.elements[e]);
        },
        64);
    mesh_.curves = full;
    const Validity validity(basis_);
    std::vector<int> suspects;
    for (int e = 0; e < mesh_.size(); ++e) {
      if (!full[e].empty()) suspects.push_back(e);
    }
    const std::vector<int> curved = suspects;
    while (!suspects.empty()) {
      std::vector<char> folded(suspects.size());
      crew.share(
          static_cast<int>(suspects.size()),
          [&](int first, int last) {
            for (int k = first; k < last; ++k)
              folded[k] = validity.holds(mesh_.shape(suspects[k]), least_jacobian) ? 0 : 1;
          },
          16);
      std::set<Key> eased;
      for (std::size_t k = 0; k < suspects.size(); ++k) {
        if (folded[k] != 0) ease(mesh_.elements[suspects[k]], eased);
      }
      suspects.clear();
      for (const int e : eased.empty() ? std::span<const int>() : std::span(curved)) {
        if (rescale(e, full[e], eased)) suspects.push_back(e);
      }
    }
    mesh_.stray_areas.resize(mesh_.size());
    mesh_.for_each_facet([&](int e, int opposite, int face) {
      if (full[e].empty() || transparent(*mesh_.model, face) ||
          support_of(mesh_.elements[e], first_facet + opposite) != nullptr)
        return;
      mesh_.stray_areas[e] += stray_area(e, opposite, full[e]);
    });
  }

 private:
  /// What an edge or a facet lies on.
  struct Support {
    std::vector<Surface> surfaces;
    /// A faceted one, along whose border an edge runs.
    std::optional<Surface> rim;
    /// How much of its curvature an edge keeps.
    double kept = 1;

    [[nodiscard]] Vec3 nearest(Vec3 p, double reach) const {
      return rim ? rim->solid->onto_rim(rim->patch, p).value_or(p) : project(surfaces, p, reach);
    }
  };

  void add_faceted_rims() {
    // For each edge and patch, how many facets it has there.
    std::map<std::tuple<Key, int, int>, int> counts;
    for (const model3d::Facet& facet : mesh_.model->skin.facets()) {
      for (const auto& [solid, patch, reversed] : assembly_.panes[facet.pane].sources) {
        for (int k = 0; k < 3 && assembly_.solids[solid].form().polyhedron; ++k) {
          ++counts[{key_of(std::array{facet.nodes[k], facet.nodes[(k + 1) % 3]}), solid, patch}];
        }
      }
    }
    for (const auto& [place, count] : counts) {
      const auto& [edge, solid, patch] = place;
      Support& support = supports_[edge];
      if (count > 1 || support.rim) continue;
      std::vector<Surface> surfaces{{&assembly_.solids[solid], patch}};
      surfaces.insert(surfaces.end(), support.surfaces.begin(), support.surfaces.end());
      support.rim =
          rim_along(surfaces, {mesh_.points[edge[0]], mesh_.points[edge[1]]}, assembly_.tolerance);
    }
  }

  void add(const Key& key, const Surface& surface) {
    std::vector<Surface>& surfaces = supports_[key].surfaces;
    const auto same = [&](const Surface& own) {
      return own.solid == surface.solid && own.patch == surface.patch;
    };
    // Planes come first, so that they are met exactly.
    if (std::ranges::none_of(surfaces, same)) {
      surfaces.insert(surface.planar() ? surfaces.begin() : surfaces.end(), surface);
    }
  }

  void add_rim(const Solid& rim, const Key& edge) {
    const Vec3 a = mesh_.points[edge[0]];
    const Vec3 b = mesh_.points[edge[1]];
    const double near = 1e-6 * rim.bounds().diagonal();
    int best = -1;
    for (int patch = 0; patch < rim.patches(); ++patch) {
      const auto gap = [&](int own) { return rim.distance_to(own, lerp(a, b, 0.5)); };
      if (rim.distance_to(patch, a) < near && rim.distance_to(patch, b) < near &&
          (best < 0 || gap(patch) < gap(best))) {
        best = patch;
      }
    }
    if (best >= 0) add(edge, {&rim, best});
  }

  [[nodiscard]] const Support* support_of(const Element& element, int entity) const {
    const auto found = supports_.find(nodes_of(element, entity));
    return found == supports_.end() ? nullptr : &found->second;
  }

  /// Edges first, and then what the facets lack. Nothing for a straight element.
  [[nodiscard]] std::vector<Vec3> fit(const Element& element) const {
    std::array<const Support*, entities.size()> supports{};
    for (int entity = first_edge; entity < first_facet + 4; ++entity)
      supports[entity] = support_of(element, entity);
    if (basis_.order() == 1 || std::ranges::count(supports, nullptr) == std::ssize(supports))
      return {};
    const geometry::Tetrahedron straight = mesh_.straight(element);
    const std::vector<Basis::Mode>& modes = basis_.modes();
    std::vector<Vec3> curve(basis_.size() - 4);
    for (const bool of_facets : {false, true}) {
      const auto counts = [&](int m) {
        return supports[modes[m].entity] != nullptr &&
               (modes[m].entity >= first_facet) == of_facets;
      };
      std::vector<Vec3> moves(basis_.size());
      for (int m = 4; m < basis_.size(); ++m) {
        if (!counts(m)) continue;
        const Vec3 p = Shape(straight, curve).position(basis_.lattice(), m);
        const Key ends = nodes_of(element, modes[m].entity);
        const double reach = distance(mesh_.points[ends[0]], mesh_.points[ends[1]]);
        moves[m] = supports[modes[m].entity]->nearest(p, reach / 2) - p;
      }
      for (int m = 4; m < basis_.size(); ++m) {
        for (int j = 4; j < basis_.size() && counts(m); ++j) {
          curve[m - 4] += basis_.interpolation()(m, j) * moves[j];
        }
      }
    }
    for (int opposite = 0; opposite < 4; ++opposite) {
      if (const Support* support = supports[first_facet + opposite])
        even_out(straight, opposite, support->surfaces.front(), curve);
    }
    return curve;
  }

  /// Lets a facet bulge until it cuts off as much of the true solid as it adds.
  void even_out(const geometry::Tetrahedron& straight, int opposite, const Surface& surface,
                std::vector<Vec3>& curve) const {
    const std::vector<Basis::Mode>& modes = basis_.modes();
    const auto bubble =
        std::ranges::find(modes, first_facet + opposite, &Basis::Mode::entity) - modes.begin();
    if (bubble == std::ssize(modes)) return;
    double excess = 0;
    Vec3 response;
    const Table& rule = basis_.facet_rule(opposite);
    for (int q = 0; q < rule.size(); ++q) {
      const auto [value, normal] = surface.level(Shape(straight, curve).position(rule, q));
      excess += rule.weights[q] * value;
      response += rule.weights[q] * rule.values[q * rule.modes + bubble] * normal;
    }
    curve[bubble - 4] += -excess / dot(response, response) * response;
  }

  void ease(const Element& element, std::set<Key>& eased) {
    for (int entity = first_edge; entity < first_facet; ++entity) {
      const auto found = supports_.find(nodes_of(element, entity));
      if (found == supports_.end() || found->second.kept == 0) continue;
      if (eased.insert(found->first).second) found->second.kept -= 0.25;
    }
  }

  /// Returns whether any of its edges was eased.
  bool rescale(int e, const std::vector<Vec3>& full, const std::set<Key>& eased) {
    const Element& element = mesh_.elements[e];
    bool changed = false;
    for (int edge = first_edge; edge < first_facet; ++edge)
      changed = changed || eased.contains(nodes_of(element, edge));
    for (int m = 4; changed && m < basis_.size(); ++m) {
      double kept = 1;
      for (int edge = first_edge; edge < first_facet; ++edge) {
        const Support* support = support_of(element, edge);
        if (support != nullptr && (entities[edge] & ~basis_.modes()[m].corners()) == 0) {
          kept = std::min(kept, support->kept);
        }
      }
      mesh_.curves[e][m - 4] = kept * full[m - 4];
    }
    return changed;
  }

  /// Of a flat facet, as a share of its own.
  [[nodiscard]] double stray_area(int e, int opposite, const std::vector<Vec3>& full) const {
    const geometry::Tetrahedron straight = mesh_.straight(mesh_.elements[e]);
    double area = 0;
    for (int edge = 0; edge < 6; ++edge) {
      const auto [i, j] = geometry::edge_corners[edge];
      // An edge's first mode is a parabola, whose mean is -1.
      if (i != opposite && j != opposite)
        area += norm(
            cross(straight.corners[j] - straight.corners[i], full[edge] - mesh_.curves[e][edge]));
    }
    return area /
           norm(mesh_.model->skin.facets()[mesh_.elements[e].sides[opposite] / 2].vector_area());
  }

  Mesh& mesh_;
  const model3d::Assembly& assembly_;
  const Basis& basis_;
  std::vector<std::optional<Solid>> rims_;
  std::map<Key, Support> supports_;
};

Vector find_exponents(const Mesh& mesh) {
  Vector exponents(mesh.points.size());
  const model3d::Creases& creases = mesh.model->creases;
  for (const model3d::Crease& crease : creases.list) {
    const model::Corner& corner = creases.corners[crease.corner];
    // Higher orders take weaker ones in their stride.
    if (corner.strength < 0.1 || corner.outer_exponent > 1.2) continue;
    const double exponent =
        corner.jump ? jump_exponent : std::min({corner.exponent, corner.outer_exponent, 1.0});
    for (int node : crease.nodes) {
      if (node < 0) {
        const auto gap = [&](Vec3 p) { return distance(p, crease.ends[0]); };
        node =
            static_cast<int>(std::ranges::min_element(mesh.points, {}, gap) - mesh.points.begin());
      }
      if (exponents[node] == 0 || exponent < exponents[node]) exponents[node] = exponent;
    }
  }
  return exponents;
}

}  // namespace

Mesh curve(const mesh3d::Mesh& straight, std::shared_ptr<const model3d::Model> model, int order,
           const Crew& crew) {
  Mesh mesh{.basis = &Basis::of(order),
            .points = straight.points,
            .elements = elements_of(straight, model->skin)};
  mesh.model = std::move(model);
  mesh.exponents = find_exponents(mesh);
  Curver(mesh).run(crew);
  return mesh;
}

}  // namespace denkai::fem3d
