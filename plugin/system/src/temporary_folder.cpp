#include "tolsmith/system/system.hpp"

namespace tolsmith::os {

TemporaryFolder::TemporaryFolder() : path_(make_unique_folder(std::filesystem::temp_directory_path() / "tolsmith-")) {}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace tolsmith::os
