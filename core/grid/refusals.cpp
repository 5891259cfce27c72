#include "core/grid/refusals.h"

#include <fmt/core.h>

#include "core/model/spelling.h"

namespace denkai::grid {

InputError refusal(const std::string& what) {
  return {"solve.method", Reason::not_applicable,
          fmt::format(R"(a grid cannot solve {}. Use "method: fem")", what)};
}

InputError output_refusal(const std::string& name, const char* what) {
  return refusal(name.empty() ? fmt::format("for {}", what)
                              : fmt::format("for {}, {}", model::in_quotes(name), what));
}

InputError too_many_cells(int cells, double nodes, std::uint64_t limit) {
  return {"solve.cells", Reason::limit_exceeded,
          fmt::format("{} cells each way make {:.0f} nodes, and the limit is {} unknowns", cells,
                      nodes, limit)};
}

}  // namespace denkai::grid
