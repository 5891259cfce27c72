#pragma once

#include <span>
#include <vector>

#include "core/hmatrix/clusters.h"
#include "core/hmatrix/crosses.h"
#include "core/parallel.h"

namespace denkai::hmatrix {

/// Works out the parts of a matrix. Both functions are called from several threads.
class Entries {
 public:
  virtual ~Entries() = default;

  /// Adds the rows of these bunches, one after another, in the columns of one.
  virtual void fill(std::span<const int> row_bunches, int column_bunch,
                    linalg::MatrixRef block) const = 0;
  /// For bunches that lie apart: by at least half the size of the rows' or the columns' box, or
  /// a quarter if they are not in one plane.
  [[nodiscard]] virtual std::vector<Cross> compress(std::span<const int> row_bunches,
                                                    std::span<const int> column_bunches,
                                                    double accuracy) const = 0;
};

/// A row or column of the matrix, and where it goes with what weight.
struct Pick {
  int index = 0;
  int slot = 0;
  double weight = 1;
};

/// A matrix whose blocks are of low rank wherever rows and columns lie apart (Hackbusch). No result
/// depends on the number of threads.
class Matrix {
 public:
  /// Each such block is right to about `accuracy` of its norm; at 0, all are kept whole. Throws
  /// Cancelled.
  Matrix(std::span<const Bunch> rows, std::span<const Bunch> columns, const Entries& entries,
         double accuracy, Crew crew);

  [[nodiscard]] int rows() const { return rows_.size(); }
  [[nodiscard]] int columns() const { return columns_.size(); }
  [[nodiscard]] double bytes() const { return bytes_; }

  /// Reads the first `columns()` entries of x, or the first `rows()`.
  [[nodiscard]] Vector times(std::span<const double> x) const;
  [[nodiscard]] Vector transposed_times(std::span<const double> x) const;
  /// For each row, about the sum of the squares of the terms in `times`.
  [[nodiscard]] Vector squares(std::span<const double> x) const;

  /// Only at an accuracy of 0. `values` has an entry for each column; other groups' are not read.
  void replace_row(int row, std::span<const double> values);

  /// Adds each picked entry, with both its weights, at its slots.
  void project(std::vector<Pick> rows, std::vector<Pick> columns, linalg::MatrixRef sum) const;

 private:
  struct Stretch {
    int first = 0;
    int size = 0;
  };

  /// The columns of one bunch, in all the rows near it.
  struct Near {
    Stretch columns;
    std::vector<Stretch> rows;
    linalg::Matrix values;
    int bunch = 0;
  };

  /// Crosses end to end, each as its column and then its row.
  template <class Number>
  struct Stack {
    std::vector<Number> values;
    Vector factors;
  };

  struct Far {
    Stretch rows;
    Stretch columns;
    Stack<double> large;
    /// Those whose rounding is lost in the accuracy.
    Stack<float> small;
  };

  struct Plan;
  class Projection;

  void partition(int row, int column, Plan& plan) const;
  [[nodiscard]] Near make_near(std::vector<int> rows, int column, const Entries& entries) const;
  [[nodiscard]] Far make_far(int row, int column, const Entries& entries, double accuracy) const;
  [[nodiscard]] Vector multiply(std::span<const double> x, bool transposed) const;
  static void add_product(const Near& near, const Vector& x, bool transposed, Vector& y);

  Clusters rows_;
  Clusters columns_;
  Crew crew_;
  /// In the order of their columns, and of their rows' nodes.
  std::vector<Near> near_;
  std::vector<Far> far_;
  double bytes_ = 0;
};

}  // namespace denkai::hmatrix
