#include "core/mesh3d/mesher.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <optional>

#include "core/mesh3d/crossings.h"
#include "core/mesh3d/demands.h"
#include "core/mesh3d/failure.h"
#include "core/mesh3d/filling.h"
#include "core/mesh3d/gmsh.h"
#include "core/mesh3d/improvement.h"

namespace denkai::mesh3d {
namespace {

using model3d::Assembly;

/// What is tried, in turn: each way of painting, with each way of meshing.
constexpr std::array cuts{Cut{}, Cut{0.83, 3}, Cut{2.11, 1, 1e-7}, Cut{0, 4, 1e-8},
                          Cut{4.4, 3, 1e-6}};
struct Recipe {
  Algorithm algorithm;
  /// Times the lengths and the turn that are asked for.
  double fineness;
};
constexpr std::array recipes{Recipe{Algorithm::frontal, 1}, Recipe{Algorithm::adaptive, 0.87}};

/// After tries that have failed for so long, no more is begun.
constexpr std::chrono::minutes patience{3};

constexpr int most_surveys = 8;
constexpr int most_mendings = 4;
/// A mesh of up to so many tetrahedra is made again, so often, if curving would invert some.
constexpr int most_to_remake = 30000;
constexpr int most_remakes = 2;
/// In radians. Coarser facets no longer resemble their surface.
constexpr double most_turn = 1;

void append(std::vector<Spot>& spots, const std::vector<Spot>& more) {
  spots.insert(spots.end(), more.begin(), more.end());
}

/// Gmsh's model of an assembly, in a process of its own. Each mesh of its faces is made in a fork
/// of that, so that none depends on those before it, and a crash does not cost the booleans.
class Painting {
 public:
  Painting(const Assembly& assembly, const Cut& cut, std::stop_token stop)
      : assembly_(assembly),
        stop_(std::move(stop)),
        process_([&](Message& question) { return answer(question, cut); }) {
    double patches = 0;
    for (const geometry::Solid& solid : assembly.solids) {
      patches += static_cast<double>(solid.form().outline.strokes.size()) + 2;
    }
    faces_ = unpack_faces(process_.ask({}, 20 + 0.2 * patches, stop_));
  }

  [[nodiscard]] bool empty() const { return faces_.empty(); }

  /// `triangles` is a generous guess at how many there will be.
  [[nodiscard]] Shell shell(const Lengths& lengths, double turn, Algorithm algorithm,
                            double triangles) {
    const double seconds = 10 + 0.05 * static_cast<double>(faces_.size()) + 1e-3 * triangles;
    Message reply = process_.ask(
        Message::of(seconds, lengths.spots(), lengths.longest(), turn, algorithm), seconds, stop_);
    return {assembly_,
            faces_,
            {reply.take_list<Vec3>(), reply.take_list<Triangle>(),
             reply.take_list<Triangulation::Segment>()}};
  }

 private:
  /// Runs in the process. The first question is empty.
  Message answer(Message& question, const Cut& cut) {
    if (question.bytes().empty()) {
      faces_ = paint(assembly_, cut);
      return pack(faces_);
    }
    const auto seconds = question.take<double>();
    Process fork([&](Message& /*nothing*/) {
      const Lengths lengths{question.take_list<Spot>(), question.take<double>()};
      const auto turn = question.take<double>();
      const auto [points, triangles, segments] =
          triangulate(assembly_, faces_, lengths, turn, question.take<Algorithm>());
      return Message::of(points, triangles, segments);
    });
    return fork.ask({}, seconds, {});
  }

  const Assembly& assembly_;
  std::stop_token stop_;
  std::vector<Face> faces_;
  Process process_;
};

/// What the geometry itself asks for, and the coarsest mesh of the faces that heeds it.
struct Survey {
  double turn = 0;
  std::vector<Spot> spots;
  Shell shell;
};

/// Round the curved edges of cells that curving would turn inside out, unless they are short.
std::vector<Spot> spots_for_inversions(const Volume& volume, double turn, int& inverted) {
  std::vector<Spot> spots;
  for (int cell = 0; cell < volume.size(); ++cell) {
    const Corners& nodes = volume[cell].nodes;
    if (volume[cell].region < 0 || volume.quality(nodes) > 0.1 * volume.straight_quality(nodes)) {
      continue;
    }
    ++inverted;
    for (const auto [i, j] : geometry::edge_corners) {
      const Shell::Edge* const edge = volume.shell().edge(nodes[i], nodes[j]);
      if (edge == nullptr || volume.shell().turn(*edge) < turn / 3) continue;
      const double half = volume.shell().length(*edge) / 2;
      spots.push_back({volume.shell().middle(*edge), half, 1.2 * half});
    }
  }
  return spots;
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
  const Shell& shell = volume.shell();
  std::vector<double> flat_areas(shell.faces().size());
  for (int triangle = 0; triangle < std::ssize(shell.triangles()); ++triangle) {
    flat_areas[shell.triangles()[triangle].face] += norm(shell.facet(triangle).vector_area());
  }
  for (int triangle = 0; triangle < std::ssize(shell.triangles()); ++triangle) {
    const int index = shell.triangles()[triangle].face;
    const Face& face = shell.faces()[index];
    model3d::Facet facet = shell.facet(triangle);
    for (int& node : facet.nodes) node = numbers[node];
    mesh.skin.add(facet, face.sources, face.owners,
                  face.area * norm(facet.vector_area()) / flat_areas[index]);
  }
  return mesh;
}

}  // namespace

struct Mesher::State {
  const Assembly& assembly;
  std::stop_token stop;
  std::size_t cut = 0;
  std::optional<Painting> painting;
  std::optional<Survey> survey;
  /// The first that has a place, or else the first.
  std::optional<Failure> failure;

  void note(const Failure& latest) {
    if (!failure || (!failure->where() && latest.where())) failure = latest;
  }

  [[noreturn]] void give_up() {
    const Failure cause = std::exchange(failure, {}).value_or(Failure("no cause is known"));
    cut = 0;
    survey.reset();
    painting.reset();
    throw SolveError(fmt::format(
        "the solids cannot be meshed{}: {}. Look for surfaces that graze or all but coincide, and "
        "make them meet exactly, overlap clearly or stand clear",
        cause.where() ? " near " + assembly.quote(*cause.where()) : "", cause.what()));
  }

  Painting& painted() {
    while (!painting) {
      if (cut == cuts.size()) give_up();
      try {
        painting.emplace(assembly, cuts[cut], stop);
      } catch (const Failure& latest) {
        note(latest);
        ++cut;
      }
    }
    return *painting;
  }

  /// Of the whole domain. It keeps the lengths finite.
  [[nodiscard]] double diameter() const {
    return assembly.unbounded() ? assembly.solids[0].bounds().diagonal() : assembly.size;
  }

  /// A mesh of the faces in which no triangles cross. Adds the spots that this takes.
  Shell sound_shell(std::vector<Spot>& spots, double longest, double turn, Algorithm algorithm,
                    double triangles) {
    std::size_t before = 0;
    for (int round = 0;; ++round) {
      Shell shell = painted().shell({spots, longest}, turn, algorithm, triangles);
      const std::vector<Spot> faults = untangle(shell);
      if (faults.empty()) return shell;
      if (round == most_mendings || (round > 1 && faults.size() > before)) {
        throw Failure("surfaces are too close", faults[0].center);
      }
      before = faults.size();
      append(spots, faults);
    }
  }

  Survey make_survey(double turn, Algorithm algorithm, double most_tetrahedra) {
    std::vector<Spot> spots;
    double triangles = 2e4;
    for (int round = 0;; ++round) {
      const Lengths lengths(spots, diameter());
      Shell shell = painted().shell(lengths, turn, algorithm, triangles);
      const std::ptrdiff_t before = std::ssize(spots);
      if (round == 0) append(spots, spots_for_features(shell));
      append(spots, spots_for_curvature(shell, turn, (round == 0 ? 0.5 : 1.6) * turn));
      append(spots, spots_for_gaps(shell));
      const auto is_asked = [&](const Spot& spot) {
        return lengths.at(spot.center) < 1.1 * spot.length;
      };
      spots.erase(std::remove_if(spots.begin() + before, spots.end(), is_asked), spots.end());
      if (std::ssize(spots) == before || round == most_surveys) {
        if (!untangle(shell).empty()) {
          shell = sound_shell(spots, diameter(), turn, algorithm, triangles);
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

  Mesh attempt(const Sizing& sizing, const Recipe& recipe) {
    const double turn = recipe.fineness * std::min(sizing.turn, most_turn);
    const double longest = std::min(recipe.fineness * sizing.longest, diameter());
    if (!survey || survey->turn != turn) {
      survey = make_survey(turn, recipe.algorithm, sizing.most_tetrahedra);
    }
    std::vector<Spot> spots = survey->spots;
    append(spots, sizing.spots);
    std::optional<Mesh> best;
    int fewest = 0;
    for (int remakes = 0; remakes <= most_remakes; ++remakes) {
      try {
        const std::vector<Site> sites =
            octree_sites(survey->shell, {spots, longest}, sizing.most_tetrahedra, stop);
        const Shell shell = spots.size() == survey->spots.size() && longest == diameter()
                                ? survey->shell
                                : sound_shell(spots, longest, turn, recipe.algorithm,
                                              2 * static_cast<double>(sites.size()));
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
  State& state = *state_;
  const auto start = std::chrono::steady_clock::now();
  while (!state.painted().empty()) {
    for (const Recipe& recipe : recipes) {
      try {
        return state.attempt(sizing, recipe);
      } catch (const Failure& failure) {
        state.note(failure);
        if (std::chrono::steady_clock::now() - start > patience) state.give_up();
      }
    }
    state.survey.reset();
    state.painting.reset();
    ++state.cut;
  }
  return {};
}

}  // namespace denkai::mesh3d
