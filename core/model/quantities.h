#pragma once

#include <string>
#include <vector>

#include "core/model/corners.h"
#include "core/model/output.h"

namespace denkai::model {

/// A name, and where it was written.
struct Mention {
  std::string name;
  Path path;
};

using Mentions = std::vector<Mention>;

/// The output that a quantity is for.
struct Asker {
  /// In quotes.
  std::string name;
  Path path;
};

/// Faces of electrodes, on which the current density is wanted.
struct Surface {
  std::vector<bool> faces;
  double area = 0;
  /// The one that all of them have, if there is one.
  std::optional<Metal> metal;
  /// A corner of an unpolarised face makes the density unbounded; a warning says where.
  bool unbounded = false;
  /// A corner of an unpolarised face makes it zero.
  bool vanishes = false;
};

/// Resolves what an output names, and makes sure that it has a finite value. Each function throws
/// InputError where it has not.
class Quantities {
 public:
  /// All must outlive it.
  Quantities(const Setup& device, const Conditions& conditions, const std::vector<Corner>& corners,
             Names& names, Warnings& warnings);
  Quantities(const Quantities&) = delete;
  Quantities& operator=(const Quantities&) = delete;
  virtual ~Quantities() = default;

  [[nodiscard]] virtual Quantity probe(Probe::Of of, Vec3 point, const Asker& asker) const = 0;
  [[nodiscard]] Quantity voltage(const Mention& conductor) const;
  /// A condition's charge or current.
  [[nodiscard]] Quantity total(const Mention& condition, const Asker& asker) const;
  [[nodiscard]] Quantity flux_through(const Mentions& boundaries, const Asker& asker) const;
  [[nodiscard]] Maxwell maxwell(const Mentions& conductors, const Asker& asker) const;
  /// Whether anything at a fixed potential could take up a conductor's flux.
  [[nodiscard]] bool has_return(int conductor) const;
  [[nodiscard]] Quantity reading(CoilReading::Of of, const Mention& mention) const;
  [[nodiscard]] Quantity inductance(const Mentions& coils, bool matrix, const Asker& asker) const;
  [[nodiscard]] Quantity peak(const Mentions& boundaries, const Asker& asker) const;
  [[nodiscard]] Surface surface(const Mentions& boundaries, bool needs_metal,
                                const Asker& asker) const;
  /// The same for all of a conductor's faces.
  [[nodiscard]] Surface surface(const Condition& electrode, const Asker& asker) const;
  [[nodiscard]] Quantity flux(std::vector<bool> faces, const Asker& asker) const;
  [[nodiscard]] Quantity energy(const Mentions& shapes, bool loss, const Asker& asker) const;
  [[nodiscard]] Quantity force(const Mentions& shapes, bool torque, const Asker& asker) const;
  [[nodiscard]] Quantity profile(Vec3 from, Vec3 to, int points, const Asker& asker) const;
  [[nodiscard]] virtual Quantity profile_along(const Mention& boundary, int points) const = 0;
  /// The depth, if the device is a transmission line.
  [[nodiscard]] virtual double line_length(const Asker& asker) const = 0;

 protected:
  /// A name that no shape has may be a condition's.
  [[nodiscard]] std::vector<Stretch> stretches(const Mention& boundary) const;
  [[noreturn]] void refuse_outside(Vec3 point, const Asker& asker) const;
  /// For a probe that lies on the corner.
  void check_corner(Probe::Of of, const Corner& corner, Vec3 point, const Asker& asker) const;
  /// Whether what a probe reads may jump across a face.
  [[nodiscard]] bool two_sided(Probe::Of of, int face) const;
  void warn_of_sides(Vec3 point, int region, const Asker& asker) const;

 private:
  [[nodiscard]] virtual bool in_domain(Vec3 point) const = 0;
  [[nodiscard]] virtual bool has_volume(int region) const = 0;
  /// Whether a face is nothing to the field.
  [[nodiscard]] virtual bool is_transparent(int face) const = 0;
  /// Whether a magnetic field takes a region for empty space, but for its currents.
  [[nodiscard]] virtual bool is_vacuum(int region) const = 0;
  /// Whether a region is anisotropic or magnetised.
  [[nodiscard]] virtual bool takes_torque(int region) const = 0;
  virtual void check_exterior_energy(bool loss, const Asker& asker) const = 0;
  virtual void check_cuts(const Force& force, const Asker& asker) const = 0;
  virtual void check_way_back(int coil, const Mention& mention, const Asker& asker) const = 0;

  [[nodiscard]] int condition(const Mention& mention) const;
  [[nodiscard]] int coil(const Mention& mention) const;
  [[nodiscard]] int conductor(const Mention& mention) const;
  [[nodiscard]] std::vector<bool> faces(const Mentions& boundaries) const;
  [[nodiscard]] Surface survey(std::vector<bool> faces, const Asker& asker) const;
  [[nodiscard]] bool is_mere_conductor(const std::vector<bool>& body) const;
  void check_contacts(const Force& force, const Asker& asker) const;
  void refuse_point_sources(const std::vector<bool>& regions, const Asker& asker) const;
  [[noreturn]] void refuse_jump(const Corner& corner, const Asker& asker) const;

  const Setup& device_;
  const Conditions& conditions_;
  const std::vector<Corner>& corners_;
  Names& names_;
  Warnings& warnings_;
};

/// Whether a face is nothing to the field: it is the axis, or has one medium on both sides and no
/// condition but a tie.
[[nodiscard]] bool transparent(const Device& device, const Conditions& conditions, int face);

/// Throws InputError where a floating conductor touches another.
void refuse_shorts(const Setup& device, const Conditions& conditions,
                   const std::vector<Corner>& corners);

/// Throws InputError if there is one, since its energy is then infinite.
void refuse_applied_field(bool applied, const Asker& asker);

[[noreturn]] void refuse_unlike_exterior(const Asker& asker);

/// Whether a corner has any of the chosen faces.
[[nodiscard]] bool touches(const Corner& corner, const std::vector<bool>& faces);

}  // namespace denkai::model
