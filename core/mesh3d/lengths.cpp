#include "core/mesh3d/lengths.h"

namespace denkai::mesh3d {
namespace {

std::vector<Box3Tree::Item> items_of(const std::vector<Spot>& spots) {
  std::vector<Box3Tree::Item> items;
  items.reserve(spots.size());
  for (const auto& [center, radius, length] : spots) {
    items.push_back({Box3{center, center}.grown(radius), length, static_cast<int>(items.size())});
  }
  return items;
}

}  // namespace

Lengths::Lengths(std::vector<Spot> spots, double longest)
    : spots_(std::move(spots)), longest_(longest), tree_(items_of(spots_)) {}

double Lengths::at(Vec3 p) const {
  return tree_.least(p, growth, longest_, [&](int index) {
    const auto& [center, radius, length] = spots_[index];
    return length + growth * std::max(0.0, distance(p, center) - radius);
  });
}

}  // namespace denkai::mesh3d
