// A STEP model, read once and kept: its assembly as plain values, and the files that it came from.
//
//   const Model model = read_model("gearbox.step");
//   for (const Part& part : model.assembly().parts) ...
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <vector>

#include "tolsmith/core/error.hpp"
#include "tolsmith/geometry/assembly.hpp"

namespace tolsmith {

class KnownContacts;  // private to this library
class Shapes;         // the exact solids; shapes.hpp
class StepFile;       // a file's text and entities; step_file.hpp

// Immutable, and cheap to copy.
class Model {
 public:
  Model(Assembly assembly, std::vector<std::shared_ptr<const StepFile>> files, std::shared_ptr<const Shapes> shapes,
        std::vector<Warning> warnings);

  const Assembly& assembly() const { return *assembly_; }
  // The file that was opened, then those that it refers to.
  const std::vector<std::shared_ptr<const StepFile>>& files() const { return files_; }
  // Their paths, in the same order. Outputs must never overwrite these.
  std::vector<std::filesystem::path> paths() const;
  const Shapes& shapes() const { return *shapes_; }
  // What was left out or doubtful in reading.
  const std::vector<Warning>& warnings() const { return warnings_; }
  // Its contacts are found once for each contact tolerance, and its copies share them.
  KnownContacts& known_contacts() const { return *known_contacts_; }

 private:
  std::shared_ptr<const Assembly> assembly_;
  std::vector<std::shared_ptr<const StepFile>> files_;
  std::shared_ptr<const Shapes> shapes_;
  std::vector<Warning> warnings_;
  std::shared_ptr<KnownContacts> known_contacts_;
};

enum class Healing {
  when_needed,  // a solid is healed once it is shown, or if its faces cannot be told without
  at_once,      // every solid, by Open CASCADE's reader, which takes several times as long
};

struct ReadOptions {
  Healing healing = Healing::when_needed;
  std::function<void(double)> progress;  // is told, on the caller's thread, how much of the first file is read
};

// Reads AP203, AP214 or AP242, following external references. Throws Error "bad-step" or "no-solids".
// Calls are serialised, because Open CASCADE's reader is not thread-safe.
Model read_model(const std::filesystem::path& path);
Model read_model(const std::filesystem::path& path, const ReadOptions& options);

}  // namespace tolsmith
