#include "core/model/goal.h"

#include "core/model/plot.h"
#include "core/model/spelling.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::model {
namespace {

constexpr int max_parameters = 10'000;
constexpr int max_title_bytes = 4096;

}  // namespace

Constants read_parameters(const v1::Problem& problem) {
  Path("title").limit(std::ssize(problem.title()), max_title_bytes, "bytes in the title");
  check_plot(problem.plot());
  const Path path("parameters");
  path.limit(problem.parameters_size(), max_parameters, "parameters");
  Constants parameters(problem.parameters().begin(), problem.parameters().end());
  for (const auto& [name, value] : parameters) {
    if (!is_name(name)) {
      path.refuse(Reason::invalid_value, in_quotes(name) + " cannot be a name in an expression");
    }
    if (!std::isfinite(value)) {
      path.refuse(Reason::invalid_value, in_quotes(name) + " must be a finite number");
    }
  }
  return parameters;
}

}  // namespace denkai::model
