#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "client/read/msh/mesh.h"
#include "client/read/msh/scanner.h"
#include "client/read/text.h"
#include "core/model/spelling.h"

namespace denkai::client::msh {
namespace {

constexpr std::size_t max_nodes = 5'000'000;
constexpr std::size_t max_elements = 10'000'000;
constexpr std::size_t max_entities = 1'000'000;
constexpr std::size_t max_groups = 10'000;
/// Of one element.
constexpr std::size_t max_memberships = 40;
constexpr std::size_t max_tags = 1000;

class Parser {
 public:
  Parser(const std::string& name, std::string_view bytes) : in_(name, bytes) { mesh_.name = name; }

  Mesh run() && {
    if (in_.word() != "$MeshFormat")
      in_.refuse("this is no Gmsh mesh of version 2.2 or 4.1: it does not start with $MeshFormat");
    read_format();
    for (std::string_view word = in_.word(); !word.empty(); word = in_.word()) {
      if (!word.starts_with('$'))
        in_.refuse("expected a section such as $Nodes, but found " + model::in_quotes(word));
      const std::string end = fmt::format("$End{}", word.substr(1));
      read_section(word) ? in_.expect(end) : in_.skip_past(end);
    }
    return std::move(mesh_);
  }

 private:
  void read_format() {
    const std::string_view version = in_.word();
    modern_ = version == "4.1";
    if (!modern_ && !version.starts_with('2')) {
      in_.refuse(
          fmt::format("the version {} is not supported\nSave the mesh as version 4.1 or 2.2.",
                      model::in_quotes(version)));
    }
    const bool binary = in_.written_integer() != 0;
    if (in_.written_integer() != 8 && binary)
      in_.refuse("binary numbers of other than 8 bytes are not supported");
    in_.rest_of_line();
    if (binary) in_.start_binary();
    in_.expect("$EndMeshFormat");
  }

  /// False for one that does not matter.
  bool read_section(std::string_view section) {
    if (section == "$PartitionedEntities")
      in_.refuse("a partitioned mesh is not supported\nSave it whole.");
    if (section == "$PhysicalNames") {
      read_names();
      return true;
    }
    if (section == "$Entities") {
      in_.rest_of_line();
      read_entities();
      return true;
    }
    if (section != "$Nodes" && section != "$Elements") return false;
    in_.rest_of_line();
    if (section == "$Nodes") {
      modern_ ? read_node_blocks() : read_node_list();
    } else {
      modern_ ? read_element_blocks() : read_element_list();
    }
    return true;
  }

  void read_names() {
    for (std::size_t left = in_.counted(in_.written_integer(), max_groups, "groups"); left > 0;
         --left) {
      const auto dimension = static_cast<int>(in_.written_integer());
      const auto number = static_cast<int>(in_.written_integer());
      std::string_view name = in_.rest_of_line();
      const std::size_t first = name.find('"');
      if (first == name.rfind('"')) in_.refuse("expected a group's name in quotes");
      name = name.substr(first + 1, name.rfind('"') - first - 1);
      mesh_.group_names[{dimension, number}] = decode(mesh_.name, name)->text;
    }
  }

  int membership_of(std::vector<int> groups) {
    std::erase(groups, 0);
    if (groups.empty()) return 0;
    const auto [entry, fresh] = memberships_.try_emplace(groups, mesh_.memberships.size());
    if (fresh) mesh_.memberships.push_back(std::move(groups));
    if (mesh_.memberships.size() > max_groups)
      in_.refuse(fmt::format("there are over {} groups", max_groups));
    return entry->second;
  }

  void read_entities() {
    std::array<std::size_t, 4> counts{};
    for (std::size_t& count : counts) count = in_.counted(in_.size(), max_entities, "entities");
    for (int dimension = 0; dimension < 4; ++dimension) {
      for (std::size_t i = 0; i < counts[dimension]; ++i) {
        const int tag = in_.integer();
        for (int k = 0; k < (dimension == 0 ? 3 : 6); ++k) in_.real();
        std::vector<int> groups(in_.counted(in_.size(), max_memberships, "groups of one entity"));
        // The sign only orients the entity.
        for (int& group : groups) group = static_cast<int>(std::abs(std::int64_t{in_.integer()}));
        entities_[{dimension, tag}] = membership_of(std::move(groups));
        if (dimension == 0) continue;
        for (std::size_t left = in_.counted(in_.size(), max_entities, "entities"); left > 0; --left)
          in_.integer();
      }
    }
  }

  void add_tag(std::int64_t tag) {
    if (!nodes_.try_emplace(tag, mesh_.node_tags.size()).second)
      in_.refuse(fmt::format("the node {} is listed twice", tag));
    mesh_.node_tags.push_back(tag);
  }

  void add_point() {
    Vec3& point = mesh_.points.emplace_back();
    for (int axis = 0; axis < 3; ++axis) {
      point[axis] = in_.real();
      if (!(std::abs(point[axis]) < 1e30))
        in_.refuse("a node's coordinate must be a finite number below 1e30");
    }
  }

  /// In the older version, it is text in any file.
  std::size_t read_total(std::size_t most, std::string_view things) {
    const std::size_t total = in_.counted(in_.written_integer(), most, things);
    in_.rest_of_line();
    return total;
  }

  /// Returns the number of blocks.
  std::size_t read_totals(std::size_t most, std::string_view things) {
    const std::size_t blocks = in_.counted(in_.size(), 4 * max_entities, "blocks");
    std::ignore = in_.counted(in_.size(), most, things);
    in_.size();  // the least tag, and the greatest
    in_.size();
    return blocks;
  }

  void read_node_list() {
    for (std::size_t left = read_total(max_nodes - mesh_.points.size(), "nodes"); left > 0;
         --left) {
      add_tag(in_.integer());
      add_point();
    }
  }

  void read_node_blocks() {
    for (std::size_t left = read_totals(max_nodes, "nodes"); left > 0; --left) {
      const int dimension = std::clamp(in_.integer(), 0, 3);
      in_.integer();  // the entity
      const int parameters = in_.integer() != 0 ? dimension : 0;
      const std::size_t count = in_.counted(in_.size(), max_nodes - mesh_.points.size(), "nodes");
      for (std::size_t i = 0; i < count; ++i) add_tag(in_.size());
      for (std::size_t i = 0; i < count; ++i) {
        add_point();
        for (int k = 0; k < parameters; ++k) in_.real();
      }
    }
  }

  const ElementType* read_type() {
    const int number = in_.integer();
    const ElementType* type = element_type(number);
    if (type == nullptr) {
      in_.refuse(fmt::format(
          "elements of type {} are not supported\nMesh with elements of order 1 or 2.", number));
    }
    return type;
  }

  void add_element(Element element) {
    element.first = mesh_.element_nodes.size();
    for (int k = 0; k < element.type->nodes; ++k) {
      const std::int64_t tag = modern_ ? in_.size() : in_.integer();
      const auto node = nodes_.find(tag);
      if (node == nodes_.end()) {
        in_.refuse(fmt::format("{} {} has the node {}, which is not listed", element.type->name,
                               element.tag, tag));
      }
      mesh_.element_nodes.push_back(node->second);
    }
    mesh_.elements.push_back(element);
  }

  void add_tagged(Element element, std::size_t tags) {
    for (std::size_t k = 0; k < tags; ++k) {
      const int tag = in_.integer();
      if (k == 0) element.membership = membership_of({tag});
      if (k == 1) element.entity = tag;
    }
    add_element(element);
  }

  void read_element_list() {
    for (std::size_t left = read_total(max_elements - mesh_.elements.size(), "elements");
         left > 0;) {
      if (!in_.binary()) {
        const int tag = in_.integer();
        const ElementType* type = read_type();
        add_tagged({type, tag}, in_.counted(in_.integer(), max_tags, "tags"));
        --left;
        continue;
      }
      const ElementType* type = read_type();
      const std::size_t count = in_.counted(in_.integer(), left, "elements in this block");
      const std::size_t tags = in_.counted(in_.integer(), max_tags, "tags");
      for (std::size_t i = 0; i < count; ++i) add_tagged({type, in_.integer()}, tags);
      left -= count;
    }
  }

  void read_element_blocks() {
    for (std::size_t left = read_totals(max_elements, "elements"); left > 0; --left) {
      const int dimension = in_.integer();
      const int entity = in_.integer();
      const ElementType* type = read_type();
      const std::size_t count =
          in_.counted(in_.size(), max_elements - mesh_.elements.size(), "elements");
      const auto known = entities_.find({dimension, entity});
      for (std::size_t i = 0; i < count; ++i) {
        add_element({type, in_.size(), entity, known == entities_.end() ? 0 : known->second});
      }
    }
  }

  Scanner in_;
  bool modern_ = false;
  Mesh mesh_;
  std::unordered_map<std::int64_t, int> nodes_;
  std::map<std::vector<int>, int> memberships_;
  /// Each one's membership, by dimension and tag.
  std::map<std::pair<int, int>, int> entities_;
};

/// A binary file has a 1 after its version, and must be read as it is.
bool is_binary(const std::string& name, std::string_view bytes) {
  Scanner head(name, bytes);
  return head.word() == "$MeshFormat" && !head.word().empty() && head.word() == "1";
}

}  // namespace

Mesh parse_msh(const std::string& name, std::string_view bytes) {
  if (is_binary(name, bytes)) return Parser(name, bytes).run();
  return Parser(name, decode(name, bytes)->text).run();
}

}  // namespace denkai::client::msh
