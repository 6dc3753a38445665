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

// Its best fix changes only how the file holds it.
bool ChangesHolding(const Problem& problem) {
  const bool is_refill = !problem.refills.empty() && !problem.fixes[0].edits.empty();
  return problem.holding != Holding::kAsUsual && !is_refill;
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

std::string DescribeFix(const Problem& problem, const Translator& translator) {
  if (problem.fixes.empty()) return "";
  if (ChangesHolding(problem)) return translator.Text(SayHolding(problem.holding));
  if (problem.fixes[0].edits.empty()) return "";
  if (!problem.shown) return FixAround(problem.fixes[0]);
  const Shown& shown = *problem.shown;
  Candidate fix{shown.fixed, {{{0, static_cast<uint32_t>(shown.formula.size())}, shown.fixed}}};
  ShrinkEdits(shown.formula, &fix.edits);
  return FixAround(fix);
}

std::string DescribeReach(const Problem& problem, const Translator& translator) {
  if (problem.spoils == 0 && problem.count <= 1) return "";
  const Wording own =
      // TRANSLATORS: After a message: how many cells have the problem.
      SayCount("report.reach", "(in {count} cell)", "(in {count} cells)", problem.count);
  // TRANSLATORS: {spoils} is how many other cells it makes wrong.
  const Wording all = SayCount("report.reach.spoils", "(in {count} cell, and spoils {spoils} more)",
                               "(in {count} cells, and spoils {spoils} more)", problem.count,
                               {{"spoils", problem.spoils}});
  return " " + translator.Text(problem.spoils == 0 ? own : all);
}

Wording DescribeRun(const CellFix& cell, size_t mends) {
  const auto& [place, before, after] = cell;
  if (after.type == CellValue::kUnknown) return {};
  // TRANSLATORS: Each report.run.* tells what a cell's value is once it is fixed.
  constexpr Phrase kGives = Phrase("report.run.gives", "gives {after}");
  constexpr Phrase kStays = Phrase("report.run.stays", "stays {after}");
  constexpr Phrase kBecomes = Phrase("report.run.becomes", "{before} becomes {after}");
  Wording run = Say(before.type == CellValue::kUnknown ? kGives
                    : before == after                  ? kStays
                                                       : kBecomes,
                    {{"before", InShort(before)}, {"after", InShort(after)}});
  if (!place.empty()) {
    // TRANSLATORS: {outcome} is a clause, such as "#N/A becomes 12".
    run = Say("report.run.elsewhere", "in {cell}, {outcome}",
              {{"cell", OneLine(place)}, {"outcome", run}});
  }
  if (mends == 0) return run;
  // TRANSLATORS: {outcome} is a clause, such as "#N/A becomes 12".
  return SayCount("report.run.mends", "{outcome}; mends {count} cell",
                  "{outcome}; mends {count} cells", mends, {{"outcome", run}});
}

Wording DescribeDataFix(const DataFix& fix) {
  const CellFix& first = fix.cells[0];
  const Wording change =
      fix.cells.size() == 1
          ? Say("report.data-fix", "change {cell} from {before} to {after}")
          : SayCount("report.data-fix.more",
                     "change {cell} from {before} to {after}, and {count} more cell",
                     "change {cell} from {before} to {after}, and {count} more cells",
                     fix.cells.size() - 1);
  return change.With({{"cell", OneLine(first.place)},
                      {"before", InShort(first.before)},
                      {"after", InShort(first.after)}});
}

std::string DescribeSafety(const Problem& problem, const Translator& translator) {
  // TRANSLATORS: After a fix that may be applied without being looked at.
  return HasSafeFix(problem) ? " " + translator.Text(Say("report.safe", "[safe]")) : "";
}

std::string DescribeInOneLine(const Problem& problem, const Translator& translator) {
  std::string line =
      absl::StrCat(problem.start.line == 0 ? problem.place + ": " : "",
                   translator.Text(problem.wording), DescribeReach(problem, translator));
  if (const std::string fix = DescribeFix(problem, translator); !fix.empty()) {
    // TRANSLATORS: {problem} is a whole message, and {fix} is a formula.
    constexpr Phrase kTry = Phrase("report.line.try", "{problem}. Try {fix}");
    // TRANSLATORS: {problem} is a whole message, and {fix} is one of holding.*.
    constexpr Phrase kHold = Phrase("report.line.holding", "{problem}. To mend it, {fix}");
    line = translator.Text(
        Say(ChangesHolding(problem) ? kHold : kTry, {{"problem", line}, {"fix", fix}}));
  }
  return line + DescribeSafety(problem, translator);
}

}  // namespace lastmile
