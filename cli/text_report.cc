#include "cli/text_report.h"

#include <unistd.h>

#include <iostream>
#include <map>

#include "absl/algorithm/container.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "cli/problem_words.h"
#include "cli/terminal.h"
#include "engine/text/unicode.h"
#include "service/translator.h"

namespace lastmile {
namespace {

constexpr char kLostReference[] = "lost-reference";

// TRANSLATORS: Before a fix that --fix applies. Each report.label.* is best at 5 letters or fewer.
constexpr Phrase kFixLabel = Phrase("report.label.fix", "fix");
// TRANSLATORS: Before a fix that is only suggested.
constexpr Phrase kTryLabel = Phrase("report.label.try", "try");
// TRANSLATORS: Before a change to the data.
constexpr Phrase kDataLabel = Phrase("report.label.data", "data");
// TRANSLATORS: Before the ranges that a problem reaches.
constexpr Phrase kCellsLabel = Phrase("report.label.cells", "cells");

// Whether it is an error, whether it shows one, and how many cells it reaches.
using Weight = std::tuple<bool, bool, size_t>;

Weight WeightOf(const Problem& problem) {
  return {problem.severity == Severity::kError,
          problem.spoils > 0 || problem.value.type == CellValue::kError,
          problem.count + problem.spoils};
}

// Empty outside cells.
std::string SheetOf(const Problem& problem) {
  return problem.cell ? problem.place.substr(0, problem.place.rfind('!')) : "";
}

class TextReport {
 public:
  explicit TextReport(const CheckFlags& flags)
      : flags_(flags), colour_(isatty(STDOUT_FILENO) != 0 && std::getenv("NO_COLOR") == nullptr) {}

  void Print(const std::vector<PathReport>& reports) {
    std::vector<std::pair<Weight, const PathReport*>> files;
    for (const PathReport& report : reports) {
      Count(report);
      Weight worst;
      for (const Problem& problem : report.problems) worst = std::max(worst, WeightOf(problem));
      files.emplace_back(worst, &report);
    }
    absl::c_stable_sort(files, [](const auto& a, const auto& b) { return a.first > b.first; });
    for (const auto& [worst, report] : files) {
      const std::string path = OneLine(report->path.string());
      for (const AppliedFix& change : report->changes) PrintChange(path, change);
      if (!flags_.diff) PrintProblems(path, *report);
    }
    PrintSummary();
  }

 private:
  void Count(const PathReport& report) {
    files_ += report.status.ok() || report.formulas > 0 ? 1 : 0;
    formulas_ += report.formulas;
    fixed_ += report.fixed;
    changed_ += report.changes.size();
    known_ += report.known;
    const FixPolicy& policy = flags_.options.fixes;
    for (const Problem& problem : report.problems) {
      ++(problem.severity == Severity::kError ? errors_ : warnings_);
      ++by_code_[problem.code];
      in_data_ += problem.data_fix.cells.empty() ? 0 : 1;
      if (policy.Fixes(problem) || policy.FixesData(problem)) {
        ++fixable_;
      } else if (problem.writable && !problem.fixes.empty() && !problem.fixes[0].safe) {
        ++unsafe_;
        likely_ += FixPolicy::For(true, std::nullopt).Fixes(problem) ? 1 : 0;
      }
    }
  }

  void PrintSummary() const {
    // A few problems are counted at a glance.
    constexpr size_t kLeastCounted = 5;
    if (errors_ + warnings_ >= kLeastCounted) {
      std::vector<std::pair<std::string, size_t>> codes(by_code_.begin(), by_code_.end());
      absl::c_stable_sort(codes, [](const auto& a, const auto& b) { return a.second > b.second; });
      for (const auto& [code, count] : codes)
        std::cout << absl::StrFormat("%6d  %s\n", count, code);
      std::cout << '\n';
    }
    std::cout << Text(Say("report.checked", "Checked {formulas} in {files}.",
                          {{"formulas", SayCount("report.formulas", "{count} formula",
                                                 "{count} formulas", formulas_)},
                           {"files",
                            SayCount("report.files", "{count} file", "{count} files", files_)}}))
              << ' ' << Text(Totals());
    if (fixable_ > 0 && !flags_.fix) {
      std::cout
          << ' '
          << Text(Say(
                 "report.fixable",
                 // TRANSLATORS: In the summary, {number} counts problems. Flags are not translated.
                 "--fix would mend {number}.", {{"number", fixable_}}));
    }
    if (known_ > 0)
      std::cout << ' '
                << Text(Say("report.known", "The baseline sets aside {number}.",
                            {{"number", known_}}));
    // The setting may have come from a file that the reader has forgotten.
    if (changed_ > 0 && !flags_.options.fixes.safe)
      std::cout << '\n'
                << Text(Say(
                       "report.min-confidence",
                       "As min-confidence is set, fixes were taken by that alone, safe or not."));
    if (unsafe_ > 0)
      std::cout << '\n'
                << Text(SayCount("report.unsafe", "{count} fix is not safe, and left to you.",
                                 "{count} fixes are not safe, and left to you.", unsafe_));
    if (likely_ > 0 && !flags_.options.fixes.min_confidence)
      std::cout << ' '
                << Text(Say("report.likely", "--fix --unsafe-fixes would apply {number}.",
                            {{"number", likely_}}));
    if (in_data_ > 0 && !flags_.options.fixes.data) {
      std::cout
          << '\n'
          << Text(
                 Say("report.in-data",
                     // TRANSLATORS: {number} counts problems.
                     "In {number} the data is at fault. --fix --data-fixes would mend those cells.",
                     {{"number", in_data_}}));
    }
    std::cout << '\n';
  }

  Wording Totals() const {
    constexpr Phrase kFound = Phrase("report.found", "Found {errors} and {warnings}.");
    constexpr Phrase kFixed =
        // TRANSLATORS: {fixed} is a bare number of problems. The others are such as "2 errors".
        Phrase("report.fixed", "Fixed {fixed}, leaving {errors} and {warnings}.");
    constexpr Phrase kFixedWith = Phrase(
        "report.fixed.changes", "Fixed {fixed} with {changes}, leaving {errors} and {warnings}.");
    constexpr Phrase kWouldFix =
        Phrase("report.would-fix", "Would fix {fixed}, leaving {errors} and {warnings}.");
    constexpr Phrase kWouldFixWith =
        Phrase("report.would-fix.changes",
               "Would fix {fixed} with {changes}, leaving {errors} and {warnings}.");
    return Say(
        changed_ == 0        ? kFound
        : changed_ == fixed_ ? (flags_.diff ? kWouldFix : kFixed)
                             : (flags_.diff ? kWouldFixWith : kFixedWith),
        {{"fixed", fixed_},
         {"changes", SayCount("report.changes", "{count} change", "{count} changes", changed_)},
         {"errors", SayCount("report.errors", "{count} error", "{count} errors", errors_)},
         {"warnings",
          SayCount("report.warnings", "{count} warning", "{count} warnings", warnings_)}});
  }

  void PrintProblems(const std::string& path, const PathReport& report) const {
    const std::vector<Problem>& problems = report.problems;
    std::vector<const Problem*> sorted;
    std::vector<const Problem*> dead;
    const bool lists_dead = absl::c_linear_search(flags_.options.codes.select, kLostReference);
    for (const Problem& problem : problems)
      (problem.code == kLostReference && problem.is_beside_cells && !lists_dead ? dead : sorted)
          .push_back(&problem);
    // A text file is read from its top.
    if (absl::c_all_of(problems, [](const Problem& each) { return each.start.line == 0; }))
      absl::c_stable_sort(
          sorted, [](const Problem* a, const Problem* b) { return WeightOf(*a) > WeightOf(*b); });
    std::vector<std::vector<const Problem*>> sheets;
    std::map<std::string, size_t> by_name;
    for (const Problem* problem : sorted) {
      const auto [sheet, is_new] = by_name.try_emplace(SheetOf(*problem), sheets.size());
      if (is_new) sheets.emplace_back();
      sheets[sheet->second].push_back(problem);
    }
    for (const std::vector<const Problem*>& sheet : sheets) {
      const std::string name = SheetOf(*sheet[0]);
      if (sheets.size() > 1) {
        const Wording heading =
            name.empty()
                ? SayCount("report.outside-cells", "{path}, outside its cells: {count} problem",
                           "{path}, outside its cells: {count} problems", sheet.size())
                : SayCount("report.sheet", "{path}, sheet {sheet}: {count} problem",
                           "{path}, sheet {sheet}: {count} problems", sheet.size());
        std::cout << Styled("4", Text(heading.With({{"path", path}, {"sheet", OneLine(name)}})))
                  << "\n\n";
      }
      for (const Problem* problem : sheet) PrintProblem(path, *problem, report.translator);
    }
    if (dead.size() == 1) PrintProblem(path, *dead[0], report.translator);
    if (dead.size() > 1) {
      const Wording all = Say(
          "report.lost-references",
          // TRANSLATORS: {number} is 2 or more. The flag is not translated.
          "{number} names, formats or charts refer to cells that were deleted, such as {place}. "
          "--select {code} lists them",
          {{"number", dead.size()}, {"place", OneLine(dead[0]->place)}, {"code", kLostReference}});
      std::cout << Styled("1", path) << ": " << Styled("1;33", WordFor(Severity::kWarning)) << ": "
                << Text(all) << " [" << kLostReference << "]\n\n";
    }
  }

  std::string Text(const Wording& wording) const { return translator_.Text(wording); }

  std::string WordFor(Severity severity) const {
    return Text(severity == Severity::kError ? Say("report.error", "error")
                                             : Say("report.warning", "warning"));
  }

  // Set to the right of the margin, where it fits there.
  std::string Label(const Phrase& phrase) const {
    constexpr size_t kWidth = 5;
    const std::string word = Text(Say(phrase));
    return absl::StrCat(std::string(kWidth - std::min(kWidth, CountCodePoints(word)), ' '), word,
                        ": ");
  }

  std::string Styled(const char* style, const std::string& text) const {
    return colour_ ? absl::StrCat("\x1b[", style, "m", text, "\x1b[0m") : text;
  }

  void PrintChange(const std::string& path, const AppliedFix& change) const {
    if (!flags_.diff) return;
    std::cout << Styled("1", absl::StrCat(path, ":", OneLine(change.place))) << '\n';
    if (change.holding != Holding::kAsUsual) {
      std::cout << "  (" << Text(SayHolding(change.holding)) << ")\n";
      if (change.before == change.after || change.holding != Holding::kAsArray) {
        std::cout << '\n';
        return;
      }
    }
    if (change.before == change.after)
      std::cout << "  ("
                << Text(Say("report.same-formula",
                            "the same formula, written so that the file can hold it"))
                << ")\n";
    const std::vector<absl::string_view> before = absl::StrSplit(change.before, '\n');
    const std::vector<absl::string_view> after = absl::StrSplit(change.after, '\n');
    // Lines that stay as they are would only hide the change.
    const auto print = [&](const auto& lines, const auto& others, const char* sign,
                           const char* style) {
      for (size_t i = 0; i < lines.size(); ++i) {
        if (lines.size() != others.size() || lines[i] != others[i])
          std::cout << Styled(style, sign + OneLine(lines[i])) << '\n';
      }
    };
    print(before, after, "- ", "31");
    print(after, before, "+ ", "32");
    std::cout << '\n';
  }

  void PrintRun(const CellFix& cell, size_t mends) const {
    if (const std::string run = Text(DescribeRun(cell, mends)); !run.empty())
      std::cout << "       " << run << '\n';
  }

  void PrintProblem(const std::string& path, const Problem& problem,
                    const Translator& translator) const {
    const char* style = problem.severity == Severity::kError ? "1;31" : "1;33";
    const Excerpted text = problem.shown ? Excerpted(problem.shown->formula, problem.shown->span)
                                         : Excerpted(problem.formula, problem.span);
    std::cout << Styled("1", absl::StrCat(path, ":", OneLine(problem.place))) << ": "
              << Styled(style, WordFor(problem.severity)) << ": "
              << OneLine(translator.Text(problem.wording)) << " [" << problem.code << "]"
              << DescribeReach(problem, translator) << '\n';
    if (!problem.formula.empty())
      std::cout << "       " << text.before << Styled(style, text.inside) << text.after
                << "\n       " << std::string(CountCodePoints(text.before), ' ')
                << Styled(style,
                          std::string(std::max<size_t>(CountCodePoints(text.inside), 1), '^'))
                << '\n';
    if (const std::string fix = DescribeFix(problem, translator); !fix.empty()) {
      const auto percent = static_cast<int>(100 * problem.fixes[0].confidence + 1e-4);
      std::cout << Label(flags_.options.fixes.Fixes(problem) ? kFixLabel : kTryLabel)
                << Styled("32", fix) << "  "
                << Text(Say("report.sure", "({percent}% sure)", {{"percent", percent}}))
                << DescribeSafety(problem, translator) << '\n';
      PrintRun(problem.example.value_or(CellFix{"", problem.value, problem.fixes[0].value}),
               problem.fixes[0].mends);
    }
    if (const DataFix& fix = problem.data_fix; !fix.cells.empty()) {
      std::cout << Label(kDataLabel) << Styled("32", Text(DescribeDataFix(fix))) << '\n';
      PrintRun({"", problem.value, fix.value}, fix.mends);
    }
    if (problem.count + problem.spoils > 1 && !problem.ranges.empty()) {
      constexpr size_t kMostRanges = 4;
      const auto shown = absl::MakeSpan(problem.ranges).subspan(0, kMostRanges);
      std::cout << Label(kCellsLabel) << OneLine(absl::StrJoin(shown, ", "))
                << (shown.size() < problem.ranges.size() ? ", …\n" : "\n");
    }
    std::cout << '\n';
  }

  const CheckFlags& flags_;
  const bool colour_;
  const Translator translator_{flags_.catalog.message_locale};
  size_t files_ = 0;
  size_t formulas_ = 0;
  size_t errors_ = 0;
  size_t warnings_ = 0;
  size_t fixable_ = 0;
  size_t fixed_ = 0;
  size_t changed_ = 0;
  size_t known_ = 0;
  size_t in_data_ = 0;
  size_t unsafe_ = 0;
  size_t likely_ = 0;  // Of those that are not safe.
  std::map<std::string, size_t> by_code_;
};

}  // namespace

void PrintText(const std::vector<PathReport>& reports, const CheckFlags& flags) {
  TextReport(flags).Print(reports);
}

}  // namespace lastmile
