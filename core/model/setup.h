#pragma once

#include <complex>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/geometry/space.h"
#include "core/model/materials.h"

namespace denkai::v1 {
class Shape;
}

namespace denkai::model {

using geometry::Vec2;
using geometry::Vec3;

using Complex = std::complex<double>;

/// Windings in series. In an eddy job, its numbers are peak amplitudes.
struct Coil {
  std::string name;
  /// Unless the voltage is given.
  Complex current;
  /// Only in an eddy job, where the current is then an unknown.
  std::optional<Complex> voltage;
  /// To a steady current; and the part of that which is not in an eddy job's solid conductors.
  double resistance = 0;
  double series_resistance = 0;
  /// Of the field within and between its wires.
  double series_reactance = 0;
  /// It stands for a material's own current density, and has no outputs.
  bool implicit = false;
};

/// What a coil has in one region.
struct Winding {
  int coil = 0;
  /// The density of a steady current of 1 A, to be multiplied by the region's `profile`.
  double density = 0;
  double turns = 0;
  double resistance = 0;
};

/// What one figure is made of.
struct Region {
  /// Unique: the copy's own name, or one made up for a shape that has none.
  std::string name;
  /// Its shape's place in the problem; -1 for the space outside.
  int shape = -1;
  std::string material_name;
  Material material;
  /// f in -div(k grad u) = f.
  double source = 0;
  /// It is a sheet that may be there only to bound regions.
  bool lines = false;

  // In magnetic jobs only.
  /// As `Medium` has them.
  Vec2 rest;
  std::shared_ptr<const Magnetization> curve;
  /// Angular frequency times conductivity, where eddy currents flow.
  double mass = 0;
  std::vector<Winding> windings;
  /// In an eddy job, the solid conductor that it belongs to, or -1.
  int solid = -1;
  /// A solid turn round the axis.
  bool ring = false;

  /// How the field that a voltage applies along it varies with position.
  [[nodiscard]] double profile(Vec2 p) const { return ring ? 1 / p.x : 1; }
  [[nodiscard]] bool carries_current() const { return mass > 0 || !windings.empty(); }
};

/// One face of a named boundary.
struct Stretch {
  int face = 0;
  /// In 2D, whether the boundary runs against its edge.
  bool backward = false;
  bool on_sheet = false;
};

/// What a device is in any space: a physics, regions, and the faces that bound them. Each copy of
/// a shape is a figure, and has the region of the same number. Faces come in pairs, back to back.
struct Setup {
  /// With neither of these, it is electrostatic.
  bool conduction = false;
  bool magnetic = false;
  /// The angular frequency of an eddy job or an alternating current; else 0.
  double omega = 0;
  bool axisymmetric = false;
  int dimensions = 2;
  /// Metres per unit of the coordinates that the user reads and writes.
  double unit = 1;
  /// The diagonal of the shapes' bounding box.
  double size = 0;
  /// How far rounding may have moved a coordinate.
  double blur = 0;

  std::vector<Region> regions;
  /// The figures that go by each name.
  std::map<std::string, std::vector<int>> names;
  std::vector<Coil> coils;

  virtual ~Setup() = default;

  [[nodiscard]] bool harmonic() const { return omega > 0; }
  /// The real numbers in each value: 2 for a phasor.
  [[nodiscard]] int parts() const { return harmonic() ? 2 : 1; }
  [[nodiscard]] bool saturates() const;
  [[nodiscard]] const char* potential_unit() const { return magnetic ? "Wb/m" : "V"; }
  [[nodiscard]] const char* field_unit() const { return magnetic ? "A/m" : "V/m"; }
  [[nodiscard]] const char* flux_density_unit() const {
    if (magnetic) return "T";
    return conduction ? "A/m2" : "C/m2";
  }

  /// For messages: a point as the user would write it, and a figure's shape.
  [[nodiscard]] std::string quote(Vec3 p) const;
  [[nodiscard]] std::string quote(Vec2 p) const { return quote(lifted(p)); }
  [[nodiscard]] std::string describe(int figure) const;
  /// A point that the user gives, from the centre. Throws InputError.
  [[nodiscard]] Vec3 point(const v1::Vector& given, const Path& path, bool present = true) const;

  /// In the user's coordinates. All others are measured from it.
  [[nodiscard]] virtual Vec3 center() const = 0;
  /// Points closer than this are one point.
  [[nodiscard]] virtual double resolution() const = 0;
  /// Whether region 0 goes on to infinity.
  [[nodiscard]] virtual bool unbounded() const = 0;
  /// Of the principal values of k in -div(k grad u) = f.
  [[nodiscard]] virtual double mean_coefficient(int region) const = 0;

  [[nodiscard]] virtual int face_count() const = 0;
  /// The topmost figure in front of a face, or -1.
  [[nodiscard]] virtual int owner(int face) const = 0;
  [[nodiscard]] virtual bool in_domain(int face) const = 0;
  [[nodiscard]] virtual bool on_axis(int face) const = 0;
  /// In m2, the depth or circumference included.
  [[nodiscard]] virtual double area(int face) const = 0;
  /// For messages.
  [[nodiscard]] virtual Vec3 point_on(int face) const = 0;
  /// The figures whose outlines run along a face.
  [[nodiscard]] virtual std::vector<int> drawn_by(int face) const = 0;

  [[nodiscard]] virtual bool is_sheet(int figure) const = 0;
  /// Whether it draws or borders on any face.
  [[nodiscard]] virtual bool is_visible(int figure) const = 0;
  [[nodiscard]] virtual std::vector<std::string> parts_of(int figure) const = 0;
  /// The faces in the domain of a figure's boundary, or of one part of that.
  virtual void add_stretches(int figure, const std::string& part,
                             std::vector<Stretch>& stretches) const = 0;

 protected:
  Setup() = default;
  Setup(const Setup&) = default;
  Setup(Setup&&) = default;
  Setup& operator=(const Setup&) = default;
  Setup& operator=(Setup&&) = default;
};

/// Reads the physics, the space and the unit. Throws InputError.
void read_space(const v1::Problem& problem, Setup& setup);

/// exp(j phase). Throws InputError for a phase in a job that has no frequency.
[[nodiscard]] Complex read_phase(double phase, const Setup& setup, const Path& path);

/// For messages.
[[nodiscard]] std::string describe_shape(const v1::Shape& shape, int index);

/// Finds shapes' materials, and gives out the names of their copies. Throws InputError.
class RegionMaker {
 public:
  /// All three must outlive it.
  RegionMaker(const v1::Problem& problem, Setup& setup, Warnings& warnings);

  /// Absent where the domain ends with the shapes.
  [[nodiscard]] std::optional<Region> outside();
  /// For all the copies of a shape.
  [[nodiscard]] Region region_for(int index, bool sheet);
  /// Adds one of them to the setup.
  void add_copy(Region region, int copy);

 private:
  void warn_of_material(const Region& region, const std::string& user);

  const v1::Problem& problem_;
  Setup& setup_;
  Warnings& warnings_;
  Materials materials_;
  std::set<std::string> taken_;
  /// By material.
  std::set<std::string> seen_curves_;
};

}  // namespace denkai::model
