#include "client/read/femm/regions.h"

#include <fmt/core.h>

#include <algorithm>

#include "client/read/femm/materials.h"

namespace denkai::client::femm {
namespace {

class RegionWriter {
 public:
  RegionWriter(const Model& model, const std::vector<Gap>& gaps, JobText& job)
      : model_(model), gaps_(gaps), job_(job) {}

  /// Each property is written once for each way in which it is used.
  std::string material(const Label& label, const Turn& turn) {
    const std::string text = material_text(model_, label, turn);
    std::string& name = materials_[{label.material, text}];
    if (name.empty()) {
      name = material_names_.claim(model_.materials[label.material].name, "material");
      job_.materials.push_back(entry(name, text));
    }
    return name;
  }

  void add(const Site::Region& region) {
    const Label& label = *region.label;
    const Turn turn = turn_at(gaps_, region.at);
    const std::string name = job_.names.claim(model_.materials[label.material].name, "region");
    Flow shape;
    shape.add("name", name_text(name)).add("region", point_text(region.at));
    shape.add("material", name_text(material(label, turn)));
    if (!turn.angle.empty()) shape.add("rotate", turn.text());

    std::vector<std::string> groups;
    if (label.group != 0) groups.push_back(group(fmt::format("group {}", label.group), -1));
    for (const Gap& gap : gaps_) {
      if (gap.encloses(region.at)) groups.push_back(name_text(gap.rotor));
    }
    if (label.circuit >= 0 && !in_series(label.circuit)) {
      groups.push_back(group(model_.conductors[label.circuit].name, label.circuit));
    }
    if (!groups.empty()) shape.add("groups", list_text(groups, 4));
    job_.regions.push_back("- " + shape.text());
    if (label.circuit >= 0) members_[label.circuit].push_back({name, &label});
  }

  void add_coils() {
    Namer names;
    for (const auto& [circuit, members] : members_) {
      const Property& given = model_.conductors[circuit];
      Flow coil;
      coil.add("current", Complex(given.number("totalamps_re"),
                                  model_.alternates() ? given.number("totalamps_im") : 0));
      if (in_series(circuit)) {
        if (!add_series(members, coil)) continue;
      } else {
        add_parallel(circuit, members, coil);
      }
      job_.coils.push_back(entry(names.claim(given.name, "circuit"), coil.text()));
    }
  }

 private:
  struct Member {
    std::string name;
    const Label* label;
  };

  [[nodiscard]] bool in_series(int circuit) const {
    return model_.conductors[circuit].choice("circuittype", 1) == 1;
  }

  /// A steady current fills a straight bar evenly anyway.
  [[nodiscard]] bool is_solid(const Member& member) const {
    return (model_.alternates() || model_.axisymmetric) && !is_stranded(model_, *member.label);
  }

  std::string group(const std::string& wish, int circuit) {
    std::string& name = groups_[{wish, circuit}];
    if (name.empty()) name = job_.names.claim(wish, "circuit");
    return name_text(name);
  }

  /// False where it has no turns.
  bool add_series(const std::vector<Member>& members, Flow& coil) const {
    Flow turns;
    std::size_t count = 0;
    std::vector<std::string> solids;
    for (const Member& member : members) {
      if (member.label->turns == 0) continue;
      ++count;
      turns.add(member.name, member.label->turns);
      if (is_solid(member)) solids.push_back(name_text(member.name));
    }
    coil.add("turns", turns.text());
    if (!solids.empty()) coil.add("solid", solids.size() == count ? "true" : list_text(solids, 4));
    return count > 0;
  }

  void add_parallel(int circuit, const std::vector<Member>& members, Flow& coil) {
    const Property& given = model_.conductors[circuit];
    const Member& first = members.front();
    const auto conductivity = [&](const Member& member) {
      return model_.materials[member.label->material].number("sigma");
    };
    for (const Member& member : members) {
      const bool by_eddies = model_.alternates() && is_solid(first);
      if (is_solid(member) != is_solid(first) ||
          (!by_eddies && conductivity(member) != conductivity(first))) {
        given.refuse("circuittype", "a parallel circuit of unlike conductors");
      }
    }
    const std::string name = groups_.at({given.name, circuit});
    coil.add("turns", Flow().add(name, 1).text());
    if (is_solid(first)) coil.add("solid", "true");
  }

  const Model& model_;
  const std::vector<Gap>& gaps_;
  JobText& job_;
  Namer material_names_;
  std::map<std::pair<int, std::string>, std::string> materials_;
  std::map<std::pair<std::string, int>, std::string> groups_;
  std::map<int, std::vector<Member>> members_;
};

}  // namespace

void add_regions(const Model& model, const Site& site, const std::vector<Gap>& gaps, JobText& job) {
  RegionWriter writer(model, gaps, job);
  if (const std::optional<Site::Exterior>& exterior = site.exterior()) {
    if (exterior->label->circuit >= 0)
      refuse(exterior->label->place, "a circuit in a Kelvin exterior");
    job.top.push_back(entry("outside", name_text(writer.material(*exterior->label, {}))));
    const auto is_wall = [](const Site::Edge& edge) { return edge.is_wall() && !edge.on_axis; };
    if (std::ranges::any_of(site.edges(), is_wall)) {
      Flow circle;
      circle.add("center", point_text({0, exterior->rim.center.y}))
          .add("radius", norm(exterior->rim.a));
      Flow unmeshed;
      unmeshed.add("name", name_text(job.names.claim("unmeshed", ""))).add("circle", circle.text());
      job.regions.push_back("- " + unmeshed.add("material", "none").text());
    }
  }
  for (const Site::Region& region : site.regions()) writer.add(region);
  writer.add_coils();
}

}  // namespace denkai::client::femm
