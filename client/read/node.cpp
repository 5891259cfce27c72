#include "client/read/node.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/model/spelling.h"

namespace denkai::client {
namespace {

using model::in_quotes;

bool among(Words words, std::string_view word) {
  return std::ranges::find(words, word) != words.end();
}

std::string listed(Words words) {
  std::string text;
  for (const std::string_view word : words) text += fmt::format("{}, ", word);
  return text.substr(0, text.size() - 2);
}

/// The nearest of the words, or else all of them.
std::string suggest(std::string_view word, Words words) {
  const std::vector<std::string> known(words.begin(), words.end());
  const std::string nearest = model::did_you_mean(word, known);
  return nearest.empty() ? fmt::format("Choose from: {}.", listed(words)) : nearest.substr(1);
}

/// YAML reads {a:1} and {a: 1,5} as maps with the keys "a:1" and "5".
std::string hint_for_key(const Node& entry, Words keys) {
  if (entry.kind == Node::Kind::null && !entry.key.empty()) {
    if (entry.key.find(':') != std::string::npos) return "Put a space after the colon.";
    if (entry.key[0] >= '0' && entry.key[0] <= '9') {
      return "A comma ends a value. Write decimals with a point, and lists in brackets.";
    }
  }
  return suggest(entry.key, keys);
}

std::string describe(const Node& node) {
  switch (node.kind) {
    case Node::Kind::null: return "nothing";
    case Node::Kind::scalar: return in_quotes(node.text);
    case Node::Kind::map: return "a map";
    case Node::Kind::list: break;
  }
  return node.children.empty() ? "an empty list"
                               : fmt::format("a list of {}", node.children.size());
}

}  // namespace

const Node* Node::find(std::string_view wanted) const {
  if (!is_map()) return nullptr;
  const auto entry = std::ranges::find(children, wanted, &Node::key);
  return entry == children.end() ? nullptr : &*entry;
}

Node* Node::find(std::string_view wanted) {
  return const_cast<Node*>(std::as_const(*this).find(wanted));
}

const Place& Node::anchor() const {
  return kind == Kind::scalar || !key_place.source ? place : key_place;
}

Place Node::inside(std::size_t offset) const {
  // Escapes and folded lines make the text differ from what was written.
  const std::size_t start = std::min(place.offset + (quoted ? 1 : 0), place.source->text.size());
  const bool verbatim = place.source->text.compare(start, offset, text, 0, offset) == 0;
  return verbatim ? Place{place.source, start + offset} : place;
}

void Node::refuse(std::string_view wanted, std::string_view hint) const {
  const std::string purpose = key.empty() ? "" : " for " + in_quotes(key);
  throw Mistake(anchor(), fmt::format("expected {}{}, but found {}{}{}", wanted, purpose,
                                      describe(*this), hint.empty() ? "" : "\n", hint));
}

const std::string& Node::as_text(std::string_view wanted) const {
  if (kind != Kind::scalar || text.empty()) refuse(wanted);
  return text;
}

bool Node::as_boolean() const {
  const std::string& word = as_text("true or false");
  if (among({"true", "True", "TRUE", "yes", "Yes", "YES"}, word)) return true;
  if (!among({"false", "False", "FALSE", "no", "No", "NO"}, word)) refuse("true or false");
  return false;
}

std::size_t Node::as_choice(Words choices) const {
  const std::string& word = as_text("one of " + listed(choices));
  if (among(choices, word)) return std::ranges::find(choices, word) - choices.begin();
  throw Mistake(place,
                fmt::format("unknown {} {}\n{}", key, in_quotes(word), suggest(word, choices)));
}

std::span<const Node> Node::as_list(std::string_view wanted) const {
  if (!is_list()) refuse(wanted);
  return children;
}

std::span<const Node> Node::as_map(std::string_view wanted) const {
  if (!is_map() && kind != Kind::null) refuse(wanted);
  return children;
}

std::span<const Node> Node::as_one_or_more(std::string_view wanted) const {
  if (!is_list()) return {this, 1};
  if (children.empty()) refuse(wanted);
  return children;
}

Record::Record(const Node& node, std::string_view subject, Words keys)
    : node_(node), subject_(subject) {
  if (!node.is_map() && node.kind != Node::Kind::null) {
    throw Mistake(node.anchor(),
                  fmt::format("expected a map of keys for {}, but found {}\nIts keys "
                              "are: {}.",
                              subject, describe(node), listed(keys)));
  }
  for (const Node& entry : node.children) {
    if (among(keys, entry.key)) continue;
    throw Mistake(entry.key_place, fmt::format("unknown key {} in {}\n{}", in_quotes(entry.key),
                                               subject, hint_for_key(entry, keys)));
  }
}

const Node& Record::require(std::string_view key) const {
  if (const Node* entry = find(key)) return *entry;
  throw Mistake(node_.anchor(), fmt::format("{} needs \"{}\"", subject_, key));
}

const Node& Record::one_of(Words keys) const {
  const Node* chosen = nullptr;
  for (const Node& entry : node_.children) {
    if (!among(keys, entry.key)) continue;
    if (chosen != nullptr) {
      throw Mistake(entry.key_place, fmt::format(R"({} takes "{}" or "{}", not both)", subject_,
                                                 chosen->key, entry.key));
    }
    chosen = &entry;
  }
  if (chosen == nullptr) {
    throw Mistake(node_.anchor(), fmt::format("{} needs one of: {}", subject_, listed(keys)));
  }
  return *chosen;
}

}  // namespace denkai::client
