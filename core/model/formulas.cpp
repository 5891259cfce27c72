#include "core/model/formulas.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/model/spelling.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::model {
namespace {

Formula parse(const PendingFormula& pending, const Constants& parameters,
              const std::vector<Output>& outputs) {
  // A formula's own name may be a parameter's too, which it then means.
  std::vector<std::string> names;
  std::ranges::transform(outputs, std::back_inserter(names), &Output::name);
  if (parameters.contains(names[pending.output])) names[pending.output].clear();

  const v1::Expression& source = *pending.source;
  const Expression of_all(source.text(), parameters, names);
  std::vector<std::string> variables;
  std::vector<int> inputs;
  for (int i = 0; i < std::ssize(outputs); ++i) {
    if (!of_all.uses(i)) continue;
    if (!outputs[i].scalar()) {
      pending.path.refuse(Reason::invalid_expression,
                          in_quotes(names[i]) + " is not a single number, as a formula needs");
    }
    if (parameters.contains(names[i])) {
      pending.path.refuse(Reason::duplicate_name,
                          in_quotes(names[i]) + " is both a parameter and an output: rename one");
    }
    variables.push_back(names[i]);
    inputs.push_back(i);
  }
  return {{source.text(), parameters, variables},
          inputs,
          source.has_scale() ? (pending.path / "scale").number(source.scale()) : 1};
}

/// Leaves out the formulas that are in a circle, or use one that is.
std::vector<int> in_order_of_use(const std::vector<Output>& outputs) {
  std::vector<bool> known(outputs.size());
  std::vector<int> order;
  for (bool progress = true; progress;) {
    progress = false;
    for (int i = 0; i < std::ssize(outputs); ++i) {
      const auto* formula = std::get_if<Formula>(&outputs[i].quantity);
      const auto is_known = [&](int input) { return known[input]; };
      if (known[i] || (formula != nullptr && !std::ranges::all_of(formula->inputs, is_known))) {
        continue;
      }
      known[i] = progress = true;
      if (formula != nullptr) order.push_back(i);
    }
  }
  return order;
}

}  // namespace

std::vector<int> link_formulas(const std::vector<PendingFormula>& pending,
                               const Constants& parameters, std::vector<Output>& outputs,
                               Warnings& warnings) {
  for (const PendingFormula& formula : pending) {
    try {
      outputs[formula.output].quantity = parse(formula, parameters, outputs);
    } catch (const ExpressionError& error) {
      formula.path.refuse(Reason::invalid_expression, error.what());
    }
  }
  std::vector<int> order = in_order_of_use(outputs);
  for (const PendingFormula& formula : pending) {
    if (std::ranges::count(order, formula.output) > 0) continue;
    formula.path.refuse(
        Reason::invalid_expression,
        fmt::format("the formula {} rests on a circle of formulas that use each other",
                    in_quotes(outputs[formula.output].name)));
  }

  const auto unbounded = [&](int i) {
    return std::holds_alternative<Unbounded>(outputs[i].quantity);
  };
  for (const int i : order) {
    if (std::ranges::none_of(std::get<Formula>(outputs[i].quantity).inputs, unbounded)) continue;
    outputs[i].quantity = Unbounded{};
    warnings.push_back(in_quotes(outputs[i].name) +
                       " has no value, as it uses an output with none");
  }
  std::erase_if(order, unbounded);
  return order;
}

}  // namespace denkai::model
