#include "core/mesh3d/painting.h"

#include <algorithm>

#include "core/errors.h"

namespace denkai::mesh3d {

Painting::Painting(const model3d::Assembly& assembly, const Framework& framework, const Cut& cut,
                   std::stop_token stop)
    : assembly_(assembly),
      framework_(framework),
      cut_(cut),
      stop_(std::move(stop)),
      paneller_(assembly, framework) {
  auto patches = std::ranges::count(framework.panels, true, &Framework::Panel::is_cut);
  for (int solid = 0; solid < std::ssize(assembly.solids); ++solid) {
    const geometry::Form& form = assembly.solids[solid].form();
    if (!is_drawn(assembly, solid)) continue;
    patches += (form.step ? std::ssize(form.patches) : std::ssize(form.outline.strokes)) + 2;
  }
  if (patches > 0) {
    process_.emplace([&](Message& question) { return answer(question); });
    faces_ = unpack_faces(process_->ask({}, 10 + 0.3 * static_cast<double>(patches), stop_));
  }
  drawn_ = static_cast<int>(faces_.size());
  std::ranges::move(paneller_.faces(), std::back_inserter(faces_));
}

Shell Painting::shell(const Lengths& lengths, double turn, double triangles) {
  Triangulation made;
  if (process_) {
    Message reply = process_->ask(Message::of(lengths.spots(), lengths.longest(), turn),
                                  10 + 0.05 * drawn_ + 1e-3 * triangles, stop_);
    made = {reply.take_list<Vec3>(), reply.take_list<Triangle>(),
            reply.take_list<Triangulation::Segment>()};
  }
  if (stop_.stop_requested()) throw Cancelled();
  const double reach = 4 * std::max(assembly_.tolerance, cut_.fuzz * assembly_.size);
  paneller_.add(lengths, turn, drawn_, reach, made);
  return {assembly_, faces_, std::move(made)};
}

Message Painting::answer(Message& question) {
  if (question.bytes().empty()) {
    faces_ = paint(assembly_, framework_, cut_);
    return pack(faces_);
  }
  if (!triangulator_) triangulator_.emplace(assembly_, faces_);
  const Lengths lengths{question.take_list<Spot>(), question.take<double>()};
  const auto [points, triangles, segments] = triangulator_->run(lengths, question.take<double>());
  return Message::of(points, triangles, segments);
}

}  // namespace denkai::mesh3d
