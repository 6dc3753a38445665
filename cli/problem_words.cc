#include "cli/problem_words.h"

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "cli/terminal.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

std::string FixAround(const Candidate& fix) {
  const Edit& first = fix.edits.front();
  const Excerpted text(
      fix.formula,
      {first.span.start, static_cast<uint32_t>(first.span.start + first.replacement.size())});
  constexpr size_t kLongestWhole = 160;
  const bool is_short =
      fix.formula.size() <= kLongestWhole && !absl::StrContains(fix.formula, '\n');
  return is_short ? OneLine(fix.formula) : text.before + text.inside + text.after;
}

std::string InShort(const CellValue& value) {
  return OneLine(Written({value.type, Excerpt(value.shown)}));
}

}  // namespace

Excerpted::Excerpted(absl::string_view text, Span span) {
  constexpr size_t kReach = 60;
  const auto boundary = [&](size_t at) {
    while (!IsCharacterBoundary(text, at)) --at;
    return at;
  };
  const size_t line_start = span.start == 0 ? 0 : text.rfind('\n', span.start - 1) + 1;
  const size_t line_end = std::min(text.find('\n', span.start), text.size());
  const size_t first =
      std::max(line_start, boundary(span.start - std::min<size_t>(span.start, kReach)));
  const size_t end = std::min({size_t{span.end}, line_end, boundary(span.start + 2 * kReach)});
  const size_t last = std::min(line_end, boundary(end + kReach));
  before = absl::StrCat(
      first > 0 ? "… " : "",
      OneLine(absl::StripLeadingAsciiWhitespace(text.substr(first, span.start - first))));
  inside = OneLine(text.substr(span.start, end - span.start));
  after = absl::StrCat(OneLine(text.substr(end, last - end)), last < text.size() ? " …" : "");
}

bool HasSafeFix(const Problem& problem) { return !problem.fixes.empty() && problem.fixes[0].safe; }

std::string DescribeFix(const Problem& problem) {
  if (problem.fixes.empty()) return "";
  const bool is_refill = !problem.refills.empty() && !problem.fixes[0].edits.empty();
  if (problem.holding != Holding::kAsUsual && !is_refill) return DescribeHolding(problem.holding);
  if (problem.fixes[0].edits.empty()) return "";
  if (!problem.shown) return FixAround(problem.fixes[0]);
  const Shown& shown = *problem.shown;
  Candidate fix{shown.fixed, {{{0, static_cast<uint32_t>(shown.formula.size())}, shown.fixed}}};
  ShrinkEdits(shown.formula, &fix.edits);
  return FixAround(fix);
}

std::string DescribeReach(const Problem& problem) {
  if (problem.spoils == 0)
    return problem.count > 1 ? absl::StrCat(" (in ", problem.count, " cells)") : "";
  return absl::StrCat(" (in ", Counted(problem.count, "cell"), ", and spoils ", problem.spoils,
                      " more)");
}

std::string DescribeRun(const CellFix& cell, size_t mends) {
  const auto& [place, before, after] = cell;
  if (after.type == CellValue::kUnknown) return "";
  return absl::StrCat(place.empty() ? "" : absl::StrCat("in ", OneLine(place), ", "),
                      before.type == CellValue::kUnknown ? "gives "
                      : before == after                  ? "stays "
                                                         : InShort(before) + " becomes ",
                      InShort(after), mends > 0 ? "; mends " + Counted(mends, "cell") : "");
}

std::string DescribeDataFix(const DataFix& fix) {
  const CellFix& first = fix.cells[0];
  return absl::StrCat(
      "change ", OneLine(first.place), " from ", InShort(first.before), " to ",
      InShort(first.after),
      fix.cells.size() > 1 ? ", and " + Counted(fix.cells.size() - 1, "more cell") : "");
}

}  // namespace lastmile
