#include "core/fem/snapshot.h"

#include <algorithm>

#include "core/mesh/locator.h"
#include "core/method/field_writer.h"
#include "core/method/profile_table.h"
#include "denkai/v1/result.pb.h"

namespace denkai::fem {
namespace {

/// The real part, and the imaginary.
std::array<method::Reading, 2> read(const Piece& piece, const model::Device& device, int region,
                                    Vec2 reference) {
  const Element& element = piece.element();
  const Point point = element.point(reference);
  const auto [here, potential] = piece.at_with_potential(point);
  const Pair gradient =
      element.map().affine() ? 1 / element.scale() * here.gradient : piece.gradient(reference);
  const Pair flux = device.medium(region).flux(gradient);
  const auto part = [&](int i, double value, double source) {
    return method::Reading{value, device.vector_for((device.magnetic ? flux : gradient)[i]),
                           device.vector_for((device.magnetic ? gradient : flux)[i]), source};
  };
  return {part(0, potential.real(), here.source.real()),
          part(1, potential.imag(), here.source.imag())};
}

}  // namespace

v1::Field Snapshot::field() const {
  const model::Device& device = model->device;
  return method::write_field(*model, space.mesh(), [&](int t) {
    const Piece piece(Element(space, t), state);
    const Element& element = piece.element();
    // Round an axis, the flux function has two degrees more.
    method::Patch patch{
        std::max(element.degree() + (device.swirls() ? 2 : 0), element.map().affine() ? 1 : 2)};
    for (const Vec2 reference : method::lattice(patch.degree)) {
      const auto [real, imaginary] = read(piece, device, space.mesh()[t].region, reference);
      patch.readings.push_back(real);
      if (device.harmonic()) patch.imaginary.push_back(imaginary);
    }
    return patch;
  });
}

v1::OutputValue Snapshot::profile(const model::Profile& profile) const {
  const model::Device& device = model->device;
  const mesh::Mesh& mesh = space.mesh();
  const mesh::Locator locator(mesh, device.layout.tolerance);
  std::vector<std::vector<int>> faces_of_cell(mesh.cells().size());
  for (const mesh::Wedge side : space.face_sides()) {
    faces_of_cell[mesh[side.triangle].cell].push_back(space.face_of(side));
  }

  std::vector<std::optional<method::Reading>> readings;
  std::vector<method::Reading> imaginary(device.harmonic() ? profile.stations.size() : 0);
  for (const model::Profile::Station& station : profile.stations) {
    std::optional<method::Reading>& reading = readings.emplace_back();
    const std::vector<mesh::Location> found = locator.find(station.point);
    if (found.empty()) continue;
    const auto on_face = std::ranges::find_if(found, [&](const mesh::Location& location) {
      const int cell = mesh[location.triangle].cell;
      return station.face < 0
                 ? mesh.cells()[cell].find(station.viewpoint, device.layout.tolerance).has_value()
                 : std::ranges::count(faces_of_cell[cell], station.face) > 0;
    });
    const auto [t, reference] = on_face == found.end() ? found.front() : *on_face;
    const auto parts = read(Piece(Element(space, t), state), device, mesh[t].region, reference);
    reading = parts[0];
    if (device.harmonic()) imaginary[readings.size() - 1] = parts[1];
  }
  Vector voltages(model->conditions.list.size());
  for (int c = 0; c < std::ssize(voltages); ++c) {
    if (space.unknown_of(c) >= 0) voltages[c] = state.coefficients[0][space.unknown_of(c)];
  }
  return method::write_profile(*model, profile, readings, voltages, imaginary);
}

}  // namespace denkai::fem
