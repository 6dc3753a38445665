#include "cli/terminal.h"

#include <unistd.h>

#include <algorithm>
#include <iostream>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

std::string Note(const v1::Candidate& candidate) {
  return absl::StrCat(candidate.value().empty() ? "" : ", which gives ", candidate.value(),
                      candidate.safe() ? " [safe]" : "");
}

std::string Marked(const std::string& formula, const v1::Candidate& candidate, bool colour) {
  std::string text;
  const auto mark = [&](const std::string& part, const char* style, const char* open,
                        const char* close) {
    if (!part.empty())
      absl::StrAppend(&text, colour ? style : open, Printable(part), colour ? "\x1b[0m" : close);
  };
  size_t at = 0;
  for (const v1::Edit& edit : candidate.edits()) {
    text += Printable(formula.substr(at, edit.span().start() - at));
    at = edit.span().end();
    mark(formula.substr(edit.span().start(), at - edit.span().start()), "\x1b[9;31m", "[-", "-]");
    mark(edit.replacement(), "\x1b[1;4;32m", "{+", "+}");
  }
  return text + Printable(formula.substr(at));
}

}  // namespace

std::string Printable(const std::string& text) {
  static const RE2 kControl(R"([\x00-\x08\x0b-\x1f\x{7f}-\x{9f}])");
  std::string shown = text;
  RE2::GlobalReplace(&shown, kControl, "\uFFFD");
  return shown;
}

std::string OneLine(absl::string_view text) {
  return Printable(absl::StrReplaceAll(text, {{"\t", " "}, {"\r", ""}, {"\n", " "}}));
}

std::string Counted(size_t count, const char* noun) {
  return absl::StrCat(count, " ", noun, count == 1 ? "" : "s");
}

std::string Describe(const v1::Finding& finding) {
  return Printable(absl::StrCat(
      finding.severity() == v1::SEVERITY_ERROR ? "error: " : "warning: ", finding.message(), " [",
      finding.code(), "]",
      finding.fixes().empty() ? "" : "\n        Try " + finding.fixes(0).formula(),
      finding.fixes().empty() ? "" : Note(finding.fixes(0))));
}

std::string Explain(const std::string& formula, const v1::RepairResponse& response, bool colour) {
  std::string text;
  for (const v1::Finding& finding : response.findings())
    absl::StrAppend(&text, "  ", Describe(finding), "\n");
  if (response.outcome() == v1::OUTCOME_VALID)
    return text.empty() ? "  The formula is valid.\n" : text;
  for (const v1::Diagnostic& diagnostic : response.diagnostics())
    absl::StrAppend(&text, "  ", Printable(diagnostic.message()), "\n");
  if (response.candidates().empty()) text += "  No repair was found.\n";
  for (const v1::Candidate& candidate : response.candidates()) {
    std::vector<std::string> reasons;
    for (const v1::Edit& edit : candidate.edits()) {
      if (!absl::c_linear_search(reasons, edit.message())) reasons.push_back(edit.message());
    }
    absl::StrAppendFormat(&text, "  %3.0f%%  %s\n        %s%s\n", candidate.confidence() * 100,
                          Marked(formula, candidate, colour),
                          Printable(absl::StrJoin(reasons, "; ")), Printable(Note(candidate)));
  }
  return text;
}

Progress::Progress(std::chrono::seconds delay)
    : is_terminal_(isatty(STDERR_FILENO) != 0), next_(std::chrono::steady_clock::now() + delay) {}

Progress::~Progress() {
  if (is_terminal_ && drawn_) std::cerr << '\n';
}

void Progress::Show(double done, const std::string& note) {
  constexpr int kWidth = 24;
  const auto now = std::chrono::steady_clock::now();
  if (now < next_) return;
  next_ = now + std::chrono::milliseconds(is_terminal_ ? 200 : 10'000);
  drawn_ = true;
  done = std::clamp(done, 0.0, 1.0);
  std::cerr << absl::StrFormat("%s[%-*s] %3.0f%% %s%s", is_terminal_ ? "\r" : "", kWidth,
                               std::string(static_cast<size_t>(done * kWidth), '#'), done * 100,
                               note, is_terminal_ ? "\x1b[K" : "\n");
}

}  // namespace lastmile
