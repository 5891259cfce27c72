#include "client/read/job_file.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "client/read/dxf/refit.h"
#include "client/read/femm/convert.h"
#include "client/read/job_keys.h"
#include "client/read/sections.h"
#include "client/read/table_files.h"
#include "client/read/text.h"
#include "client/read/yaml.h"
#include "core/model/spelling.h"

namespace denkai::client {
namespace {

v1::Physics read_physics(const Node& node) {
  constexpr std::array kinds{v1::PHYSICS_ELECTROSTATIC, v1::PHYSICS_CURRENT,
                             v1::PHYSICS_MAGNETOSTATIC, v1::PHYSICS_EDDY};
  return kinds.at(node.as_choice({"electrostatic", "current", "magnetostatic", "eddy"}));
}

v1::Space read_space(const Node* node) {
  constexpr std::array kinds{v1::SPACE_PLANAR, v1::SPACE_AXISYMMETRIC, v1::SPACE_3D};
  return node != nullptr ? kinds.at(node->as_choice({"planar", "axisymmetric", "3d"})) : kinds[0];
}

std::vector<std::string> coordinate_names(v1::Space space) {
  if (space == v1::SPACE_3D) return {"x", "y", "z"};
  if (space == v1::SPACE_AXISYMMETRIC) return {"r", "z"};
  return {"x", "y"};
}

double read_length_unit(const Node* node) {
  if (node == nullptr) return 1;
  constexpr std::string_view wanted = "a unit of length (m, cm, mm, um, nm, in or mil)";
  const std::optional<Unit> unit = parse_unit(node->as_text(wanted));
  if (!unit || unit->dimension != measure::length.dimension) node->refuse(wanted);
  return unit->scale;
}

bool is_magnetic(const v1::Problem& problem) {
  return problem.physics() == v1::PHYSICS_MAGNETOSTATIC || problem.physics() == v1::PHYSICS_EDDY;
}

const Measure& level_measure(const v1::Problem& problem) {
  if (!is_magnetic(problem)) return measure::voltage;
  if (problem.space() == v1::SPACE_3D) return measure::flux_density;
  return problem.space() == v1::SPACE_PLANAR ? measure::vector_potential : measure::flux_function;
}

void add_note(const std::string& note, v1::Problem& problem) {
  constexpr int most_notes = 100;
  constexpr std::size_t longest = 2000;
  if (problem.notes_size() > most_notes || std::ranges::count(problem.notes(), note) > 0) return;
  problem.add_notes(problem.notes_size() == most_notes ? "there are more notes on the job's files"
                                                       : model::printable(note.substr(0, longest)));
}

template <typename Item>
void read_named(const Node* section, Item (*read)(const Node&, const Numbers&),
                const Numbers& numbers, google::protobuf::RepeatedPtrField<Item>& items) {
  if (section == nullptr) return;
  for (const Node& entry : section->as_map("a map with names as keys")) {
    items.Add(read(entry, numbers));
  }
}

double tolerance_of(const v1::Problem& problem) {
  if (problem.solve().has_tolerance()) return problem.solve().tolerance();
  return problem.space() == v1::SPACE_3D ? 1e-2 : 1e-4;
}

/// `origins` takes, for each of the problem's shapes, its place in the job's list.
void read_geometry(const Node& list, const Numbers& numbers, Imports& imports, double finer,
                   std::vector<std::size_t>& origins, v1::Problem& problem) {
  std::vector<std::string> notes;
  const ShapeContext context{numbers, imports, tolerance_of(problem), notes, finer};
  for (std::size_t i = 0; const Node& shape : list.as_list("a list of shapes")) {
    add_shape(shape, context, problem);
    origins.resize(problem.geometry_size(), i++);
  }
  for (const std::string& note : notes) add_note(note, problem);
}

v1::Problem read_problem(const Node& document, const model::Constants& swept, Imports& imports,
                         std::vector<std::size_t>& origins, double finer = 1) {
  v1::Problem problem;
  // First, because an unsupported space explains the unsupported keys that go with it.
  problem.set_space(read_space(document.find("space")));
  const Record job(document, "the job", job_keys);
  problem.set_physics(read_physics(job.require("physics")));
  problem.set_length_unit(read_length_unit(job.find("unit")));

  Numbers numbers(problem.length_unit(), coordinate_names(problem.space()));
  if (const Node* parameters = job.find("parameters"))
    numbers.define_parameters(*parameters, swept);
  problem.mutable_parameters()->insert(numbers.parameters().begin(), numbers.parameters().end());

  if (const Node* title = job.find("title")) {
    if (title->is_list() || title->is_map()) title->refuse("text");
    problem.set_title(title->text);
  }
  if (const Node* depth = job.find("depth")) problem.set_depth(numbers.length(*depth));
  if (const Node* outside = job.find("outside"); outside != nullptr && outside->text != "none") {
    problem.set_outside(outside->as_text("a material's name"));
  }
  if (const Node* field = job.find("applied_field")) {
    *problem.mutable_applied_field() =
        numbers.vector(*field, is_magnetic(problem) ? measure::flux_density : measure::field);
  }
  if (const Node* frequency = job.find("frequency")) {
    problem.set_frequency(numbers.number(*frequency, measure::frequency));
  }
  read_named(job.find("materials"), read_material, numbers, *problem.mutable_materials());
  read_named(job.find("polarizations"), read_polarization, numbers,
             *problem.mutable_polarizations());
  if (const Node* solve = job.find("solve")) {
    *problem.mutable_solve() = read_solve_settings(*solve, numbers);
  }
  // Before the shapes, as an air gap adds its own.
  if (const Node* conditions = job.find("conditions")) {
    for (const Node& entry : conditions->as_map("a map with names as keys")) {
      *problem.add_conditions() = read_condition(entry, numbers, problem.physics());
    }
  }
  read_geometry(job.require("geometry"), numbers, imports, finer, origins, problem);
  read_named(job.find("points"), read_point, numbers, *problem.mutable_points());
  read_named(job.find("coils"), read_coil, numbers, *problem.mutable_coils());
  read_named(job.find("outputs"), read_output, numbers, *problem.mutable_outputs());
  if (const Node* defaults = job.find("default_outputs")) {
    problem.set_default_outputs(defaults->as_boolean());
  }
  if (const Node* plot = job.find("plot")) {
    *problem.mutable_plot() = read_plot(*plot, numbers, level_measure(problem));
  }
  return problem;
}

/// Follows "[2]", or a parameter's "[name]", in a field path.
const Node* follow_subscript(const Node& node, std::string_view subscript) {
  if (subscript.starts_with('"')) subscript = subscript.substr(1, subscript.size() - 2);
  std::size_t index = 0;
  if (std::from_chars(subscript.begin(), subscript.end(), index).ptr != subscript.end()) {
    return node.find(subscript);
  }
  return index < node.children.size() ? &node.children[index] : nullptr;
}

/// Follows ".radius" in a field path. The Problem mirrors the document, but for the cases here.
const Node* follow_field(const Node& parent, const Node& node, std::string_view field) {
  if (const Node* entry = node.find(field)) return entry;
  if (field == "length_unit") return node.find("unit");
  if (field == "level_count") return node.find("levels");
  if (field == "thickness") return parent.find(field);
  if (!node.is_list()) return nullptr;
  if (field == "x" || field == "potential" || field == "h") return follow_subscript(node, "0");
  if (field == "y" || field == "current_density" || field == "b") {
    return follow_subscript(node, "1");
  }
  if (field == "z") return follow_subscript(node, "2");
  return field == "points" || field == "paths" || field == "names" || field == "to" ? &node
                                                                                    : nullptr;
}

/// Whether a field of the Problem is the key of this entry in the document.
bool is_written_as_key(const Node& parent, const Node& node, std::string_view field) {
  if (field == "at") return parent.key == "polarization" && !node.is_map();
  return (field == "name" || field == "shape") && node.key_place.source;
}

}  // namespace

JobFile::JobFile(const std::shared_ptr<const Source>& source, const Overrides& overrides,
                 std::vector<std::string> notes)
    : document_(parse_yaml(source)),
      imports_(std::make_shared<Imports>(source->name)),
      notes_(std::move(notes)) {
  if (!document_.is_map()) document_.refuse("a job, with keys such as physics and geometry");
  held_ = apply_overrides(document_, overrides);
  files_ = include_table_files(document_, notes_);
  files_.insert(files_.begin(), source);
  sweep_ = read_sweep(document_, read_length_unit(document_.find("unit")));
  if (!is_sweep()) problem_ = read({});
}

v1::Problem JobFile::read(const model::Constants& swept) const {
  std::vector<std::size_t> origins;
  v1::Problem problem = read_problem(document_, swept, *imports_, origins);
  dxf::refit(problem, tolerance_of(problem), [&](double finer) {
    return read_problem(document_, swept, *imports_, origins, finer);
  });
  for (const std::string& note : notes_) add_note(note, problem);
  return problem;
}

std::size_t JobFile::origin_of(std::size_t shape) const {
  std::vector<std::size_t> origins;
  try {
    std::ignore = read_problem(document_, {}, *imports_, origins);
  } catch (const Mistake&) {
    // A sweep's parameters may be sound only as it sets them.
  }
  return shape < origins.size() ? origins[shape] : shape;
}

v1::Problem JobFile::problem_at(std::span<const double> values) const {
  model::Constants swept;
  for (std::size_t i = 0; i < sweep_.size(); ++i) swept[sweep_[i].name] = values[i];
  return read(swept);
}

JobFile JobFile::load(const std::string& path, const Overrides& overrides) {
  const std::optional<femm::Kind> kind = femm::kind_of(path);
  const std::shared_ptr<const Source> source = read_text(path);
  if (!kind) return JobFile(source, overrides);
  femm::Conversion converted = femm::convert_femm(source, *kind);
  JobFile job(decode(path + ", converted", converted.text), overrides, std::move(converted.notes));
  job.files_.front() = source;
  return job;
}

std::vector<Place> JobFile::guesses() const {
  std::vector<Place> places;
  for (const std::shared_ptr<const Source>& file : files_) {
    if (file->guess) places.push_back({file, file->guess->offset});
  }
  return places;
}

Place JobFile::locate(std::string_view field_path) const {
  const Node* parent = &document_;
  const Node* node = &document_;
  while (!field_path.empty()) {
    const bool is_subscript = field_path.starts_with('[');
    if (is_subscript || field_path.starts_with('.')) field_path.remove_prefix(1);
    const std::string_view word =
        field_path.substr(0, field_path.find_first_of(is_subscript ? "]" : ".["));
    field_path.remove_prefix(std::min(field_path.size(), word.size() + (is_subscript ? 1 : 0)));
    if (!is_subscript && is_written_as_key(*parent, *node, word)) return node->key_place;

    const bool is_shape = is_subscript && parent == &document_ && node->key == "geometry";
    const std::string index =
        is_shape ? std::to_string(origin_of(std::strtoul(std::string(word).c_str(), nullptr, 10)))
                 : std::string(word);
    const Node* next =
        is_subscript ? follow_subscript(*node, index) : follow_field(*parent, *node, word);
    if (next == nullptr) break;
    parent = std::exchange(node, next);
  }
  return node->anchor();
}

}  // namespace denkai::client
