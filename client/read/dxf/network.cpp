#include "client/read/dxf/network.h"

namespace denkai::client::dxf {

Network::Network(const geometry::Arrangement& arrangement)
    : arrangement_(arrangement), edges_at_(arrangement.vertices.size()) {
  for (int e = 0; e < std::ssize(arrangement.edges); ++e) {
    edges_at_[arrangement.edges[e].from].push_back(e);
    edges_at_[arrangement.edges[e].to].push_back(e);
  }
}

int Network::across(int edge, int vertex) const {
  return arrangement_.edges[edge].from + arrangement_.edges[edge].to - vertex;
}

int Network::beyond(int edge, int vertex) const {
  return edges_at_[vertex][0] + edges_at_[vertex][1] - edge;
}

Curve Network::leaving(int edge, int vertex) const {
  const geometry::Arrangement::Edge& stored = arrangement_.edges[edge];
  return stored.from == vertex ? stored.curve : stored.curve.reversed();
}

std::vector<int> Network::loose_ends() const {
  std::vector<int> ends;
  for (int vertex = 0; vertex < std::ssize(edges_at_); ++vertex) {
    if (degree(vertex) == 1) ends.push_back(vertex);
  }
  return ends;
}

}  // namespace denkai::client::dxf
