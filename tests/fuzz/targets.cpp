// A reader may refuse its input, with a message that can be shown. Any other exception is a fault,
// and so is whatever the sanitizers see.

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "client/read/femm/convert.h"
#include "client/read/job_file.h"
#include "client/read/text.h"
#include "client/read/units.h"
#include "core/model/expression.h"
#include "core/model/spelling.h"
#include "tests/fuzz/attachment.h"

namespace denkai::fuzz {
namespace {

using client::JobFile;

void require(bool holds, const char* rule) {
  if (!holds) throw std::logic_error(rule);
}

bool is_utf8(std::string_view text) {
  while (!text.empty() && model::utf8_length(text) > 0)
    text.remove_prefix(model::utf8_length(text));
  return text.empty();
}

template <class Read>
void attempt(const Read& read) {
  try {
    read();
  } catch (const client::Mistake& mistake) {
    require(mistake.place().source != nullptr, "a mistake has a place");
    require(*mistake.what() != '\0', "a mistake has a message");
    std::ignore = mistake.place().describe() + mistake.place().excerpt();
  }
}

void check_problem(const v1::Problem& problem) {
  // Parsing refuses text that is not UTF-8, as a daemon would.
  require(v1::Problem().ParseFromString(problem.SerializeAsString()), "a problem can be sent");
}

void read_job(std::string_view text) {
  attempt([&] {
    const JobFile job(client::decode("job", text));
    std::vector<double> first_run;
    for (const client::SweepAxis& axis : job.sweep()) first_run.push_back(axis.values.front());
    check_problem(job.is_sweep() ? job.problem_at(first_run) : job.problem());
    std::ignore = job.locate("geometry[1].polygon.points[0].to.x").describe();
  });
}

void read_attached(std::string_view bytes, std::initializer_list<std::string_view> jobs) {
  attach(bytes);
  for (const std::string_view job : jobs) read_job(fmt::format("physics: current\n{}", job));
}

void expression(std::string_view bytes) {
  try {
    const model::Expression parsed(bytes, {{"w", 2}, {"line.Z0", 50}},
                                   std::array<std::string, 2>{"x", "y"});
    std::ignore = parsed.evaluate(std::array{0.5, -3.0});
    std::ignore = parsed.branch(std::array{0.5, -3.0});
    std::ignore = parsed.enclose(std::array<model::Interval, 2>{{{0, 1}, {-4, -2}}});
  } catch (const model::ExpressionError& error) {
    require(error.offset() <= bytes.size(), "a fault lies within the text");
  }
}

void unit(std::string_view bytes) {
  const std::optional<client::Unit> parsed = client::parse_unit(bytes);
  require(!parsed || (std::isfinite(parsed->scale) && parsed->scale > 0), "a unit has a size");
}

void text(std::string_view bytes) {
  attempt([&] { require(is_utf8(client::decode("file", bytes)->text), "text is UTF-8"); });
}

void job(std::string_view bytes) {
  attach("H (A/m),B (T),E (V),i (A/m2)\n0,0,0,0\n100,1,1,2\n900,1.5,2,5\n");
  read_job(bytes);
}

void bh(std::string_view bytes) {
  read_attached(bytes, {"geometry: []\nmaterials: {a: {bh: file}}"});
}

void polarization(std::string_view bytes) {
  read_attached(bytes, {"geometry: []\npolarizations: {a: {table: file}}",
                        "geometry: []\npolarizations: {a: {table: {file: file, area: 1 cm2}}}"});
}

void dxf(std::string_view bytes) {
  read_attached(bytes, {"solve: {tolerance: 1e-2}\ngeometry:\n- dxf: {file: file}\n"
                        "- dxf: {file: file, unit: m, layer: 0, containing: [1, 1], heal: 0.1}"});
}

void femm(std::string_view bytes) {
  using enum client::femm::Kind;
  for (const client::femm::Kind kind : {magnetic, electrostatic, current}) {
    attempt(
        [&] { read_job(client::femm::convert_femm(client::decode("model", bytes), kind).text); });
  }
}

void gmsh(std::string_view bytes) {
  read_attached(bytes,
                {"geometry: [gmsh: {file: file}]", "space: 3d\ngeometry: [gmsh: {file: file}]"});
}

void stl(std::string_view bytes) {
  read_attached(bytes, {"space: 3d\ngeometry: [stl: {file: file}]"});
}

void step(std::string_view bytes) {
  read_attached(bytes, {"space: 3d\ngeometry: [step: {file: file}]"});
}

using Target = void (*)(std::string_view);

Target chosen_target() {
  const std::map<std::string_view, Target> targets{{"bh", bh},
                                                   {"dxf", dxf},
                                                   {"expression", expression},
                                                   {"femm", femm},
                                                   {"gmsh", gmsh},
                                                   {"job", job},
                                                   {"polarization", polarization},
                                                   {"step", step},
                                                   {"stl", stl},
                                                   {"text", text},
                                                   {"unit", unit}};
  const char* name = std::getenv("DENKAI_FUZZ_TARGET");
  require(name != nullptr && targets.contains(name), "DENKAI_FUZZ_TARGET must name a target");
  return targets.at(name);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const Target target = chosen_target();
  target({reinterpret_cast<const char*>(data), size});
  return 0;
}

}  // namespace denkai::fuzz
