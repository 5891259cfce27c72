#include "core/mesh3d/cover.h"

#include "core/mesh3d/shell.h"

namespace denkai::mesh3d {

Cover cover_of(const Shell& shell) {
  Cover cover{.points = shell.points(), .skin = skin_of(shell)};
  for (const Face& face : shell.faces()) cover.areas.push_back(face.area);
  for (const Triangle& triangle : shell.triangles()) cover.faces.push_back(triangle.face);
  for (const Shell::Edge& edge : shell.edges()) {
    if (edge.on_curve) cover.segments.push_back({edge.nodes, edge.halfway});
  }
  return cover;
}

}  // namespace denkai::mesh3d
