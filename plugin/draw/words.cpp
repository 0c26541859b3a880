#include "words.hpp"

#include <fmt/format.h>
#include <tcl.h>

#include <cctype>
#include <charconv>

namespace tolsmith::draw {

Words::Words(const std::string& form, const std::vector<std::string>& words) {
  bool flags_ended = false;
  for (auto word = words.begin(); word != words.end(); ++word) {
    const bool flag =
        word->size() > 1 && word->front() == '-' && std::isalpha(static_cast<unsigned char>((*word)[1])) != 0;
    if (!flags_ended && *word == "--") {
      flags_ended = true;
    } else if (flags_ended || !flag) {
      plain_.push_back(*word);
    } else if (form.find('[' + *word + ']') != std::string::npos) {
      flags_[*word] = "";
    } else if (form.find('[' + *word + ' ') == std::string::npos) {
      throw misuse(fmt::format("There is no flag {}. Put -- before a name that starts with a dash.", *word));
    } else if (word + 1 == words.end()) {
      throw misuse(fmt::format("{} needs a value.", *word));
    } else {
      flags_[*word] = *(word + 1);
      ++word;
    }
  }
}

std::optional<std::string> Words::text(const std::string& flag) const {
  return has(flag) ? std::optional(flags_.at(flag)) : std::nullopt;
}

std::optional<double> Words::number(const std::string& flag) const {
  return has(flag) ? std::optional(parse_number(flags_.at(flag), flag)) : std::nullopt;
}

const std::vector<std::string>& Words::plain(std::size_t least, std::size_t most) const {
  if (plain_.size() < least) throw misuse("A word is missing.");
  if (plain_.size() > most)
    throw misuse(fmt::format("\"{}\" is a word too many. Put a name that has spaces in braces.", plain_[most]));
  return plain_;
}

std::size_t numbered(const std::string& word, std::size_t count, const std::string& what) {
  std::size_t number = 0;
  const char* end = word.data() + word.size();
  if (std::from_chars(word.data(), end, number).ptr == end && number >= 1 && number <= count) return number - 1;
  throw misuse(fmt::format("There is no {} {}. {}", what, word,
                           count == 0 ? "There are none." : fmt::format("Give a number from 1 to {}.", count)));
}

std::string tcl_list(const std::vector<std::string>& words) {
  std::vector<const char*> pointers;
  pointers.reserve(words.size());
  for (const std::string& word : words) pointers.push_back(word.c_str());
  char* merged = Tcl_Merge(static_cast<int>(pointers.size()), pointers.data());
  std::string list = merged;
  Tcl_Free(merged);
  return list;
}

}  // namespace tolsmith::draw
