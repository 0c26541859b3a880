#include "commands.hpp"

#include <fmt/format.h>

#include "background.hpp"
#include "panel_state.hpp"
#include "picks.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith::draw {
namespace {

std::string run_open(std::optional<Document>& document, const Words& words) {
  const std::string& input = words.plain(1, 1)[0];
  if (!is_step_path(input) && (words.has("-units") || words.has("-noscan")))
    throw misuse("Those flags are only for a STEP file.");
  const Units units = parse_units(words.text("-units").value_or("mm"), "-units");
  std::optional<Session> session;
  std::optional<MeshedModel> meshed;
  in_background("Reading", [&] {
    session.emplace(input, units, !words.has("-noscan"));
    report_work({"Meshing"});
    meshed.emplace(session->model());
  });
  document.emplace(std::move(*session), std::move(*meshed));
  return document->show_outcome();
}

std::string run_close(std::optional<Document>& document, const Words& words) {
  words.plain(0, 0);
  document.reset();
  redraw_view();
  return {};
}

std::string run_scan(Document& document, const Words& words) {
  words.plain(0, 0);
  const std::optional<double> max_gap = words.number("-maxgap");
  if (max_gap && *max_gap <= 0) throw misuse("-maxgap must be positive.");
  std::string text;
  for (const std::vector<std::string>& row : finding_rows(document.scan(max_gap)))
    text += fmt::format("{:>3}  {}: {} {}; {}\n", row[0], row[1], row[2], row[3], row[4]);
  return text.empty() ? "No gap or fit was found. Raise -maxgap, or select two faces." : printable(text);
}

std::string run_select(Document& document, const Words& words) {
  const Model model = document.session.model();
  const std::vector<std::string>& plain = words.plain(0, any_number);
  if (plain.size() % 2 != 0) throw misuse("Give a face's number after each part.");
  std::vector<InstanceFace> faces;
  for (std::size_t i = 0; i < plain.size(); i += 2) {
    const std::vector<std::size_t> named = find_instances(model.assembly(), plain[i], "tolselect");
    if (named.size() > 1) {
      throw misuse(fmt::format("{} is placed {} times. Name one, such as {}.", plain[i], named.size(),
                               model.assembly().instances[named[0]].name));
    }
    faces.push_back({named[0], numbered(plain[i + 1], model.assembly().part_of(named[0]).faces.size(), "face")});
  }
  if (words.has("-scanned")) {
    const std::vector<Finding> findings = findings_of(document.scan());
    const Measure& measure = findings[numbered(*words.text("-scanned"), findings.size(), "finding")].first->measure;
    for (const Pick& pick : {measure.from, measure.to}) {
      for (const InstanceFace& face : faces_at(model, pick)) faces.push_back(face);
    }
  }
  if (words.has("-fix")) {
    const std::vector<Fix> fixes = document.session.fixes();
    extend(faces, faces_of(model, document.session.study(), fixes[numbered(*words.text("-fix"), fixes.size(), "fix")]));
  }
  if (!faces.empty() || words.has("-none")) {
    document.scene().select_faces(faces);
    document.redraw();
  }
  std::vector<std::string> selected;
  for (const InstanceFace& face : document.scene().selected_faces()) {
    selected.push_back(model.assembly().instances[face.instance].name);
    selected.push_back(std::to_string(face.face + 1));
  }
  return tcl_list(selected);
}

std::string run_allocate(Document& document, const Words& words) {
  words.plain(0, 0);
  document.work("Allocating", &Session::allocate);
  document.show_outcome();
  const Result& result = *document.session.allocation();
  return words.has("-json") ? to_json(result) : with_warnings(to_terminal(result), document.session.warnings());
}

std::string run_method(Document& document, const Words& words) {
  constexpr std::array<std::string_view, 5> names{"suggested", "optimal", "equal", "precision_factor", "proportional"};
  const std::size_t choice = parse_keyword(words.plain(1, 1)[0], names, "The method");
  if (!document.session.allocation()) document.work("Allocating", &Session::allocate);
  document.choices.method = choice == 0 ? std::nullopt : std::optional(choice - 1);
  document.show_outcome();
  std::vector<std::string> tolerances;
  const std::optional<Result> result = document.shown_result();
  for (const DimensionResult& dimension : result->dimensions) {
    tolerances.push_back(dimension.id);
    tolerances.push_back(fmt::format("{}", dimension.suggested));
  }
  return tcl_list(tolerances);
}

std::string run_review(Document& document, const Words& words) {
  words.plain(0, 0);
  document.work("Reviewing", &Session::review_model);
  document.show_outcome();
  const Review& found = *document.session.review();
  return words.has("-json") ? to_json(found) : with_warnings(to_terminal(found), document.session.warnings());
}

std::string run_show(Document& document, const Words& words) {
  words.plain(0, 0);
  ViewChoices choices = document.choices;
  if (words.has("-colour")) choices.colouring = keyword<Colouring>(*words.text("-colour"), colouring_names, "-colour");
  choices.requirement = words.text("-chain").value_or(choices.requirement);
  if (words.has("-chain") && !choices.requirement.empty())
    requirement_index(document.session.study(), choices.requirement);
  if (words.has("-chain")) choices.rival.reset();
  if (words.has("-rival")) {
    if (choices.requirement.empty()) throw misuse("Name the rival's requirement with -chain.");
    choices.rival = numbered(*words.text("-rival"), document.session.rival_count(choices.requirement), "rival");
  }
  document.choices = choices;
  document.show();
  if (words.has("-fit")) document.frame();
  document.redraw();
  return {};
}

std::string run_through(Document& document, const Words& words) {
  std::vector<std::size_t> instances;
  for (const std::string& name : words.plain(0, any_number)) {
    for (const std::size_t each : find_instances(document.session.model().assembly(), name, "tolthrough"))
      instances.push_back(each);
  }
  document.scene().see_through(instances);
  document.choices.seen_through = instances;
  document.redraw();
  return {};
}

std::string run_highlight(Document& document, const Words& words) {
  const std::optional<Review>& found = document.session.review();
  std::optional<std::size_t> index;
  for (const std::string& name : words.plain(0, 1)) {
    index = found && !found->today ? numbered(name, found->pmi.items.size(), "PMI item")
                                   : index_of(name, document.dimension_ids(), "dimension");
  }
  document.scene().highlight(index);
  document.redraw();
  return {};
}

std::string run_save(Document& document, const Words& words) {
  const std::string& path = words.plain(1, 1)[0];
  std::error_code ignored;
  if (!words.has("-overwrite") && std::filesystem::exists(path, ignored))
    throw misuse(fmt::format("{} is there already. Add -overwrite to replace it, comments and all.", path));
  document.session.save_study(path);
  return printable("Wrote " + path);
}

std::string run_export(Document& document, const Words& words) {
  const std::string& folder = words.plain(1, 1)[0];
  const bool other = document.choices.method && document.session.allocation();
  std::string wrote;
  document.work("Writing", [&](const Session& session) { wrote = session.export_to(folder); });
  return printable(wrote) + (other ? " They hold the suggested tolerances, not those now shown." : "");
}

std::string run_snapshot(Document& document, const Words& words) {
  const std::string& path = words.plain(1, 1)[0];
  document.snapshot(path);
  return printable("Wrote " + path);
}

}  // namespace

std::vector<DrawCommand> other_commands() {
  return {
      {"tolopen FILE [-units mm|inch] [-noscan]",
       "Opens a study and allocates it. A plain STEP file is scanned first, unless -noscan; an annotated one is "
       "reviewed.",
       nullptr, run_open},
      {"tolclose", "Removes the model and all that was drawn for it.", nullptr, run_close},
      {"tolscan [-maxgap LENGTH]", "Lists the model's gaps and fits by number, the likeliest first.", run_scan},
      {"tolselect [PART FACE]... [-scanned N] [-fix N] [-none]",
       "Selects faces by number, or those of a scan's finding or a fix. Returns the selection: a part and a number "
       "for each face.",
       run_select},
      {"tolallocate [-json]", "Allocates, and returns what `tolsmith allocate` prints.", run_allocate},
      {"tolmethod suggested|optimal|equal|precision_factor|proportional",
       "Shows the tolerances of that method, and returns each dimension's id and tolerance.", run_method},
      {"tolreview [-json]", "Checks the model's own tolerances, and returns what `tolsmith review` prints.",
       run_review},
      {"tolshow [-colour cost|share] [-chain REQUIREMENT] [-rival N] [-fit]",
       "Draws the model again, coloured so, or with one chain alone ({} for all) or one of its rivals. -fit frames it.",
       run_show},
      {"tolthrough [PART]...", "Lets sight and clicks pass through those parts, and no others.", run_through},
      {"tolhighlight [DIMENSION]", "Highlights the dimension with that id, the PMI item with that number, or nothing.",
       run_highlight},
      {"tolsave FILE [-overwrite]", "Saves the study.", run_save},
      {"tolexport FOLDER", "Writes the files of `tolsmith allocate`, or of `tolsmith review` if a review is shown.",
       run_export},
      {"tolsnapshot FILE.png", "Saves the view.", run_snapshot},
  };
}

}  // namespace tolsmith::draw
