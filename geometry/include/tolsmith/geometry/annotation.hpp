// Adds semantic and graphic PMI to a model's STEP files, leaving every original entity as it was.
//
//   for (const AnnotatedFile& file : annotate(model, {{dimension, 0.05}}, {})) write(folder / file.name, file.text);
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "tolsmith/core/analysis.hpp"
#include "tolsmith/geometry/measurement.hpp"
#include "tolsmith/geometry/model.hpp"
#include "tolsmith/geometry/pmi.hpp"

namespace tolsmith {

// A dimension with the tolerance to put on it.
struct Callout {
  PartDimension dimension;
  double tolerance = 0;  // ±, in mm
  bool assumed = false;  // it serves a requirement whose limits were assumed
  std::string remark;    // after its value and its name, such as "(RIVAL)"

  std::string iso_class;  // in place of the ±
  bool basic = false;     // it has no ±, since a zone locates it

  // For a zone, `tolerance` is the value in its frame.
  std::vector<std::string> datums;  // the letters of its datums
  std::string share_of;             // the id of the size that it shares one ± with, if any

  std::string letter;  // if set, it is only the symbol of that datum, on the dimension's `from`
};

// The compartments of a zone's feature control frame, in the unit of that many mm: "⌖", "⌀0.5 Ⓜ", "A", "B".
std::vector<std::string> frame_cells(const Callout& zone, double unit);

// The callouts, and then the symbol of each of their datums.
std::vector<Callout> with_datum_symbols(const Assembly& assembly, std::vector<Callout> callouts);

// Names each part's datums A, B, C in the order of asking. The designer's keep their letters.
class DatumLetters {
 public:
  DatumLetters() = default;
  explicit DatumLetters(const Model& model) : assembly_(&model.assembly()), known_(read_datums(model)) {}

  std::vector<std::string> of(const PartDimension& zone);

 private:
  const Assembly* assembly_ = nullptr;
  std::vector<PartDatum> known_;
};

// The zone that a size shares its ± with in that form. Nothing if the size has no such form, or no face for its datum.
std::optional<PartDimension> equivalent_zone(const Assembly& assembly, const PartDimension& size, Geometric form);

struct AnnotationOptions {
  // Millimetres per unit of the drawn text: 1 or 25.4. The semantic values are in each part's own unit regardless.
  double text_unit = 1;
  // Whether the text ends in "mm" or "in". `annotate` turns this on where the model's unit is another.
  bool name_unit = false;
};

struct AnnotatedFile {
  std::string name;  // a relative path; it has a folder where the model refers to a file in a subfolder
  std::string text;
};

// Named UTF-8 texts that travel in a model, as a property of its top product.
using Attachments = std::map<std::string, std::string>;

// "annotated.step" with the attachments, then a copy of each file that the model refers to, with its own parts' PMI.
// What an earlier annotation added is removed first.
std::vector<AnnotatedFile> annotate(const Model& model, const std::vector<Callout>& asked,
                                    const AnnotationOptions& options, const Attachments& attachments = {});

// Empty if the file has none. Throws Error "bad-study" if they are damaged, or of a later format.
Attachments read_attachments(const StepFile& file);

}  // namespace tolsmith
