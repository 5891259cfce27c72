#include "core/mesh3d/cover.h"

#include "core/mesh3d/shell.h"

namespace denkai::mesh3d {

Cover cover_of(const Shell& shell) {
  Cover cover{.points = shell.points()};
  for (const Face& face : shell.faces()) cover.areas.push_back(face.area);
  std::vector<double> flat_areas(shell.faces().size());
  for (int triangle = 0; triangle < std::ssize(shell.triangles()); ++triangle) {
    cover.faces.push_back(shell.triangles()[triangle].face);
    flat_areas[cover.faces.back()] += norm(shell.facet(triangle).vector_area());
  }
  for (int triangle = 0; const int index : cover.faces) {
    const Face& face = shell.faces()[index];
    const model3d::Facet facet = shell.facet(triangle++);
    cover.skin.add(facet, face.sources, face.owners,
                   face.area * norm(facet.vector_area()) / flat_areas[index]);
  }
  for (const Shell::Edge& edge : shell.edges()) {
    if (edge.on_curve) cover.segments.push_back({edge.nodes, edge.halfway});
  }
  return cover;
}

}  // namespace denkai::mesh3d
