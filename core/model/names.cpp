#include "core/model/names.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/model/spelling.h"

namespace denkai::model {

const std::vector<int>& Names::figures(const std::string& name, const Path& path) {
  const auto found = device_->names.find(name);
  if (found == device_->names.end()) {
    std::vector<std::string> known;
    known.reserve(device_->names.size());
    for (const auto& [other, figures] : device_->names) known.push_back(other);
    path.refuse(Reason::unknown_name,
                fmt::format("no shape is named {}.{}", in_quotes(name), did_you_mean(name, known)));
  }
  for (const int figure : found->second) used_[figure] = true;
  return found->second;
}

std::vector<Stretch> Names::boundary(const std::string& name, const Path& path) {
  const std::size_t dot = device_->names.contains(name) ? std::string::npos : name.rfind('.');
  const std::string shape = name.substr(0, dot);
  const std::string part = dot == std::string::npos ? "" : name.substr(dot + 1);
  const std::vector<int>& named = figures(shape, path);

  const std::vector<std::string> parts = device_->parts_of(named.front());
  if (dot != std::string::npos && std::ranges::count(parts, part) == 0) {
    std::string known = parts.empty() ? "none" : fmt::format("{}", fmt::join(parts, ", "));
    if (parts.size() > 6) known = fmt::format("{} to {}", parts.front(), parts.back());
    path.refuse(Reason::unknown_name, fmt::format("{} has no part {}. Its parts: {}",
                                                  in_quotes(shape), in_quotes(part), known));
  }
  std::vector<Stretch> stretches;
  for (const int figure : named) device_->add_stretches(figure, part, stretches);
  if (stretches.empty()) refuse_hidden(name, path);
  return stretches;
}

void Names::refuse_hidden(const std::string& name, const Path& path) const {
  path.refuse(Reason::hidden_shape,
              fmt::format("nothing of {} is visible in the domain: a later shape covers it, or it "
                          "lies {}outside the domain. Shapes are painted in order, so list the "
                          "background first",
                          in_quotes(name), device_->axisymmetric ? "on the axis or " : ""));
}

void Names::warn_of_unused(Warnings& warnings) const {
  constexpr int most_listed = 20;
  int listed = 0;
  for (int figure = 0; figure < std::ssize(used_); ++figure) {
    const bool hidden = !device_->is_visible(figure);
    const bool idle =
        device_->is_sheet(figure) && !used_[figure] && !device_->regions[figure].lines;
    if (!(hidden || idle) || ++listed > most_listed) continue;
    warnings.push_back(device_->describe(figure) +
                       (hidden
                            ? " has no effect: later shapes cover it, or it lies outside the domain"
                            : " has no effect: it is a sheet that no condition or output uses"));
  }
  if (listed > most_listed) {
    warnings.push_back(fmt::format("{} more shapes have no effect", listed - most_listed));
  }
}

}  // namespace denkai::model
