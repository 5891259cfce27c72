#pragma once

// Writes small drawings, reads them through a job, and measures what comes out.

#include <string>
#include <utility>
#include <vector>

#include "core/geometry/plane.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::client::drafts {

using geometry::Vec2;
using Groups = std::vector<std::pair<int, double>>;

std::string entity(const std::string& type, const Groups& groups, const std::string& layer = "0");
std::string line(Vec2 from, Vec2 to, const std::string& layer = "0");
/// A line from each point to the next.
std::string lines(const std::vector<Vec2>& points);
std::string circle(Vec2 center, double radius, const std::string& layer = "0");
std::string arc(Vec2 center, double radius, double from, double to, const Groups& more = {});
std::string rectangle(Vec2 low, Vec2 high, const std::string& layer = "0");
std::string spline(int degree, const std::vector<Vec2>& controls, const std::vector<double>& knots,
                   const std::vector<double>& weights = {}, int flags = 0);
std::string insert(const std::string& name, const Groups& groups = {},
                   const std::string& layer = "0");
std::string block(const std::string& name, Vec2 base, const std::string& entities);
std::string section(const std::string& name, const std::string& records);
/// `before` holds other sections.
std::string drawing(const std::string& entities, const std::string& before = "");

/// Reads a job that has the file a.dxf beside it. Throws Mistake.
v1::Problem read_job(const std::string& bytes, const std::string& job);
/// `keys` follow "file", as in ", layer: iron".
v1::Problem read(const std::string& bytes, const std::string& keys = "");
/// The place and the message.
std::string job_refusal(const std::string& bytes, const std::string& job);
std::string refusal(const std::string& bytes, const std::string& keys = "");

/// With the area on their left, by the formula for a circle's segment.
double area(const v1::Paths& loops);
/// Of the first shape.
double area(const v1::Problem& problem);
/// Of the first shape's corners.
geometry::Box corners(const v1::Problem& problem);
std::string notes(const v1::Problem& problem);

}  // namespace denkai::client::drafts
