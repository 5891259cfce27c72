#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "core/errors.h"
#include "core/geometry/space.h"

namespace denkai::v1 {
class Problem;
class Vector;
}  // namespace denkai::v1

namespace denkai::model {

using Warnings = std::vector<std::string>;

/// The place of a field in the Problem. Each check returns its value, or throws InputError.
class Path {
 public:
  explicit Path(std::string text) : text_(std::move(text)) {}

  [[nodiscard]] Path operator/(std::string_view field) const;
  [[nodiscard]] Path operator[](std::ptrdiff_t index) const;

  [[noreturn]] void refuse(Reason reason, const std::string& message) const;

  /// Finite, and small enough that products of a few such numbers stay so.
  [[nodiscard]] double number(double value) const;
  /// The same, and zero or not so small that its square vanishes.
  [[nodiscard]] double amount(double value) const;
  [[nodiscard]] double positive(double value) const;
  [[nodiscard]] geometry::Vec2 point(const v1::Vector& value, bool present = true) const;
  [[nodiscard]] geometry::Vec3 point_3d(const v1::Vector& value, bool present = true) const;

  void require(bool present) const;
  void limit(std::ptrdiff_t count, std::ptrdiff_t most, std::string_view things) const;
  /// Adds a name to those `taken`, among which it must be new.
  void claim(const std::string& name, std::set<std::string>& taken) const;

 private:
  /// The last field's name, in quotes.
  [[nodiscard]] std::string subject() const;

  std::string text_;
};

}  // namespace denkai::model
