#include "cli/check_report.h"

#include <unistd.h>

#include <iostream>
#include <nlohmann/json.hpp>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "cli/terminal.h"
#include "engine/text/unicode.h"
#include "service/files/problem_json.h"

namespace lastmile {
namespace {

using OrderedJson = nlohmann::ordered_json;

// A span, with as much of its line around it as a terminal has room for.
struct Excerpted {
  Excerpted(absl::string_view text, Span span) {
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

  std::string before;
  std::string inside;
  std::string after;
};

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

bool HasSafeFix(const Problem& problem) { return !problem.fixes.empty() && problem.fixes[0].safe; }

// Of the best fix. Empty if there is none, or the message says it all.
std::string DescribeFix(const Problem& problem) {
  if (problem.fixes.empty()) return "";
  if (problem.holding != Holding::kAsUsual) return DescribeHolding(problem.holding);
  if (problem.fixes[0].edits.empty()) return "";
  if (!problem.shown) return FixAround(problem.fixes[0]);
  const Shown& shown = *problem.shown;
  Candidate fix{shown.fixed, {{{0, static_cast<uint32_t>(shown.formula.size())}, shown.fixed}}};
  ShrinkEdits(shown.formula, &fix.edits);
  return FixAround(fix);
}

// For the formats that have one line of text for a problem.
std::string Sentence(const Problem& problem) {
  const std::string fix = DescribeFix(problem);
  return absl::StrCat(problem.start.line == 0 ? problem.place + ": " : "", problem.message,
                      problem.count > 1 ? absl::StrCat(" (in ", problem.count, " cells)") : "",
                      fix.empty()                            ? ""
                      : problem.holding == Holding::kAsUsual ? ". Try "
                                                             : ". To mend it, ",
                      fix, HasSafeFix(problem) ? " [safe]" : "");
}

class TextReport {
 public:
  explicit TextReport(const CheckFlags& flags)
      : flags_(flags), colour_(isatty(STDOUT_FILENO) != 0 && std::getenv("NO_COLOR") == nullptr) {}

  void Print(const std::vector<PathReport>& reports) {
    for (const PathReport& report : reports) {
      const std::string path = OneLine(report.path.string());
      files_ += report.status.ok() || report.formulas > 0 ? 1 : 0;
      formulas_ += report.formulas;
      fixed_ += report.changes.size();
      for (const AppliedFix& change : report.changes) PrintChange(path, change);
      for (const Problem& problem : report.problems) {
        ++(problem.severity == Severity::kError ? errors_ : warnings_);
        if (flags_.options.fixes.Fixes(problem)) {
          ++fixable_;
        } else if (problem.writable && !problem.fixes.empty() && !problem.fixes[0].safe) {
          ++unsafe_;
          likely_ += FixPolicy::For(true, std::nullopt).Fixes(problem) ? 1 : 0;
        }
        if (!flags_.diff) PrintProblem(path, problem);
      }
    }
    std::cout << "Checked " << Counted(formulas_, "formula") << " in " << Counted(files_, "file")
              << ". ";
    if (fixed_ > 0) std::cout << (flags_.diff ? "Would fix " : "Fixed ") << fixed_ << ", leaving ";
    if (fixed_ == 0) std::cout << "Found ";
    std::cout << Counted(errors_, "error") << " and " << Counted(warnings_, "warning") << ".";
    if (fixable_ > 0 && !flags_.fix) std::cout << " --fix would mend " << fixable_ << ".";
    // The setting may have come from a file that the reader has forgotten.
    if (fixed_ > 0 && !flags_.options.fixes.safe)
      std::cout << "\nAs min-confidence is set, fixes were taken by that alone, safe or not.";
    if (unsafe_ > 0) {
      std::cout << "\n"
                << unsafe_ << (unsafe_ == 1 ? " fix is" : " fixes are")
                << " not safe, and left to you.";
    }
    if (likely_ > 0 && !flags_.options.fixes.min_confidence)
      std::cout << " --fix --unsafe-fixes would apply " << likely_ << ".";
    std::cout << '\n';
  }

 private:
  std::string Styled(const char* style, const std::string& text) const {
    return colour_ ? absl::StrCat("\x1b[", style, "m", text, "\x1b[0m") : text;
  }

  void PrintChange(const std::string& path, const AppliedFix& change) const {
    if (!flags_.diff) return;
    std::cout << Styled("1", absl::StrCat(path, ":", OneLine(change.place))) << '\n';
    if (change.holding != Holding::kAsUsual) {
      std::cout << "  (" << DescribeHolding(change.holding) << ")\n\n";
      return;
    }
    if (change.before == change.after)
      std::cout << "  (the same formula, written so that the file can hold it)\n";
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

  void PrintProblem(const std::string& path, const Problem& problem) const {
    const char* style = problem.severity == Severity::kError ? "1;31" : "1;33";
    const Excerpted text = problem.shown ? Excerpted(problem.shown->formula, problem.shown->span)
                                         : Excerpted(problem.formula, problem.span);
    std::cout << Styled("1", absl::StrCat(path, ":", OneLine(problem.place))) << ": "
              << Styled(style, NameOf(problem.severity)) << ": " << OneLine(problem.message) << " ["
              << problem.code << "]"
              << (problem.count > 1 ? absl::StrCat(" (in ", problem.count, " cells)") : "")
              << "\n       " << text.before << Styled(style, text.inside) << text.after
              << "\n       " << std::string(CountCodePoints(text.before), ' ')
              << Styled(style, std::string(std::max<size_t>(CountCodePoints(text.inside), 1), '^'))
              << '\n';
    if (const std::string fix = DescribeFix(problem); !fix.empty()) {
      std::cout << (flags_.options.fixes.Fixes(problem) ? "  fix: " : "  try: ")
                << Styled("32", fix)
                << absl::StrFormat("  (%.0f%% sure)%s\n",
                                   std::floor(100 * problem.fixes[0].confidence + 1e-4),
                                   HasSafeFix(problem) ? " [safe]" : "");
    }
    std::cout << '\n';
  }

  const CheckFlags& flags_;
  const bool colour_;
  size_t files_ = 0;
  size_t formulas_ = 0;
  size_t errors_ = 0;
  size_t warnings_ = 0;
  size_t fixable_ = 0;
  size_t fixed_ = 0;
  size_t unsafe_ = 0;
  size_t likely_ = 0;  // Of those that are not safe.
};

// A workflow command, in which a formula must not be able to start another.
std::string GithubLine(const std::string& path, const Problem& problem) {
  const auto escaped = [](const std::string& text) {
    return absl::StrReplaceAll(Printable(text), {{"%", "%25"}, {"\n", "%0A"}});
  };
  std::string line =
      absl::StrCat("::", NameOf(problem.severity),
                   " file=", absl::StrReplaceAll(escaped(path), {{":", "%3A"}, {",", "%2C"}}));
  if (problem.start.line != 0)
    absl::StrAppend(&line, ",line=", problem.start.line, ",endLine=", problem.end.line);
  if (problem.start.line != 0 && problem.start.line == problem.end.line)
    absl::StrAppend(&line, ",col=", problem.start.column, ",endColumn=", problem.end.column);
  return absl::StrCat(line, ",title=", problem.code, "::", escaped(Sentence(problem)));
}

std::string UriOf(const std::filesystem::path& path) {
  std::string uri = path.is_absolute() ? "file://" : "";
  for (const char c : path.string()) {
    uri += absl::ascii_isalnum(c) || absl::StrContains("/-._~", c)
               ? std::string(1, c)
               : absl::StrFormat("%%%02X", static_cast<uint8_t>(c));
  }
  return uri;
}

OrderedJson Sarif(const std::vector<PathReport>& reports) {
  OrderedJson results = OrderedJson::array();
  OrderedJson failures = OrderedJson::array();
  std::set<std::string> codes;
  for (const PathReport& report : reports) {
    if (!report.status.ok())
      failures.push_back(
          {{"level", "error"}, {"message", {{"text", std::string(report.status.message())}}}});
    for (const Problem& problem : report.problems) {
      codes.insert(problem.code);
      OrderedJson location;
      location["physicalLocation"]["artifactLocation"]["uri"] = UriOf(report.path);
      // GitHub shows only results that have a line.
      location["physicalLocation"]["region"] = {{"startLine", 1}};
      if (problem.start.line == 0) {
        location["logicalLocations"].push_back({{"fullyQualifiedName", problem.place}});
      } else {
        location["physicalLocation"]["region"] = {{"startLine", problem.start.line},
                                                  {"startColumn", problem.start.column},
                                                  {"endLine", problem.end.line},
                                                  {"endColumn", problem.end.column}};
      }
      results.push_back({{"ruleId", problem.code},
                         {"level", NameOf(problem.severity)},
                         {"message", {{"text", Sentence(problem)}}},
                         {"locations", OrderedJson::array({location})},
                         {"occurrenceCount", problem.count},
                         {"properties", {{"safe", HasSafeFix(problem)}}}});
    }
  }
  OrderedJson run;
  run["tool"]["driver"] = {
      {"name", "lastmile"}, {"version", LASTMILE_VERSION}, {"rules", OrderedJson::array()}};
  for (const std::string& code : codes) run["tool"]["driver"]["rules"].push_back({{"id", code}});
  run["invocations"].push_back(
      {{"executionSuccessful", failures.empty()}, {"toolExecutionNotifications", failures}});
  run["columnKind"] = "unicodeCodePoints";
  run["results"] = std::move(results);
  return {{"$schema", "https://json.schemastore.org/sarif-2.1.0.json"},
          {"version", "2.1.0"},
          {"runs", OrderedJson::array({run})}};
}

}  // namespace

void PrintReport(const std::vector<PathReport>& reports, const CheckFlags& flags) {
  if (flags.format == "text") return TextReport(flags).Print(reports);
  if (flags.format == "sarif") {
    std::cout << Sarif(reports).dump(2, ' ', false, OrderedJson::error_handler_t::replace) << '\n';
    return;
  }
  for (const PathReport& report : reports) {
    for (const Problem& problem : report.problems) {
      std::cout << (flags.format == "json" ? ToJson(report.path, problem)
                                           : GithubLine(report.path, problem))
                << '\n';
    }
  }
}

}  // namespace lastmile
