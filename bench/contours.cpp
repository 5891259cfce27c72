// Times the tracing of contours beside the solve that they come from, on one thread.

#include "core/post/contours.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <ctime>
#include <functional>

#include "client/read/job_file.h"
#include "core/heap.h"
#include "core/post/field_sampler.h"
#include "core/solve.h"

namespace denkai {
namespace {

/// The median of five runs.
double cpu_milliseconds(const std::function<void()>& work) {
  std::array<double, 5> times{};
  for (double& time : times) {
    const std::clock_t start = std::clock();
    work();
    time = 1000.0 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  }
  std::ranges::sort(times);
  return times[times.size() / 2];
}

/// The largest difference between a line's level and the field's potential at one of its points.
double worst_residual(const v1::Field& field, const v1::Contours& contours) {
  const post::FieldSampler sampler(field);
  double worst = 0;
  for (const v1::ContourLine& line : contours.lines()) {
    for (int i = 0; i < line.points_size(); i += 2) {
      const post::Sample sample =
          sampler.at(post::Vec2{line.points(i), line.points(i + 1)}).value();
      worst = std::max(worst, std::abs(sample.potential - line.level()));
    }
  }
  return worst;
}

void measure(const v1::Problem& problem) {
  Solution solution;
  const double solving = cpu_milliseconds([&] { solution = solve(problem, {.threads = 1}); });
  const v1::Field field = solution.field();
  v1::Contours contours;
  const double tracing =
      cpu_milliseconds([&] { contours = post::trace_contours(field, problem.plot()); });
  int points = 0;
  for (const v1::ContourLine& line : contours.lines()) points += line.points_size() / 2;
  fmt::print(R"({{"elements": {}, "points": {}, "solve": {}, "contours": {}, "residual": {}}})",
             field.degrees_size(), points, solving, tracing, worst_residual(field, contours));
}

}  // namespace
}  // namespace denkai

/// Takes a job file, and settings as for --set. Prints JSON.
int main(int argc, char** argv) {
  try {
    if (argc < 2) throw std::invalid_argument("usage: contour_bench JOB [KEY=VALUE...]");
    denkai::tune_heap();
    denkai::measure(
        denkai::client::JobFile::load(argv[1], {.settings = {argv + 2, argv + argc}}).problem());
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
