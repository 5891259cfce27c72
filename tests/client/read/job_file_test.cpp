#include "client/read/job_file.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <utility>
#include <vector>

#include "client/read/text.h"
#include "client/read/units.h"
#include "client/read/yaml.h"
#include "core/constants.h"

namespace denkai::client {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

const std::string head = "physics: electrostatic\nunit: mm\ngeometry: []\n";

const std::string device = R"(title: Gauge
physics: current
unit: mm
depth: 35 um
parameters: {w: 2, half: w/2, t: 1 in}
materials:
  film: {conductivity: [1, 2 mS/cm], angle: 90}
geometry:
  - {name: pad, rectangle: {from: [-half, 0], to: [half, t], radius: 0.1}, material: film}
  - name: arc
    polyline: [[0, 0], {to: [2, 0], through: [1, max(1, half)]}]
    thickness: 0.2
    rotate: {angle: pi/2 rad, about: [1, 0]}
    repeat: {count: w + 1, move: [3, 0]}
conditions:
  1: {at: [pad.left, pad.top], potential: 2*x + w kV}
  0: {at: arc, current: 5mA}
outputs:
  G: {conductance: [1, 0]}
  cut: {profile: {from: [0, 0], to: [1, 1], points: 11}}
solve: {tolerance: 0.1 %, order: 3, time_limit: 2 min}
)";

JobFile read(const std::string& bytes, const Overrides& overrides = {}) {
  return JobFile(decode("job", bytes), overrides);
}

std::string refusal(const std::string& bytes, const Overrides& overrides = {}) {
  try {
    read(bytes, overrides);
  } catch (const Mistake& mistake) {
    return mistake.place().describe() + ": " + mistake.what();
  }
  return "accepted";
}

std::string meaning(const std::string& bytes) { return read(bytes).problem().DebugString(); }

std::string replaced(const std::string& text, char from, const std::string& to) {
  std::string result;
  for (const char c : text) result += c == from ? to : std::string(1, c);
  return result;
}

std::string repeated(const std::string& text, std::size_t count) {
  return replaced(std::string(count, ' '), ' ', text);
}

TEST(JobFile, ConvertsEverythingToSi) {
  const v1::Problem problem = read(device).problem();
  EXPECT_EQ(problem.physics(), v1::PHYSICS_CURRENT);
  EXPECT_DOUBLE_EQ(problem.depth(), 35e-6);
  EXPECT_DOUBLE_EQ(problem.parameters().at("t"), 25.4);
  EXPECT_THAT(problem.materials(0).conductivity(), ElementsAre(1, testing::DoubleEq(0.2)));
  EXPECT_DOUBLE_EQ(problem.materials(0).angle(), pi / 2);
  EXPECT_DOUBLE_EQ(problem.geometry(0).rectangle().from().x(), -1e-3);
  EXPECT_DOUBLE_EQ(problem.geometry(0).rectangle().to().y(), 0.0254);

  const v1::Shape& arc = problem.geometry(1);
  EXPECT_DOUBLE_EQ(arc.polyline().points(1).through().y(), 1e-3);
  EXPECT_DOUBLE_EQ(arc.polyline().thickness(), 2e-4);
  EXPECT_DOUBLE_EQ(arc.rotate().angle(), pi / 2);
  EXPECT_EQ(arc.repeat().count(), 3);

  EXPECT_EQ(problem.conditions(0).potential().expression().text(), "2*x + w");
  EXPECT_EQ(problem.conditions(0).potential().expression().scale(), 1e3);
  EXPECT_DOUBLE_EQ(problem.conditions(1).current(), 5e-3);
  EXPECT_TRUE(problem.outputs(0).conductance().matrix());
  EXPECT_EQ(problem.outputs(1).profile().points(), 11);
  EXPECT_DOUBLE_EQ(problem.solve().tolerance(), 1e-3);
  EXPECT_EQ(problem.solve().time_limit(), 120);
}

TEST(JobFile, LocatesTheFieldsOfAProblem) {
  const JobFile job = read(device);
  for (const auto& [path, place] : std::vector<std::pair<std::string, std::string>>{
           {"", "1:1"},
           {"length_unit", "3:7"},
           {"outside", "1:1"},
           {"parameters[\"half\"]", "5:26"},
           {"materials[0].conductivity[1]", "7:28"},
           {"materials[0].name", "7:3"},
           {"geometry[0].name", "9:12"},
           {"geometry[0].rectangle.to.y", "9:58"},
           {"geometry[1].material", "10:5"},
           {"geometry[1].polyline.points[0].to.x", "11:17"},
           {"geometry[1].polyline.points[1].through", "11:37"},
           {"geometry[1].polyline.thickness", "12:16"},
           {"geometry[7].circle", "8:1"},
           {"conditions[0].at[1]", "16:22"},
           {"conditions[0].potential.expression.text", "16:43"},
           {"conditions[1].at[0]", "17:11"},
           {"outputs[0].conductance.names[1]", "19:24"},
           {"solve.order", "21:34"}}) {
    EXPECT_EQ(job.locate(path).describe(), "job:" + place) << path;
  }
}

TEST(JobFile, SaysWhereAndWhyItRefuses) {
  for (const auto& [line, message] : std::vector<std::pair<std::string, std::string>>{
           {"titel: x", "4:1: unknown key \"titel\" in the job\nDid you mean \"title\"?"},
           {"unit: m", "4:1: the key \"unit\" is repeated\nIt is first given at job:2:1."},
           {"depth: 2 kV", "4:10: expected a length, but the unit \"kV\""},
           {"depth: 2 furlong", "4:10: unknown unit \"furlong\""},
           {"depth: 2*(1 + wide)", "4:15: unknown name \"wide\""},
           {"depth: 1/0", "4:8: \"1/0\" is infinite"},
           {"depth: 1,5", "4:9: unexpected \",\". Write decimals with a point"},
           {"depth:", "4:1: expected a length for \"depth\", but found nothing"},
           {"depth: !!python/object 1", "4:8: the YAML tag"},
           {"parameters: {a: b, b: 1}", "4:17: \"b\" is not defined yet"},
           {"parameters: {µ: 1, 2a: 1}", "4:20: \"2a\" cannot name a parameter"},
           {"applied_field: [1, 2, 3]", "4:1: expected two numbers [x, y]"},
           {"conditions: {a: {potential: 1, charge: 0}}", "4:32: a condition takes"},
           {"conditions: {a: {at: b}}", "4:14: a condition needs one of"},
           {"conditions: {a: {charge: x}}", "4:26: unknown name \"x\""},
           {"solve: {order: 2.5}", "4:16: expected a whole number"},
           {"solve: {order:2}", "4:9: unknown key \"order:2\" in \"solve\"\nPut a space"},
           {"solve: {order: 2\ntitle: x", "4:8: this bracket is not closed"},
           {"solve:\n\torder: 2", "5:1: a tab indents this line"},
           {"title: \"open\ndepth: 1\n", "4:8: this quote is not closed"},
           {"title: a\x07", "4:9: control character 0x07"},
           {"```", "4:1: this is a Markdown fence"},
           {"solve: {\n // fine\n order: 2}", "5:2: a comment starts with \"#\""},
           {"---\ntitle: x", "5:1: the document has ended"}}) {
    EXPECT_THAT(refusal(head + line), StartsWith("job:" + message));
  }
  EXPECT_THAT(refusal(""), StartsWith("job:1:1: expected a job"));
  EXPECT_THAT(refusal("physics: current"), StartsWith("job:1:1: the job needs \"geometry\""));
}

TEST(JobFile, ReadsTextHoweverItWasSaved) {
  const std::string expected = meaning(head + "depth: 3 um\n");
  const std::string job = head + "depth: 3 \xb5m\n";
  std::string little;
  std::string big;
  for (const char c : job) {  // Latin-1 is the first page of UTF-16
    little += {c, '\0'};
    big += {'\0', c};
  }
  for (const std::string& bytes : {job, replaced(job, '\n', "\r\n"), replaced(job, '\n', "\r"),
                                   job + "\x1a", little, big, "\xff\xfe" + little, "\xfe\xff" + big,
                                   "\ufeff" + head + "depth:\t3\u00a0μm \t\n\t\n\t# end\n"}) {
    EXPECT_EQ(meaning(bytes), expected);
  }
  EXPECT_EQ(read(job).guesses().at(0).describe(), "job:4:10");
  EXPECT_TRUE(read(little).guesses().empty());
  EXPECT_EQ(read(head + "title: \x80\xe9").problem().title(), "€é");
}

TEST(JobFile, ReadsJson) {
  const std::string json =
      "{\n\t\"physics\":\"electrostatic\",\"unit\":\t\"mm\",\n\t\"geometry\":[],"
      R"("title":"\u00b5\/\ud83d\ude00","depth":1E-1})";
  EXPECT_EQ(meaning(json), meaning(head + "title: µ/\U0001F600\ndepth: 0.1"));
}

TEST(JobFile, ExpandsAliasesAndMergeKeys) {
  EXPECT_EQ(meaning(head + "materials: {a: &a {angle: 1, conductivity: 2}, b: {<<: *a, angle: 3}}"),
            meaning(head + "materials: {a: {angle: 1, conductivity: 2}, "
                           "b: {angle: 3, conductivity: 2}}"));
}

TEST(JobFile, RefusesDocumentsPastItsLimits) {
  std::string bomb = "a0: &a0 [x, x, x, x]\n";
  for (int i = 1; i < 25; ++i) {
    bomb += "a" + std::to_string(i) + ": &a" + std::to_string(i) + " [" +
            repeated("*a" + std::to_string(i - 1) + ", ", 4) + "]\n";
  }
  EXPECT_THAT(refusal(bomb), HasSubstr("with its aliases expanded"));
  EXPECT_THAT(refusal("a: &a [*a]"), HasSubstr("within its anchor"));
  EXPECT_THAT(refusal(repeated("[", 100'000)), HasSubstr("nest over the limit"));
  EXPECT_THAT(refusal(repeated("- ", 100'000)), HasSubstr("nest over the limit"));
  EXPECT_THAT(refusal(repeated("- 1\n", max_document_values)), HasSubstr("over the limit"));
}

TEST(Overrides, ChangeParametersKeysAndOutputs) {
  const Overrides overrides{
      .settings = {"w=4", "geometry.pad.material=air", "geometry[1].thickness=1 cm",
                   "solve.steps=2", "solve.order=null"},
      .outputs = {"V={potential: [half, 0]}"},
      .tolerance = "1e-7"};
  const JobFile job = read(device, overrides);
  const v1::Problem& problem = job.problem();
  EXPECT_EQ(problem.geometry(0).material(), "air");
  EXPECT_DOUBLE_EQ(problem.geometry(1).polyline().thickness(), 0.01);
  EXPECT_DOUBLE_EQ(problem.outputs(2).potential().x(), 2e-3);
  EXPECT_EQ(problem.solve().steps(), 2);
  EXPECT_FALSE(problem.solve().has_order());
  EXPECT_EQ(problem.solve().tolerance(), 1e-7);
  EXPECT_EQ(job.locate("solve.steps").describe(), "--set \"solve.steps=2\"");
}

TEST(Overrides, NeverPassUnnoticed) {
  for (const auto& [setting, message] : std::vector<std::pair<std::string, std::string>>{
           {"halv=1", R"(no parameter "halv". Did you mean "half"?)"},
           {"parameters.v=1", "no \"v\" under \"parameters\""},
           {"materials.flim.angle=1", "Did you mean \"film\"?"},
           {"geometry.2.name=a", "no item of this list of 2"},
           {"solve.ordre=1", "Did you mean \"order\"?"},
           {"solve.size=null", "no \"size\" to remove"},
           {"depth.x=1", "is not a map"},
           {"w", "expected a name, \"=\" and a value"},
           {"w=", "the value is missing"}}) {
    const std::string said = refusal(device, {.settings = {setting}});
    EXPECT_THAT(said, StartsWith("--set \"" + setting + "\": "));
    EXPECT_THAT(said, HasSubstr(message));
  }
  EXPECT_THAT(refusal(device, {.outputs = {"G={loss: all}"}}), HasSubstr("already has an output"));
}

TEST(Units, CombinePrefixesPowersAndQuotients) {
  for (const auto& [text, same, scale] :
       std::vector<std::tuple<std::string, std::string, double>>{{"mA/cm2", "A m^-2", 10},
                                                                 {"nC/mm³", "A*s/m3", 1},
                                                                 {"kΩ·cm", "m/S", 10},
                                                                 {"mil", "in", 1e-3},
                                                                 {"min", "ms", 6e4}}) {
    const Unit unit = parse_unit(text).value();
    const Unit other = parse_unit(same).value();
    EXPECT_EQ(unit.dimension, other.dimension) << text;
    EXPECT_NEAR(unit.scale / other.scale / scale, 1, 1e-14) << text;
  }
  for (const char* text : {"", "kv", "V/", "m^", "kin", "m22"}) EXPECT_FALSE(parse_unit(text));
}

TEST(Place, PointsAtACharacterOfALongLine) {
  EXPECT_EQ((Place{decode("job", "a\nµ: bad\nc"), 6}.excerpt()), "µ: bad\n   ^");
  const Place far{decode("job", repeated("é", 500) + "!" + repeated("é", 500)), 1000};
  EXPECT_EQ(far.excerpt(), "..." + repeated("é", 35) + "!" + repeated("é", 10) + "...\n" +
                               repeated(" ", 38) + "^");
}

}  // namespace
}  // namespace denkai::client
