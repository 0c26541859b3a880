#include "tolsmith/geometry/step_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "step/lexer.hpp"
#include "step/strings.hpp"
#include "tolsmith/core/error.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith {

// One pass over the text, which finds each statement and checks that the file is whole.
class StepFile::Indexer {
 public:
  explicit Indexer(StepFile& file) : file_(file), lexer_(file.text_, 0) {}

  void run() {
    if (!lexer_.next().is("ISO-10303-21") || !lexer_.next().is(';')) {
      throw Error(Fault::input, "bad-step",
                  fmt::format("{}. Export the model as STEP (AP203, AP214 or AP242).",
                              file_.text_.empty() ? "the file is empty"
                                                  : "this is not a STEP file, which starts with ISO-10303-21"))
          .at(file_.path_.string());
    }
    bool in_data = false;
    for (StepToken first = lexer_.next(); !first.is("END-ISO-10303-21"); first = lexer_.next()) {
      if (first.kind == StepToken::Kind::reference && in_data) {
        add_entity(first);
        continue;
      }
      const Extent extent{first.offset, first.is(';') ? lexer_.offset() : finish_statement(0, false)};
      if (first.is("FILE_SCHEMA")) file_.schema_ = extent;
      if (first.is("ENDSEC") && in_data) file_.data_end_ = first.offset;
      if (first.is("DATA") || first.is("ENDSEC")) in_data = first.is("DATA");
    }
    if (in_data || file_.data_end_ == 0) fail(lexer_.offset(), "it has no whole DATA section");
    sort_entities();
    find_missing();
  }

 private:
  [[noreturn]] void fail(std::size_t offset, std::string_view what) const {
    throw Error(Fault::input, "bad-step", fmt::format("{}. Export or copy the file again.", what))
        .at(file_.path_.string(), file_.line_of(offset));
  }

  [[noreturn]] void fail_at_apostrophe(std::size_t offset) const {
    throw Error(Fault::input, "bad-step",
                "a string has an apostrophe that is not doubled, so its end cannot be told. Write "
                "that apostrophe twice, or take it out of the name and export the model again.")
        .at(file_.path_.string(), file_.line_of(offset));
  }

  void add_type(std::string_view type, EntityId id) {
    auto found = file_.by_type_.find(type);
    if (found == file_.by_type_.end()) found = file_.by_type_.try_emplace(std::string(type)).first;
    found->second.push_back(id);
  }

  void add_entity(const StepToken& first) {
    const EntityId id = first.id();
    const StepToken equals = lexer_.next();
    if (equals.kind != StepToken::Kind::end && (id == 0 || !equals.is('='))) {
      fail(first.offset, "an entity does not start with \"#number =\"");
    }
    file_.entries_.push_back({id, {first.offset, finish_statement(id, true)}});
  }

  // Reads up to the semicolon, noting an entity's types and references.
  std::size_t finish_statement(EntityId id, bool is_entity) {
    std::size_t depth = 0, type_depth = 0;
    bool opening = true, after_word = false;
    for (StepToken token = lexer_.next(); !token.is(';'); token = lexer_.next(), opening = false) {
      if (const auto unclear = lexer_.unclear_string()) fail_at_apostrophe(*unclear);
      // The rest of a string that an apostrophe before a comma or bracket has cut short.
      if (after_word && token.kind == StepToken::Kind::string) fail_at_apostrophe(token.offset);
      after_word = token.kind == StepToken::Kind::word || token.kind == StepToken::Kind::number || token.is(')');
      if (token.kind == StepToken::Kind::end)
        fail(token.offset, "the file is truncated: it ends before END-ISO-10303-21");
      if (!is_entity) continue;
      if (token.is('(')) {
        if (opening) type_depth = 1;  // a complex entity
        if (++depth > StepLimits::list_depth) {
          fail(token.offset, fmt::format("brackets nest deeper than the limit of {}", StepLimits::list_depth));
        }
      } else if (token.is(')') && depth > 0) {
        --depth;
      } else if (token.kind == StepToken::Kind::word && depth == type_depth) {
        add_type(token.text, id);
      } else if (token.kind == StepToken::Kind::reference) {
        referenced_.push_back(token.id());
      }
    }
    return lexer_.offset();
  }

  void sort_entities() {
    std::vector<Entry>& entries = file_.entries_;
    std::ranges::stable_sort(entries, [](const Entry& a, const Entry& b) { return a.id < b.id; });
    const auto twice = std::ranges::adjacent_find(entries, [](const Entry& a, const Entry& b) { return a.id == b.id; });
    if (twice != entries.end()) fail(twice[1].extent.begin, fmt::format("entity #{} is defined twice", twice->id));
    if (!entries.empty()) file_.highest_id_ = entries.back().id;
  }

  void find_missing() {
    std::vector<EntityId>& missing = file_.missing_;
    std::ranges::copy_if(referenced_, std::back_inserter(missing), [&](EntityId id) { return !file_.has(id); });
    std::ranges::sort(missing);
    missing.erase(std::unique(missing.begin(), missing.end()), missing.end());
    if (!missing.empty()) file_.highest_id_ = std::max(file_.highest_id_, missing.back());
  }

  StepFile& file_;
  StepLexer lexer_;
  std::vector<EntityId> referenced_;
};

StepFile::StepFile(std::filesystem::path path, std::string text) : path_(std::move(path)), text_(std::move(text)) {
  if (text_.starts_with("\xEF\xBB\xBF")) text_.erase(0, 3);
  Indexer(*this).run();
  std::vector<std::string> names;
  for (const char* type : {"PRODUCT", "MANIFOLD_SOLID_BREP", "NEXT_ASSEMBLY_USAGE_OCCURRENCE"}) {
    for (const EntityId id : of_type(type)) {
      for (StepValue& item : entity(id).items) names.push_back(std::move(item.text));
    }
  }
  code_page_ = guess_code_page(names);
}

const std::vector<EntityId>& StepFile::of_type(std::string_view type) const {
  static const std::vector<EntityId> none;
  const auto found = by_type_.find(type);
  return found == by_type_.end() ? none : found->second;
}

std::vector<std::string> StepFile::types() const {
  return mapped(by_type_, [](const auto& entry) { return entry.first; });
}

const StepFile::Entry* StepFile::find(EntityId id) const {
  if (entries_.empty() || id < entries_.front().id) return nullptr;
  const EntityId guess = id - entries_.front().id;  // most files number their entities without gaps
  if (guess < entries_.size() && entries_[guess].id == id) return &entries_[guess];
  const auto found = std::ranges::partition_point(entries_, [&](const Entry& entry) { return entry.id < id; });
  return found != entries_.end() && found->id == id ? &*found : nullptr;
}

StepValue StepFile::entity(EntityId id) const {
  const Entry* entry = find(id);
  return entry == nullptr ? StepValue{} : parse_step_entity(text_, entry->extent.begin);
}

StepFile::Extent StepFile::extent(EntityId id) const {
  const Entry* entry = find(id);
  return entry == nullptr ? Extent{} : entry->extent;
}

std::vector<std::size_t> StepFile::entity_offsets() const {
  std::vector<std::size_t> offsets = mapped(entries_, [](const Entry& entry) { return entry.extent.begin; });
  if (!std::ranges::is_sorted(offsets)) std::ranges::sort(offsets);
  return offsets;
}

std::size_t StepFile::line_of(std::size_t offset) const {
  return 1 + std::count(text_.begin(), text_.begin() + std::min(offset, text_.size()), '\n');
}

std::string StepFile::decode(const StepValue& value) const {
  if (value.kind != StepValue::Kind::string) return {};
  std::string text = decode_step_string(value.text, code_page_);
  std::replace_if(
      text.begin(), text.end(), [](char c) { return static_cast<unsigned char>(c) < ' ' || c == 0x7f; }, ' ');
  return text;
}

}  // namespace tolsmith
