#include "occt/entities.hpp"

#include <Interface_Check.hxx>
#include <Interface_EntityIterator.hxx>
#include <Interface_Graph.hxx>
#include <STEPControl_Reader.hxx>
#include <StepData_FileRecognizer.hxx>
#include <StepData_Protocol.hxx>
#include <StepData_StepModel.hxx>
#include <StepData_StepReaderData.hxx>
#include <StepData_StepReaderTool.hxx>
#include <StepData_UndefinedEntity.hxx>
#include <StepGeom_CartesianPoint.hxx>
#include <StepGeom_Pcurve.hxx>
#include <StepRepr_DefinitionalRepresentation.hxx>
#include <StepRepr_HArray1OfRepresentationItem.hxx>
#include <StepShape_VertexPoint.hxx>
#include <XSControl_WorkSession.hxx>
#include <array>
#include <charconv>
#include <set>

#include "occt/versions.hpp"
#include "step/records.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith {
namespace {

// It keeps pointers into `runs`.
Handle(StepData_StepReaderData) reader_data(std::vector<StepRecords>& runs, Resource_FormatType code_page) {
  constexpr std::array types{Interface_ParamInteger, Interface_ParamReal, Interface_ParamText,
                             Interface_ParamHexa,    Interface_ParamEnum, Interface_ParamVoid,
                             Interface_ParamIdent,   Interface_ParamSub,  Interface_ParamMisc};
  std::size_t records = 0, parameters = 0;
  for (const StepRecords& run : runs) records += run.records.size(), parameters += run.parameters.size();
  Handle(StepData_StepReaderData) data = new StepData_StepReaderData(
      static_cast<int>(runs[0].records.size()), static_cast<int>(records), static_cast<int>(parameters), code_page);
  int number = 0;
  for (StepRecords& run : runs) {
    auto parameter = run.parameters.begin();
    for (const StepRecords::Record& record : run.records) {
      std::array<char, 16> label{record.list > 0 ? '$' : '#'};
      std::to_chars(label.data() + 1, label.data() + label.size() - 1, record.list > 0 ? record.list : record.entity);
      data->SetRecord(++number, label.data(), record.type == 0 ? "/* (SUB) */" : &run.texts[record.type],
                      static_cast<int>(record.count));
      for (const auto end = parameter + record.count; parameter != end; ++parameter) {
        const bool link = parameter->kind == StepRecords::Kind::reference || parameter->kind == StepRecords::Kind::list;
        data->AddParam(number, link ? "#" : &run.texts[parameter->value],
                       types[static_cast<std::size_t>(parameter->kind)], link ? static_cast<int>(parameter->value) : 0);
      }
      data->InitParams(number);
    }
    run.records = std::vector<StepRecords::Record>();
    run.parameters = std::vector<StepRecords::Parameter>();
  }
  return data;
}

// The entities that were left with a null where a reference belongs. Lesser complaints, such as a name that
// is no string, are common in files that transfer well.
std::vector<EntityId> with_bad_references(const StepData_StepModel& model) {
  std::vector<EntityId> found;
  for (int index = 1; index <= model.NbEntities(); ++index) {
    if (!model.IsErrorEntity(index)) continue;
    const Handle(Interface_Check)& check = model.Check(index, true);
    for (int i = 1; i <= check->NbFails(); ++i) {
      const std::string_view complaint = check->CFail(i);
      for (const char* words : {"not an Entity", "illegal", "Unresolved", "not a LIST", "Count of Parameters"}) {
        if (complaint.find(words) != std::string_view::npos) found.push_back(model.IdentLabel(model.Value(index)));
      }
    }
  }
  return found;
}

// What the schema allows and the transfer does not: a vertex at no point in space, and a curve in a face that is none.
std::vector<EntityId> with_unusable_geometry(const StepData_StepModel& model) {
  std::vector<EntityId> found;
  for (int index = 1; index <= model.NbEntities(); ++index) {
    const Handle(Standard_Transient)& entity = model.Value(index);
    bool usable = true;
    if (entity->IsInstance(STANDARD_TYPE(StepShape_VertexPoint))) {
      const auto point =
          Handle(StepGeom_CartesianPoint)::DownCast(Handle(StepShape_VertexPoint)::DownCast(entity)->VertexGeometry());
      usable = point && point->NbCoordinates() == 3;
    } else if (entity->IsInstance(STANDARD_TYPE(StepRepr_DefinitionalRepresentation))) {
      const auto items = Handle(StepRepr_DefinitionalRepresentation)::DownCast(entity)->Items();
      usable = items && !items->IsEmpty() && Handle(StepGeom_Curve)::DownCast(items->First());
    }
    if (!usable) found.push_back(model.IdentLabel(entity));
  }
  return found;
}

// An edge's curve in its face's parameters can be worked out again, and the transfer would crash on a damaged one.
void drop_damaged_pcurves(const StepData_StepModel& model, const Interface_Graph& graph,
                          const std::vector<EntityId>& damaged) {
  if (damaged.empty()) return;
  std::set<EntityId> seen(damaged.begin(), damaged.end());
  std::vector<Handle(Standard_Transient)> pending;
  for (int index = 1; index <= model.NbEntities(); ++index) {
    if (seen.contains(model.IdentLabel(model.Value(index)))) pending.push_back(model.Value(index));
  }
  while (!pending.empty()) {
    const Handle(Standard_Transient) entity = pending.back();
    pending.pop_back();
    for (Interface_EntityIterator users = graph.Sharings(entity); users.More(); users.Next()) {
      if (const auto curve = Handle(StepGeom_Pcurve)::DownCast(users.Value())) {
        curve->SetReferenceToCurve({});
      } else if (seen.insert(model.IdentLabel(users.Value())).second) {
        pending.push_back(users.Value());
      }
    }
  }
}

}  // namespace

std::vector<EntityId> load_entities(const StepFile& file, STEPControl_Reader& reader) {
  const Handle(StepData_StepModel) model = new StepData_StepModel;
  take_reader_settings(*model);
  const Handle(StepData_Protocol) protocol = Handle(StepData_Protocol)::DownCast(reader.WS()->Protocol());
  // The session checks the first model that it sees for faults of meaning, which is slow and changes no transfer.
  model->SetProtocol(protocol);
  model->AddEntity(new StepData_UndefinedEntity);
  reader.WS()->SetModel(model);
  reader.WS()->ComputeGraph(true);
  model->ClearEntities();
  std::vector<EntityId> malformed;
  {
    std::vector<StepRecords> runs = records_of(file);
    for (const StepRecords& run : runs) extend(malformed, run.malformed);
    StepData_StepReaderTool tool(reader_data(runs, model->SourceCodePage()), protocol);
    tool.SetErrorHandle(true);
    tool.PrepareHeader({});
    tool.Prepare();
    tool.LoadModel(model);
  }
  reader.WS()->ComputeGraph(true);
  reader.WS()->InitTransferReader(4);
  extend(malformed, with_bad_references(*model));
  extend(malformed, with_unusable_geometry(*model));
  drop_damaged_pcurves(*model, reader.WS()->Graph(), malformed);
  return malformed;
}

}  // namespace tolsmith
