#include "step/records.hpp"

#include <algorithm>
#include <limits>

#include "step/lexer.hpp"
#include "tolsmith/core/parallel.hpp"

namespace tolsmith {
namespace {

using Kind = StepRecords::Kind;

// Open CASCADE numbers entities with an int.
bool fits(EntityId id) { return id <= static_cast<EntityId>(std::numeric_limits<int>::max()); }

class RecordReader {
 public:
  RecordReader(const std::string& text, StepRecords& out) : text_(text), out_(out) {}

  void read_header() {
    StepLexer lexer(text_, 0);
    for (StepToken first = lexer.next(); first.kind != StepToken::Kind::end && !first.is("ENDSEC") && !first.is("DATA");
         first = lexer.next()) {
      if (first.kind == StepToken::Kind::word && lexer.next().is('('))
        whole([&] { return read_record(lexer, first, 0); });
    }
  }

  void read_entity(std::size_t offset) {
    StepLexer lexer(text_, offset);
    const EntityId id = lexer.next().id();
    lexer.next();  // =
    sound_ = true;
    const bool read =
        fits(id) && whole([&] {
          StepToken type = lexer.next();
          if (!type.is('('))
            return type.kind == StepToken::Kind::word && lexer.next().is('(') && read_record(lexer, type, id);
          for (EntityId own = id; (type = lexer.next()).kind == StepToken::Kind::word; own = 0) {
            if (!lexer.next().is('(') || !read_record(lexer, type, own)) return false;
          }
          return type.is(')');
        });
    if (!read || !sound_) out_.malformed.push_back(id);
  }

 private:
  // What `read` has added is taken back if it fails.
  template <class Read>
  bool whole(const Read& read) {
    const std::size_t records = out_.records.size(), parameters = out_.parameters.size();
    if (read()) return true;
    out_.records.resize(records);
    out_.parameters.resize(parameters);
    open_.clear();
    return false;
  }

  std::uint32_t stored(std::string_view text, char mark = 0) {
    const std::size_t offset = out_.texts.size();
    if (mark != 0) out_.texts += mark;
    out_.texts += text;
    std::replace(out_.texts.end() - static_cast<std::ptrdiff_t>(text.size()), out_.texts.end(), '\0',
                 ' ');  // it would end the text
    if (mark != 0) out_.texts += mark;
    out_.texts += '\0';
    return static_cast<std::uint32_t>(offset);
  }

  bool read_record(StepLexer& lexer, const StepToken& type, EntityId id) {
    lists_ = 0;
    return read_list(lexer, {.entity = static_cast<std::uint32_t>(id), .type = stored(type.text)}, 0);
  }

  // From past its opening bracket.
  bool read_list(StepLexer& lexer, StepRecords::Record record, std::size_t depth) {
    if (depth > StepLimits::list_depth) return false;
    const std::size_t first = open_.size();
    bool filled = false;
    for (StepToken token = lexer.next(); !token.is(')');) {
      if (token.is(';') || token.kind == StepToken::Kind::end) return false;
      if (token.is(',') && !filled) open_.push_back({});
      if (!token.is(',') && filled) sound_ = sound_ && token.kind == StepToken::Kind::symbol;
      filled = !token.is(',');
      const StepToken next = token.is('(') ? token : lexer.next();
      if (token.is('(') || (token.kind == StepToken::Kind::word && next.is('('))) {
        const std::uint32_t number = ++lists_;
        if (!read_list(lexer, {.list = number, .type = token.is('(') ? 0 : stored(token.text)}, depth + 1))
          return false;
        open_.push_back({number, Kind::list});
        token = lexer.next();
        continue;
      }
      if (filled) open_.push_back(parameter_of(token));
      token = next;
    }
    record.count = static_cast<std::uint32_t>(open_.size() - first);
    out_.records.push_back(record);
    out_.parameters.insert(out_.parameters.end(), open_.begin() + static_cast<std::ptrdiff_t>(first), open_.end());
    open_.resize(first);
    return true;
  }

  StepRecords::Parameter parameter_of(const StepToken& token) {
    switch (token.kind) {
      case StepToken::Kind::reference:
        return {fits(token.id()) ? static_cast<std::uint32_t>(token.id()) : 0, Kind::reference};
      case StepToken::Kind::number:
        return {stored(token.text), std::ranges::any_of(token.text, [](char c) { return c == '.' || c > '9'; })
                                        ? Kind::real
                                        : Kind::integer};
      case StepToken::Kind::string:
        return {stored(token.text, text_[token.offset]), text_[token.offset] == '"' ? Kind::binary : Kind::string};
      case StepToken::Kind::enumeration:
        return {stored(token.text, '.'), Kind::enumeration};
      default:
        return {stored(token.text), token.is('$') ? Kind::unset : Kind::other};
    }
  }

  const std::string& text_;
  StepRecords& out_;
  std::vector<StepRecords::Parameter> open_;  // of the lists that are not closed yet
  std::uint32_t lists_ = 0;
  bool sound_ = true;
};

}  // namespace

std::vector<StepRecords> records_of(const StepFile& file) {
  constexpr std::size_t run = 2000;
  const std::vector<std::size_t> offsets = file.entity_offsets();
  std::vector<StepRecords> all(1 + (offsets.size() + run - 1) / run);
  in_parallel(all.size(), [&](std::size_t i) {
    RecordReader reader(file.text(), all[i]);
    if (i == 0) return reader.read_header();
    for (std::size_t k = (i - 1) * run; k < std::min(i * run, offsets.size()); ++k) reader.read_entity(offsets[k]);
    all[i].texts.shrink_to_fit();
    all[i].parameters.shrink_to_fit();
    all[i].records.shrink_to_fit();
  });
  return all;
}

}  // namespace tolsmith
