#pragma once

#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "client/read/dxf/drawing.h"
#include "client/read/dxf/healing.h"
#include "core/geometry/plots.h"

namespace denkai::client::dxf {

/// The drawing is sound, but does not hold what is asked of it. Later lines are hints.
class Unfit : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// How to read a drawing. Lengths are in its unit.
struct Reading {
  /// Among the drawing's. Empty for all that are shown.
  std::vector<int> layers;
  /// For splines, as a fraction of their size.
  double accuracy = 1e-5;
  /// The widest gap to close, in place of the usual.
  std::optional<double> reach;
  /// Outlines that nearly close are meant to be open.
  bool open = false;
  /// For messages. May be empty.
  std::string unit_name;

  bool operator==(const Reading&) const = default;
};

using Chain = std::vector<Curve>;

struct Figures {
  /// The area lies within an odd number of them.
  std::vector<Chain> loops;
  std::vector<Chain> sheets;
  /// What the user should know of how they came about.
  std::vector<std::string> notes;
};

/// A thin film, or what lies between an outline and a careless copy of it.
struct Sliver {
  Vec2 where;
  double width = 0;
  /// Its sides cross, as a film's do not.
  bool crossed = false;
};
/// By plot.
using Slivers = std::map<int, Sliver>;

/// A drawing's curves, healed, and the faces that they bound. Throws Mistake and Unfit.
class Plan {
 public:
  Plan(const Drawing& drawing, Reading reading);

  [[nodiscard]] const Reading& reading() const { return reading_; }
  [[nodiscard]] const Misfit& misfit() const { return misfit_; }

  /// A face is area if the fewest curves between it and the outside are odd in number. Curves that
  /// bound no area are sheets.
  [[nodiscard]] Figures whole() const;
  [[nodiscard]] Figures face_around(Vec2 point) const;

  /// Says where the first few chains end.
  [[nodiscard]] std::string describe_ends(const std::vector<Chain>& chains) const;

 private:
  void set_tolerances(const std::vector<Stroke>& strokes);
  void note_splines(const std::vector<Stroke>& strokes);
  void note_repairs(std::string_view what, std::string_view measure, std::vector<Repair> repairs);
  void note_slivers(const Slivers& slivers, std::vector<std::string>& notes) const;
  [[noreturn]] void refuse_gaps(const std::vector<Curve>& gaps) const;
  [[nodiscard]] std::string quote(Vec2 point) const;
  [[nodiscard]] std::string quote(double length) const;

  Reading reading_;
  Misfit misfit_;
  Box bounds_;
  Tolerances tolerances_;
  std::optional<geometry::Plots> plots_;
  Slivers slivers_;
  std::vector<Curve> gaps_;
  std::vector<std::string> notes_;
};

}  // namespace denkai::client::dxf
