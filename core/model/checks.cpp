#include "core/model/checks.h"

#include <fmt/core.h>

#include <cmath>

#include "core/model/spelling.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::model {
namespace {

constexpr double largest = 1e30;
constexpr double smallest = 1e-40;
constexpr std::size_t max_name_bytes = 200;

}  // namespace

Path Path::operator/(std::string_view field) const {
  return Path(fmt::format("{}.{}", text_, field));
}

Path Path::operator[](std::ptrdiff_t index) const {
  return Path(fmt::format("{}[{}]", text_, index));
}

void Path::refuse(Reason reason, const std::string& message) const {
  throw InputError(text_, reason, message);
}

std::string Path::subject() const {
  const std::string field = text_.substr(text_.rfind('.') + 1);
  return in_quotes(field.substr(0, field.find('[')));
}

double Path::number(double value) const {
  if (!std::isfinite(value)) refuse(Reason::invalid_value, subject() + " must be a finite number");
  if (std::abs(value) > largest) {
    refuse(Reason::limit_exceeded, fmt::format("{} is {:g} in SI units, past the limit of {:g}",
                                               subject(), value, largest));
  }
  return value;
}

double Path::amount(double value) const {
  if (number(value) != 0 && std::abs(value) < smallest) {
    refuse(Reason::limit_exceeded, fmt::format("{} is {:g} in SI units, below the limit of {:g}",
                                               subject(), value, smallest));
  }
  return value;
}

double Path::positive(double value) const {
  if (amount(value) <= 0) refuse(Reason::invalid_value, subject() + " must be positive");
  return value;
}

geometry::Vec2 Path::point(const v1::Vector& value, bool present) const {
  require(present);
  if (value.z() != 0) refuse(Reason::not_applicable, subject() + " lies in a plane, and has no z");
  return {number(value.x()), number(value.y())};
}

geometry::Vec3 Path::point_3d(const v1::Vector& value, bool present) const {
  require(present);
  return {number(value.x()), number(value.y()), number(value.z())};
}

void Path::require(bool present) const {
  if (!present) refuse(Reason::missing_field, subject() + " is missing");
}

void Path::limit(std::ptrdiff_t count, std::ptrdiff_t most, std::string_view things) const {
  if (count > most) {
    refuse(Reason::limit_exceeded,
           fmt::format("{} {} are past the limit of {}", count, things, most));
  }
}

void Path::claim(const std::string& name, std::set<std::string>& taken) const {
  require(!name.empty());
  limit(std::ssize(name), max_name_bytes, "bytes in a name");
  if (printable(name) != name) {
    refuse(Reason::invalid_value,
           fmt::format("the name {} has a character that cannot be printed", in_quotes(name)));
  }
  if (!taken.insert(name).second) {
    refuse(Reason::duplicate_name, fmt::format("the name {} is used twice", in_quotes(name)));
  }
}

}  // namespace denkai::model
