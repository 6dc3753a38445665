#include "service/values/calculator.h"

#include <ctime>

#include "absl/strings/str_cat.h"
#include "calc/values/coercion.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"
#include "service/values/report.h"

namespace lastmile {
namespace {

absl::StatusOr<calc::Place> FindCell(const Language& language, const calc::Book& book,
                                     const std::string& text) {
  LASTMILE_ASSIGN_OR_RETURN(const calc::Rect cells, calc::FindCells(language, book, text));
  if (cells.is_cell()) return cells.corner();
  return absl::InvalidArgumentError(
      absl::StrCat("'", Excerpt(text), "' is several cells, and one is needed"));
}

absl::Status CanSet(const calc::Book& book, calc::Place place, const std::string& text,
                    bool to_store) {
  const auto refuse = [&](const char* cause) {
    return absl::InvalidArgumentError(
        absl::StrCat(calc::AddressOf(book, calc::Rect::Of(place)), " cannot be set: ", cause));
  };
  if (!IsUtf8(text)) return refuse("the value is not UTF-8");
  if (text.starts_with('='))
    return refuse("an input is a value; put an apostrophe before text that starts with =");
  if (CountUtf16Units(text) > calc::kLongestText)
    return refuse("a cell holds at most 32,767 characters");
  if (to_store && book.FormulaAt(place) != nullptr)
    return refuse("it has a formula, which storing the value would lose");
  for (const calc::FormulaCell& formula : book.formulas) {
    if (formula.style == calc::FormulaCell::kArray && !formula.cells.is_cell() &&
        formula.cells.Holds(calc::Rect::Of(place)))
      return refuse("it is a part of an array formula");
  }
  for (const calc::Rect& merged : book.sheets[place.sheet].merged) {
    if (merged.Holds(calc::Rect::Of(place)) && merged.corner() != place)
      return refuse("it is hidden in a merged cell");
  }
  const calc::Book::Table* table = book.TableAt(place);
  if (table != nullptr && table->has_headings && table->cells.top == place.row)
    return refuse("it is a table's heading");
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<absl::CivilSecond> ParseNow(const std::string& now) {
  if (now.empty()) {
    const std::time_t clock = std::time(nullptr);
    std::tm local = {};
    localtime_r(&clock, &local);
    return absl::CivilSecond(local.tm_year + 1900, local.tm_mon + 1, local.tm_mday, local.tm_hour,
                             local.tm_min, local.tm_sec);
  }
  const calc::Calendar calendar;
  const std::optional<double> serial =
      now.size() >= 10 && now[4] == '-' ? calendar.ParseIso(now) : std::nullopt;
  if (!serial || *serial < calendar.SerialOf(1904, 1, 1) || !calendar.Has(*serial)) {
    return absl::InvalidArgumentError(
        absl::StrCat("the time '", Excerpt(now),
                     "' is not one such as 2026-01-31 or 2026-01-31T09:30, from 1904 on"));
  }
  const calc::Date date = calendar.DateOf(*serial);
  return absl::CivilSecond(date.year, date.month, date.day, 0, 0, calc::SecondOfDay(*serial));
}

absl::StatusOr<Calculated> Calculate(const Language& language, calc::Book book,
                                     const CalcRequest& request, bool to_store) {
  constexpr double kWeek = 7 * 86'400;
  if (!(request.time_limit > 0 && request.time_limit <= kWeek))
    return absl::InvalidArgumentError(
        "the time limit must be more than 0 seconds, and at most a week");
  calc::Options options = {.now = {},
                           .seed = request.seed,
                           .time_limit = std::chrono::duration<double>(request.time_limit),
                           .on_progress = request.on_progress};
  LASTMILE_ASSIGN_OR_RETURN(options.now, ParseNow(request.now));
  const calc::Calendar calendar = {book.from_1904, static_cast<int>(options.now.year())};
  std::vector<calc::Place> inputs;
  for (const calc::Entry& input : request.inputs) {
    LASTMILE_ASSIGN_OR_RETURN(const calc::Place place, FindCell(language, book, input.cell));
    LASTMILE_RETURN_IF_ERROR(CanSet(book, place, input.text, to_store));
    inputs.push_back(place);
    options.inputs.emplace_back(place, calc::ParseEntry(input.text, calendar));
  }
  std::vector<calc::Rect> wanted;
  for (const std::string& text : request.cells) {
    LASTMILE_ASSIGN_OR_RETURN(wanted.emplace_back(), calc::FindCells(language, book, text));
  }
  calc::Place explained;
  if (!request.explain.empty()) {
    LASTMILE_ASSIGN_OR_RETURN(explained, FindCell(language, book, request.explain));
  }

  Calculated calculated = {{language, std::move(book), options}, std::move(inputs), {}};
  calculated.report = Summarize(calculated.calculation);
  calculated.report.cells = ListCells(calculated.calculation, wanted, request.all_cells);
  if (explained.exists())
    calculated.report.explanation = ExplainCell(calculated.calculation, explained);
  return calculated;
}

}  // namespace lastmile
