#include "trials/example_fixes.h"

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/pack/check.h"
#include "engine/semantics/formula.h"
#include "engine/syntax/lexer.h"
#include "trials/examples.h"

namespace lastmile {
namespace {

constexpr int kMostRoundsToSettle = 4;
// A longer example is long for its own sake, and would take long.
constexpr size_t kLongestBaited = 200;

struct Wrapping {
  const char* start;
  const char* end;
};
// Those that a language does not read as a comment are not tried in it.
constexpr Wrapping kCommentMarks[] = {{"/*", "*/"}, {"//", "\n"}, {"--", "\n"}, {"#", "\n"}};

bool IsValidIn(const Language& language, Example example) {
  example.broken = example.fixed;
  const absl::StatusOr<Result> result = TryExample(language, example, {}, true);
  return result.ok() && result->outcome == Outcome::kValid;
}

class FixHarness {
 public:
  FixHarness(const Language& language, const Example& example, bool is_of_check)
      : language_(language),
        example_(example),
        is_of_check_(is_of_check),
        classifier_(*language.forms[0].lexicon) {}

  // Empty if it holds.
  std::string WhyItFails() {
    const Result after = Ask(example_.fixed, true);
    if (after.outcome != Outcome::kValid) return "is not valid";
    const std::vector<Finding> before = Ask(example_.broken, true).findings;
    for (const Finding& finding : after.findings) {
      const auto is_alike = [&](const Finding& other) { return other.code == finding.code; };
      // Until a formula parses, nothing can say that it lacks a prefix or the like.
      const bool is_plain = !is_of_check_ && !finding.fixes.empty() && finding.fixes[0].safe;
      if (!is_plain &&
          absl::c_count_if(after.findings, is_alike) > absl::c_count_if(before, is_alike))
        return absl::StrCat("makes the finding ", finding.code);
    }
    if (!Settles()) return "does not settle";
    if (example_.broken.size() > kLongestBaited) return "";
    // Without what would end the text, or the comment.
    const std::string bait =
        absl::StrReplaceAll(example_.broken, {{"\"", ""}, {"*/", ""}, {"\n", " "}});
    const std::string reason = WhyItFailsBesideText(bait);
    return reason.empty() ? WhyItFailsBesideComments(bait) : reason;
  }

 private:
  Result Ask(const std::string& formula, bool check) const {
    Example example = example_;
    example.broken = formula;
    return TryExample(language_, example, {}, check).value_or(Result{Outcome::kNoRepair, {}, {}});
  }

  std::optional<Candidate> FirstFix(const std::string& formula, bool check) const {
    const Result result = Ask(formula, check);
    if (!result.candidates.empty()) return result.candidates[0];
    for (const Finding& finding : result.findings) {
      if (!finding.fixes.empty()) return finding.fixes[0];
    }
    return std::nullopt;
  }

  bool Settles() const {
    std::string formula = example_.fixed;
    for (int round = 0; round < kMostRoundsToSettle; ++round) {
      const std::optional<Candidate> fix = FirstFix(formula, true);
      if (!fix) return true;
      formula = fix->formula;
    }
    return false;
  }

  std::vector<Token> TokensOf(const std::string& formula) {
    return Lex(language_, classifier_, Source::Read(language_, {}, formula));
  }

  // A reading may undo what was done to all of a formula, its text included, and a quote may go
  // where it makes other text. Neither may do so unasked.
  std::string WhyBaitedFails(const std::string& formula, const std::string& bait) const {
    const std::optional<Candidate> fix = FirstFix(formula, is_of_check_);
    if (!fix || absl::StrContains(fix->formula, bait)) return "";
    const bool rereads = absl::c_any_of(fix->edits, [&](const Edit& edit) {
      return language_.IsOfReading(edit) || edit.replacement == "\"";
    });
    if (rereads && !fix->safe) return "";
    return absl::StrCat("changes text or a comment: ", formula, " gives ", fix->formula);
  }

  // The text is joined to the formula's start, where no quote of the example can swallow it.
  std::string WhyItFailsBesideText(const std::string& bait) const {
    if (language_.syntax.join == kNoTerminal) return "";
    const std::string text = absl::StrCat("\"", bait, "\"");
    const std::string lead = text + language_.terminals[language_.syntax.join].name;
    const size_t at = example_.broken.starts_with('=') && example_.fixed.starts_with('=') ? 1 : 0;
    if (Ask(std::string(example_.fixed).insert(at, lead), false).outcome != Outcome::kValid)
      return "";
    return WhyBaitedFails(std::string(example_.broken).insert(at, lead), text);
  }

  bool TakesComment(const std::string& formula, size_t at, const std::string& comment) {
    return absl::c_equal(TokensOf(std::string(formula).insert(at, comment)), TokensOf(formula),
                         [](const Token& a, const Token& b) {
                           return a.terminal == b.terminal && a.span.size() == b.span.size();
                         });
  }

  // What is a gap in the example may be within a token once it is fixed.
  bool StaysGap(size_t at, const std::string& comment) {
    const std::string& broken = example_.broken;
    const std::string& fixed = example_.fixed;
    if (fixed.starts_with(broken.substr(0, at))) return TakesComment(fixed, at, comment);
    return !fixed.ends_with(broken.substr(at)) ||
           TakesComment(fixed, fixed.size() + at - broken.size(), comment);
  }

  // In every gap in turn.
  std::string WhyItFailsBesideComments(const std::string& bait) {
    for (const auto& [start, end] : kCommentMarks) {
      const std::string comment = absl::StrCat(start, bait, end);
      if (TokensOf(comment).size() > 1) continue;
      for (const Token& token : TokensOf(example_.broken)) {
        const size_t at = token.span.start;
        if (!TakesComment(example_.broken, at, comment) || !StaysGap(at, comment)) continue;
        const std::string formula = std::string(example_.broken).insert(at, comment);
        if (std::string reason = WhyBaitedFails(formula, start + bait); !reason.empty())
          return reason;
      }
    }
    return "";
  }

  const Language& language_;
  const Example& example_;
  const bool is_of_check_;
  TokenClassifier classifier_;
};

}  // namespace

std::vector<std::string> FailingFixes(const Language& language) {
  std::vector<std::string> failing;
  const auto examine = [&](const std::string& place, const Example& example, bool is_of_check) {
    if (example.fixed.empty()) return;
    // An example from another pack may be of things that this language lacks.
    if (!IsOwn(language, place) && !IsValidIn(language, example)) return;
    const std::string reason = FixHarness(language, example, is_of_check).WhyItFails();
    if (!reason.empty())
      failing.push_back(absl::StrCat(place, ": the fix of ", example.broken, " ", reason));
  };
  for (const RuleInfo& rule : language.rules) {
    for (const Example& example : rule.examples) examine(example.place, example, false);
  }
  for (const Check& check : language.checks->all) {
    for (const Example& example : check.examples) examine(check.place, example, true);
  }
  return failing;
}

}  // namespace lastmile
