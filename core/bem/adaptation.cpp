#include "core/bem/adaptation.h"

#include <algorithm>

#include "core/bem/division.h"
#include "core/method/marking.h"

namespace denkai::bem {
namespace {

/// Slower decay than this is better met by smaller panels.
constexpr double smooth_decay = 0.5;

using method::rounded_up;

/// By what factor each panel's error must fall.
Vector find_needs(const Diagnosis& diagnosis, const std::vector<double>& fractions) {
  Vector needs(diagnosis.decays.size(), 1);
  for (std::size_t i = 0; i < fractions.size(); ++i) {
    double worst = 0;
    for (const Indicator& indicator : diagnosis.indicators[i])
      worst = std::max(worst, indicator.error());
    for (const Indicator& indicator : diagnosis.indicators[i]) {
      const double error = indicator.error();
      if (!(fractions[i] * worst < error)) continue;
      std::vector<float> shares;
      shares.reserve(needs.size());
      for (const double part : indicator.parts) shares.push_back(static_cast<float>(part / error));
      const double level = method::cut_level(shares, fractions[i] * worst / error);
      for (std::size_t p = 0; p < needs.size(); ++p)
        needs[p] = std::max(needs[p], shares[p] / level);
    }
  }
  return needs;
}

class Adapter {
 public:
  Adapter(const Boundary& boundary, const std::vector<Panel>& panels, const Diagnosis& diagnosis,
          Vector needs)
      : boundary_(boundary),
        panels_(panels),
        diagnosis_(diagnosis),
        needs_(std::move(needs)),
        fixed_(boundary.model().settings.order.has_value()),
        goals_(boundary.device().layout.vertices.size()) {}

  std::vector<Panel> run() && {
    for (int p = 0; p < std::ssize(panels_); ++p) {
      if (const int end = rough_end(p); end >= 0 && needs_[p] > 1) aim(p, end);
    }
    for (int p = 0; p < std::ssize(panels_); ++p) {
      if (!ring(p)) refine(p);
    }
    balance(finer_);
    return std::move(finer_);
  }

 private:
  /// What all the panels at a vertex are cut down to.
  struct Goal {
    double length = geometry::Box::far;
    double need = 0;
  };

  [[nodiscard]] bool smooth(int p) const {
    // With few points the trend says little, and one more is cheap.
    return !fixed_ &&
           (diagnosis_.decays[p] < smooth_decay || panels_[p].points <= least_points + 1);
  }

  [[nodiscard]] double length(const Panel& panel, int end) const {
    return panel.width() * norm(boundary_.edge(panel.edge).curve.velocity(end));
  }

  /// The end toward which a panel is best graded, or -1. A vertex that is regular to first order
  /// may still slow the polynomials down.
  [[nodiscard]] int rough_end(int p) const {
    const Panel& panel = panels_[p];
    if (const int end = singular_end(boundary_, panel); end >= 0) return end;
    if (smooth(p) || fixed_ || panel.reaches(0) == panel.reaches(1) || diagnosis_.kinks[p])
      return -1;
    const int end = panel.reaches(0) ? 0 : 1;
    return boundary_.device().layout.vertices[boundary_.vertex(panel.edge, end)].smooth ? -1 : end;
  }

  void aim(int p, int end) {
    const int vertex = boundary_.vertex(panels_[p].edge, end);
    const Tip& tip = boundary_.tip(vertex);
    int count = rounded_up(std::log(needs_[p]) / (tip.rate * -std::log(ring_ratio)));
    count = std::min(count, tip.strength > 0 ? 40 : 3);
    Goal& goal = goals_[vertex];
    goal.length = std::min(goal.length, length(panels_[p], end) * std::pow(ring_ratio, count));
    goal.need = std::max(goal.need, needs_[p]);
  }

  bool ring(int p) {
    const Panel& panel = panels_[p];
    for (const int end : {0, 1}) {
      const Goal& goal = goals_[boundary_.vertex(panel.edge, end)];
      if (!panel.reaches(end) || goal.need == 0 || !divisible(boundary_, panel, end)) continue;
      const double rings = std::log(length(panel, end) / goal.length) / -std::log(ring_ratio);
      if (rings < 0.5) continue;
      Panel outer = panel;
      if (!fixed_ && singular_end(boundary_, panel) != end) outer.points = raised(p, 2);
      add_rings(boundary_, outer, end, static_cast<int>(std::lround(rings)), fixed_ ? 0 : goal.need,
                finer_);
      return true;
    }
    return false;
  }

  [[nodiscard]] int raised(int p, int most) const {
    const double gain = -std::log(std::clamp(diagnosis_.decays[p], 0.15, 0.4));
    return std::min(panels_[p].points + std::min(rounded_up(std::log(needs_[p]) / gain), most),
                    most_points);
  }

  void refine(int p) {
    Panel panel = panels_[p];
    const std::optional<double> kink = diagnosis_.kinks[p];
    const bool wanted = needs_[p] > 1;
    const bool raisable = !kink && smooth(p) && panel.points < most_points;
    const bool cuttable = panel.width() > 1e-10 * std::abs(panel.at(0).offset) &&
                          singular_end(boundary_, panel) < 0 &&
                          divisible(boundary_, panel, panel.at(0).end);
    if (wanted && !fixed_ && (raisable || !cuttable)) panel.points = raised(p, 6);
    if (wanted && !raisable && cuttable) {
      std::ranges::copy(panel.cut(std::clamp(kink.value_or(0), -0.7, 0.7)),
                        std::back_inserter(finer_));
    } else {
      finer_.push_back(panel);
    }
  }

  const Boundary& boundary_;
  const std::vector<Panel>& panels_;
  const Diagnosis& diagnosis_;
  Vector needs_;
  bool fixed_;
  std::vector<Goal> goals_;
  std::vector<Panel> finer_;
};

}  // namespace

std::optional<std::vector<Panel>> adapt(const Boundary& boundary, const std::vector<Panel>& panels,
                                        const Diagnosis& diagnosis,
                                        const std::vector<double>& fractions) {
  std::vector<Panel> finer =
      Adapter(boundary, panels, diagnosis, find_needs(diagnosis, fractions)).run();
  if (count_nodes(boundary, finer) <= count_nodes(boundary, panels)) return std::nullopt;
  return finer;
}

std::vector<Panel> halved(const std::vector<Panel>& panels) {
  std::vector<Panel> finer;
  for (const Panel& panel : panels) std::ranges::copy(panel.cut(0), std::back_inserter(finer));
  return finer;
}

}  // namespace denkai::bem
