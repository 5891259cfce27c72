#include "core/mesh3d/mesher.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "core/gmsh/gmsh.h"
#include "core/mesh3d/crossings.h"
#include "core/mesh3d/demands.h"
#include "core/mesh3d/filling.h"
#include "core/mesh3d/improvement.h"
#include "core/mesh3d/names.h"
#include "core/mesh3d/painting.h"

namespace denkai::mesh3d {
namespace {

using model3d::Assembly;

/// What is tried, in turn: each way of painting, with each fineness.
constexpr std::array cuts{Cut{}, Cut{0.83, 3}, Cut{2.11, 1, 1e-7}, Cut{0, 4, 1e-8},
                          Cut{4.4, 3, 1e-6}};
/// Times the lengths and the turn that are asked for.
constexpr std::array finenesses{1.0, 0.87};

/// Once so many tries have failed, and taken so much processor time, no more is begun.
constexpr int fewest_tries = 3;
constexpr double patient_seconds = 15;

constexpr int most_surveys = 8;
/// Of triangles.
constexpr double most_in_gaps = 2e5;
constexpr int most_mendings = 4;
/// A mesh of up to so many tetrahedra is made again, so often, if curving would invert some.
constexpr int most_to_remake = 30000;
constexpr int most_remakes = 2;
constexpr int few_inversions = 5;
/// In radians. Coarser facets no longer resemble their surface.
constexpr double most_turn = 1;

void append(std::vector<Spot>& spots, const std::vector<Spot>& more) {
  spots.insert(spots.end(), more.begin(), more.end());
}

/// What the geometry itself asks for, and the coarsest mesh of the faces that heeds it.
struct Survey {
  double turn = 0;
  std::vector<Spot> spots;
  Shell shell;
};

/// Round the curved edges of cells that curving would turn inside out. Where there are many such
/// cells, as in the cusp between tangent surfaces, short edges are left, and all if most are short.
std::vector<Spot> spots_for_inversions(const Volume& volume, double turn, int& inverted) {
  std::vector<Corners> cells;
  for (int cell = 0; cell < volume.size(); ++cell) {
    const Corners& nodes = volume[cell].nodes;
    if (volume[cell].region >= 0 && volume.quality(nodes) <= 0.1 * volume.straight_quality(nodes)) {
      cells.push_back(nodes);
    }
  }
  inverted = static_cast<int>(cells.size());
  const double least_turn = turn / (inverted > few_inversions ? 3 : 100);
  std::vector<Spot> spots;
  int curable = 0;
  for (const Corners& nodes : cells) {
    const std::size_t before = spots.size();
    for (const auto [i, j] : geometry::edge_corners) {
      const Shell::Edge* const edge = volume.shell().edge(nodes[i], nodes[j]);
      if (edge == nullptr || volume.shell().turn(*edge) < least_turn) continue;
      const double half = volume.shell().length(*edge) / 2;
      spots.push_back({volume.shell().middle(*edge), half, 1.2 * half});
    }
    if (spots.size() > before) ++curable;
  }
  if (3 * curable < inverted) spots.clear();
  return spots;
}

/// Names the two solids whose surfaces are nearest to a point, and up to two more that are as near.
std::string solids_near(const Assembly& assembly, Vec3 p) {
  std::vector<std::pair<double, int>> ranked;
  for (int solid = assembly.unbounded() ? 1 : 0; solid < std::ssize(assembly.solids); ++solid) {
    ranked.emplace_back(assembly.solids[solid].distance_to(p), solid);
  }
  std::ranges::sort(ranked);
  std::vector<int> named;
  for (const auto& [gap, solid] : ranked) {
    if (named.size() < 2 || (named.size() < 4 && gap < ranked[1].first + 1e-3 * assembly.size)) {
      named.push_back(solid);
    }
  }
  std::ranges::sort(named);
  std::string text;
  for (const int solid : named) {
    if (!text.empty()) text += solid == named.back() ? " and " : ", ";
    text += assembly.describe(solid);
  }
  return text;
}

Mesh mesh_of(const Volume& volume) {
  Mesh mesh;
  std::vector<int> numbers(volume.points().size(), -1);
  for (int cell = 0; cell < volume.size(); ++cell) {
    if (volume[cell].region < 0) continue;
    Corners nodes = volume[cell].nodes;
    if (volume.straight_quality(nodes) == Volume::worthless) {
      throw Failure("a tetrahedron has no volume", volume.shape(nodes).center());
    }
    for (int& node : nodes) {
      if (numbers[node] < 0) {
        numbers[node] = static_cast<int>(mesh.points.size());
        mesh.points.push_back(volume.points()[node]);
      }
      node = numbers[node];
    }
    mesh.tetrahedra.push_back(nodes);
    mesh.regions.push_back(volume[cell].region);
  }
  mesh.skin = skin_of(volume.shell(), numbers);
  return mesh;
}

}  // namespace

struct Mesher::State {
  const Assembly& assembly;
  std::stop_token stop;
  Framework framework = make_framework(assembly);
  std::size_t cut = 0;
  std::optional<Painting> painting;
  std::optional<Survey> survey;
  /// The first that has a place, or else the first.
  std::optional<Failure> failure;
  /// Of the present call: how many tries have failed, and `seconds_spent` at its start.
  int failures = 0;
  double start = gmsh::seconds_spent();

  void note(const Failure& latest) {
    if (!failure || (!failure->where() && latest.where())) failure = latest;
    if (++failures >= fewest_tries && gmsh::seconds_spent() - start > patient_seconds) give_up();
  }

  [[noreturn]] void give_up() {
    const Failure cause = std::exchange(failure, {}).value_or(Failure("no cause is known"));
    cut = 0;
    survey.reset();
    painting.reset();
    const std::optional<Vec3>& where = cause.where();
    throw SolveError(fmt::format(
        "{} cannot be meshed{}: {}. Look for surfaces that graze or all but coincide, and make "
        "them meet exactly, overlap clearly or stand clear",
        where ? solids_near(assembly, *where) : "the solids",
        where ? " near " + assembly.quote(*where) : "", cause.what()));
  }

  Painting& painted() {
    while (!painting) {
      if (cut == cuts.size()) give_up();
      try {
        painting.emplace(assembly, framework, cuts[cut], stop);
      } catch (const Failure& latest) {
        note(latest);
        ++cut;
      }
    }
    return *painting;
  }

  /// Tries `make(fineness)` until it succeeds. The result is empty if the domain is.
  template <class Make>
  std::invoke_result_t<Make, double> persist(const Make& make) {
    failures = 0;
    start = gmsh::seconds_spent();
    while (!painted().empty()) {
      for (const double fineness : finenesses) {
        try {
          return make(fineness);
        } catch (const Failure& latest) {
          note(latest);
        }
      }
      survey.reset();
      painting.reset();
      ++cut;
    }
    return {};
  }

  /// Of the whole domain. It keeps the lengths finite.
  [[nodiscard]] double diameter() const {
    return assembly.unbounded() ? assembly.solids[0].bounds().diagonal() : assembly.size;
  }

  /// A mesh of the faces in which no triangles cross. Adds the spots that this takes.
  Shell sound_shell(std::vector<Spot>& spots, double longest, double turn, double triangles) {
    std::size_t before = 0;
    for (int round = 0;; ++round) {
      Shell shell = painted().shell({spots, longest}, turn, triangles);
      const std::vector<Spot> faults = untangle(shell);
      const std::size_t most_faults = 200 + shell.triangles().size() / 20;
      if (faults.empty()) return shell;
      if (round == most_mendings || faults.size() > most_faults ||
          (round > 1 && faults.size() > before)) {
        throw Failure("surfaces are too close", faults[0].center);
      }
      before = faults.size();
      append(spots, faults);
    }
  }

  Survey make_survey(double turn, double most_tetrahedra) {
    std::vector<Spot> spots;
    double triangles = 2e4;
    for (int round = 0;; ++round) {
      const Lengths lengths(spots, diameter());
      Shell shell = painted().shell(lengths, turn, triangles);
      const std::ptrdiff_t before = std::ssize(spots);
      if (round == 0) append(spots, spots_for_features(shell));
      append(spots, spots_for_curvature(shell, turn, (round == 0 ? 0.5 : 1.6) * turn));
      // The first facets are too coarse to tell how wide a gap is.
      append(spots, spots_for_gaps(shell, round == 0 ? geometry::Box::far : most_in_gaps));
      const auto is_asked = [&](const Spot& spot) {
        return lengths.at(spot.center) < 1.1 * spot.length;
      };
      spots.erase(std::remove_if(spots.begin() + before, spots.end(), is_asked), spots.end());
      if (std::ssize(spots) == before || round == most_surveys) {
        if (!untangle(shell).empty()) {
          shell = sound_shell(spots, diameter(), turn, triangles);
        }
        return {turn, std::move(spots), std::move(shell)};
      }
      double more = 0;
      for (std::size_t k = before; k < spots.size(); ++k) {
        more += 2 * std::pow(spots[k].radius / spots[k].length, 2);
      }
      if (more > most_tetrahedra) refuse_size(most_tetrahedra);
      triangles += 2 * more;
    }
  }

  [[nodiscard]] Volume make_volume(const Shell& shell, const std::vector<Site>& sites) const {
    for (int seed = 0;; ++seed) {
      try {
        Volume volume(shell, recover(shell, seed, stop));
        fill(volume, sites, stop);
        improve(volume, stop);
        return volume;
      } catch (const Failure&) {
        if (seed == 1) throw;
      }
    }
  }

  Mesh attempt(const Sizing& sizing, double fineness) {
    const double turn = fineness * std::min(sizing.turn, most_turn);
    const double longest = std::min(fineness * sizing.longest, diameter());
    if (!survey || survey->turn != turn) {
      survey = make_survey(turn, sizing.most_tetrahedra);
    }
    std::vector<Spot> spots = survey->spots;
    append(spots, sizing.spots);
    std::optional<Mesh> best;
    int fewest = 0;
    for (int remakes = 0; remakes <= most_remakes; ++remakes) {
      try {
        const std::vector<Site> sites =
            octree_sites(survey->shell, {spots, longest}, sizing.most_tetrahedra, stop);
        const Shell shell =
            spots.size() == survey->spots.size() && longest == diameter()
                ? survey->shell
                : sound_shell(spots, longest, turn, 2 * static_cast<double>(sites.size()));
        const Volume volume = make_volume(shell, sites);
        Mesh mesh = mesh_of(volume);
        const auto count = static_cast<double>(mesh.tetrahedra.size());
        if (count > 2 * sizing.most_tetrahedra) refuse_size(sizing.most_tetrahedra);
        int inverted = 0;
        const std::vector<Spot> more = spots_for_inversions(volume, turn, inverted);
        if (!best || inverted < fewest) {
          best = std::move(mesh);
          fewest = inverted;
        }
        if (more.empty() || count > most_to_remake) break;
        append(spots, more);
      } catch (const Failure&) {
        if (!best) throw;
        break;
      } catch (const TooLarge&) {
        if (!best) throw;
        break;
      }
    }
    return std::move(*best);
  }
};

Mesher::Mesher(const Assembly& assembly, std::stop_token stop)
    : state_(new State{assembly, std::move(stop)}) {
  check_drawable(assembly);
  gmsh::load();
  state_->painted();
}

Mesher::~Mesher() = default;

Mesh Mesher::generate(const Sizing& sizing) {
  return state_->persist([&](double fineness) { return state_->attempt(sizing, fineness); });
}

Cover Mesher::cover(const Sizing& sizing) {
  return state_->persist([&](double fineness) {
    return cover_of(
        state_->painted().shell({sizing.spots, state_->diameter()}, fineness * sizing.turn, 1e5));
  });
}

}  // namespace denkai::mesh3d
