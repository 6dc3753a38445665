#include "absl/algorithm/container.h"
#include "engine/checks/findings.h"
#include "engine/repair/rank/rank.h"
#include "engine/tuning.h"

namespace lastmile {
namespace {

using Tally = std::array<float, kClueCount>;

void TallyMark(const Language& language, const Token& token, bool added, bool is_last,
               Tally* tally) {
  const int8_t nesting = language.terminals[token.terminal].nesting;
  if (nesting < 0)
    ++(*tally)[is_last ? kLastCloserClue : added ? kCloserAddedClue : kCloserDroppedClue];
  if (nesting > 0) ++(*tally)[added ? kOpenerAddedClue : kOpenerDroppedClue];
  if (token.terminal == language.syntax.list)
    ++(*tally)[added ? kSeparatorAddedClue : kSeparatorDroppedClue];
}

bool OnlyClosersFollow(const Formula& formula, size_t token) {
  while (formula.language().terminals[formula.tokens[token].terminal].nesting < 0) ++token;
  const Terminal next = formula.tokens[token].terminal;
  return next == kEnd ||
         (next == formula.language().syntax.chain && formula.tokens[token + 1].terminal == kEnd);
}

void TallyEdits(const Language& language, const Formula& typed, const Found& found, Tally* tally) {
  const Formula& mended = found.formula;
  const std::vector<Span> spans = SpansAfter(found.candidate.edits);
  for (size_t index = 0; index < spans.size(); ++index) {
    const Edit& edit = found.candidate.edits[index];
    const auto [start, end] = spans[index];
    if (language.FindRule(edit.rule) > kReplaceRule) continue;
    for (size_t i = typed.TokenAt(edit.span.start); typed.tokens[i].span.start < edit.span.end;
         ++i) {
      TallyMark(language, typed.tokens[i], false, OnlyClosersFollow(typed, i), tally);
    }
    for (size_t i = mended.TokenAt(start); mended.tokens[i].span.start < end; ++i) {
      TallyMark(language, mended.tokens[i], true, OnlyClosersFollow(mended, i), tally);
    }
  }
}

// The edits of one pattern or translation are one change.
size_t CountChanges(const Language& language, const Edits& edits) {
  size_t count = 0;
  for (size_t i = 0; i < edits.size(); ++i) {
    if (i == 0 || edits[i].rule != edits[i - 1].rule ||
        language.FindRule(edits[i].rule) <= kReplaceRule)
      ++count;
  }
  return count;
}

}  // namespace

void GatherClues(const Budget& budget, const Formula& typed, std::vector<Found>* found) {
  const Language& language = typed.language();
  const auto is_near = [&](size_t i) {
    return i < found->size() && (*found)[i].score < found->front().score + kCluesMargin;
  };
  Tally leader{};
  for (size_t i = 0; i < found->size(); ++i) {
    Found& each = (*found)[i];
    Tally tally = leader;
    if (is_near(std::max<size_t>(i, 1)) && !budget.IsOutOfTime()) {
      const FindingCount findings = CountFindings(budget, each.formula);
      tally[kErrorClue] = static_cast<float>(findings.errors);
      tally[kWarningClue] = static_cast<float>(findings.warnings);
      each.is_free_of_findings = tally[kErrorClue] + tally[kWarningClue] == 0;
      if (i == 0) leader = tally;
    }
    TallyEdits(language, typed, each, &tally);
    tally[kCostClue] = static_cast<float>(each.candidate.cost);
    tally[kPriorClue] = each.prior_score;
    tally[kGuessClue] = each.guess ? 1 : 0;
    tally[kEditsClue] = static_cast<float>(
        std::min(CountChanges(language, each.candidate.edits), kMostEditsCounted));
    for (size_t clue = 0; clue < kClueCount; ++clue) {
      // A habit is one mistake, however often it is made.
      const bool is_mark = clue >= kLastCloserClue && clue <= kSeparatorDroppedClue;
      if (tally[clue] != 0)
        each.clues.emplace_back(clue,
                                is_mark ? std::min(tally[clue], kMostMarksCounted) : tally[clue]);
    }
    for (const Edit& edit : each.candidate.edits) {
      const std::pair<uint16_t, float> clue = {
          kClueCount + language.FindRule(edit.rule).value_or(0), 1};
      if (!absl::c_linear_search(each.clues, clue)) each.clues.push_back(clue);
    }
  }
}

}  // namespace lastmile
