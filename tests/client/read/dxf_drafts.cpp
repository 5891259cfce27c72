#include "tests/client/read/dxf_drafts.h"

#include <fmt/format.h>

#include <cmath>

#include "client/read/job_file.h"
#include "client/read/text.h"
#include "tests/end_to_end/support/scratch_directory.h"

namespace denkai::client::drafts {
namespace {

std::string job_with(const std::string& keys) {
  return "geometry: [{dxf: {file: a.dxf" + keys + "}}]";
}

}  // namespace

std::string entity(const std::string& type, const Groups& groups, const std::string& layer) {
  std::string text = fmt::format("  0\n{}\n  8\n{}\n", type, layer);
  for (const auto& [code, value] : groups) text += fmt::format("{:3}\n{}\n", code, value);
  return text;
}

std::string line(Vec2 from, Vec2 to, const std::string& layer) {
  return entity("LINE", {{10, from.x}, {20, from.y}, {11, to.x}, {21, to.y}}, layer);
}

std::string lines(const std::vector<Vec2>& points) {
  std::string text;
  for (std::size_t i = 1; i < points.size(); ++i) text += line(points[i - 1], points[i]);
  return text;
}

std::string circle(Vec2 center, double radius, const std::string& layer) {
  return entity("CIRCLE", {{10, center.x}, {20, center.y}, {40, radius}}, layer);
}

std::string arc(Vec2 center, double radius, double from, double to, const Groups& more) {
  Groups groups{{10, center.x}, {20, center.y}, {40, radius}, {50, from}, {51, to}};
  groups.insert(groups.end(), more.begin(), more.end());
  return entity("ARC", groups);
}

std::string rectangle(Vec2 low, Vec2 high, const std::string& layer) {
  return entity("LWPOLYLINE",
                {{90, 4},
                 {70, 1},
                 {10, low.x},
                 {20, low.y},
                 {10, high.x},
                 {20, low.y},
                 {10, high.x},
                 {20, high.y},
                 {10, low.x},
                 {20, high.y}},
                layer);
}

std::string spline(int degree, const std::vector<Vec2>& controls, const std::vector<double>& knots,
                   const std::vector<double>& weights, int flags) {
  Groups groups{{70, flags}, {71, degree}};
  for (const double knot : knots) groups.emplace_back(40, knot);
  for (const double weight : weights) groups.emplace_back(41, weight);
  for (const Vec2 p : controls) groups.insert(groups.end(), {{10, p.x}, {20, p.y}, {30, 0}});
  return entity("SPLINE", groups);
}

std::string insert(const std::string& name, const Groups& groups, const std::string& layer) {
  return entity("INSERT", groups, layer) + "  2\n" + name + "\n";
}

std::string block(const std::string& name, Vec2 base, const std::string& entities) {
  return entity("BLOCK", {{10, base.x}, {20, base.y}}) + "  2\n" + name + "\n" + entities +
         "  0\nENDBLK\n";
}

std::string section(const std::string& name, const std::string& records) {
  return "  0\nSECTION\n  2\n" + name + "\n" + records + "  0\nENDSEC\n";
}

std::string drawing(const std::string& entities, const std::string& before) {
  return before + section("ENTITIES", entities) + "  0\nEOF\n";
}

v1::Problem read_job(const std::string& bytes, const std::string& job) {
  const test::ScratchDirectory folder;
  folder.write("a.dxf", bytes);
  return JobFile(decode(folder / "job", "physics: current\n" + job)).problem();
}

v1::Problem read(const std::string& bytes, const std::string& keys) {
  return read_job(bytes, job_with(keys));
}

std::string job_refusal(const std::string& bytes, const std::string& job) {
  try {
    read_job(bytes, job);
  } catch (const Mistake& mistake) {
    return mistake.place().describe() + ": " + mistake.what();
  }
  return "accepted";
}

std::string refusal(const std::string& bytes, const std::string& keys) {
  return job_refusal(bytes, job_with(keys));
}

double area(const v1::Paths& loops) {
  double sum = 0;
  for (const v1::Path& path : loops.paths()) {
    const auto at = [&](int i) {
      return Vec2{path.points(i).to().x() - path.points(0).to().x(),
                  path.points(i).to().y() - path.points(0).to().y()};
    };
    for (int i = 1; i < path.points_size(); ++i) {
      sum += cross(at(i - 1), at(i)) / 2;
      const v1::PathPoint& point = path.points(i);
      if (point.angle() == 0) continue;
      const Vec2 stretch =
          point.has_stretch() ? Vec2{point.stretch().x(), point.stretch().y()} : Vec2{1, 0};
      const Vec2 chord = at(i) - at(i - 1);
      const double radius =
          std::hypot(dot(chord, unit(stretch)) / norm(stretch), cross(chord, unit(stretch))) /
          (2 * std::sin(point.angle() / 2));
      sum += norm(stretch) * radius * radius * (point.angle() - std::sin(point.angle())) / 2;
    }
  }
  return sum;
}

double area(const v1::Problem& problem) { return area(problem.geometry(0).loops()); }

geometry::Box corners(const v1::Problem& problem) {
  geometry::Box box;
  for (const v1::Path& path : problem.geometry(0).loops().paths()) {
    for (const v1::PathPoint& point : path.points()) box.add(Vec2{point.to().x(), point.to().y()});
  }
  return box;
}

std::string notes(const v1::Problem& problem) {
  return fmt::format("{}", fmt::join(problem.notes(), "\n"));
}

}  // namespace denkai::client::drafts
