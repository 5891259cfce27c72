#pragma once

#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "client/read/place.h"

namespace denkai::client {

using Words = std::initializer_list<std::string_view>;

/// A value of a YAML or JSON document that knows where it was written. Whatever here finds a value
/// to be of the wrong form throws Mistake.
struct Node {
  enum class Kind { null, scalar, list, map };

  Kind kind = Kind::null;
  Place place;
  /// Of a scalar.
  std::string text;
  bool quoted = false;
  /// A list's items or a map's entries, as written.
  std::vector<Node> children;
  /// Of an entry in a map.
  std::string key;
  Place key_place;

  [[nodiscard]] bool is_list() const { return kind == Kind::list; }
  [[nodiscard]] bool is_map() const { return kind == Kind::map; }

  /// The entry with this key, or null.
  [[nodiscard]] const Node* find(std::string_view wanted) const;
  [[nodiscard]] Node* find(std::string_view wanted);

  /// Where a message about the whole value points: at a scalar, but at the key of anything else.
  [[nodiscard]] const Place& anchor() const;
  /// The place of one byte of a scalar's text.
  [[nodiscard]] Place inside(std::size_t offset) const;

  /// Throws "expected WANTED, but found ...".
  [[noreturn]] void refuse(std::string_view wanted, std::string_view hint = {}) const;

  /// `wanted` describes the value for a message: "a material's name". Never empty.
  [[nodiscard]] const std::string& as_text(std::string_view wanted) const;
  [[nodiscard]] bool as_boolean() const;
  /// The position of the text among `choices`.
  [[nodiscard]] std::size_t as_choice(Words choices) const;
  [[nodiscard]] std::span<const Node> as_list(std::string_view wanted) const;
  /// A key with nothing after it counts as an empty map.
  [[nodiscard]] std::span<const Node> as_map(std::string_view wanted) const;
  /// The items of a list that is not empty, or else this value alone.
  [[nodiscard]] std::span<const Node> as_one_or_more(std::string_view wanted) const;
};

/// A map with a fixed set of keys.
class Record {
 public:
  /// `subject` names it in messages: "a circle". Refuses every key outside `keys`.
  Record(const Node& node, std::string_view subject, Words keys);

  [[nodiscard]] const Node* find(std::string_view key) const { return node_.find(key); }
  [[nodiscard]] const Node& require(std::string_view key) const;
  /// The entry of the one key among these that must be given.
  [[nodiscard]] const Node& one_of(Words keys) const;

 private:
  const Node& node_;
  std::string_view subject_;
};

}  // namespace denkai::client
