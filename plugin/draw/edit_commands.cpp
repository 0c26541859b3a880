
#include <algorithm>

#include "commands.hpp"
#include "picks.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith::draw {
namespace {

// The entry of that name, added if there is none.
template <class Entry>
Entry& entry_named(std::vector<Entry>& entries, const std::string& name) {
  const auto found = std::ranges::find_if(entries, [&](const Entry& each) { return each.name == name; });
  Entry& entry = found == entries.end() ? entries.emplace_back(Entry{.name = name}) : *found;
  entry.origin = {};  // it is no longer what the file's line says
  return entry;
}

// Removes the entries that no longer say anything.
template <class Entry>
void drop_empty(std::vector<Entry>& entries) {
  std::erase_if(entries, [](const Entry& entry) { return to_toml(entry) == to_toml(Entry{.name = entry.name}); });
}

// A study with no requirement yet would not find out that a material is unknown.
void check_material(const Study& study, const std::string& name) {
  const std::vector<std::string> names = material_names(study);
  if (std::ranges::any_of(names, [&](const std::string& each) { return same_material(each, name); })) return;
  throw Error(Fault::input, "bad-study",
              "The material " + toml_string(name) + " is unknown. Choose from " + listed(names) + ".");
}

std::string edit(Document& document, Study study, Edit reach) {
  drop_empty(study.parts);
  drop_empty(study.dimensions);
  document.work("Allocating", [&](Session& session) { session.edit(std::move(study), reach); });
  document.choices.rival.reset();
  if (reach == Edit::faces) {  // the selection has served, and what it gave is to be seen
    document.choices.seen_through.clear();
    document.choices.requirement.clear();
    document.show();
    document.scene().select_faces({});
  }
  return document.show_outcome();
}

void set_limits(Requirement& requirement, const Words& words) {
  if (words.has("-stack")) requirement.stack = keyword<Stack>(*words.text("-stack"), stack_names, "-stack");
  if (words.has("-fastener")) requirement.fastener = words.number("-fastener");
  if (!words.has("-tolerance") && !words.has("-min") && !words.has("-max")) return;
  requirement.assumed = false;
  requirement.tolerance.reset();
  requirement.deviations.reset();
  requirement.limits = {words.number("-min"), words.number("-max")};
  if (words.has("-tolerance")) set_tolerance(requirement, *words.text("-tolerance"), "The tolerance");
}

Requirement new_requirement(Document& document, const Study& study, const Words& words) {
  if (words.has("-scanned")) {
    const std::vector<Finding> findings = findings_of(document.scan());
    return *findings[numbered(*words.text("-scanned"), findings.size(), "finding")].second;
  }
  constexpr std::array<std::string_view, 5> kinds{"distance", "clearance", "angle", "float", "pattern"};
  std::optional<RequirementKind> kind;
  if (const auto word = words.text("-kind"))
    kind = named<RequirementKind>(requirement_kind_names, kinds.at(keyword<std::size_t>(*word, kinds, "-kind")));
  Requirement requirement =
      requirement_between(document.session.model(), study, document.scene().selected_faces(), kind);
  if (words.has("-surface")) {
    if (!kind) requirement.kind = RequirementKind::distance;
    requirement.from->surface = requirement.to->surface = true;
  }
  return requirement;
}

std::string run_require(Document& document, const Words& words) {
  Study study = document.session.study();
  const std::vector<std::string>& plain = words.plain(words.has("-scanned") ? 0 : 1, 1);
  Requirement requirement = new_requirement(document, study, words);
  if (!plain.empty()) requirement.name = trimmed(plain[0]);
  if (requirement.name.empty()) throw misuse("Give the requirement a name.");
  set_limits(requirement, words);
  study.requirements.push_back(std::move(requirement));
  return edit(document, std::move(study), Edit::faces);
}

std::string run_limits(Document& document, const Words& words) {
  Study study = document.session.study();
  Requirement& requirement = study.requirements[requirement_index(study, words.plain(1, 1)[0])];
  requirement.origin = {};
  set_limits(requirement, words);
  return edit(document, std::move(study), words.has("-fastener") ? Edit::faces : Edit::values);
}

std::string take(Document& document, const Fix& fix) {
  Study study = document.session.study();
  const Study additions = additions_of(fix);
  extend(study.joints, additions.joints);
  for (const StudyDimension& added : additions.dimensions)
    entry_named(study.dimensions, added.name).settings = added.settings;
  return edit(document, std::move(study), Edit::faces);
}

std::string run_take(Document& document, const Words& words) {
  const std::vector<Fix> fixes = document.session.fixes();
  const std::vector<std::string>& plain = words.plain(0, 1);
  if (fixes.empty()) throw misuse("No fix is being offered.");
  return take(document, fixes[plain.empty() ? 0 : numbered(plain[0], fixes.size(), "fix")]);
}

std::string run_joint(Document& document, const Words& words) {
  const Session& session = document.session;
  if (words.has("-suggested")) {
    words.plain(0, 0);
    if (!session.fault() || session.fault()->fixes().empty() || additions_of(session.fixes()[0]).joints.empty())
      throw misuse("No joint is being suggested. Select two faces, and give the joint's kind.");
    return take(document, session.fixes()[0]);
  }
  Study study = session.study();
  const auto kind = keyword<JointKind>(words.plain(1, 1)[0], joint_kind_names, "The joint's kind");
  study.joints.push_back(joint_between(session.model(), study, document.scene().selected_faces(), kind));
  study.joints.back().tolerance = words.number("-tolerance");
  return edit(document, std::move(study), Edit::faces);
}

std::string run_role(Document& document, const Words& words) {
  Study study = document.session.study();
  const std::vector<std::string>& plain = words.plain(2, any_number);
  const std::optional<Role> role =
      plain[0] == "guessed" ? std::nullopt : std::optional(keyword<Role>(plain[0], role_names, "The role"));
  for (std::size_t i = 1; i < plain.size(); ++i) {
    find_parts(document.session.model().assembly(), plain[i], "tolrole");
    entry_named(study.parts, plain[i]).role = role;
  }
  return edit(document, std::move(study), Edit::faces);
}

std::string run_zones(Document& document, const Words& words) {
  constexpr std::array<std::string_view, 2> choices{"off", "on"};
  Study study = document.session.study();
  study.zones = keyword<bool>(words.plain(1, 1)[0], choices, "Its word");
  return edit(document, std::move(study), Edit::faces);
}

std::string run_remove(Document& document, const Words& words) {
  Study study = document.session.study();
  words.plain(0, 0);
  if (words.has("-requirement") == words.has("-joint")) throw misuse("Name one requirement or one joint.");
  if (words.has("-joint")) {
    study.joints.erase(study.joints.begin() + numbered(*words.text("-joint"), study.joints.size(), "joint"));
  } else {
    study.requirements.erase(study.requirements.begin() + requirement_index(study, *words.text("-requirement")));
  }
  return edit(document, std::move(study), Edit::removal);
}

std::string run_material(Document& document, const Words& words) {
  Study study = document.session.study();
  const std::vector<std::string>& plain = words.plain(1, any_number);
  check_material(study, plain[0]);
  if (plain.size() == 1) study.material = plain[0];
  for (std::size_t i = 1; i < plain.size(); ++i) {
    find_parts(document.session.model().assembly(), plain[i], "tolmaterial");
    entry_named(study.parts, plain[i]).settings.material = plain[0];
  }
  return edit(document, std::move(study), Edit::values);
}

void fix_part(Study& study, const std::string& name, const std::optional<FixedTolerance>& tolerance) {
  StudyPart& part = entry_named(study.parts, name);
  if (part.assumed || !tolerance) part.diameter_tolerance.reset();
  part.assumed = false;
  part.settings.tolerance = tolerance;
  part.settings.min_tolerance = part.settings.max_tolerance = std::nullopt;
}

void fix_dimension(const Document& document, Study& study, const std::string& id,
                   const std::optional<FixedTolerance>& tolerance) {
  const std::size_t index = index_of(id, document.dimension_ids(), "dimension");
  const std::optional<Result> result = document.shown_result();
  const DimensionResult* dimension = result ? &result->dimensions[index] : nullptr;
  Settings& settings = entry_named(study.dimensions, id).settings;
  if (tolerance) {
    settings.min_tolerance = settings.max_tolerance = std::nullopt;
  } else if (dimension != nullptr && dimension->source == ToleranceSource::model) {
    settings.release = true;
  } else if (dimension != nullptr && dimension->fixed && !dimension->is_play() && !settings.tolerance) {
    settings.min_tolerance = 0;  // a bound sets a bought part's dimension free
  }
  settings.tolerance = tolerance;
}

std::string run_fix(Document& document, const Words& words) {
  Study study = document.session.study();
  const std::size_t count = words.has("-free") ? 1 : 2;
  const std::vector<std::string>& plain = words.plain(count, count);
  const auto tolerance = count == 2 ? std::optional(parse_tolerance(plain[1], "The tolerance")) : std::nullopt;
  if (words.has("-part")) {
    find_parts(document.session.model().assembly(), plain[0], "tolfix");
    fix_part(study, plain[0], tolerance);
  } else {
    fix_dimension(document, study, plain[0], tolerance);
  }
  return edit(document, std::move(study), Edit::values);
}

}  // namespace

std::vector<DrawCommand> edit_commands() {
  return {
      {"tolrequire NAME [-tolerance T] [-min LOW] [-max HIGH] [-stack statistical|worst-case] "
       "[-kind distance|clearance|angle|float|pattern] [-surface] [-scanned N] [-fastener D]",
       "Adds a requirement between the two selected faces, or from a scan's finding. With three faces, it is the angle "
       "between the second one's contacts. -surface measures to round surfaces, not to their axes.",
       run_require},
      {"tollimits NAME [-tolerance T] [-min LOW] [-max HIGH] [-stack statistical|worst-case] [-fastener D]",
       "Changes what a requirement must hold.", run_limits},
      {"toljoint [coaxial|touch|ignore|fixed] [-tolerance T] [-suggested]",
       "Adds a joint between the two selected faces, or those that an undetermined requirement suggests.", run_joint},
      {"toltake [N]", "Adds the first of the fixes on offer to the study, or the one of that number.", run_take},
      {"tolrole made|bought|bearing|fastener|soft|guessed PART...", "Says what those parts or sub-assemblies are.",
       run_role},
      {"tolzones on|off", "Says whether tilt and eccentricity are counted and allocated.", run_zones},
      {"tolremove [-requirement NAME] [-joint N]", "Removes a requirement or a joint.", run_remove},
      {"tolmaterial MATERIAL [PART]...", "Sets the material of those parts, or of all that have none of their own.",
       run_material},
      {"tolfix NAME [TOLERANCE] [-part] [-free]",
       "Fixes the tolerance of the dimension with that id, or with -part of all of a bought part's. -free undoes it.",
       run_fix},
  };
}

}  // namespace tolsmith::draw
