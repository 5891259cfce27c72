#include "client/read/dxf/selection.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "client/read/dxf/arc_fit.h"
#include "client/read/dxf/entities.h"
#include "client/read/dxf/names.h"
#include "core/model/spelling.h"

namespace denkai::client::dxf {
namespace {

/// What the inserts round an entity pass down to it.
struct Setting {
  Frame frame;
  /// Stands in for layer 0.
  int layer = 0;
  /// The layer of an insert that is frozen, or -1.
  int frozen = -1;
  /// One of them is on a layer that was asked for.
  bool asked_for = false;
};

/// Entities of one type with one caveat.
struct Tally {
  std::size_t first = 0;
  std::size_t count = 0;
};

class Selector {
 public:
  Selector(const Drawing& drawing, const std::vector<int>& layers, double accuracy)
      : drawing_(drawing), named_(layers.begin(), layers.end()), accuracy_(accuracy) {}

  std::vector<Stroke> run(Misfit& misfit, std::vector<std::string>& notes) && {
    visit(drawing_.entities, {});
    for (const auto& [subject, tally] : caveats_) {
      notes.push_back(
          fmt::format("the {} at {} {}{}", model::printable(subject.first),
                      drawing_.origin.describe(tally.first), subject.second,
                      tally.count > 1 ? fmt::format("; so with {} more", tally.count - 1) : ""));
    }
    if (!hidden_.empty()) {
      notes.push_back(
          fmt::format("layers that are off or frozen are left out: {}. To take one, "
                      R"(name it in "layer")",
                      listed(hidden_)));
    }
    if (!passed_over_.empty()) {
      notes.push_back(
          fmt::format("blocks on the chosen layers also draw on others, which are left "
                      "out: {}",
                      listed(passed_over_)));
    }
    if (drawing_.clips_blocks) notes.emplace_back("blocks that are clipped are taken whole");
    misfit.include(misfit_);
    return std::move(strokes_);
  }

 private:
  [[nodiscard]] std::string listed(const std::set<int>& layers) const {
    constexpr int most = 10;
    std::string list;
    for (int count = 0; const int layer : layers) {
      if (count == most) return list + " and more";
      list += (count++ > 0 ? ", " : "") + model::in_quotes(drawing_.layers[layer].name);
    }
    return list;
  }

  void spend(const Entity& entity, double items) {
    items_ += items;
    if (items_ <= max_expanded_items) return;
    drawing_.origin.refuse(
        entity.position,
        fmt::format("the drawing, with its blocks expanded, is over the limit of {} "
                    "entities and numbers",
                    max_expanded_items));
  }

  void visit(const std::vector<Entity>& entities, const Setting& setting) {
    for (const Entity& entity : entities) {
      spend(entity, 1);
      const int layer = entity.layer == 0 ? setting.layer : entity.layer;
      const bool insert = entity.kind == Entity::Kind::insert;
      if (!insert && !wanted(layer, setting)) continue;
      spend(entity, static_cast<double>(entity.groups.size() + entity.vertices.size()));
      insert ? expand(entity, layer, setting) : draw(entity, setting.frame);
    }
  }

  bool wanted(int layer, const Setting& setting) {
    if (!named_.empty() && !named_.contains(layer)) {
      if (setting.asked_for) passed_over_.insert(layer);
      return false;
    }
    const Layer& own = drawing_.layers[layer];
    const bool hidden = named_.empty() && (own.off || own.frozen);
    if (hidden || setting.frozen >= 0) hidden_.insert(hidden ? layer : setting.frozen);
    return !hidden && setting.frozen < 0;
  }

  [[noreturn]] void refuse_block(const Entity& insert, std::string_view fault) const {
    drawing_.origin.refuse(insert.position,
                           fmt::format("the block {} {}", model::in_quotes(insert.name), fault));
  }

  /// Null if there is none of that name.
  const Block* block_of(const Entity& insert) {
    const auto [entry, added] = blocks_.try_emplace(&insert, nullptr);
    if (added) {
      const auto found = drawing_.blocks.find(folded(insert.name));
      if (found != drawing_.blocks.end()) entry->second = &found->second;
    }
    return entry->second;
  }

  void expand(const Entity& insert, int layer, const Setting& outer) {
    const Block* block = block_of(insert);
    if (block == nullptr || !block->fault.empty()) {
      if (!wanted(layer, outer)) return;
      refuse_block(insert, block == nullptr ? "is not defined" : block->fault);
    }
    if (std::ranges::count(open_, block) > 0) refuse_block(insert, "contains itself");
    if (open_.size() == max_block_depth) {
      refuse_block(insert, fmt::format("is nested past the limit of {} levels", max_block_depth));
    }
    const auto copies = [&](int count, int spacing) {
      return insert.find(spacing).value_or(0) == 0 ? 1
                                                   : std::max(insert.find(count).value_or(1), 1.0);
    };
    const double columns = copies(70, 44);
    const double rows = copies(71, 45);
    spend(insert, (columns * rows - 1) * static_cast<double>(insert.groups.size()));

    Setting inner{{}, layer, outer.frozen, outer.asked_for || named_.contains(layer)};
    if (drawing_.layers[layer].frozen && !named_.contains(layer)) inner.frozen = layer;
    open_.push_back(block);
    for (int row = 0; row < rows; ++row) {
      for (int column = 0; column < columns; ++column) {
        inner.frame =
            outer.frame.around(frame_of(insert, block->base, column, row, drawing_.origin));
        visit(block->entities, inner);
      }
    }
    open_.pop_back();
  }

  void draw(const Entity& entity, const Frame& frame) {
    if (entity.groups.size() + entity.vertices.size() > 8 * max_selected_curves)
      refuse_size(entity);
    Shape shape = shape_of(entity, frame, drawing_.origin);
    for (const std::string_view caveat : shape.caveats) {
      ++caveats_.try_emplace({entity.name, caveat}, Tally{entity.position}).first->second.count;
    }
    for (const Curve& curve : shape.curves) strokes_.push_back({curve});
    if (!shape.spline.empty()) {
      // A span is work, even where it takes no arc of its own.
      const std::size_t order = shape.spline.front().controls.size();
      spend(entity, static_cast<double>(shape.spline.size() * order * order));
      const ArcFit fit = fit_arcs(std::move(shape.spline), accuracy_, max_selected_curves);
      for (const Curve& curve : fit.curves) strokes_.push_back({curve, fit.deviation});
      misfit_.include(fit.misfit);
    }
    if (strokes_.size() > max_selected_curves) refuse_size(entity);
  }

  [[noreturn]] void refuse_size(const Entity& entity) const {
    drawing_.origin.refuse(
        entity.position,
        fmt::format("the drawing, with its blocks expanded, is over the limit of {} curves\n"
                    R"(Choose some with "layer". Splines take fewer at a looser tolerance.)",
                    max_selected_curves));
  }

  const Drawing& drawing_;
  std::set<int> named_;
  double accuracy_;
  std::vector<Stroke> strokes_;
  Misfit misfit_;
  double items_ = 0;
  std::map<const Entity*, const Block*> blocks_;
  /// The blocks being expanded, from the outermost.
  std::vector<const Block*> open_;
  std::map<std::pair<std::string_view, std::string_view>, Tally> caveats_;
  std::set<int> hidden_;
  std::set<int> passed_over_;
};

}  // namespace

std::vector<Stroke> select(const Drawing& drawing, const std::vector<int>& layers, double accuracy,
                           Misfit& misfit, std::vector<std::string>& notes) {
  return Selector(drawing, layers, accuracy).run(misfit, notes);
}

}  // namespace denkai::client::dxf
