#include "pmi/suggestions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "pmi/entities.hpp"
#include "step/lexer.hpp"
#include "step/strings.hpp"

namespace tolsmith {
namespace {

constexpr std::string_view attachment_mark = "Tolsmith study", attachment_format = "1";

std::set<EntityId> marked(const StepFile& file, std::initializer_list<std::string_view> types, std::size_t attribute,
                          std::string_view mark) {
  std::set<EntityId> found = entities_of(file, types);
  std::erase_if(found, [&](EntityId id) { return file.decode(file.entity(id)[attribute]) != mark; });
  return found;
}

std::set<EntityId> described_as_ours(const StepFile& file, std::initializer_list<std::string_view> types,
                                     std::string_view supertype) {
  std::set<EntityId> found = entities_of(file, types);
  std::erase_if(found, [&](EntityId id) {
    const StepValue entity = file.entity(id);
    return file.decode(attributes_from(entity, supertype)[1]) != own_mark;
  });
  return found;
}

std::set<EntityId> own_aspects(const StepFile& file) {
  return described_as_ours(
      file, {"SHAPE_ASPECT", "COMPOSITE_SHAPE_ASPECT", "DATUM", "DATUM_FEATURE", "DATUM_SYSTEM", "TOLERANCE_ZONE"},
      "SHAPE_ASPECT");
}

std::set<EntityId> own_models(const StepFile& file) {
  std::set<EntityId> found = entities_of(file, {"DRAUGHTING_MODEL"});
  std::erase_if(found, [&](EntityId id) {
    const std::string name = file.decode(file.entity(id)[0]);
    return name.substr(0, name.find(':')) != own_mark;
  });
  return found;
}

// For an entity, the relations that exist only to say something of it.
class Dependants {
 public:
  explicit Dependants(const StepFile& file)
      : kinds_{Referrers(file,
                         {"DIMENSIONAL_CHARACTERISTIC_REPRESENTATION", "PROPERTY_DEFINITION_REPRESENTATION",
                          "PROJECTED_ZONE_DEFINITION"},
                         0),
               Referrers(file, {"PLUS_MINUS_TOLERANCE"}, 1),
               Referrers(
                   file,
                   {"GEOMETRIC_ITEM_SPECIFIC_USAGE", "SHAPE_ASPECT_RELATIONSHIP", "DRAUGHTING_MODEL_ITEM_ASSOCIATION",
                    "MECHANICAL_DESIGN_AND_DRAUGHTING_RELATIONSHIP", "MEASURE_QUALIFICATION"},
                   2)} {}

  void add(EntityId id, std::vector<EntityId>& to) const {
    for (const Referrers& kind : kinds_) to.insert(to.end(), kind.of(id).begin(), kind.of(id).end());
  }

 private:
  std::array<Referrers, 3> kinds_;
};

// Where our PMI meets the designer's model: its faces, shapes, products, contexts, units and datums.
bool belongs_to_the_model(const StepValue& entity) {
  const auto is_model = [](const StepValue& record) {
    const std::string& type = record.text;
    const bool unit = type.ends_with("_UNIT") && !type.ends_with("_WITH_UNIT");
    return unit || type.ends_with("FACE") || type.ends_with("SHAPE_REPRESENTATION") || type.starts_with("PRODUCT_") ||
           type == "GEOMETRIC_REPRESENTATION_CONTEXT" || type == "DATUM";
  };
  if (entity.kind == StepValue::Kind::record) return is_model(entity);
  return std::ranges::any_of(entity.items, is_model);
}

// The entities, with all that they refer to and that depends on them, as far as `admits` lets it go.
template <typename Admits>
std::set<EntityId> closure(const StepFile& file, const Dependants& dependants, std::vector<EntityId> pending,
                           Admits admits) {
  std::set<EntityId> found;
  while (!pending.empty()) {
    const EntityId id = pending.back();
    pending.pop_back();
    if (found.contains(id) || !file.has(id)) continue;
    const StepValue entity = file.entity(id);
    if (!admits(id, entity)) continue;
    found.insert(id);
    for (const EntityId next : entity.references()) pending.push_back(next);
    dependants.add(id, pending);
  }
  return found;
}

// Those of `ours` that an entity outside it refers to.
std::vector<EntityId> used_by_others(const StepFile& file, const std::set<EntityId>& ours) {
  std::vector<EntityId> used;
  StepLexer lexer(file.text(), 0);
  bool opening = true, foreign = false;
  for (StepToken token = lexer.next(); token.kind != StepToken::Kind::end; token = lexer.next()) {
    const bool own = token.kind == StepToken::Kind::reference && ours.contains(token.id());
    if (opening) foreign = !own;
    if (foreign && own) used.push_back(token.id());
    opening = token.is(';');
  }
  return used;
}

std::string text_without(const StepFile& file, const std::set<EntityId>& removed) {
  std::map<std::size_t, std::size_t> cuts;
  for (const EntityId id : removed) cuts[file.extent(id).begin] = file.extent(id).end;
  const std::string_view original = file.text();
  std::string text;
  std::size_t copied = 0;
  for (const auto& [begin, end] : cuts) {
    text += original.substr(copied, begin - copied);
    const std::string_view rest = original.substr(end);
    copied = end + (rest.starts_with("\r\n") ? 2 : rest.starts_with('\n') ? 1 : 0);
  }
  return text += original.substr(copied);
}

EntityId top_product(const StepFile& file) {
  const Referrers uses(file, {"NEXT_ASSEMBLY_USAGE_OCCURRENCE"}, 4);
  for (const EntityId id : entities_of(file, {"PRODUCT_DEFINITION", "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"})) {
    if (uses.of(id).empty()) return id;
  }
  return 0;
}

// Cut between UTF-8 characters, and short enough to stay within the standard's limit on a string once escaped.
std::vector<std::string_view> pieces_of(std::string_view text) {
  std::vector<std::string_view> pieces;
  while (!text.empty()) {
    std::size_t size = std::min<std::size_t>(text.size(), 400);
    while (size < text.size() && (text[size] & 0xC0) == 0x80) ++size;
    pieces.push_back(text.substr(0, size));
    text.remove_prefix(size);
  }
  return pieces;
}

std::string piece_name(std::string_view name, std::size_t index, std::size_t count) {
  return fmt::format("{}, {} of {}", name, index + 1, count);
}

// The texts that the pieces make up; nothing if one is missing or out of place.
std::optional<Attachments> joined(const std::map<std::string, std::string>& pieces) {
  std::map<std::string, std::size_t> counts;
  for (const auto& entry : pieces) ++counts[entry.first.substr(0, entry.first.rfind(", "))];
  Attachments texts;
  for (const auto& [name, count] : counts) {
    for (std::size_t i = 0; i < count; ++i) {
      const auto piece = pieces.find(piece_name(name, i, count));
      if (piece == pieces.end()) return std::nullopt;
      texts[name] += piece->second;
    }
  }
  return texts;
}

}  // namespace

std::set<EntityId> suggested_dimensions(const StepFile& file) {
  std::set<EntityId> found = marked(file, {"DIMENSIONAL_LOCATION"}, 1, own_mark);
  // A size has no description, so it is known by the draughting model that presents it.
  const std::set<EntityId> models = own_models(file);
  if (models.empty()) return found;
  const std::set<EntityId> aspects = own_aspects(file);
  for (const EntityId id : file.of_type("DRAUGHTING_MODEL_ITEM_ASSOCIATION")) {
    const StepValue link = file.entity(id), size = file.entity(link[2]);
    if (models.contains(link[3].id) && size.as("DIMENSIONAL_SIZE") && aspects.contains(size[0].id)) {
      found.insert(link[2].id);
    }
  }
  return found;
}

std::optional<std::string> without_suggestions(const StepFile& file) {
  const std::set<EntityId> dimensions = suggested_dimensions(file);
  std::vector<EntityId> roots(dimensions.begin(), dimensions.end());
  for (const std::set<EntityId>& more :
       {own_aspects(file), own_models(file),
        described_as_ours(file,
                          {"GEOMETRIC_TOLERANCE", "PARALLELISM_TOLERANCE", "PERPENDICULARITY_TOLERANCE",
                           "ANGULARITY_TOLERANCE", "CIRCULAR_RUNOUT_TOLERANCE"},
                          "GEOMETRIC_TOLERANCE"),
        marked(file, {"PROPERTY_DEFINITION", "REPRESENTATION"}, 0, attachment_mark)}) {
    roots.insert(roots.end(), more.begin(), more.end());
  }
  if (roots.empty()) return std::nullopt;
  const Dependants dependants(file);
  const std::set<EntityId> marks(roots.begin(), roots.end());
  std::set<EntityId> ours = closure(file, dependants, roots, [&](EntityId id, const StepValue& entity) {
    const auto is_marked = [&](std::size_t attribute) { return marks.contains(entity[attribute].id); };
    if (entity.as("SHAPE_ASPECT_RELATIONSHIP")) return is_marked(2) && is_marked(3);
    if (entity.as("DRAUGHTING_MODEL_ITEM_ASSOCIATION")) return is_marked(2) && is_marked(3);
    return marks.contains(id) || !belongs_to_the_model(entity);
  });
  const auto is_ours = [&](EntityId id, const StepValue&) { return ours.contains(id); };
  for (const EntityId id : closure(file, dependants, used_by_others(file, ours), is_ours)) ours.erase(id);
  return text_without(file, ours);
}

void attach(const StepFile& file, const Attachments& attachments, StepAppender& out) {
  if (attachments.empty()) return;
  const auto add_text = [&](std::string_view name, std::string_view text) {
    return out.add(fmt::format("DESCRIPTIVE_REPRESENTATION_ITEM({},{})", step_string(name), step_string(text)));
  };
  std::vector<EntityId> items{add_text("format", attachment_format)};
  for (const auto& [name, text] : attachments) {
    const std::vector<std::string_view> pieces = pieces_of(text);
    for (std::size_t i = 0; i < pieces.size(); ++i)
      items.push_back(add_text(piece_name(name, i, pieces.size()), pieces[i]));
  }
  const EntityId context = out.add(fmt::format("REPRESENTATION_CONTEXT('{}','text')", own_mark));
  const EntityId texts =
      out.add(fmt::format("REPRESENTATION('{}',{},#{})", attachment_mark, step_list(items), context));
  if (const EntityId product = top_product(file); product != 0) {
    const EntityId property = out.add(fmt::format("PROPERTY_DEFINITION('{}','',#{})", attachment_mark, product));
    out.add(fmt::format("PROPERTY_DEFINITION_REPRESENTATION(#{},#{})", property, texts));
  }
}

Attachments read_attachments(const StepFile& file) {
  const std::set<EntityId> found = marked(file, {"REPRESENTATION"}, 0, attachment_mark);
  if (found.empty()) return {};
  const auto refuse = [&](std::string_view why) {
    return Error(Fault::input, "bad-study",
                 fmt::format("the study that this model carries {}, or use the study's own file.", why))
        .at(file.path().string(), file.line_of(file.extent(*found.begin()).begin));
  };
  std::map<std::string, std::string> pieces;
  for (const EntityId id : file.entity(*found.begin())[1].references()) {
    const StepValue piece = file.entity(id);
    pieces[file.decode(piece[0])] = decode_step_string(piece[1].text, {});
  }
  const auto format = pieces.extract("format");
  if (format && format.mapped() != attachment_format) throw refuse("is of a later format. Update Tolsmith");
  const std::optional<Attachments> texts = joined(pieces);
  if (!format || !texts || found.size() > 1) throw refuse("is damaged. Copy the model again");
  return *texts;
}

}  // namespace tolsmith
