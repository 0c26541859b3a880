#include "tolsmith/study/input.hpp"

#include "studies.hpp"
#include "support/files.hpp"
#include "tolsmith/study/cost_file.hpp"
#include "tolsmith/study/tables.hpp"

namespace tolsmith::test {
namespace {

const std::string plain_table =
    "name,nominal,sensitivity,area,feature,tolerance\nGehäuse,1254.5,1,42,plane,\nbush,22.5,-0.5,8.4,hole,0.02\n";

Study table_study(std::string_view bytes, const TableOptions& options = {}) {
  const Scratch folder;
  return read_table(folder.write("t.csv", bytes), {.tolerance = 0.1}, options);
}

std::string swapped(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

// Latin-1 is the first 256 code points.
std::string latin1(const std::string& text) { return swapped(swapped(text, "ä", "\xE4"), "±", "\xB1"); }

std::string widened(const std::string& text, std::size_t bytes, bool big_endian) {
  std::string wide;
  for (const char c : latin1(text))
    wide.append(big_endian ? bytes - 1 : 0, '\0').append(1, c).append(big_endian ? 0 : bytes - 1, '\0');
  return wide;
}

std::vector<std::string> saved_forms(const std::string& text) {
  return {"\xEF\xBB\xBF" + text,
          "\xFF\xFE" + widened(text, 2, false),
          "\xFE\xFF" + widened(text, 2, true),
          widened(text, 2, false),
          std::string("\xFF\xFE\0\0", 4) + widened(text, 4, false),
          latin1(text),
          swapped(text, "\n", "\r\n"),
          swapped(text, "\n", "\r"),
          swapped(text, "\n", " \n\n"),
          text.substr(0, text.size() - 1)};
}

}  // namespace

BOOST_AUTO_TEST_SUITE(input)

BOOST_AUTO_TEST_CASE(a_table_reads_the_same_however_it_was_saved) {
  const Study plain = table_study(plain_table);
  BOOST_TEST(plain.dimensions[0].name == "Gehäuse");
  BOOST_TEST(*plain.dimensions[0].nominal == 1254.5);
  BOOST_TEST(plain.requirements[0].sensitivities.at("bush") == -0.5);
  BOOST_TEST(plain.dimensions[1].settings.tolerance->deviations.lower == -0.02);

  const std::string german = swapped(swapped(plain_table, ",", ";"), ".", ",");
  std::vector<std::string> forms = saved_forms(plain_table);
  forms.insert(
      forms.end(),
      {german, swapped(german, "1254", "1.254"), swapped(german, "1254", "1\u202F254"), "sep=;\n" + german,
       swapped(plain_table, "22.5", "２２．５"), swapped(plain_table, "tolerance\n", "tolerance\n,mm,-,[cm²]\n"),
       swapped(plain_table, ",", ";"), swapped(plain_table, ",", "\t"), swapped(plain_table, ",", " , "),
       swapped(plain_table, "1254.5", "\"1,254.5\""), swapped(plain_table, "22.5", "\"22,5\""),
       swapped(plain_table, "0.02", "±0.02"), swapped(plain_table, "0.02", "+/- .02"),
       swapped(plain_table, "0.02", "+0.02/−0.02"), swapped(plain_table, "0.02", "2E-2"),
       swapped(swapped(plain_table, "name,nominal", "NAME,Nominal (mm)"), "hole", "Hole"),
       "Tolerance stack,,\nname,rev. B\n,,,\n" + swapped(plain_table, "\n", ",,\n,,,\n"),
       swapped(swapped(plain_table, "tolerance", "tolerance,comment"), "0.02", "0.02,\"a, \"\"b\"\"\nc\"")});
  for (const std::string& form : forms) BOOST_TEST(to_toml(table_study(form)) == to_toml(plain), form);
}

BOOST_AUTO_TEST_CASE(a_study_reads_the_same_however_it_was_saved_or_typed) {
  const std::string text =
      "standard_grades = true\n" + dimension("ä", "54.5") + requirement("ä", "tolerance = 0.1\nstack = \"worst-case\"");
  const Scratch folder;
  std::vector<std::string> forms = saved_forms(text);
  forms.insert(forms.end(), {swapped(text, "0.1", "±0.1  # as drawn"), swapped(text, "0.1", "\"± 0,1\""),
                             swapped(text, "54.5", "54,5"), swapped(text, "0.1", ".1"),
                             latin1(swapped(text, "0.1", "±0.1")), swapped(text, "true", "TRUE"),
                             swapped(swapped(text, "[[dimension]]", "[[Dimension]]"), "nominal", "NOMINAL"),
                             swapped(text, "worst-case", "Worst Case"), swapped(text, "\"plane\"", "“Plane”"),
                             swapped(text, " = ", "\u00A0=\u00A0"), swapped(text, "[[requirement]]", "[requirement]")});
  for (const std::string& form : forms) {
    BOOST_TEST(to_toml(read_study(folder.write("s.toml", form))) == to_toml(parse_study(text, "s.toml")), form);
  }
  const Study windows = parse_study(R"(model = "parts\new.step")", folder.path() / "s.toml");
  BOOST_TEST(windows.locate(windows.model) == folder.path() / "parts/new.step");
}

BOOST_AUTO_TEST_CASE(a_formula_may_come_from_a_word_processor) {
  const Result result =
      allocated(dimension("a", "10") + dimension("b", "3") + requirement("2 × A\u00A0– b²", "tolerance = 0.1"));
  BOOST_TEST(result.requirements[0].nominal == 11);
}

BOOST_AUTO_TEST_CASE(a_comparison_in_a_formula_of_many_lines_is_no_key) {
  const Result result =
      allocated(dimension("a", "10") + requirement("\"\"\na >= 1 / 2\n? a : 0\n\"\"", "tolerance = 0.1"));
  BOOST_TEST(result.requirements[0].nominal == 10);
}

BOOST_AUTO_TEST_CASE(a_code_page_is_never_guessed_in_silence) {
  const std::string russian = swapped(plain_table, "Gehäuse", "\xC2\xE0\xEB");
  BOOST_TEST(mentions(warned(table_study(russian).warnings, "assumed-encoding"), "t.csv:2"));
  const Study told = table_study(russian, {.encoding = "windows-1251"});
  BOOST_TEST(told.dimensions[0].name == "Вал");
  BOOST_TEST(told.warnings.empty());
}

BOOST_AUTO_TEST_CASE(an_ambiguous_or_broken_table_is_refused_with_the_reason) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"name;nominal;sensitivity;area;feature\na;1.250;1;4;plane\n",
       ":2: nominal is \"1.250\", which may mean 1.25 or 1250"},
      {swapped(plain_table, "22.5", "\"22,500\""), ":3: nominal is \"22,500\", which may mean"},
      {swapped(plain_table, "22.5", "22,5"), ":3: this row has 7 cells"},
      {swapped(plain_table, "22.5", "NaN"), ":3: nominal is \"NaN\""},
      {swapped(plain_table, "8.4", "0"), ":3: area is 0"},
      {swapped(plain_table, "-0.5", ""), ":3: this row has no sensitivity"},
      {swapped(plain_table, "0.02", "+0.02"), ":3: tolerance is \"+0.02\", which is not a tolerance"},
      {swapped(plain_table, "0.02", "22.4/22.6"), ":3: tolerance is \"22.4/22.6\""},
      {swapped(plain_table, "bush", "\"bush"), ":3: a quote is opened"},
      {swapped(plain_table, "tolerance", "tolerence"), ":1: the column \"tolerence\" is not understood"},
      {plain_table + "Total,1277,0.5,50.4,plane\n", ":4: \"Total\" looks like the result"},
      {"", ": no header was found"},
      {"PK\x03\x04", ": this is not a whole .xlsx"}};
  for (const auto& entry : cases)
    BOOST_TEST(mentions(refusal([&] { table_study(entry.first); }), "t.csv" + entry.second));
  BOOST_TEST(mentions(refusal([] { allocated(table_study(swapped(plain_table, "0.02", "h7"))); }),
                      ":3: h7 is a class for a shaft"));
}

BOOST_AUTO_TEST_CASE(deviations_may_come_in_either_order_and_with_one_sign) {
  for (const char* text : {"+0.3/+0.1", "+0.1 +0.3", "+0,3 / +0,1"}) {
    BOOST_TEST(parse_tolerance(text, "").deviations.lower == 0.1);
    BOOST_TEST(parse_tolerance(text, "").deviations.upper == 0.3);
  }
  BOOST_TEST(parse_tolerance("0 -1e-2", "").deviations.lower == -0.01);
}

// minutes = 0.01·area·(X^(1/3) / T)^0.5, and twice that for a hole.
BOOST_AUTO_TEST_CASE(a_calibration_is_a_cost_model_file, *boost::unit_test::tolerance(1e-6)) {
  const Scratch folder;
  const Calibration fit =
      calibrate_table(folder.write("costs.csv",
                                   "nominal,tolerance,area,feature,minutes\n64,±0.04,10,shaft,1\n64,0.01,10,shaft,2\n1,"
                                   "0.25,50,hole,2\n64,+0.02/0,5,hole,2\n"));
  const CostModel model = read_cost_model(folder.write("shop.toml", to_toml(fit)));
  BOOST_TEST(model.k == 0.5);
  BOOST_TEST(model.beta == 0.01);
  BOOST_TEST(model.factor(FeatureClass::hole) == 2.0);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace tolsmith::test
