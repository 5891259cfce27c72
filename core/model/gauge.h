#pragma once

#include <vector>

#include "core/mesh/mesh.h"
#include "core/model/conditions.h"

namespace denkai::model {

/// What sets the level of the potential in each connected part of the domain.
struct Gauge {
  /// A part that no given potential reaches. Its sources must balance.
  struct Island {
    std::vector<int> cells;
    /// For each of those, how its level follows the island's: 1, or -1 past an antiperiodic tie.
    std::vector<double> signs;
    /// The floating conductor that is put at 0 V, or -1.
    int reference = -1;
    /// It reaches to infinity, where the disturbance is put at 0 V.
    bool open = false;
    /// The point condition whose potential is given, in place of the mean; or -1.
    int pin = -1;

    [[nodiscard]] bool zero_mean() const { return reference < 0 && !open; }
  };

  std::vector<Island> islands;
  /// For each condition, whether its potential is imposed.
  std::vector<bool> held;
  bool infinity_held = false;
};

/// For an unrefined mesh, with the fixed conductors and those in `also_held` at given potentials.
[[nodiscard]] Gauge make_gauge(const Device& device, const Conditions& conditions,
                               const mesh::Mesh& mesh, const std::vector<int>& also_held = {});

/// The sum of a coil's turns in an island, and of their magnitudes.
struct Turns {
  double net = 0;
  double gross = 0;

  [[nodiscard]] bool balanced() const { return std::abs(net) <= 1e-12 * gross; }
};

/// For each coil.
[[nodiscard]] std::vector<Turns> count_turns(const Gauge::Island& island, const Device& device,
                                             const mesh::Mesh& mesh);

/// A cell as a network. Each node is a metal or a body of electrolyte, with all that is in ideal
/// contact with it, and polarised faces lead from one to another.
struct Circuit {
  struct Ends {
    int metal = 0;
    int bath = 0;
  };

  /// For each face. The two are equal where it is not polarised.
  std::vector<Ends> ends;
  /// The current that is fed to each node.
  std::vector<double> sources;
  /// The last node, which has all given potentials.
  int ground = 0;
};

[[nodiscard]] Circuit make_circuit(const Device& device, const Conditions& conditions,
                                   const mesh::Mesh& mesh);

/// Names an island that is not the whole domain.
[[nodiscard]] std::string part_around(const Setup& device, int region, Vec3 point);

[[noreturn]] void refuse_imbalance(const Path& path, double net, const std::string& place,
                                   bool open, const Setup& device);

/// Says how the levels of the first few islands were chosen, and counts the rest.
class LevelWarnings {
 public:
  explicit LevelWarnings(Warnings& warnings) : warnings_(&warnings) {}

  /// `reference` is the conductor that is put at 0 V, or null.
  void add(const Setup& device, const std::string& place, const Condition* reference);
  void finish();

 private:
  static constexpr int most_listed = 10;

  Warnings* warnings_;
  int count_ = 0;
};

/// Throws InputError where an island's net source exceeds this fraction of its gross source.
/// Warns of each level that had to be chosen.
void check_islands(const Device& device, const Conditions& conditions, const mesh::Mesh& mesh,
                   double tolerance, Warnings& warnings);

}  // namespace denkai::model
