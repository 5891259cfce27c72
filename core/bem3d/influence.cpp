#include "core/bem3d/influence.h"

#include "core/constants.h"
#include "core/linalg/flat_kernel.h"

namespace denkai::bem3d {
namespace {

/// Points, each with a number and a vector: targets' values and slopes, or sources' areas and
/// normals.
struct Swarm {
  Vector x, y, z, amounts, dx, dy, dz;
  /// No vector is other than zero.
  bool plain = true;

  void add(Vec3 p, double amount, Vec3 v) {
    x.push_back(p.x);
    y.push_back(p.y);
    z.push_back(p.z);
    amounts.push_back(amount);
    dx.push_back(v.x);
    dy.push_back(v.y);
    dz.push_back(v.z);
    plain = plain && v == Vec3{};
  }
  [[nodiscard]] int size() const { return static_cast<int>(x.size()); }
  [[nodiscard]] Triple<double> point(int k) const { return {x[k], y[k], z[k]}; }
  [[nodiscard]] Triple<double> vector(int k) const { return {dx[k], dy[k], dz[k]}; }
};

template <class Entry>
[[gnu::always_inline]] inline void tabulate(int count, double* line, const Entry& entry) {
#pragma omp simd
  for (int k = 0; k < count; ++k) line[k] = entry(k);
}

DENKAI_FLAT_KERNEL void write_row(const Swarm& targets, int i, const Swarm& sources, bool dipoles,
                                  double* line) {
  const Triple<double> p = targets.point(i);
  const Triple<double> slope = targets.vector(i);
  const double value = targets.amounts[i];
  const auto plain = [&](int k) { return Kernels(p - sources.point(k), sources.vector(k), value); };
  const auto sloped = [&](int k) {
    return Kernels(p - sources.point(k), sources.vector(k), value, slope);
  };
  const auto write = [&](const auto& kernels) {
    if (dipoles) return tabulate(sources.size(), line, [&](int k) { return kernels(k).dipole; });
    return tabulate(sources.size(), line, [&](int k) { return kernels(k).single; });
  };
  return dot(slope, slope) == 0 ? write(plain) : write(sloped);
}

DENKAI_FLAT_KERNEL void write_column(const Swarm& targets, const Swarm& sources, int j,
                                     bool dipoles, double* line) {
  const Triple<double> p = sources.point(j);
  const Triple<double> moment = sources.vector(j);
  const auto plain = [&](int k) {
    return Kernels(targets.point(k) - p, moment, targets.amounts[k]);
  };
  const auto sloped = [&](int k) {
    return Kernels(targets.point(k) - p, moment, targets.amounts[k], targets.vector(k));
  };
  const auto write = [&](const auto& kernels) {
    if (dipoles) return tabulate(targets.size(), line, [&](int k) { return kernels(k).dipole; });
    return tabulate(targets.size(), line, [&](int k) { return kernels(k).single; });
  };
  return targets.plain ? write(plain) : write(sloped);
}

/// How the points of one cloud add to the columns of one layer of its panel.
struct Share {
  std::array<int, 2> counts{};
  std::array<int, 2> orders{};
  int column = 0;
  /// In a list of the panel's functions at the points along each axis.
  int functions = 0;
};

/// Point sources of one kind that stand for panels' layers.
struct Layer {
  Swarm points;
  std::vector<Share> shares;
  std::vector<Lanes> functions;

  /// A dipole is `arm` long.
  void add(const Cloud& cloud, const Panel& panel, int column, double arm) {
    shares.push_back(
        {cloud.counts, panel.plot().orders, column, static_cast<int>(functions.size())});
    for (int axis = 0; axis < 2; ++axis) {
      const Nodal& own = (arm > 0 ? cloud.values : cloud.fluxes)[axis];
      functions.insert(functions.end(), own.begin(), own.begin() + cloud.counts[axis]);
    }
    for (int i = 0; i < cloud.counts[0]; ++i) {
      for (int j = 0; j < cloud.counts[1]; ++j) {
        const double area = cloud.areas[i][j];
        points.add(lane(cloud.points[i], j), area / (4 * pi * (arm > 0 ? arm : 1)),
                   arm / area * lane(cloud.normals[i], j));
      }
    }
  }
};

DENKAI_FLAT_KERNEL void add_to_columns(const Layer& layer, const double* at_points,
                                       Vector& columns) {
  const double* amount = layer.points.amounts.data();
  for (const auto& [counts, orders, column, first] : layer.shares) {
    const Lanes* along = &layer.functions[first];
    const Lanes* across = along + counts[0];
    Nodal rows;
    for (int i = 0; i < counts[0]; ++i) {
      Lanes row;
      for (int j = 0; j < counts[1]; ++j) row += *at_points++ * *amount++ * across[j];
      rows[i] = row;
    }
    for (int a = 0; a < orders[0]; ++a) {
      Lanes sum;
      for (int i = 0; i < counts[0]; ++i) sum += along[i][a] * rows[i];
      for (int b = 0; b < orders[1]; ++b) columns[column + a * orders[1] + b] += sum[b];
    }
  }
}

Box3 box_of(const std::vector<hmatrix::Bunch>& all, std::span<const int> bunches) {
  Box3 box;
  for (const int b : bunches) box.add(all[b].box);
  return box;
}

}  // namespace

void Influence::add_targets(std::span<const Target> targets, int group) {
  targets_.emplace_back(targets.begin(), targets.end());
  rows_.push_back({{}, static_cast<int>(targets.size()), group});
  for (const Target& target : targets) rows_.back().box.add(target.point);
}

void Influence::add_source(const Source& source, int group) {
  sources_.push_back(source);
  columns_.push_back({source.panel->box(), source.columns(), group});
}

std::vector<Target> Influence::targets_of(std::span<const int> bunches) const {
  std::vector<Target> targets;
  for (const int b : bunches) targets.insert(targets.end(), targets_[b].begin(), targets_[b].end());
  return targets;
}

void Influence::fill(std::span<const int> row_bunches, int column_bunch,
                     linalg::MatrixRef block) const {
  add_moments(quadrature_, sources_[column_bunch], targets_of(row_bunches), block);
}

/// The crosses are sought in the matrix of the quadrature's points, whose columns cost far less
/// than a panel's. Slopes and dipoles are scaled by the gap, so that all entries count alike.
std::vector<hmatrix::Cross> Influence::compress(std::span<const int> row_bunches,
                                                std::span<const int> column_bunches,
                                                double accuracy) const {
  const Box3 box = box_of(rows_, row_bunches);
  const double gap = distance(box.center(), box_of(columns_, column_bunches).center());
  Swarm targets;
  Vector scales;
  for (const int b : row_bunches) {
    for (const Target& target : targets_[b]) {
      scales.push_back(std::abs(target.value) + norm(target.slope) / gap);
      targets.add(target.point, target.value / scales.back(), target.slope / scales.back());
    }
  }
  Layer single;
  Layer dipoles;
  int columns = 0;
  for (const int b : column_bunches) {
    const Source& source = sources_[b];
    const Panel& panel = *source.panel;
    quadrature_.descend(panel, panel.window(), box, [&](const Cloud& cloud) {
      if (source.single) single.add(cloud, panel, columns, 0);
      if (source.dipoles) dipoles.add(cloud, panel, columns + source.columns() - panel.size(), gap);
    });
    columns += source.columns();
  }

  const int first_dipole = single.points.size();
  const auto row = [&](int i, std::span<double> line) {
    write_row(targets, i, single.points, false, line.data());
    write_row(targets, i, dipoles.points, true, line.data() + first_dipole);
  };
  const auto column = [&](int j, std::span<double> line) {
    const bool is_dipole = j >= first_dipole;
    write_column(targets, (is_dipole ? dipoles : single).points, is_dipole ? j - first_dipole : j,
                 is_dipole, line.data());
  };
  std::vector<hmatrix::Cross> crosses = hmatrix::find_crosses(
      targets.size(), first_dipole + dipoles.points.size(), row, column, accuracy);
  for (hmatrix::Cross& cross : crosses) {
    for (int i = 0; i < targets.size(); ++i) cross.column[i] *= scales[i];
    Vector own(columns);
    add_to_columns(single, cross.row.data(), own);
    add_to_columns(dipoles, cross.row.data() + first_dipole, own);
    cross.row = std::move(own);
  }
  return crosses;
}

}  // namespace denkai::bem3d
