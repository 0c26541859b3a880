#include "support/files.hpp"

#include <cstdlib>
#include <fstream>
#include <iostream>
#include <iterator>
#include <stdexcept>

#include "tolsmith/system/system.hpp"

namespace tolsmith::test {

Scratch::Scratch() : path_(os::make_unique_folder(std::filesystem::temp_directory_path() / "tolsmith-test-")) {}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::filesystem::path Scratch::write(const std::filesystem::path& name, std::string_view text) const {
  std::filesystem::path file = path_ / name;
  std::filesystem::create_directories(file.parent_path());
  std::ofstream(file, std::ios::binary) << text;
  return file;
}

std::string read_text(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  return {std::istreambuf_iterator<char>(file), {}};
}

std::filesystem::path shared(const std::filesystem::path& relative) {
  const char* folder = std::getenv("TOLSMITH_SHARED");
  return std::filesystem::path(folder != nullptr ? folder : "../shared") / relative;
}

static boost::test_tools::assertion_result shared_is_present(boost::unit_test::test_unit_id id) {
  const bool present = std::filesystem::exists(shared("models"));
  if (!present) {
    const auto& unit = boost::unit_test::framework::get(id, boost::unit_test::TUT_ANY);
    std::cout << "skipped " << unit.full_name() << ": the shared folder is absent\n";
  }
  return present;
}

boost::unit_test::precondition needs_shared() { return boost::unit_test::precondition(shared_is_present); }

}  // namespace tolsmith::test
