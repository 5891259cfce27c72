#include "core/model3d/step.h"

#include <fmt/core.h>

#include "core/geometry/faceting.h"
#include "core/gmsh/failure.h"
#include "core/gmsh/step.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::model3d {
namespace {

using model::Path;

constexpr std::ptrdiff_t max_step_bytes = 64 << 20;
constexpr int attempts = 3;
/// Of the size: how nearly a file's plane faces are plane.
constexpr double slop = 1e-7;
/// Between the deviation that samples show, and the most that there may be.
constexpr double deviation_margin = 4;

/// The other files could not be opened anyway, but their solids would be missing unnoticed.
void check_text(std::string_view text, const Path& path) {
  path.require(!text.empty());
  path.limit(std::ssize(text), max_step_bytes, "bytes");
  if (text.substr(0, 1024).find("ISO-10303-21") == std::string_view::npos) {
    path.refuse(Reason::invalid_value, "this is no STEP file: those begin with ISO-10303-21");
  }
  const auto has = [&](std::string_view entity) {
    return text.find(entity) != std::string_view::npos;
  };
  if (has("NEXT_ASSEMBLY_USAGE_OCCURRENCE") &&
      (has("DOCUMENT_FILE") || has("PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"))) {
    path.refuse(Reason::not_applicable,
                "this STEP assembly refers to other files, which are never read. Export it as one "
                "file");
  }
}

void check_closed(const geometry::Triangles& triangles) {
  for (const geometry::Edges::Edge edge : geometry::Edges(triangles.corners)) {
    if (edge.size() > 1) continue;
    throw geometry::SurfaceError("the faces of a solid do not close",
                                 triangles.nodes[edge[0].nodes[0]]);
  }
}

}  // namespace

geometry::Form draw_step(const v1::StepModel& given, const Path& path, double tolerance,
                         const std::string& subject, model::Warnings& warnings) {
  check_text(given.text(), path);
  // A parabola strays from its circle by the radius times turn^4 / 512.
  const double turn = std::clamp(1.2 * std::pow(tolerance, 0.25), 0.06, 0.25);
  for (int attempt = 0;; ++attempt) {
    try {
      auto [triangles, deviation, loose_faces] = gmsh::tessellate_step(given.text(), turn, attempt);
      check_closed(triangles);
      const double size = triangles.bounds().diagonal();
      geometry::Form form = faceted(std::move(triangles), false, slop * size);
      form.step = std::make_shared<const std::string>(given.text());
      form.slack = deviation_margin * deviation + slop * size;
      form.deviation = deviation / 2;
      if (deviation > 0.05 * tolerance * size) {
        warnings.push_back(fmt::format(
            "the curved faces of {} are followed to {:.1g} m, or {:.1g} of its size. The errors "
            "allow for that",
            subject, deviation, deviation / size));
      }
      if (loose_faces > 0) {
        warnings.push_back(
            fmt::format("the STEP file of {} has faces that bound no solid, {} in "
                        "all. They are left out",
                        subject, loose_faces));
      }
      return form;
    } catch (const gmsh::Failure& failure) {
      if (failure.where() && attempt + 1 < attempts) continue;
      path.refuse(Reason::invalid_shape,
                  fmt::format("the STEP file of {} cannot be used: {}", subject, failure.what()));
    } catch (const geometry::SurfaceError&) {
      if (attempt + 1 == attempts) throw;
    }
  }
}

}  // namespace denkai::model3d
