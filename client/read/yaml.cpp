#include "client/read/yaml.h"

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <optional>
#include <sstream>
#include <unordered_map>
#include <unordered_set>

#include "client/read/text.h"
#include "core/model/spelling.h"

namespace denkai::client {
namespace {

using model::in_quotes;

/// A control character, which decoded text never holds.
constexpr char padding = '\x01';

bool is_plain(const Node& node) { return node.kind == Node::Kind::scalar && !node.quoted; }

bool is_utf8(std::string_view text) {
  while (const std::size_t length = model::utf8_length(text)) text.remove_prefix(length);
  return text.empty();
}

std::ptrdiff_t open_parentheses(std::string_view text) {
  return std::ranges::count(text, '(') - std::ranges::count(text, ')');
}

/// The parser takes the end of the text for a closing quote, and so would swallow the rest of a
/// job.
void refuse_open_quote(const Place& start) {
  const std::string_view text = std::string_view(start.source->text).substr(start.offset);
  if (!text.starts_with('"') && !text.starts_with('\'')) return;
  const std::string_view escape = text[0] == '"' ? "\\" : "''";
  for (std::size_t i = 1; i < text.size(); ++i) {
    if (text.substr(i).starts_with(escape)) {
      ++i;
    } else if (text[i] == text[0]) {
      return;
    }
  }
  throw Mistake(start, "this quote is not closed");
}

Mistake too_many_values(const Place& place) {
  return {place, fmt::format("the document is over the limit of {} keys and values, or {} MiB of "
                             "text, with its aliases expanded",
                             max_document_values, max_text_bytes >> 20U)};
}

/// Joins "min(a" and "b)" again. In a map, the later pieces arrive as keys without values.
void rejoin_calls(Node& parent) {
  std::vector<Node> joined;
  joined.reserve(parent.children.size());
  std::size_t first = 0;
  std::ptrdiff_t open = 0;
  const auto piece = [&](const Node& node) { return parent.is_map() ? node.key : node.text; };
  for (Node& child : parent.children) {
    const bool continues =
        open > 0 && (parent.is_map() ? child.kind == Node::Kind::null : is_plain(child));
    if (continues) {
      open += open_parentheses(piece(child));
    } else {
      first = joined.size();
      open = is_plain(child) ? open_parentheses(child.text) : 0;
    }
    joined.push_back(std::move(child));
    if (!continues || open > 0) continue;
    for (std::size_t i = first + 1; i < joined.size(); ++i) {
      joined[first].text += ", " + piece(joined[i]);
    }
    joined.resize(first + 1);
  }
  parent.children = std::move(joined);
}

void refuse_repeated_keys(const Node& map) {
  std::unordered_map<std::string_view, const Node*> seen;
  for (const Node& entry : map.children) {
    if (const auto [earlier, is_new] = seen.emplace(entry.key, &entry); !is_new) {
      throw Mistake(entry.key_place,
                    fmt::format("the key {} is repeated\nIt is first given at {}.",
                                in_quotes(entry.key), earlier->second->key_place.describe()));
    }
  }
}

/// Replaces `<<: MAP` by those entries of MAP whose keys are not given beside it.
void expand_merge_key(Node& map) {
  const auto merge = std::ranges::find(map.children, "<<", &Node::key);
  if (merge == map.children.end()) return;
  std::unordered_set<std::string_view> given;
  for (const Node& entry : map.children) given.insert(entry.key);
  std::vector<Node> inherited;
  for (const Node& base : merge->as_one_or_more("a map")) {
    for (const Node& entry : base.as_map("a map")) {
      if (given.insert(entry.key).second) inherited.push_back(entry);
    }
  }
  map.children.insert(map.children.erase(merge), inherited.begin(), inherited.end());
}

class TreeBuilder : public YAML::EventHandler {
 public:
  explicit TreeBuilder(std::shared_ptr<const Source> source) : source_(std::move(source)) {
    root_.place = {source_, 0};
  }

  Node take_root() { return std::move(root_); }

  [[nodiscard]] Place at(const YAML::Mark& mark) const {
    return {source_, std::min<std::size_t>(std::max(mark.pos, 0), source_->text.size())};
  }

  /// The parser notices a missing bracket late; the bracket left open is the better clue.
  [[nodiscard]] const Place* open_bracket() const {
    return !open_.empty() && open_.back().is_flow ? &open_.back().node.place : nullptr;
  }

  void OnDocumentStart(const YAML::Mark& mark) override {
    if (++documents_ > 2) throw extra_document(at(mark));
  }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    add({.place = at(mark)}, anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto target = anchors_.find(anchor);
    if (target == anchors_.end()) throw Mistake(at(mark), "an alias cannot lie within its anchor");
    charge_copy(target->second, open_.size(), at(mark));
    attach(target->second);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    refuse_custom_tag(mark, tag);
    refuse_open_quote(at(mark));
    if (!is_utf8(value)) throw Mistake(at(mark), "an escape here gives no valid character");
    Node scalar{.kind = Node::Kind::scalar, .place = at(mark), .text = value, .quoted = tag == "!"};
    std::erase(scalar.text, padding);
    add(std::move(scalar), anchor);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value style) override {
    begin(Node::Kind::list, mark, tag, anchor, style);
  }
  void OnSequenceEnd() override { end(); }

  void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value style) override {
    begin(Node::Kind::map, mark, tag, anchor, style);
  }
  void OnMapEnd() override { end(); }

 private:
  struct Open {
    Node node;
    YAML::anchor_t anchor = YAML::NullAnchor;
    bool is_flow = false;
    /// In a map: a key that waits for its value.
    std::optional<Node> key;
  };

  static Mistake extra_document(const Place& place) {
    return {place, "the document has ended, but more follows\nA file holds one job."};
  }

  void refuse_custom_tag(const YAML::Mark& mark, const std::string& tag) const {
    if (tag.size() <= 1) return;  // "?" or "!": none was written
    for (const char* type : {"str", "int", "float", "bool", "seq", "map"}) {
      if (tag == fmt::format("tag:yaml.org,2002:{}", type)) return;
    }
    throw Mistake(at(mark), fmt::format("the YAML tag {} has no meaning here", in_quotes(tag)));
  }

  void charge(const Node& node, std::size_t depth, const Place& place) {
    values_ += node.key.empty() ? 1 : 2;
    bytes_ += node.text.size() + node.key.size();
    if (values_ > max_document_values || bytes_ > max_text_bytes) throw too_many_values(place);
    if (depth > max_document_depth) {
      throw Mistake(
          place, fmt::format("lists and maps nest over the limit of {} deep", max_document_depth));
    }
  }

  void charge_copy(const Node& node, std::size_t depth, const Place& place) {
    charge(node, depth, place);
    for (const Node& child : node.children) charge_copy(child, depth + 1, place);
  }

  void begin(Node::Kind kind, const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
             YAML::EmitterStyle::value style) {
    refuse_custom_tag(mark, tag);
    Node node{.kind = kind, .place = at(mark)};
    charge(node, open_.size(), node.place);
    open_.push_back({std::move(node), anchor, style == YAML::EmitterStyle::Flow});
  }

  void end() {
    Open done = std::move(open_.back());
    open_.pop_back();
    if (done.is_flow) rejoin_calls(done.node);
    if (done.node.is_map()) {
      refuse_repeated_keys(done.node);
      expand_merge_key(done.node);
    }
    remember(done.node, done.anchor);
    attach(std::move(done.node));
  }

  void add(Node leaf, YAML::anchor_t anchor) {
    charge(leaf, open_.size(), leaf.place);
    remember(leaf, anchor);
    attach(std::move(leaf));
  }

  void remember(const Node& node, YAML::anchor_t anchor) {
    if (anchor == YAML::NullAnchor) return;
    charge_copy(node, 0, node.place);
    anchors_[anchor] = node;
  }

  void attach(Node node) {
    if (open_.empty()) {
      if (documents_ == 1) {
        root_ = std::move(node);
      } else if (node.kind != Node::Kind::null) {
        throw extra_document(node.place);
      }
      return;
    }
    Open& parent = open_.back();
    if (parent.node.is_map()) {
      if (!parent.key) {
        if (node.kind != Node::Kind::scalar) node.refuse("a name as a key");
        parent.key = std::move(node);
        return;
      }
      node.key = std::move(parent.key->text);
      node.key_place = std::move(parent.key->place);
      parent.key.reset();
    }
    parent.node.children.push_back(std::move(node));
  }

  std::shared_ptr<const Source> source_;
  Node root_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, Node> anchors_;
  int documents_ = 0;
  std::size_t values_ = 0;
  std::size_t bytes_ = 0;
};

/// JSON escapes a character beyond U+FFFF as two surrogates, which the parser refuses. Rewrites
/// them as YAML's one escape, padded to the same length so that no place moves.
std::string join_surrogates(std::string text) {
  constexpr std::size_t escape_size = 6;
  const auto escaped = [&](std::size_t at) {
    unsigned unit = 0;
    if (at + escape_size <= text.size() && text.compare(at, 2, "\\u") == 0) {
      std::from_chars(text.data() + at + 2, text.data() + at + escape_size, unit, 16);
    }
    return unit;
  };
  for (std::size_t at = text.find('\\'); at != std::string::npos; at = text.find('\\', at + 2)) {
    const unsigned high = escaped(at) - 0xd800;
    const unsigned low = escaped(at + escape_size) - 0xdc00;
    if (high >= 0x400 || low >= 0x400) continue;
    text.replace(at, 2 * escape_size,
                 fmt::format("\\U{0:08x}{1}{1}", 0x10000 + (high << 10U) + low, padding));
  }
  return text;
}

/// The parser refuses some tabs that YAML allows, as on a blank line or after a dash. Turns all
/// into spaces but those that indent content, whose depth would be a guess.
std::string space_out_tabs(std::string text) {
  for (std::size_t line = 0; line < text.size();) {
    const std::size_t end = std::min(text.find('\n', line), text.size());
    const std::size_t content = std::min(text.find_first_not_of(" \t", line), end);
    const std::size_t first = content == end || text[content] == '#' ? line : content;
    std::replace(text.data() + first, text.data() + end, '\t', ' ');
    line = end + 1;
  }
  return text;
}

/// Editors allow such lines in JSON, but the parser would read them as part of a key.
void refuse_slash_comments(const std::shared_ptr<const Source>& source) {
  const std::string_view text = source->text;
  for (std::size_t at = text.find("//"); at < text.size(); at = text.find("//", at + 2)) {
    const std::size_t before = text.substr(0, at).find_last_not_of(" \t");
    if (before != std::string_view::npos && text[before] != '\n') continue;
    throw Mistake(Place{source, at}, R"(a comment starts with "#", not "//")");
  }
}

Mistake syntax_mistake(const TreeBuilder& builder, const YAML::Exception& fault) {
  namespace said = YAML::ErrorMsg;
  const Place place = builder.at(fault.mark);
  const std::string_view text = place.source->text;
  const Place* bracket = builder.open_bracket();
  if (bracket != nullptr &&
      (fault.msg == said::END_OF_MAP_FLOW || fault.msg == said::END_OF_SEQ_FLOW)) {
    return {*bracket, "this bracket is not closed, or a comma is missing within it"};
  }
  const std::size_t line = text.substr(0, place.offset).rfind('\n') + 1;
  const std::string_view indent = text.substr(line, text.find_first_not_of(" \t", line) - line);
  if (indent.find('\t') != std::string_view::npos && bracket == nullptr) {
    return {Place{place.source, line}, "a tab indents this line\nYAML takes spaces only."};
  }
  if (text.substr(place.offset).starts_with("```")) {
    return {place, "this is a Markdown fence, not part of a job\nDelete the line."};
  }
  if (fault.msg == said::EOF_IN_SCALAR) return {place, "a quote before this is not closed"};
  if (fault.msg == said::FLOW_END) return {place, "this bracket matches no open one"};
  if (fault.msg == said::MAP_VALUE) {
    return {place, "unexpected \":\"\nCheck the indentation, and quote text that holds a colon."};
  }
  if (fault.msg == said::END_OF_MAP || fault.msg == said::END_OF_SEQ) {
    return {place, "this fits no list or map above it\nCheck the indentation and the brackets."};
  }
  return {place, "not valid YAML: " + model::printable(fault.msg)};
}

}  // namespace

Node parse_yaml(const std::shared_ptr<const Source>& source) {
  // The parser scans a bracketed value whole before it reports any of it.
  const auto marks =
      std::ranges::count_if(source->text, [](char c) { return c == ',' || c == '[' || c == '{'; });
  if (static_cast<std::size_t>(marks) > max_document_values) throw too_many_values({source, 0});
  refuse_slash_comments(source);

  std::istringstream stream(space_out_tabs(join_surrogates(source->text)));
  TreeBuilder builder(source);
  try {
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(builder)) {
    }
  } catch (const YAML::Exception& fault) {
    throw syntax_mistake(builder, fault);
  }
  return builder.take_root();
}

}  // namespace denkai::client
