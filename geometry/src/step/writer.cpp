#include "step/writer.hpp"

#include <fmt/format.h>

#include <map>

namespace tolsmith {
namespace {

struct Edit {
  std::size_t end;
  std::string text;
};

// By the offset where each starts.
std::map<std::size_t, Edit> edits_that_declare_ap242(const StepFile& file) {
  const StepFile::Extent schema = file.schema();
  if (file.text().substr(schema.begin, schema.end - schema.begin).find("AP242") != std::string::npos) return {};
  std::map<std::size_t, Edit> edits;
  if (schema.end > 0) {
    edits[schema.begin] = {schema.end,
                           "FILE_SCHEMA(('AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 1 1 4 }'));"};
  }
  const auto rewrite = [&](EntityId id, const std::string& body) {
    edits[file.extent(id).begin] = {file.extent(id).end, fmt::format("#{}={};", id, body)};
  };
  for (const EntityId id : file.of_type("APPLICATION_CONTEXT")) {
    rewrite(id, "APPLICATION_CONTEXT('managed model based 3d engineering')");
  }
  for (const EntityId id : file.of_type("APPLICATION_PROTOCOL_DEFINITION")) {
    rewrite(id, fmt::format("APPLICATION_PROTOCOL_DEFINITION('international standard',"
                            "'ap242_managed_model_based_3d_engineering',2014,#{})",
                            file.entity(id)[3].id));
  }
  return edits;
}

}  // namespace

std::string step_real(double value) {
  std::string text = fmt::format("{:.12G}", std::abs(value) < 1e-13 ? 0 : value);
  if (text.find('.') == std::string::npos) text.insert(std::min(text.find('E'), text.size()), ".");
  return text;
}

std::string step_triple(const Vec3& value) {
  return fmt::format("({},{},{})", step_real(value.x), step_real(value.y), step_real(value.z));
}

std::string step_list(const std::vector<EntityId>& ids) {
  std::string text;
  for (const EntityId id : ids) text += fmt::format("{}#{}", text.empty() ? "" : ",", id);
  return "(" + text + ")";
}

EntityId StepAppender::add(const std::string& body) {
  added_ += fmt::format("#{}={};\n", next_, body);
  return next_++;
}

std::string StepAppender::text() const {
  const std::string& original = file_.text();
  if (added_.empty()) return original;
  const bool crlf = original.substr(0, original.find('\n')).ends_with('\r');
  std::string lines;
  for (const char c : added_) lines += c == '\n' && crlf ? "\r\n" : std::string(1, c);
  std::map<std::size_t, Edit> edits = edits_that_declare_ap242(file_);
  edits[file_.data_end()] = {file_.data_end(), std::move(lines)};

  std::string text;
  std::size_t copied = 0;
  for (const auto& [begin, edit] : edits) {
    text.append(original, copied, begin - copied).append(edit.text);
    copied = edit.end;
  }
  return text.append(original, copied);
}

}  // namespace tolsmith
