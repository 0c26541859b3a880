// A STEP file (ISO 10303-21) as text with an index of its entities. Open CASCADE builds the solids; names, units,
// references to other files and PMI are read from here, and annotation is appended to this text.
//
//   const auto file = read_step_file("gearbox.step");
//   for (const EntityId id : file->of_type("PRODUCT")) names.push_back(file->decode(file->entity(id)[1]));
#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "tolsmith/geometry/assembly.hpp"

namespace tolsmith {

// Refused at once past these; real files are far below them.
struct StepLimits {
  static constexpr std::size_t file_bytes = std::size_t{2} << 30;  // after unpacking
  static constexpr std::size_t list_depth = 64;                    // of brackets in one entity
  static constexpr std::size_t assembly_depth = 100;               // of sub-assemblies, and of referenced files
  static constexpr std::size_t instances = 1'000'000;
};

// An entity or one of its attributes. Asking for what is not there gives an unset value, so lookups chain safely.
struct StepValue {
  enum class Kind {
    unset,        // $ or *
    number,       // `number`
    string,       // `text`, still encoded: see StepFile::decode
    enumeration,  // `text`, without the dots
    reference,    // `id`
    list,         // `items`; also a complex entity, whose items are its records
    record,       // `text` is the type and `items` the attributes: a simple entity, or LENGTH_MEASURE(1.)
  };
  Kind kind = Kind::unset;
  double number = 0;
  EntityId id = 0;
  std::string text;
  std::vector<StepValue> items;

  const StepValue& operator[](std::size_t index) const;
  // This value if it is a record of that type, or that record of a complex entity.
  const StepValue& as(std::string_view type) const;
  explicit operator bool() const { return kind != Kind::unset; }
  // Every reference inside it, in order.
  std::vector<EntityId> references() const;
};

class StepFile {
 public:
  // Where a statement stands in the text: from its first character to just past its semicolon.
  struct Extent {
    std::size_t begin = 0, end = 0;
  };

  // Throws Error "bad-step" if the text is not a whole STEP file.
  StepFile(std::filesystem::path path, std::string text);

  const std::filesystem::path& path() const { return path_; }
  const std::string& text() const { return text_; }

  // The entities of that type, and the complex ones that include it, in the file's order. Subtypes are not included.
  const std::vector<EntityId>& of_type(std::string_view type) const;
  // Every type that occurs, in alphabetical order.
  std::vector<std::string> types() const;
  bool has(EntityId id) const { return find(id) != nullptr; }
  // Parses an entity. Unset if there is none of that number, or its text is malformed.
  StepValue entity(EntityId id) const;
  StepValue entity(const StepValue& reference) const { return entity(reference.id); }
  Extent extent(EntityId id) const;
  // Where each entity starts, in the file's order.
  std::vector<std::size_t> entity_offsets() const;
  std::size_t line_of(std::size_t offset) const;

  // A string value as UTF-8, with control characters turned into spaces.
  std::string decode(const StepValue& value) const;
  // The code page that raw bytes in names are taken to be in; empty if they are ASCII or UTF-8.
  const std::string& code_page() const { return code_page_; }

  Extent schema() const { return schema_; }                          // the header's FILE_SCHEMA
  std::size_t data_end() const { return data_end_; }                 // the offset of the last data section's ENDSEC
  EntityId highest_id() const { return highest_id_; }                // of entities and of references
  const std::vector<EntityId>& missing() const { return missing_; }  // referred to, but not defined; sorted

 private:
  struct Entry {
    EntityId id;
    Extent extent;
  };
  class Indexer;

  const Entry* find(EntityId id) const;

  std::filesystem::path path_;
  std::string text_;
  std::vector<Entry> entries_;  // sorted by id
  std::map<std::string, std::vector<EntityId>, std::less<>> by_type_;
  std::vector<EntityId> missing_;
  std::string code_page_;
  Extent schema_;
  std::size_t data_end_ = 0;
  EntityId highest_id_ = 0;
};

// Reads a plain, gzipped or zipped (.stpZ) file. Throws Error "bad-step".
std::shared_ptr<const StepFile> read_step_file(const std::filesystem::path& path);

// Without building any geometry: how many solids the file has, and the files that exist of those that hold, or may
// hold, the shapes which it lacks.
std::size_t solid_count(const StepFile& file);
std::vector<std::filesystem::path> referenced_files(const StepFile& file);

// UTF-8 text as a STEP string, quotes included, in plain ASCII.
std::string step_string(std::string_view text);

}  // namespace tolsmith
