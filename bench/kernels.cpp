// Times the hot kernels on one thread, beside the most that the core can do. Each is credited with
// the operations that its formula needs, or the bytes that it must move, whichever should limit it.

#include <fmt/core.h>

#include <numeric>

#include "bench/machine.h"
#include "client/read/job_file.h"
#include "core/bem3d/moments.h"
#include "core/fem/area_rule.h"
#include "core/fem/stiffness.h"
#include "core/grid/grid_matrix.h"
#include "core/heap.h"
#include "core/linalg/dense_front.h"
#include "core/linalg/sparse_cholesky.h"
#include "core/mesh/places.h"

namespace denkai::bench {
namespace {

using linalg::Matrix;
using linalg::Vector;

class Report {
 public:
  explicit Report(const Peak& peak) : peak_(peak) {
    fmt::print(
        "One core's peak is {:.0f} Gflop/s, by vectors of {} doubles, and it reads {:.0f} GB/s "
        "from memory.\n\n| Kernel | Size | µs | Rate | Of the peak |\n|---|---|--:|--:|--:|\n",
        peak.operations / 1e9, peak.lanes, peak.bytes / 1e9);
  }

  void computes(std::string_view kernel, std::string_view size, double operations,
                double seconds) const {
    print(kernel, size, seconds, operations / seconds, "Gflop/s", peak_.operations);
  }
  void streams(std::string_view kernel, std::string_view size, double bytes, double seconds) const {
    print(kernel, size, seconds, bytes / seconds, "GB/s", peak_.bytes);
  }

 private:
  static void print(std::string_view kernel, std::string_view size, double seconds, double rate,
                    std::string_view unit, double peak) {
    fmt::print("| {} | {} | {:.{}f} | {:.1f} {} | {:.0f} % |\n", kernel, size, 1e6 * seconds,
               seconds < 1e-4 ? 1 : 0, rate / 1e9, unit, 100 * rate / peak);
  }

  Peak peak_;
};

void require(bool definite) {
  if (!definite) throw std::runtime_error("a matrix is not positive definite");
}

/// Of Cholesky's method, stopped after `count` columns.
double elimination_operations(double size, double count) {
  return count * (count * count / 3 + size * (size - count));
}

fem::Space even_space(const model::Model& model, int halvings, int order) {
  mesh::Mesh mesh = model.mesh;
  for (int k = 0; k < halvings; ++k) mesh.quadrisect();
  for (int t = 0; t < mesh.size(); ++t) mesh.set_order(t, order);
  return {model, std::move(mesh)};
}

void time_element(const model::Model& model, int order, const Report& report) {
  const fem::Space space = even_space(model, 0, order);
  const fem::Element element(space, 0);
  const model::Tensor k{1, 0, 1};
  const double size = element.size();
  const double rows = 2.0 * fem::AreaRule(element).size();
  const std::string label = fmt::format("order {}", order);

  Matrix whole;
  report.computes("element integration", label, rows * size * (size + 4), seconds_for([&] {
                    fem::AreaRule(element).stiffness({&k, 1}, whole);
                  }));
  Matrix condensed;
  report.computes("condensation", label, elimination_operations(size, element.inner()),
                  seconds_for([&] { require(linalg::eliminate(condensed.ref(), element.inner())); },
                              [&] { condensed = whole; }));
}

void time_front(int size, int count, const Report& report) {
  linalg::DenseFront front;
  const auto fill = [&] {
    front.reset(size);
    for (int j = 0; j < size; ++j) {
      for (int i = j; i < size; ++i) front.column(j)[i] = 1.0 / (1 + i - j);
    }
  };
  report.computes("dense front", fmt::format("{} of {} columns", count, size),
                  elimination_operations(size, count),
                  seconds_for([&] { require(front.eliminate(count, {})); }, fill));
}

void time_sparse_factor(const model::Model& model, int halvings, int order, const Report& report) {
  const fem::Space space = even_space(model, halvings, order);
  const fem::Stiffness stiffness(space, model.device.coefficients, {});
  const std::vector<std::uint32_t> places = mesh::places_in_even_mesh(space.mesh());
  if (places.empty()) throw std::runtime_error("the mesh is too small to order by its places");
  linalg::Lists cliques;
  for (int t = 0; t < space.mesh().size(); ++t) cliques.add(stiffness.clique(t).blocks());
  std::vector<int> widths(space.block_starts().size() - 1);
  for (int block = 0; block < std::ssize(widths); ++block) widths[block] = space.width(block);

  const linalg::Fronts fronts =
      linalg::find_fronts(widths, cliques, linalg::order_by_places(widths, cliques, places));
  linalg::SparseCholesky factor(space.block_starts(), std::vector<bool>(widths.size()), cliques,
                                places);
  const auto matrices = [&](int t, Matrix&) { return stiffness.complement(t); };
  constexpr double shift = 1e-3;  // as nothing is held
  const std::string label = fmt::format("order {}, {} rows", order, space.skeleton_size());
  report.computes("sparse factorisation", label,
                  2 * std::accumulate(fronts.costs.begin(), fronts.costs.end(), 0.0),
                  seconds_for([&] { require(factor.factorize(matrices, shift, {})); }));

  const Vector load(space.skeleton_size(), 1);
  Vector solution;
  report.streams("sparse substitution", label,
                 2.0 * sizeof(double) * static_cast<double>(fronts.offsets.back()),
                 seconds_for([&] { solution = factor.solve(load); }));
}

/// Both layers of a flat panel, at targets from one to three times its side away.
void time_panel(int order, const Report& report) {
  bem3d::Tile square;
  square.terms = {2, 2};
  square.coefficients = {{0, 0, 0}, {0, 0.5, 0}, {0.5, 0, 0}, {0, 0, 0}};
  square.lengths = {1, 1};
  for (const double corner : {-0.5, 0.5}) square.box.add(geometry::Vec3{corner, corner, 0});
  const bem3d::Panel panel(square, {.orders = {order, order}});
  const bem3d::Source source{&panel, true, true};
  const bem3d::Quadrature quadrature(1e-6);

  constexpr int count = 256;
  std::vector<geometry::Vec3> points;
  std::vector<bem3d::Target> targets;
  for (int k = 0; k < count; ++k) {
    points.push_back({std::cos(k), std::sin(k), 1 + 2.0 * k / count});
    targets.push_back({points.back(), 1});
  }

  // A point's two kernels, with the root and the division counted as one each; then for each layer,
  // the sums along one axis and the other.
  constexpr double for_kernels = 20;
  double operations = 0;
  std::vector<int> all(count);
  std::iota(all.begin(), all.end(), 0);
  quadrature.descend(panel, panel.window(), points, all,
                     [&](const bem3d::Cloud& cloud, std::span<const int> served) {
                       const auto [rows, columns] = cloud.counts;
                       operations += static_cast<double>(served.size()) * columns *
                                     (for_kernels * rows + 4.0 * order * (rows + order));
                     });

  Matrix block(count, source.columns());
  report.computes("3D panel integrals", fmt::format("{0} × {0} nodes, {1} targets", order, count),
                  operations,
                  seconds_for([&] { add_moments(quadrature, source, targets, block.ref()); }));
}

void time_smoother(int cells, const Report& report) {
  const grid::Lattice lattice{cells, cells};
  grid::GridMatrix matrix(lattice, lattice.end());
  std::ranges::fill(matrix.center, 5);
  std::ranges::fill(matrix.east, -1);
  std::ranges::fill(matrix.north, -1);
  const Vector load(matrix.size(), 1);
  const Vector weights(matrix.size(), 1.0 / 5);
  Vector x(matrix.size());
  // The stencil's four arrays, the load and the weights are read, and x is read and written.
  constexpr double arrays = 8;
  report.streams("multigrid smoother", fmt::format("{0} × {0} cells", cells),
                 arrays * sizeof(double) * matrix.size(),
                 seconds_for([&] { matrix.sweep(load, weights, true, x, {}); }));
}

void time_kernels(const std::string& square_job) {
  const v1::Problem problem = client::JobFile::load(square_job, {}).problem();
  const model::Model square = model::make_model(problem);
  const Report report(measure_peak());
  for (const int order : {6, 10}) time_element(square, order, report);
  time_front(60, 20, report);
  time_front(1500, 500, report);
  time_sparse_factor(square, 8, 2, report);
  time_panel(6, report);
  time_smoother(2048, report);
}

}  // namespace
}  // namespace denkai::bench

int main(int argc, char** argv) {
  try {
    if (argc != 2) throw std::invalid_argument("usage: kernel_bench charged-square.yaml");
    denkai::tune_heap();
    denkai::bench::time_kernels(argv[1]);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
