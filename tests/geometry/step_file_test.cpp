// Expected strings follow ISO 10303-21's encodings, and the code pages' published tables.
#include "tolsmith/geometry/step_file.hpp"

#include <zlib.h>

#include <numbers>

#include "geometry/step_text.hpp"

namespace tolsmith::test {
namespace {

std::string step_with(const std::string& data) {
  return "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n" + data +
         "\nENDSEC;\nEND-ISO-10303-21;\n";
}

std::string name_read_from(const std::string& raw) {
  const StepFile file("a.step", step_with("#1=PRODUCT('','" + raw + "','',());"));
  return file.decode(file.entity(1)[1]);
}

Error refusal_of(const std::string& text) {
  const Scratch scratch;
  return error_of([&] { read_model(scratch.write("a.step", text)); });
}

std::string use_of(int id, int parent, int child) {
  return "#" + std::to_string(id) + "=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#" + std::to_string(parent) + ",#" +
         std::to_string(child) + ",$);\n";
}

// With a line break after every `width` characters, and no others.
std::string wrapped(std::string text, std::size_t width, const std::string& line_break) {
  std::erase(text, '\n');
  std::string lines;
  for (std::size_t at = 0; at < text.size(); at += width) lines.append(text, at, width).append(line_break);
  return lines;
}

std::string deflated(std::string text, int window_bits, int flush = Z_FINISH) {
  z_stream stream{};
  deflateInit2(&stream, 6, Z_DEFLATED, window_bits, 8, Z_DEFAULT_STRATEGY);
  std::string packed(text.size() + 100, '\0');
  stream.next_in = reinterpret_cast<Bytef*>(text.data());
  stream.avail_in = text.size();
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = packed.size();
  deflate(&stream, flush);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(step_file)

BOOST_AUTO_TEST_CASE(entities_are_found_past_comments_strings_and_line_breaks) {
  const StepFile file(
      "a.step", step_with("/* #9=A(); */ #7 = (A(1.5E1) B('x;#8=''', /* ' */ (#3, -2.), .T.));\r\n#3=C(M(+4.));"));
  BOOST_TEST(!file.has(9));
  BOOST_TEST(!file.has(8));
  BOOST_TEST(file.of_type("B") == std::vector<EntityId>{7});
  BOOST_TEST(file.of_type("M").empty());
  const StepValue entity = file.entity(7);
  BOOST_TEST(entity.as("A")[0].number == 15);
  BOOST_TEST(file.decode(entity.as("B")[0]) == "x;#8='");
  BOOST_TEST(entity.as("B")[2].text == "T");
  BOOST_TEST(file.entity(entity.as("B")[1][0])[0][0].number == 4);
  BOOST_TEST(!entity.as("C")[5][0]);
}

BOOST_AUTO_TEST_CASE(names_are_decoded_from_escapes_and_from_raw_bytes) {
  BOOST_TEST(name_read_from(R"(\X2\8F74627F\X0\ 6204)") == "轴承 6204");
  BOOST_TEST(name_read_from(R"(\X4\0001F529\X0\)") == "🔩");
  BOOST_TEST(name_read_from(R"(Geh\X\E4use \S\X \\)") == "Gehäuse Ø \\");
  BOOST_TEST(name_read_from(R"(\PE\\S\2)") == "В");
  BOOST_TEST(name_read_from("Gehäuse") == "Gehäuse");
  BOOST_TEST(name_read_from("Geh\xE4use") == "Gehäuse");
  BOOST_TEST(name_read_from("Gr\xF6\xDF"
                            "e") == "Größe");
  BOOST_TEST(name_read_from("\xD6\xE1\xB3\xD0") == "轴承");
  BOOST_TEST(name_read_from("\xB3\xDD\xC2\xD6-1") == "齿轮-1");
  BOOST_TEST(name_read_from("\xCA\xEE\xF0\xEF\xF3\xF1") == "Корпус");
  BOOST_TEST(name_read_from("\xC2\xC0\xCB 2") == "ВАЛ 2");
  BOOST_TEST(name_read_from("Co\nver\\X\\1B") == "Cover ");
}

BOOST_AUTO_TEST_CASE(any_text_survives_as_a_step_string) {
  for (const std::string text : {"a','b');#1=X(", "/* ü */", R"(\X2\0041\X0\)", "轴🔩"}) {
    const std::string written = step_string(text);
    BOOST_TEST(written.find_first_of("';*", 1) == written.size() - 1);
    BOOST_TEST(name_read_from(written.substr(1, written.size() - 2)) == text);
  }
}

BOOST_AUTO_TEST_CASE(a_file_cut_anywhere_is_refused) {
  const std::string whole = step_with("#1=A('text',(1.,2.)); /* note */ #2=B(#1);");
  for (std::size_t length = 0; length + 2 < whole.size(); ++length) {
    BOOST_TEST(error_of([&] { StepFile("a.step", whole.substr(0, length)); }).code() == "bad-step",
               "cut at " << length);
  }
}

BOOST_AUTO_TEST_CASE(bad_files_are_named_with_their_cause) {
  BOOST_TEST(has(error_of([] { read_model("no/such.step"); }).what(), "no/such.step: the model cannot be read"));
  BOOST_TEST(has(refusal_of("").what(), "empty"));
  BOOST_TEST(has(refusal_of("solid cube\nfacet normal").what(), "not a STEP file"));
  BOOST_TEST(has(refusal_of(step_with("#1=A();\n#1=B();")).what(), "a.step:7: entity #1 is defined twice"));
  BOOST_TEST(has(refusal_of(step_with("#1=A" + std::string(100, '(') + ";")).what(), "nest deeper"));
  BOOST_TEST(has(refusal_of(step_with("#1=MANIFOLD_SOLID_BREP('',#2);")).what(), "#2, which is not in the file"));
  BOOST_TEST(refusal_of(step_with("#1=CARTESIAN_POINT('',(0.,0.,0.));")).code() == "no-solids");
}

BOOST_AUTO_TEST_CASE(an_assembly_that_contains_itself_or_explodes_is_refused) {
  BOOST_TEST(has(refusal_of(step_with(use_of(10, 1, 2) + use_of(11, 2, 1))).what(), "contains itself"));
  std::string doubling, deep;
  for (int level = 1; level <= 30; ++level)
    doubling += use_of(100 + level, level, level + 1) + use_of(200 + level, level, level + 1);
  for (int level = 1; level <= 5000; ++level) deep += use_of(10000 + level, level, level + 1);
  BOOST_TEST(has(refusal_of(step_with(doubling)).what(), "past the limits"));
  BOOST_TEST(has(refusal_of(step_with(deep)).what(), "past the limits"));
}

// Open CASCADE's transfer crashes on many of these.
BOOST_AUTO_TEST_CASE(geometry_with_a_reference_lost_or_of_the_wrong_kind_is_refused_at_its_line) {
  const Scratch scratch;
  write_step(bars({10, 20}), scratch.path() / "plain.step");
  const StepFile file("plain.step", read_text(scratch.path() / "plain.step"));
  for (const char* type :
       {"LINE", "VECTOR", "VERTEX_POINT", "SURFACE_CURVE", "EDGE_LOOP", "FACE_BOUND", "ADVANCED_FACE", "CLOSED_SHELL",
        "ITEM_DEFINED_TRANSFORMATION", "SHAPE_DEFINITION_REPRESENTATION"}) {
    const EntityId id = file.of_type(type).at(0);
    const std::size_t start = file.text().find('#', file.extent(id).begin + 1);
    for (const char* wrong : {"$", "'x'", "#1"}) {
      std::string text = file.text();
      text.replace(start, text.find_first_of(",)", start) - start, wrong);
      const std::string expected =
          ":" + std::to_string(file.line_of(file.extent(id).begin)) + ": entity #" + std::to_string(id);
      BOOST_TEST(has(refusal_of(text).what(), expected), type << " with " << wrong);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_vertex_that_has_lost_a_coordinate_is_refused) {
  const StepFile file("bars.step", text_of(bars()));
  const EntityId vertex = file.of_type("VERTEX_POINT").at(0);
  const std::string text = rewritten(file, file.entity(vertex)[1].id, "CARTESIAN_POINT('',(0.,0.))");
  BOOST_TEST(has(refusal_of(text).what(), "entity " + ref(vertex) + " of the geometry is damaged"));
}

// A rod of ⌀20 × 30 has 2·π·10² + π·20·30 of surface.
BOOST_AUTO_TEST_CASE(damage_that_the_solids_can_do_without_costs_nothing) {
  const StepFile file("rod.step", text_of(Design{"Rod"}.add("Rod", rod({}, z_axis, 20, 30))));
  std::vector<std::string> texts{replaced(file.text(), "CARTESIAN_POINT(''", std::string("CARTESIAN_POINT('\0'", 19))};
  for (const EntityId id : file.of_type("DEFINITIONAL_REPRESENTATION")) {
    const EntityId curve = file.entity(id)[1][0].id;
    texts.push_back(rewritten(file, id, "DEFINITIONAL_REPRESENTATION('',($),$)"));
    texts.push_back(rewritten(file, curve, "LINE('',$,#1)"));
    texts.push_back(rewritten(file, curve, "CARTESIAN_POINT('',(0.,0.))"));
  }
  BOOST_TEST_REQUIRE(texts.size() > 2U);
  for (const std::string& text : texts) {
    const Model model = model_from(text);
    double area = 0;
    for (const Face& face : model.assembly().parts.at(0).faces) area += face.area;
    BOOST_TEST(area == 800 * std::numbers::pi, boost::test_tools::tolerance(1e-6));
  }
}

BOOST_AUTO_TEST_CASE(a_model_reads_the_same_however_it_was_saved) {
  const Scratch scratch;
  write_step(bars(), scratch.path() / "plain.step");
  const std::string text = read_text(scratch.path() / "plain.step");
  std::string crlf;
  for (const char c : text) crlf += c == '\n' ? "\r\n" : std::string(1, c);
  const std::string zip_header =
      std::string("PK\3\4\24\0\0\0\10", 9) + std::string(17, '\0') + std::string("\1\0\0\0m", 5);
  for (const auto& [name, bytes] :
       std::vector<std::pair<std::string, std::string>>{{"my models/größe 轴.STP", crlf},
                                                        {"mark.stp", "\xEF\xBB\xBF" + text},
                                                        {"gzip.stpZ", deflated(text, 16 + MAX_WBITS)},
                                                        {"zip.stpZ", zip_header + deflated(text, -MAX_WBITS)}}) {
    BOOST_TEST_CONTEXT(name) {
      Measured(read_model(scratch.write(name, bytes)), distance_between(at({0, 30, 15}), at({170, 30, 15})))
          .check(170, {{100, 1}, {50, 1}, {20, 1}});
    }
  }
  BOOST_TEST(has(refusal_of(deflated(text, 16 + MAX_WBITS).substr(0, 500)).what(), "truncated or damaged"));
}

BOOST_AUTO_TEST_CASE(an_archive_past_the_limit_is_refused_whatever_it_declares) {
  // A stream that is flushed whole and not ended may be repeated. This one unpacks to 2,100 MiB.
  const std::string mebibyte = deflated(std::string(std::size_t{1} << 20, ' '), -MAX_WBITS, Z_FULL_FLUSH);
  std::string stream;
  for (int i = 0; i < 2100; ++i) stream += mebibyte;
  const auto zipped = [](const std::string& size, const std::string& packed) {
    return std::string("PK\3\4\24\0\0\0\10", 9) + std::string(13, '\0') + size + std::string("\1\0\0\0m", 5) + packed;
  };
  const std::string honest("\0\0\x40\x83", 4), small("\1\0\0\0", 4);
  BOOST_TEST(has(refusal_of(zipped(small, stream)).what(), "larger than the limit of 2 GiB"));
  BOOST_TEST(has(refusal_of(zipped(honest, stream.substr(0, stream.size() / 20))).what(), "truncated"));
  stream.replace(stream.size() / 20, 100, 100, '\xFF');  // which is not reached if the declared size is believed
  BOOST_TEST(has(refusal_of(zipped(honest, stream)).what(), "larger than the limit of 2 GiB"));
}

BOOST_AUTO_TEST_CASE(an_archive_that_is_measured_before_it_is_held_is_read_whole) {
  const std::string text = step_with(std::string(std::size_t{40} << 20, ' ') + "#1=A();");
  BOOST_TEST(
      (read_step_file(Scratch().write("large.stpZ", deflated(text, 16 + MAX_WBITS) + "\xFF\xFF\xFF\xFF"))->text() ==
       text));
}

BOOST_AUTO_TEST_CASE(a_line_may_break_between_any_two_characters) {
  const std::string data = R"(/* c */ #12=(AB(-1.25E-2,.TRUE.,#345,'it''s \X2\8F74\X0\ \S\' ü')CD());#345=E();)";
  const StepFile file("a.step", wrapped(step_with(data), 1, "\r\n"));
  const StepValue entity = file.entity(file.of_type("AB").at(0));
  BOOST_TEST(entity.as("AB")[0].number == -0.0125);
  BOOST_TEST(entity.as("AB")[1].text == "TRUE");
  BOOST_TEST(entity.as("AB")[2].id == 345U);
  BOOST_TEST(file.decode(entity.as("AB")[3]) == "it's 轴 § ü");
  BOOST_TEST(StepFile("a.step", wrapped(step_with("#1=PRODUCT('','Gehäuse');"), 1, "\n")).code_page().empty());
}

BOOST_AUTO_TEST_CASE(geometry_reads_the_same_in_every_spelling) {
  const std::string text = text_of(bars());
  const std::size_t middle = StepFile("a.step", text).extent(100).begin;
  const std::string sections = "ENDSEC;\nDATA('rest',('AUTOMOTIVE_DESIGN'));\n";
  for (const std::string& spelling :
       {wrapped(text, 1, "\n"), wrapped(text, 7, "\r\n"), wrapped(text, 72, "\n"),
        replaced(text, "DATA;", "DATA('all',('AUTOMOTIVE_DESIGN'));"), std::string(text).insert(middle, sections),
        replaced(text, "DATA;", "ANCHOR;\n<top>=#1;\nENDSEC;\nDATA;"), replaced(text, "'',", "'' /* no name */,"),
        replaced(text, "(100.,", "(1.e2,"), replaced(text, "(100.,", "(1E2,"),
        replaced(text, "FILE_NAME('", "FILE_NAME('Ann's ")}) {
    const Scratch scratch;
    BOOST_TEST_REQUIRE((spelling != text));
    Measured(read_model(scratch.write("a.step", spelling)), distance_between(at({0, 30, 15}), at({170, 30, 15})))
        .check(170, {{100, 1}, {50, 1}, {20, 1}});
  }
}

BOOST_AUTO_TEST_CASE(a_number_with_a_blank_inside_is_not_cut_short) {
  BOOST_TEST(!StepFile("a.step", step_with("#1=A(LENGTH_MEASURE(0.0\n  5));")).entity(1));
  BOOST_TEST(has(refusal_of(replaced(text_of(bars()), "(100.,", "(10\n  0.,")).what(), "is damaged"));
}

BOOST_AUTO_TEST_CASE(a_lone_apostrophe_is_read_where_that_is_safe_and_named_elsewhere) {
  BOOST_TEST(name_read_from("Ann's jig") == "Ann's jig");
  BOOST_TEST(name_read_from("6' by 2' plate") == "6' by 2' plate");
  for (const char* section : {R"(\S\')", R"(\S\'')"}) {
    BOOST_TEST(name_read_from(section) == "§");
    BOOST_TEST(name_read_from(section + std::string("4 b")) == "§4 b");
  }
  for (const std::string name : {"Rod 6'", "Rod 6', long", "Rod (6')", "Rod ('long')"}) {
    const Error error = refusal_of(step_with("#1=PRODUCT('" + name + "','Rod','',());\n#2=A('next');"));
    BOOST_TEST(has(error.what(), "a.step:6: a string has an apostrophe"), name << ": " << error.what());
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace tolsmith::test
