#include "occt/transfer.hpp"

#include <fmt/format.h>

#include <Interface_Static.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPControl_Controller.hxx>
#include <STEPControl_Reader.hxx>
#include <Standard_ErrorHandler.hxx>
#include <StepBasic_ProductDefinition.hxx>
#include <StepData_StepModel.hxx>
#include <StepRepr_NextAssemblyUsageOccurrence.hxx>
#include <StepShape_Face.hxx>
#include <StepShape_ManifoldSolidBrep.hxx>
#include <StepShape_ShellBasedSurfaceModel.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_DataMapOfShapeInteger.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS_Iterator.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <UnitsMethods.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <mutex>
#include <set>
#include <tuple>
#include <unordered_map>

#include "occt/deferred_solids.hpp"
#include "occt/entities.hpp"
#include "occt/faces.hpp"
#include "occt/placements.hpp"
#include "occt/shells.hpp"
#include "occt/versions.hpp"
#include "step/structure.hpp"
#include "tolsmith/core/error.hpp"

namespace tolsmith {
namespace {

// Sets the reader's global settings for our transfer and silences its console, then puts back what a host had.
class ReaderSettings {
 public:
  ReaderSettings() : printers_(Message::DefaultMessenger()->Printers()), unit_(UnitsMethods::GetCasCadeLengthUnit()) {
    Message::DefaultMessenger()->ChangePrinters().Clear();
    STEPControl_Controller::Init();
    set("xstep.cascade.unit", "MM");
    set("read.step.product.mode", "ON");
    set("read.step.product.context", "all");
    set("read.step.shape.repr", "All");
    set("read.step.assembly.level", "All");
    set("read.step.shape.relationship", "ON");
    set("read.step.tessellated", "Off");  // Open CASCADE 7.8 crashes on some
    // Either would have the reader write to shapes that other threads are describing.
    set("read.encoderegularity.angle", "0");
    set("read.maxprecision.mode", "Preferred");
  }
  ~ReaderSettings() {
    for (const auto& [name, value] : saved_) Interface_Static::SetCVal(name, value.c_str());
    UnitsMethods::SetCasCadeLengthUnit(unit_);
    Message::DefaultMessenger()->ChangePrinters() = printers_;
  }
  ReaderSettings(const ReaderSettings&) = delete;
  ReaderSettings& operator=(const ReaderSettings&) = delete;

 private:
  void set(const char* name, const char* value) {
    if (!Interface_Static::IsPresent(name)) return;
    saved_.emplace_back(name, Interface_Static::CVal(name));
    Interface_Static::SetCVal(name, value);
  }

  NCollection_Sequence<Handle(Message_Printer)> printers_;
  double unit_;
  std::vector<std::pair<const char*, std::string>> saved_;
};

// Walks the transferred shapes, and follows the transfer map back to the entities that they came from.
class ShapeWalker {
 public:
  ShapeWalker(const StepFile& file, const STEPControl_Reader& reader) : placements_(file, reader) {
    const Handle(Transfer_TransientProcess) process = reader.WS()->TransferReader()->TransientProcess();
    const Handle(StepData_StepModel) model = reader.StepModel();
    for (int i = 1; i <= process->NbMapped(); ++i) {
      const Handle(Standard_Transient)& entity = process->Mapped(i);
      const auto shape = [&] { return TransferBRep::ShapeResult(process->MapItem(i)); };
      if (entity->IsKind(STANDARD_TYPE(StepShape_Face))) {
        note(shape(), TopAbs_FACE, model->IdentLabel(entity));
      } else if (entity->IsKind(STANDARD_TYPE(StepShape_ManifoldSolidBrep))) {
        note(shape(), TopAbs_SOLID, model->IdentLabel(entity));
      } else if (entity->IsKind(STANDARD_TYPE(StepShape_ShellBasedSurfaceModel))) {
        note_shells(shape(), model->IdentLabel(entity));
      } else if (entity->IsKind(STANDARD_TYPE(StepRepr_NextAssemblyUsageOccurrence)) && !shape().IsNull()) {
        occurrences_.Bind(shape(), model->IdentLabel(entity));
      } else if (entity->IsKind(STANDARD_TYPE(StepBasic_ProductDefinition)) && is_empty(shape())) {
        entities_[shape().TShape().get()] = model->IdentLabel(entity);
      }
    }
  }

  void take_over(std::deque<DeferredSolid>& solids) {
    for (DeferredSolid& solid : solids) {
      for (const auto& entry : solid.faces) described_[entry.first] = &solid;
      if (!solid.healed) continue;
      healed_[solid.in_reader] = solid.healed->shape;
      TopTools_IndexedMapOfShape faces;
      TopExp::MapShapes(solid.shape, TopAbs_FACE, faces);
      for (int i = 0; i < faces.Extent(); ++i) {
        for (const TopoDS_Face& piece : solid.healed->faces[i]) note(piece, TopAbs_FACE, entity_of(faces(i + 1)));
      }
      note(solid.healed->shape, TopAbs_SOLID, entities_[solid.in_reader]);
    }
  }

  // `shape` carries its location within its parent, which stands at `parent`.
  void walk(const TopoDS_Shape& shape, const Pose& parent, std::optional<std::size_t> occurrence) {
    if (const int* own = occurrences_.Seek(shape)) {
      result_.occurrences.push_back({static_cast<EntityId>(*own), occurrence});
      occurrence = result_.occurrences.size() - 1;
    }
    const Pose pose = parent * placements_.pose_of(shape.Location());
    if (const auto healed = healed_.find(shape.TShape().get()); healed != healed_.end()) {
      walk(healed->second, pose, occurrence);
    } else if (shape.ShapeType() == TopAbs_SOLID) {
      add_use(shape, occurrence, pose);
    } else if (const auto closed = closed_shells_.find(shape.TShape().get()); closed != closed_shells_.end()) {
      if (closed->second.IsNull()) return;
      result_.solids[add_use(closed->second, occurrence, pose)].from_shell = true;
    } else if (shape.ShapeType() == TopAbs_SHELL || shape.ShapeType() == TopAbs_FACE) {
      ++result_.surface_bodies;
    } else if (is_empty(shape) && entity_of(shape) != 0) {
      result_.uses.push_back({.placeholder = entity_of(shape), .occurrence = occurrence, .pose = pose});
    } else if (shape.ShapeType() == TopAbs_COMPOUND || shape.ShapeType() == TopAbs_COMPSOLID) {
      for (TopoDS_Iterator child(shape, true, false); child.More(); child.Next()) walk(child.Value(), pose, occurrence);
    }
  }

  Transfer take() { return std::move(result_); }

 private:
  static bool is_empty(const TopoDS_Shape& shape) {
    return !shape.IsNull() && shape.ShapeType() == TopAbs_COMPOUND && shape.NbChildren() == 0;
  }

  // Healing may have split the entity's shape into several.
  void note(const TopoDS_Shape& shape, TopAbs_ShapeEnum type, EntityId id) {
    for (TopExp_Explorer each(shape, type); each.More(); each.Next()) entities_[each.Current().TShape().get()] = id;
  }

  void note_shells(const TopoDS_Shape& surface_model, EntityId id) {
    for (const TopoDS_Shape& solid : solids_bounded_by(surface_model)) {
      note(solid, TopAbs_SOLID, id);
      for (TopoDS_Iterator shell(solid); shell.More(); shell.Next()) closed_shells_[shell.Value().TShape().get()] = {};
      closed_shells_[TopoDS_Iterator(solid).Value().TShape().get()] = solid;
    }
  }

  EntityId entity_of(const TopoDS_Shape& shape) const {
    const auto found = entities_.find(shape.TShape().get());
    return found == entities_.end() ? 0 : found->second;
  }

  // Returns the solid's index.
  std::size_t add_use(const TopoDS_Shape& placed, std::optional<std::size_t> occurrence, const Pose& pose) {
    const std::size_t solid = solid_index(placed);
    const Vec3 corner = pose.point({1, 2, 3}), other = pose.point({-3, 1, 0});
    const std::array place{corner.x, corner.y, corner.z, other.x, other.y, other.z};
    if (!reader_repeats_solids || used_.emplace(solid, occurrence, place).second)
      result_.uses.push_back({.solid = solid, .occurrence = occurrence, .pose = pose});
    return solid;
  }

  std::size_t solid_index(const TopoDS_Shape& placed) {
    const auto [known, fresh] = solids_.try_emplace(placed.TShape().get(), result_.solids.size());
    if (fresh) {
      const TopoDS_Shape solid = placed.Located({});
      TransferredSolid described{entity_of(solid)};
      const auto ready = described_.find(solid.TShape().get());
      DeferredSolid* deferred = ready == described_.end() ? nullptr : ready->second;
      described.faces = deferred != nullptr ? std::move(deferred->faces[ready->first]) : describe_faces(solid);
      described.shape = deferred != nullptr && !deferred->whole
                            ? std::make_shared<const LazySolid>(solid, deferred->tolerances)
                            : std::make_shared<const LazySolid>(solid);
      TopTools_IndexedMapOfShape faces;
      TopExp::MapShapes(solid, TopAbs_FACE, faces);
      for (int i = 0; i < faces.Extent(); ++i) described.faces[i].entity = entity_of(faces(i + 1));
      result_.solids.push_back(std::move(described));
    }
    return known->second;
  }

  Placements placements_;
  std::unordered_map<const TopoDS_TShape*, EntityId> entities_;
  std::unordered_map<const TopoDS_TShape*, std::size_t> solids_;
  std::unordered_map<const TopoDS_TShape*, TopoDS_Shape> closed_shells_;  // the solid of each; null for a void
  std::unordered_map<const TopoDS_TShape*, DeferredSolid*> described_;
  std::unordered_map<const TopoDS_TShape*, TopoDS_Shape> healed_;  // in place of the reader's solids
  std::set<std::tuple<std::size_t, std::optional<std::size_t>, std::array<double, 6>>> used_;
  TopTools_DataMapOfShapeInteger occurrences_;
  Transfer result_;
};

[[noreturn]] void transfer_failed(const StepFile& file, std::string_view why) {
  throw Error(Fault::input, "bad-step",
              fmt::format("Open CASCADE cannot read the geometry ({}). Export the model again.", why))
      .at(file.path().string());
}

}  // namespace

Transfer transfer_geometry(const StepFile& file, const ReadOptions& options) {
  static std::mutex one_reader;
  const std::lock_guard lock(one_reader);
  const ReaderSettings settings;
  try {
    OCC_CATCH_SIGNALS
    auto owned = std::make_unique<STEPControl_Reader>();
    STEPControl_Reader& reader = *owned;
    const auto tell = [&](double fraction) {
      if (options.progress) options.progress(fraction);
    };
    tell(0.1);
    check_malformed(file, load_entities(file, reader));
    reader.SetSystemLengthUnit(1);
    std::optional<DeferredSolids> deferred;
    tell(0.5);
    const auto count = static_cast<double>(file.of_type("CLOSED_SHELL").size() + 1);
    if (options.healing == Healing::when_needed)
      deferred.emplace([&](std::size_t done) { tell(0.5 + 0.5 * std::min(1.0, static_cast<double>(done) / count)); });
    // TransferRoots would drop an assembly whose parts are all in other files.
    for (int i = 1, roots = reader.NbRootsForTransfer(); i <= roots; ++i) reader.TransferOneRoot(i);
    ShapeWalker walker(file, reader);
    std::vector<TopoDS_Shape> roots;
    for (int i = 1; i <= reader.NbShapes(); ++i) roots.push_back(reader.Shape(i));
    owned.reset();  // while the other cores are still at work
    if (deferred) walker.take_over(deferred->finish());
    for (const TopoDS_Shape& root : roots) walker.walk(root, {}, std::nullopt);
    return walker.take();
  } catch (const Standard_Failure& failure) {
    transfer_failed(file, text_of(failure));
  }
}

}  // namespace tolsmith
