#include "core/model/composites.h"

#include <fmt/core.h>

#include <array>

#include "core/model/spelling.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::model {
namespace {

using geometry::Tensor;
using geometry::Vec2;
using Complex = std::complex<double>;
/// Along the two principal axes.
using Principal = std::array<Complex, 2>;

constexpr Complex j{0, 1};

/// The mean field in a sheet or a wire, over that at its surface.
Complex penetration(Complex square) {
  if (std::abs(square) < 1e-4) return 1.0 - square / 3.0 + 2.0 * square * square / 15.0;
  return std::tanh(std::sqrt(square)) / std::sqrt(square);
}

Principal principal_values(const Tensor& k, Vec2 axis) {
  return {dot(axis, k * axis), dot(left_of(axis), k * left_of(axis))};
}

/// The flux density is at right angles to the gradient, so the axes of the lag change places.
void set_permeability(const Principal& mu, Vec2 axis, Material& material) {
  const Complex first = 1.0 / mu[0];
  const Complex second = 1.0 / mu[1];
  material.permeability = Tensor::principal(1 / first.real(), 1 / second.real(), axis);
  material.lag = Tensor::principal(second.imag() / mu0, first.imag() / mu0, axis);
}

/// exp(-j angle) for each axis.
Principal read_lags(const v1::Material& given, const Path& path) {
  if (given.loss_angle_size() > 2) {
    path.refuse(Reason::invalid_value, "a property has one value, or two principal values");
  }
  Principal turns{1, 1};
  for (int axis = 0; axis < 2 && !given.loss_angle().empty(); ++axis) {
    const double angle = path.number(given.loss_angle(axis % given.loss_angle_size()));
    if (angle < 0 || angle >= pi / 2) {
      path.refuse(Reason::invalid_value, R"("loss_angle" is from 0 to less than 90 degrees)");
    }
    turns[axis] = std::polar(1.0, -angle);
  }
  return turns;
}

/// A curve has been mixed with the gaps already. To it comes the classical loss of thin sheets.
void laminate_curve(const v1::Lamination& given, double omega, double fill, Material& material,
                    const Path& path) {
  if (given.along() != v1::Lamination::ALONG_PLANE) {
    (path / "along")
        .refuse(Reason::not_applicable, "sheets with a B-H curve must lie in the plane");
  }
  const double lag =
      omega * material.conductivity.xx * std::pow(given.thickness(), 2) / (12 * fill);
  material.lag = {lag, 0, lag};
}

void laminate(const v1::Lamination& given, double omega, double fill, const Material& material,
              Principal& mu) {
  for (int axis = 0; axis < 2; ++axis) {
    if (given.along() ==
        (axis == 0 ? v1::Lamination::ALONG_SECOND_AXIS : v1::Lamination::ALONG_FIRST_AXIS)) {
      mu[axis] = 1.0 / (fill / mu[axis] + (1 - fill));
      continue;
    }
    const Complex square =
        j * omega * material.conductivity.xx * mu0 * mu[axis] * std::pow(given.thickness() / 2, 2);
    mu[axis] = fill * mu[axis] * penetration(square) + (1 - fill);
  }
}

Material::Wire read_wire(const v1::Material& given, const Path& path) {
  if (given.has_lamination() || !given.bh().empty() ||
      std::ranges::any_of(given.permeability(), [](double mu) { return mu != 1; })) {
    path.refuse(Reason::not_applicable, "a wire is not magnetic, and not laminated");
  }
  const v1::Wire& wire = given.wire();
  const double strands = wire.has_strands() ? (path / "strands").positive(wire.strands()) : 1;
  (path / "strands").limit(wire.strands(), 1'000'000, "strands");
  return {(path / "diameter").positive(wire.diameter()), static_cast<int>(strands)};
}

void add_magnetic(const v1::Material& given, double omega, const Principal& turns,
                  Material& material, const Path& path, Warnings& warnings) {
  material.current_density = (path / "current_density").amount(given.current_density());
  if ((path / "current_phase").number(given.current_phase()) != 0 && omega > 0) {
    material.current_density *= std::polar(1.0, given.current_phase());
  }
  if (given.has_wire()) material.wire = read_wire(given, path / "wire");
  material.laminated = given.has_lamination();
  const v1::Lamination& sheets = given.lamination();
  const double fill = read_fill(sheets, path / "lamination");
  if (sheets.thickness() != 0)
    std::ignore = (path / "lamination.thickness").positive(sheets.thickness());

  if (material.bh) {
    if (turns != Principal{1, 1}) {
      (path / "loss_angle")
          .refuse(Reason::not_applicable, R"(a material with a "bh" curve has no "loss_angle")");
    }
    laminate_curve(sheets, omega, fill, material, path / "lamination");
    // The ratio is (thickness / skin depth)^2 / 6.
    if (material.lag.xx * mu0 * material.permeability.xx > 1.0 / 6) {
      warnings.push_back(fmt::format(
          "the sheets of {} are thicker than their least skin depth, but their eddy currents are "
          "taken as those of thin sheets. The errors leave that out",
          in_quotes(given.name())));
    }
    return;
  }
  if (!material.laminated && turns == Principal{1, 1}) return;
  const Vec2 axis = geometry::direction(given.angle());
  Principal mu = principal_values(material.permeability, axis);
  mu = {mu[0] * turns[0], mu[1] * turns[1]};
  if (material.laminated) laminate(sheets, omega, fill, material, mu);
  set_permeability(mu, axis, material);
}

void add_displacement(Vec2 axis, double omega, const Principal& turns, Material& material) {
  const Principal epsilon = principal_values(material.permittivity, axis);
  const Complex first = j * omega * epsilon[0] * turns[0];
  const Complex second = j * omega * epsilon[1] * turns[1];
  material.conductivity =
      material.conductivity + Tensor::principal(first.real(), second.real(), axis);
  material.lag = Tensor::principal(first.imag(), second.imag(), axis);
}

}  // namespace

double read_fill(const v1::Lamination& given, const Path& path) {
  if (!v1::Lamination::Along_IsValid(given.along())) {
    (path / "along").refuse(Reason::invalid_value, "this version does not know that direction");
  }
  if (!given.has_fill()) return 1;
  if ((path / "fill").positive(given.fill()) > 1) {
    (path / "fill").refuse(Reason::invalid_value, R"("fill" is a fraction, at most 1)");
  }
  return given.fill();
}

void add_structure(const v1::Problem& problem, int index, double omega, Material& material,
                   Warnings& warnings) {
  const v1::Material& given = problem.materials(index);
  const Path path = Path("materials")[index];
  const bool magnetic =
      problem.physics() == v1::PHYSICS_MAGNETOSTATIC || problem.physics() == v1::PHYSICS_EDDY;
  const auto check = [&](const char* key, bool present, bool acts) {
    if (present && problem.space() == v1::SPACE_3D) {
      (path / key).refuse(Reason::not_applicable, fmt::format(R"("{}" is for 2D jobs)", key));
    }
    if (!present || acts) return;
    warnings.push_back(
        fmt::format(R"(the "{}" of {} has no effect in this job)", key, in_quotes(given.name())));
  };
  check("current_density", given.current_density() != 0, magnetic);
  check("current_phase", given.current_phase() != 0, magnetic && omega > 0);
  check("lamination", given.has_lamination(), magnetic);
  check("wire", given.has_wire(), magnetic);
  check("loss_angle", !given.loss_angle().empty(), omega > 0);

  Principal turns = read_lags(given, path / "loss_angle");
  if (omega == 0) turns = {1, 1};
  if (magnetic) {
    add_magnetic(given, omega, turns, material, path, warnings);
  } else if (omega > 0) {
    add_displacement(geometry::direction(given.angle()), omega, turns, material);
  }
}

Complex wind_wire(double omega, double fill, Material& material) {
  const double radius = material.wire ? material.wire->diameter / 2 : 0;
  const double w = omega * material.conductivity.xx * mu0 * radius * radius / 2;
  if (w == 0) return 1;
  // The paper's fits. The pitch is that of the pack's equivalent foils, over the radius.
  const double c1 = 0.7756067 + fill * (0.6873854 + fill * (0.0684158 - 0.0714373 * fill));
  const double c2 = 1.5 * fill / c1;
  const double c3 = 0.8824643 + fill * (-0.0086055 + fill * (0.7223209 - 0.2157184 * fill));
  const double c4 = std::log(1.5299240 / std::sqrt(fill)) - c3 / 3;
  const double pitch = 1.6494542 / std::sqrt(fill);

  const Complex mu = c2 * penetration(j * c1 * w) + (1 - c2);
  set_permeability({mu, mu}, {1, 0}, material);
  return 1.0 / penetration(j * c3 * w) + j * w * (c4 - mu * fill * pitch * pitch / 6.0);
}

}  // namespace denkai::model
