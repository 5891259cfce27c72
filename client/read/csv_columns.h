#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "client/read/csv_heading.h"
#include "client/read/csv_rows.h"

namespace denkai::client {

/// Where a file keeps a wanted quantity.
struct CsvColumn {
  std::size_t index = 0;
  /// To SI, if the file or the job gives a unit.
  std::optional<double> scale;
};

/// Finds the wanted quantities among the cells of a row that may be the header.
class CsvColumns {
 public:
  CsvColumns(std::shared_ptr<const Source> source, std::vector<CsvCell> cells,
             const TableRequest& request);

  /// How many of the wanted quantities it names.
  [[nodiscard]] int matches() const;

  /// Adds to `notes` each choice that the user might not expect. Throws Mistake.
  [[nodiscard]] std::array<CsvColumn, 2> choose(std::vector<std::string>& notes) const;

 private:
  using Indices = std::vector<std::size_t>;

  /// The columns that the job's choice of a quantity can mean.
  [[nodiscard]] Indices chosen(std::size_t quantity) const;
  [[nodiscard]] std::size_t follow_choice(std::size_t quantity) const;
  [[nodiscard]] std::size_t find(std::size_t quantity, std::vector<std::string>& notes) const;
  [[nodiscard]] std::optional<double> scale(std::size_t quantity, std::size_t column,
                                            std::vector<std::string>& notes) const;

  [[nodiscard]] std::string quoted(std::size_t column) const;
  [[nodiscard]] std::string hint(std::size_t quantity) const;
  [[noreturn]] void refuse(std::size_t column, const std::string& message) const;
  [[noreturn]] void refuse_missing(std::size_t quantity) const;

  std::shared_ptr<const Source> source_;
  std::vector<CsvCell> cells_;
  const TableRequest& request_;
  std::vector<CsvHeading> headings_;
};

}  // namespace denkai::client
