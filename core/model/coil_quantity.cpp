#include <fmt/core.h>

#include <algorithm>

#include "core/model/quantities.h"
#include "core/model/spelling.h"

namespace denkai::model {

int Quantities::coil(const Mention& mention) const {
  const auto found = std::ranges::find(device_.coils, mention.name, &Coil::name);
  if (found != device_.coils.end() && !found->implicit)
    return static_cast<int>(found - device_.coils.begin());
  std::vector<std::string> known;
  std::ranges::transform(device_.coils, std::back_inserter(known), &Coil::name);
  mention.path.refuse(Reason::unknown_name,
                      fmt::format("no coil is named {}.{}", in_quotes(mention.name),
                                  did_you_mean(mention.name, known)));
}

Quantity Quantities::reading(CoilReading::Of of, const Mention& mention) const {
  const int c = coil(mention);
  const Coil& own = device_.coils[c];
  if (!device_.harmonic() && of != CoilReading::Of::linkage) {
    return Given{own.current.real() * (of == CoilReading::Of::voltage ? own.resistance : 1)};
  }
  if (of == CoilReading::Of::impedance && own.voltage.value_or(own.current) == 0.0) {
    mention.path.refuse(
        Reason::divergent_output,
        fmt::format(
            R"(the coil {} is not driven, so it has no impedance. Ask for its "{}" or its "inductance")",
            in_quotes(own.name), own.voltage ? "current" : "voltage"));
  }
  return CoilReading{of, c};
}

Quantity Quantities::inductance(const Mentions& coils, bool matrix, const Asker& asker) const {
  constexpr int max_coils = 200;
  constexpr int max_saturating = 24;
  asker.path.limit(std::ssize(coils), device_.saturates() ? max_saturating : max_coils,
                   "coils in one matrix");
  if (device_.harmonic() && device_.saturates()) {
    asker.path.refuse(
        Reason::not_applicable,
        R"("inductance" has no single value where iron saturates in an eddy job. Ask for the "impedance")");
  }
  Inductance inductance{{}, matrix || coils.size() > 1};
  for (const Mention& mention : coils) {
    const int c = coil(mention);
    if (std::ranges::count(inductance.coils, c) > 0) {
      mention.path.refuse(Reason::duplicate_name, in_quotes(mention.name) + " is listed twice");
    }
    inductance.coils.push_back(c);
    check_way_back(c, mention, asker);
  }
  return inductance;
}

}  // namespace denkai::model
