#include "tolsmith/core/formula.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cfenv>
#include <cmath>
#include <mutex>
#include <numbers>
#include <utility>

#include "column_program.hpp"
#include "tolsmith/core/error.hpp"

namespace tolsmith {
namespace {

void define_language(mu::Parser& parser) {
  std::string letters = "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
  for (int byte = 0x80; byte <= 0xff; ++byte) letters += static_cast<char>(byte);
  parser.DefineNameChars(letters.c_str());
  parser.EnableOptimizer(false);
  parser.DefineConst("pi", std::numbers::pi);
  parser.DefineConst("_pi", std::numbers::pi);  // muparser's own has only 13 digits
  for (const ColumnFunction& function : column_functions()) parser.DefineFun(function.name, function.one);
}

// A formula in muparser's own hands.
struct PlainFormula {
  void read(const std::string& text) {
    define_language(parser);
    parser.SetVarFactory(
        [](const char* name, void* self) {
          static_cast<PlainFormula*>(self)->names.emplace_back(name);
          return &static_cast<PlainFormula*>(self)->cells.emplace_back(1);
        },
        this);
    parser.SetExpr(text);
    parser.Eval();
  }

  // A comparison would hide a NaN, so the processor's flag tells whether there was one.
  double at(const double* x, std::size_t stride) {
    const std::lock_guard lock(mutex);
    for (std::size_t i = 0; i < cells.size(); ++i) cells[i] = x[i * stride];
    std::feclearexcept(FE_INVALID);
    const double y = parser.Eval();
    return std::fetestexcept(FE_INVALID) != 0 ? NAN : y;
  }

  mu::Parser parser;
  std::vector<std::string> names;
  std::deque<double> cells;
  std::mutex mutex;
};

bool bytecode_is_as_known() {
  PlainFormula probe;
  if (!probe.parser.GetVersion(mu::pviBRIEF).starts_with(mu::ParserVersion))
    return false;  // not the library of these headers
  probe.read("(a < b && b != 2 || a >= 9 ? -a ^ 2 / b : b - 3 * a) + sind(a) + abs(b) * atan2(a, b) + max(a, 1.5, b)");
  const ColumnProgram program(probe.parser, probe.cells);
  const std::array<double, 4> x{1, 5, 4, 3};  // two points, one in each branch
  const auto agrees = [&](std::size_t j) { return std::abs(program.run(x.data(), 2)[j] - probe.at(&x[j], 2)) < 1e-9; };
  return program.understood() && agrees(0) && agrees(1);
}

}  // namespace

struct Formula::Parsed : PlainFormula {
  std::optional<ColumnProgram> program;
};

Formula::Formula(const std::string& text, std::string_view where, Engine engine) : parsed_(std::make_unique<Parsed>()) {
  const auto refuse = [&](std::string_view why) {
    return Error(Fault::input, "bad-study", fmt::format("the formula cannot be read: {}", why)).at(where);
  };
  mu::Parser& parser = parsed_->parser;
  try {
    parsed_->read(text);
  } catch (const mu::ParserError& error) {
    if (error.GetCode() == mu::ecEXPRESSION_TOO_LONG) {
      throw refuse(
          fmt::format("it is over {} characters long. For a sum, give sensitivities instead.", mu::MaxLenExpression));
    }
    const bool call = error.GetCode() == mu::ecUNEXPECTED_PARENS && error.GetToken() == "(" && !parsed_->names.empty();
    throw refuse(call ? fmt::format("\"{}\" is no function. Correct its name, or put * before the bracket.",
                                    parsed_->names.back())
                      : error.GetMsg() + " Write it like \"a - 2 * b + sqrt(c)\".");
  }
  if (parser.GetNumResults() != 1) throw refuse("it has a comma outside a function. Write decimals with a point.");

  for (std::size_t at = text.find('='); at != std::string::npos; at = text.find('=', at + 1)) {
    if (text[at + 1] != '=' && (at == 0 || std::string_view("<>!=").find(text[at - 1]) == std::string_view::npos))
      throw refuse("it is not a plain expression. Write only what stands to the right of \"y =\".");
  }
  names_ = parsed_->names;
  static const bool known = bytecode_is_as_known();
  if (engine == Engine::fastest && known && !parsed_->program.emplace(parser, parsed_->cells).understood())
    parsed_->program.reset();
}

Formula::~Formula() = default;

std::optional<double> Formula::evaluate(std::span<const double> x) const {
  double y = 0;
  evaluate_many(x, {&y, 1});
  return std::isnan(y) ? std::nullopt : std::optional(y);
}

void Formula::evaluate_many(std::span<const double> x, std::span<double> y) const {
  const double* column = parsed_->program ? parsed_->program->run(x.data(), y.size()) : nullptr;
  for (std::size_t j = 0; j < y.size(); ++j) {
    const double value = column != nullptr ? column[j] : parsed_->at(x.data() + j, y.size());
    y[j] = std::isfinite(value) ? value : NAN;
  }
}

bool Formula::reads_as_radians(std::span<const double> x, std::size_t argument) const {
  constexpr double nudge = 1e-6;
  thread_local std::vector<double> angles;  // what sin, cos and tan are given, in turn
  const std::string& text = parsed_->parser.GetExpr();
  const auto names = [&](const char* function) { return text.find(function) != std::string::npos; };
  if (!names("sin") && !names("cos") && !names("tan")) return false;
  PlainFormula spy;
  spy.read(text);
  spy.parser.DefineFun(
      "sin", +[](double a) { return std::sin(angles.emplace_back(a)); });
  spy.parser.DefineFun(
      "cos", +[](double a) { return std::cos(angles.emplace_back(a)); });
  spy.parser.DefineFun(
      "tan", +[](double a) { return std::tan(angles.emplace_back(a)); });
  std::vector<double> nudged(x.begin(), x.end());
  nudged[argument] += nudge;
  spy.at(x.data(), 1);
  const std::vector<double> before = std::exchange(angles, {});
  spy.at(nudged.data(), 1);
  const std::vector<double> after = std::exchange(angles, {});
  // A converted angle moves the function's argument by 0.017 a degree; a, a / 2 and a / 4 move it by far more.
  const auto alike = [](double a, double b) { return !(std::abs(a - b) > 0.2 * nudge); };
  return before.size() == after.size() && !std::equal(before.begin(), before.end(), after.begin(), alike);
}

}  // namespace tolsmith
