// Markup that is safe by construction: whatever is put into it is text, unless it is markup already.
//
//   Html cells = html("<td>{}</td>", part.name);
//   table += html("<tr>{}</tr>", cells);
//
// The report and a batch's index are built from these. It is not installed.
#pragma once

#include <fmt/format.h>

#include <string>
#include <string_view>
#include <type_traits>

namespace tolsmith::report {

struct Html {
  std::string markup;

  bool empty() const { return markup.empty(); }
  Html& operator+=(const Html& more) {
    markup += more.markup;
    return *this;
  }
  friend Html operator+(Html first, const Html& second) { return first += second; }
};

// Fit for an element's content or a quoted attribute. Control characters are made visible.
std::string escaped(std::string_view text);

template <class Value>
decltype(auto) as_markup(const Value& value) {
  if constexpr (std::is_same_v<Value, Html>) {
    return (value.markup);
  } else if constexpr (std::is_arithmetic_v<Value>) {
    return value;
  } else {
    return escaped(value);
  }
}

template <class... Values>
Html html(const char* pattern, const Values&... values) {
  return {fmt::format(fmt::runtime(pattern), as_markup(values)...)};
}

// Sentences, whose lines never break between a figure and its per cent sign.
Html prose(std::string_view text);

// A titled box with a caption, which may be empty.
Html card(std::string_view title, const Html& body, std::string_view caption = {});

// A bar of that fraction of its cell, and then its figure.
Html bar(double fraction, std::string_view colour, std::string_view text);

// A word that is coloured by `tone`: "pass", "fail" or "caution".
Html chip(std::string_view tone, std::string_view word);

// A verdict in a `tone`, over a `detail` that may be empty.
Html banner(std::string_view tone, std::string_view headline, std::string_view detail);

// A page as far as its heading. `scripted`: whether its own scripts may run.
Html page_start(std::string_view kind, const std::string& title, const Html& facts, bool scripted);
Html page_end(const Html& scripts = {});

}  // namespace tolsmith::report
