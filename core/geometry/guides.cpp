#include "core/geometry/guides.h"

#include <algorithm>

namespace denkai::geometry {
namespace {

constexpr double growth = 2;
/// Length over radius, of an edge that needs guides and of its outermost guide.
constexpr double least_slenderness = 16;
constexpr double last_slenderness = 5;
/// A guide keeps this factor in radius from an edge beside it.
constexpr double clearance = 1.2;

/// Whether a guide at this radius would run through one of the edges, or close by it.
bool crowded(double radius, const Box& span, const std::vector<Box>& slender) {
  return std::ranges::any_of(slender, [&](const Box& box) {
    return radius < clearance * box.high.x && clearance * radius > box.low.x &&
           box.low.y <= span.low.y && span.high.y <= box.high.y;
  });
}

}  // namespace

std::vector<Curve> guides_round_axis(const Layout& layout) {
  std::vector<const Curve*> curves;
  std::vector<Box> boxes;
  for (const Layout::Edge& edge : layout.edges) {
    const Box box = edge.curve.bounds();
    if (edge.on_axis || box.high.x <= 0 || box.high.y - box.low.y < least_slenderness * box.high.x)
      continue;
    curves.push_back(&edge.curve);
    boxes.push_back(box);
  }

  std::vector<Curve> guides;
  for (std::size_t i = 0; i < curves.size(); ++i) {
    const Box& box = boxes[i];
    const bool cone = curves[i]->straight() && box.high.x > 3 * box.low.x;
    // All cylinders draw on one series of radii, so that their guides join up.
    const double first = cone
                             ? growth * box.high.x
                             : std::pow(growth, std::ceil(std::log(box.high.x) / std::log(growth)));
    for (double radius = first; last_slenderness * radius < box.high.y - box.low.y;
         radius *= growth) {
      const auto widened = [&](Vec2 p) { return Vec2{p.x * radius / box.high.x, p.y}; };
      if (cone) {
        guides.emplace_back(widened(curves[i]->start()), widened(curves[i]->end()));
      } else if (!crowded(radius, box, boxes)) {
        guides.emplace_back(Vec2{radius, box.low.y}, Vec2{radius, box.high.y});
      }
    }
  }
  return guides;
}

}  // namespace denkai::geometry
