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

std::string WithNote(const std::string& text, const v1::Candidate& candidate,
                     const Translator& translator) {
  Wording line = Wording::Verbatim(text);
  // TRANSLATORS: {fix} is a formula, or what its edits do, and {value} is its result.
  constexpr Phrase kGives = Phrase("repair.gives", "{fix}, which gives {value}");
  if (!candidate.value().empty()) line = Say(kGives, {{"fix", line}, {"value", candidate.value()}});
  // TRANSLATORS: The fix may be applied with nobody looking.
  if (candidate.safe()) line = Say("repair.safe", "{fix} [safe]", {{"fix", line}});
  return translator.Text(line);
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

std::string Describe(const v1::Finding& finding, const Translator& translator) {
  const Phrase phrase = finding.severity() == v1::SEVERITY_ERROR
                            ? Phrase("repair.error", "error: {message} [{code}]")
                            : Phrase("repair.warning", "warning: {message} [{code}]");
  std::string text =
      translator.Text(Say(phrase, {{"message", finding.message()}, {"code", finding.code()}}));
  if (!finding.fixes().empty()) {
    const v1::Candidate& fix = finding.fixes(0);
    const Wording advice = Say("repair.try", "Try {formula}", {{"formula", fix.formula()}});
    absl::StrAppend(&text, "\n        ", WithNote(translator.Text(advice), fix, translator));
  }
  return Printable(text);
}

std::string Explain(const std::string& formula, const v1::RepairResponse& response, bool colour,
                    const Translator& translator) {
  std::string text;
  const auto add_line = [&](const Wording& line) {
    absl::StrAppend(&text, "  ", translator.Text(line), "\n");
  };
  for (const v1::Finding& finding : response.findings())
    absl::StrAppend(&text, "  ", Describe(finding, translator), "\n");
  if (response.outcome() == v1::OUTCOME_VALID) {
    if (text.empty()) add_line(Say("repair.valid", "The formula is valid."));
    return text;
  }
  for (const v1::Diagnostic& diagnostic : response.diagnostics())
    absl::StrAppend(&text, "  ", Printable(diagnostic.message()), "\n");
  if (response.candidates().empty()) add_line(Say("repair.none", "No repair was found."));
  for (const v1::Candidate& candidate : response.candidates()) {
    std::vector<std::string> reasons;
    for (const v1::Edit& edit : candidate.edits()) {
      if (!absl::c_linear_search(reasons, edit.message())) reasons.push_back(edit.message());
    }
    absl::StrAppendFormat(&text, "  %3.0f%%  %s\n        %s\n", candidate.confidence() * 100,
                          Marked(formula, candidate, colour),
                          Printable(WithNote(absl::StrJoin(reasons, "; "), candidate, translator)));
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
