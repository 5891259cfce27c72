#include "core/model/goal.h"

#include "core/model/plot.h"
#include "core/model/spelling.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::model {
namespace {

constexpr int max_parameters = 10'000;
constexpr int max_title_bytes = 4096;
constexpr int max_notes = 200;

}  // namespace

Warnings first_warnings(const v1::Problem& problem) {
  const Path list("notes");
  list.limit(problem.notes_size(), max_notes, "notes");
  Warnings warnings;
  for (const std::string& note : problem.notes()) {
    list[std::ssize(warnings)].limit(std::ssize(note), max_title_bytes, "bytes in a note");
    warnings.push_back(printable(note));
  }
  return warnings;
}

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
