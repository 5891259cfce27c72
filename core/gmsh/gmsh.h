#pragma once

#include <cstddef>
#include <span>
#include <tuple>
#include <type_traits>
#include <vector>

#include "core/geometry/space.h"

extern "C" {
#include <gmshc.h>
}

/// Calls a function of Gmsh's C API, such as `ModelOccAddLine`. A vector stands for a pointer and a
/// count, and so does an `Out`. Throws Failure.
#define DENKAI_GMSH(name, ...) \
  ::denkai::gmsh::call<decltype(gmsh##name)>("gmsh" #name __VA_OPT__(, ) __VA_ARGS__)

namespace denkai::gmsh {

/// Loads the library, once, and runs nothing of it. Throws SolveError if it is missing.
void load();

/// Makes an empty model. This and all below are only for use within a `Process`.
void start();
void set(const char* option, double value);

/// What lengths are multiplied by for Gmsh. It is a power of two, which makes OpenCASCADE's fixed
/// tolerance about 1e-9 of this size.
[[nodiscard]] double scale_for(double size);

/// `name` is a literal.
[[nodiscard]] void* symbol(const char* name);
[[noreturn]] void fail(const char* name);

/// A list that Gmsh returns.
template <class Value>
class Out {
 public:
  Out() = default;
  Out(const Out&) = delete;
  Out& operator=(const Out&) = delete;
  ~Out() { reinterpret_cast<decltype(&gmshFree)>(symbol("gmshFree"))(data_); }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] Value operator[](std::size_t index) const { return data_[index]; }
  [[nodiscard]] const Value* begin() const { return data_; }
  [[nodiscard]] const Value* end() const { return data_ + size_; }
  [[nodiscard]] std::tuple<Value**, std::size_t*> arguments() { return {&data_, &size_}; }

 private:
  Value* data_ = nullptr;
  std::size_t size_ = 0;
};

/// Where a boolean tells what became of each shape. It is not read, and goes with the process.
struct Origins {
  int** lists = nullptr;
  std::size_t* sizes = nullptr;
  std::size_t count = 0;
};

/// A list of dimensions and tags.
[[nodiscard]] std::vector<int> entities(int dimension, const std::vector<int>& tags);
/// The tags of this dimension, from a list of dimensions and tags.
[[nodiscard]] std::vector<int> tags_of(const Out<int>& entities, int dimension);
[[nodiscard]] inline geometry::Vec3 point_of(const Out<double>& coordinates, std::size_t k = 0) {
  return {coordinates[3 * k], coordinates[3 * k + 1], coordinates[3 * k + 2]};
}

template <class Value>
auto spread(Value value) {
  return std::tuple(value);
}
template <class Value>
auto spread(const std::vector<Value>& list) {
  return std::tuple(const_cast<Value*>(list.data()), list.size());
}
template <class Value>
auto spread(Out<Value>& list) {
  return list.arguments();
}
inline auto spread(Origins& origins) {
  return std::tuple(&origins.lists, &origins.sizes, &origins.count);
}
inline auto spread(geometry::Vec3 p) { return std::tuple(p.x, p.y, p.z); }

template <class Function, class... Arguments>
auto call(const char* name, Arguments&&... arguments) {
  int error = 0;
  auto* const function = reinterpret_cast<Function*>(symbol(name));
  const auto all = std::tuple_cat(spread(arguments)..., std::tuple(&error));
  if constexpr (std::is_void_v<decltype(std::apply(function, all))>) {
    std::apply(function, all);
    if (error != 0) fail(name);
  } else {
    const auto result = std::apply(function, all);
    if (error != 0) fail(name);
    return result;
  }
}

/// The point of an entity at its parameters.
[[nodiscard]] geometry::Vec3 value(int dimension, int tag, const std::vector<double>& parameters);

/// The places of all the mesh's nodes, by their tags.
[[nodiscard]] std::vector<geometry::Vec3> nodes();
/// The nodes of an entity's lines, triangles or tetrahedra, one element after another.
[[nodiscard]] std::vector<int> elements(int dimension, int tag);

}  // namespace denkai::gmsh
