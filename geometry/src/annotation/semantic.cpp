// Dimensions, datums and geometric tolerances as the CAx-IF's recommended practices for AP242 lay them out.
#include <fmt/format.h>

#include <algorithm>

#include "annotation/part_file.hpp"
#include "pmi/suggestions.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith {
namespace {

class SemanticWriter {
 public:
  SemanticWriter(const PartFile& file, std::map<std::string, EntityId> designers)
      : file_(file), out_(file.out), part_(file.part), shape_(file.owner.shape), datums_(std::move(designers)) {}

  // A face has one shape aspect, which is a datum feature if it is one.
  Presented run(const std::vector<Callout>& callouts) {
    for (const Callout& callout : callouts) {
      if (!callout.letter.empty()) datum_faces_.insert(faces_of(callout.dimension.from));
    }
    Presented presented(callouts.size());
    for (const bool symbols : {true, false}) {
      for (std::size_t i = 0; i < callouts.size(); ++i) {
        const Callout& callout = callouts[i];
        if (callout.letter.empty() == symbols) continue;
        presented[i] = symbols                       ? add_datum(callout)
                       : callout.dimension.is_zone() ? add_zone(callout)
                                                     : add_size(callout);
      }
    }
    return presented;
  }

 private:
  std::set<EntityId> faces_of(const std::vector<std::size_t>& features) const {
    std::set<EntityId> faces;
    for (const std::size_t feature : features) {
      for (const std::size_t face : part_.features[feature].faces) faces.insert(part_.faces[face].entity);
    }
    return faces;
  }

  EntityId aspect_of(const std::set<EntityId>& faces) {
    if (const auto known = aspects_.find(faces); known != aspects_.end()) return known->second;
    const std::string attributes = fmt::format("('','{}',#{},.T.)", own_mark, shape_);
    const bool datum = datum_faces_.contains(faces);
    if (faces.size() == 1) {
      const EntityId aspect = out_.add((datum ? "DATUM_FEATURE" : "SHAPE_ASPECT") + attributes);
      out_.add(fmt::format("GEOMETRIC_ITEM_SPECIFIC_USAGE('','{}',#{},#{},#{})", own_mark, aspect,
                           file_.owner.representation, *faces.begin()));
      return aspects_[faces] = aspect;
    }
    const EntityId whole = out_.add(datum ? "(COMPOSITE_SHAPE_ASPECT()DATUM_FEATURE()SHAPE_ASPECT" + attributes + ")"
                                          : "COMPOSITE_SHAPE_ASPECT" + attributes);
    for (const EntityId face : faces)
      out_.add(fmt::format("SHAPE_ASPECT_RELATIONSHIP('','',#{},#{})", whole, aspect_of({face})));
    return aspects_[faces] = whole;
  }

  std::vector<EntityId> add_datum(const Callout& symbol) {
    const EntityId feature = aspect_of(faces_of(symbol.dimension.from));
    const EntityId datum = datums_[symbol.letter] =
        out_.add(fmt::format("DATUM('','{}',#{},.F.,{})", own_mark, shape_, step_string(symbol.letter)));
    out_.add(fmt::format("SHAPE_ASPECT_RELATIONSHIP('','',#{},#{})", feature, datum));
    return {feature};
  }

  EntityId system_of(const std::vector<std::string>& letters) {
    EntityId& system = systems_[letters];
    if (system != 0) return system;
    std::string name = fmt::format("{}: {}", own_mark, part_.name);
    const std::vector<EntityId> compartments = mapped(letters, [&](const std::string& letter) {
      name += "|" + letter;
      return out_.add(fmt::format("DATUM_REFERENCE_COMPARTMENT('',$,#{},.F.,#{},$)", shape_, datums_.at(letter)));
    });
    return system = out_.add(fmt::format("DATUM_SYSTEM({},'{}',#{},.F.,{})", step_string(name), own_mark, shape_,
                                         step_list(compartments)));
  }

  // With the digits to show, so that ±0.10 keeps its zero.
  EntityId add_tolerance_length(double mm) {
    const EntityId measure = out_.add(fmt::format("LENGTH_MEASURE_WITH_UNIT({})", file_.length(mm)));
    const std::string figure = decimal(std::abs(mm) * file_.scale, 7);
    const std::size_t point = std::min(figure.find('.'), figure.size()), first = figure.find_first_of("123456789");
    const std::size_t last = std::max(figure.size(), first == std::string::npos ? 0 : first + (first < point ? 3 : 2));
    const std::string format = fmt::format("NR2 {}.{}", point, last > point ? last - point - 1 : 0);
    EntityId& qualifier = formats_[format];
    if (qualifier == 0) qualifier = out_.add(fmt::format("VALUE_FORMAT_TYPE_QUALIFIER('{}')", format));
    out_.add(fmt::format("MEASURE_QUALIFICATION('','',#{},(#{}))", measure, qualifier));
    return measure;
  }

  std::vector<EntityId> add_zone(const Callout& callout) {
    const PartDimension& own = callout.dimension;
    const EntityId aspect = aspect_of(faces_of(own.from)), magnitude = add_tolerance_length(callout.tolerance);
    const std::string name = (callout.share_of.empty() ? own.id : std::string(share_mark) + callout.share_of) +
                             (callout.assumed ? ", assumed" : "");
    const std::string common = fmt::format("{},'{}',#{},#{}", step_string(name), own_mark, magnitude, aspect);
    const std::string system = callout.datums.empty() ? "" : step_list({system_of(callout.datums)});
    constexpr std::array<std::string_view, 6> types{"POSITION",        "PARALLELISM", "PERPENDICULARITY",
                                                    "CIRCULAR_RUNOUT", "ANGULARITY",  "STRAIGHTNESS"};
    const std::string_view type =
        types.at(static_cast<std::size_t>(own.kind) - static_cast<std::size_t>(DimensionKind::position));
    const EntityId tolerance =
        out_.add(own.kind != DimensionKind::position && own.kind != DimensionKind::straightness
                     ? fmt::format("{}_TOLERANCE({},{})", type, common, system)
                     : fmt::format("(GEOMETRIC_TOLERANCE({}){}{}{}_TOLERANCE())", common,
                                   system.empty() ? "" : "GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE(" + system + ")",
                                   own.zone.at_maximum_material
                                       ? "GEOMETRIC_TOLERANCE_WITH_MODIFIERS((.MAXIMUM_MATERIAL_REQUIREMENT.))"
                                       : "",
                                   type));
    if (!own.zone.round) return {tolerance, aspect};
    const EntityId form = out_.add("TOLERANCE_ZONE_FORM('cylindrical or circular')");
    const EntityId zone =
        out_.add(fmt::format("TOLERANCE_ZONE('','{}',#{},.F.,(#{}),#{})", own_mark, shape_, tolerance, form));
    if (own.zone.projection > 0) {
      const EntityId from = aspect_of(faces_of(own.zone.datums[0]));
      const EntityId length = out_.add(fmt::format("LENGTH_MEASURE_WITH_UNIT({})", file_.length(own.zone.projection)));
      out_.add(fmt::format("PROJECTED_ZONE_DEFINITION(#{},(),#{},#{})", zone, from, length));
    }
    return {tolerance, aspect};
  }

  std::vector<EntityId> add_size(const Callout& callout) {
    std::vector<EntityId> shown = add_dimension(callout.dimension);
    add_values(shown[0], callout);
    if (!callout.basic) out_.add(fmt::format("PLUS_MINUS_TOLERANCE(#{},#{})", add_range(callout), shown[0]));
    return shown;
  }

  std::vector<EntityId> add_dimension(const PartDimension& dimension) {
    if (dimension.kind == DimensionKind::diameter) {
      const bool ball = part_.features[dimension.from[0]].surface.kind == SurfaceKind::sphere;
      const EntityId aspect = aspect_of(faces_of(dimension.finished));
      return {out_.add(fmt::format("DIMENSIONAL_SIZE(#{},'{}')", aspect, ball ? "spherical diameter" : "diameter")),
              aspect};
    }
    const EntityId from = aspect_of(faces_of(dimension.from)), to = aspect_of(faces_of(dimension.to));
    const Vec3 along = dimension.end - dimension.start;
    const std::string sides = dimension.to_crown ? side_of(dimension.from[0], dimension.start, -along) +
                                                       side_of(dimension.to[0], dimension.end, along)
                                                 : "";
    return {out_.add(fmt::format("DIMENSIONAL_LOCATION('linear distance{}','{}',#{},#{})", sides, own_mark, from, to)),
            from, to};
  }

  // AP242's word for where on a feature a distance ends. Without one, readers take a round feature's centre.
  std::string side_of(std::size_t feature, const Vec3& end, const Vec3& outward) const {
    const double beyond = dot(end - part_.features[feature].surface.origin, unit(outward));
    return beyond > 1e-3 ? " outer" : beyond < -1e-3 ? " inner" : " centre";
  }

  // A dimensional note may only say 'theoretical' or 'auxiliary', so ours are the representation's name.
  void add_values(EntityId id, const Callout& callout) {
    const PartDimension& dimension = callout.dimension;
    std::vector<EntityId> items{
        out_.add(fmt::format("(LENGTH_MEASURE_WITH_UNIT()MEASURE_REPRESENTATION_ITEM()MEASURE_WITH_UNIT({})"
                             "REPRESENTATION_ITEM('nominal value'))",
                             file_.length(dimension.nominal)))};
    const bool gauged = dimension.kind == DimensionKind::over_pin || dimension.kind == DimensionKind::gauge;
    if (gauged || dimension.kind == DimensionKind::axis_distance) {  // the faces alone do not say in which direction
      const Vec3 along = unit(dimension.end - dimension.start);
      items.push_back(file_.add_placement("'orientation'", dimension.start, perpendicular(along), along));
    }
    if (callout.basic) items.push_back(out_.add("DESCRIPTIVE_REPRESENTATION_ITEM('dimensional note','theoretical')"));
    std::string notes = !gauged
                            ? ""
                            : fmt::format("{} of diameter {}",
                                          dimension.kind == DimensionKind::gauge ? "to the gauge circle" : "over pins",
                                          decimal(dimension.gauge_diameter * file_.scale, 6));
    if (callout.assumed) notes += gauged ? "; assumed" : "assumed";
    const EntityId values = out_.add(
        fmt::format("SHAPE_DIMENSION_REPRESENTATION('{}',{},#{})", notes, step_list(items), file_.owner.context));
    out_.add(fmt::format("DIMENSIONAL_CHARACTERISTIC_REPRESENTATION(#{},#{})", id, values));
  }

  EntityId add_range(const Callout& callout) {
    if (const std::string& name = callout.iso_class; !name.empty()) {
      const std::size_t grade = name.find_first_of("0123456789");
      return out_.add(fmt::format("LIMITS_AND_FITS({},'{}',{},'ISO 286')", step_string(name.substr(0, grade)),
                                  name[0] < 'a' ? "hole" : "shaft", step_string(name.substr(grade))));
    }
    const EntityId lower = add_tolerance_length(-callout.tolerance), upper = add_tolerance_length(callout.tolerance);
    return out_.add(fmt::format("TOLERANCE_VALUE(#{},#{})", lower, upper));
  }

  const PartFile& file_;
  StepAppender& out_;
  const Part& part_;
  EntityId shape_;
  std::map<std::string, EntityId> datums_, formats_;
  std::set<std::set<EntityId>> datum_faces_;
  std::map<std::set<EntityId>, EntityId> aspects_;  // by faces
  std::map<std::vector<std::string>, EntityId> systems_;
};

}  // namespace

Presented add_semantic_pmi(const PartFile& file, const std::vector<Callout>& callouts,
                           const std::map<std::string, EntityId>& designers) {
  return SemanticWriter(file, designers).run(callouts);
}

}  // namespace tolsmith
