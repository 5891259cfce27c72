#include "client/read/femm/materials.h"

#include <fmt/core.h>

#include "core/constants.h"
#include "core/model/spelling.h"

namespace denkai::client::femm {
namespace {

/// FEMM's LamType.
enum Build {
  in_plane,
  along_x,
  along_y,
  magnet_wire,
  plain_strands,
  litz_wire,
  square_wire,
  thin_clad_wire,
  thick_clad_wire
};

constexpr double mega = 1e6;

Build build_of(const Property& given) {
  return static_cast<Build>(given.choice("lamtype", thick_clad_wire));
}

bool has_sheets(const Property& given) {
  const Build build = build_of(given);
  return build == along_x || build == along_y || (build == in_plane && given.number("d_lam") > 0);
}

/// Returns whether the two differ.
bool add_pair(const char* key, double first, double second, double usual, Flow& material) {
  if (first != usual || second != usual) material.add(key, pair_text(first, second));
  return first != second;
}

/// Returns whether it is anisotropic.
bool add_electric(const Model& model, const Property& given, Flow& material) {
  bool anisotropic =
      add_pair("permittivity", given.number("ex", 1), given.number("ey", 1), 1, material);
  if (model.kind == Kind::electrostatic) {
    if (given.number("qv") != 0) material.add("charge_density", given.number("qv"));
    return anisotropic;
  }
  anisotropic |= add_pair("conductivity", given.number("ox"), given.number("oy"), 0, material);
  const auto angle = [&](const char* key) {
    return model.alternates() ? std::atan(given.number(key)) * 180 / pi : 0;
  };
  return add_pair("loss_angle", angle("ltx"), angle("lty"), 0, material) || anisotropic;
}

std::string wire_text(const Model& model, const Property& given) {
  const Build build = build_of(given);
  if (model.alternates() && build >= square_wire) {
    given.refuse("lamtype", "the proximity effect in square or copper-clad wire");
  }
  const double strands = std::max(given.number("nstrands"), 1.0);
  double diameter = given.number("wired");
  if (build == plain_strands) diameter *= std::sqrt(strands);
  if (build == square_wire) diameter *= 2 / std::sqrt(pi);
  Flow wire;
  wire.add("diameter", number_text(diameter) + " mm");
  if (build != plain_strands && strands > 1) wire.add("strands", strands);
  return wire.text();
}

/// Returns the fill that the permeability must take in itself: that of a solid block, as a
/// lamination would stop its eddy currents.
double add_structure(const Model& model, const Label& label, Flow& material) {
  const Property& given = model.materials[label.material];
  const Build build = build_of(given);
  const double conductivity = mega * given.number("sigma");
  if (build >= magnet_wire) {
    if (label.circuit < 0) return 1;
    if (conductivity != 0) material.add("conductivity", conductivity);
    if (given.number("wired") > 0) material.add("wire", wire_text(model, given));
    return 1;
  }
  if (conductivity != 0) material.add("conductivity", conductivity);
  const double fill = given.number("lamfill", 1);
  if (model.alternates() && conductivity != 0 && !has_sheets(given)) return fill;
  if (fill == 1 && !(model.alternates() && has_sheets(given))) return 1;
  if (build != in_plane && !given.bh.empty())
    given.refuse("lamtype", "a B-H curve in sheets seen edge on");
  Flow sheets;
  if (fill != 1) sheets.add("fill", fill);
  if (model.alternates() && given.number("d_lam") > 0) {
    sheets.add("thickness", number_text(given.number("d_lam")) + " mm");
  }
  if (build != in_plane) sheets.add("along", build == along_x ? "x" : "y");
  material.add("lamination", sheets.text());
  return 1;
}

void add_magnet(const Model& model, const Label& label, const Turn& turn, Flow& material) {
  const Property& given = model.materials[label.material];
  const double coercivity = given.number("h_c");
  if (coercivity == 0 || model.alternates()) return;
  if (!given.bh.empty()) given.refuse("h_c", "a magnet with a B-H curve");
  if (given.number("lamfill", 1) != 1) given.refuse("h_c", "a laminated magnet");
  if (!label.magnet_formula.empty()) {
    refuse(label.place, fmt::format("a magnet's direction from the formula {}",
                                    model::in_quotes(label.magnet_formula)));
  }
  const Vec2 h = coercivity * geometry::direction(label.magnet_angle * pi / 180);
  material.add("remanence", turn.applied_to(mu0 * Vec2{given.number("mu_x", 1) * h.x,
                                                       given.number("mu_y", 1) * h.y}));
}

/// Returns whether it is anisotropic.
bool add_magnetic(const Model& model, const Label& label, const Turn& turn, Flow& material) {
  const Property& given = model.materials[label.material];
  const double fill = add_structure(model, label, material);
  add_magnet(model, label, turn, material);
  const Complex density =
      mega * Complex(given.number("j_re"), model.alternates() ? given.number("j_im") : 0);
  if (density != 0.0) {
    if (label.circuit >= 0) given.refuse("j_re", "a source current density within a circuit");
    material.add("current_density", density, "current_phase");
  }

  if (!given.bh.empty()) {
    if (model.alternates() && given.number("phi_h") != 0) {
      given.refuse("phi_h", "a hysteresis lag in a material with a B-H curve");
    }
    std::vector<std::string> points;
    points.reserve(given.bh.size());
    for (const auto [b, h] : given.bh) {
      points.push_back(
          fmt::format("[{}, {}]", number_text(h), number_text(fill * b + (1 - fill) * mu0 * h)));
    }
    material.add("bh", "\n    " + list_text(points, 5));
    return false;
  }
  const auto mixed = [&](const char* key) { return fill * given.number(key, 1) + (1 - fill); };
  const auto lag = [&](const char* key) { return model.alternates() ? given.number(key) : 0; };
  const bool anisotropic = add_pair("permeability", mixed("mu_x"), mixed("mu_y"), 1, material);
  return add_pair("loss_angle", lag("phi_hx"), lag("phi_hy"), 0, material) || anisotropic ||
         build_of(given) == along_x || build_of(given) == along_y;
}

}  // namespace

bool is_stranded(const Model& model, const Label& label) {
  const Property& given = model.materials[label.material];
  return std::abs(label.turns) > 1 || build_of(given) >= magnet_wire ||
         given.number("sigma") == 0 || (model.alternates() && has_sheets(given));
}

std::string material_text(const Model& model, const Label& label, const Turn& turn) {
  Flow material;
  const bool anisotropic = model.magnetic()
                               ? add_magnetic(model, label, turn, material)
                               : add_electric(model, model.materials[label.material], material);
  if (anisotropic && !turn.angle.empty()) material.add("angle", turn.angle);
  return material.text();
}

}  // namespace denkai::client::femm
