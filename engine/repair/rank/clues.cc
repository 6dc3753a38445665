#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "absl/strings/match.h"
#include "engine/checks/findings.h"
#include "engine/repair/rank/rank.h"
#include "engine/tuning.h"

namespace lastmile {
namespace {

using Tally = std::array<float, kClueCount>;

// How far the line that holds the offset is indented.
size_t IndentAt(absl::string_view text, size_t offset) {
  const size_t start = offset == 0 ? 0 : text.rfind('\n', offset - 1) + 1;
  return std::min(text.find_first_not_of(" \t", start), text.size()) - start;
}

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
      const bool is_last = OnlyClosersFollow(typed, i);
      TallyMark(language, typed.tokens[i], false, is_last, tally);
      const Terminal dropped = typed.tokens[i].terminal;
      const bool has_twin = typed.tokens[i + 1].terminal == dropped ||
                            (i > 0 && typed.tokens[i - 1].terminal == dropped);
      if (has_twin && !is_last) ++(*tally)[kDoubledClue];
    }
    for (size_t i = mended.TokenAt(start); mended.tokens[i].span.start < end; ++i) {
      const bool is_last = OnlyClosersFollow(mended, i);
      TallyMark(language, mended.tokens[i], true, is_last, tally);
      const Span gap = {mended.tokens[i].span.end, mended.tokens[i + 1].span.start};
      if (is_last || gap.size() == 0) continue;
      ++(*tally)[absl::StrContains(gap.In(mended.source.text), '\n') ? kAtLineEndClue
                                                                     : kAtSpaceClue];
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

bool IsArithmetic(const Language& language, const Node& node) {
  return node.kind == Node::kInfix &&
         language.operators[node.op].precedence > language.comparison_precedence;
}

// Whether an edit put the token there.
bool IsNew(const Found& found, const Token& token) {
  return absl::c_any_of(SpansAfter(found.candidate.edits), [&](Span edit) {
    return token.span.start >= edit.start && token.span.start < edit.end;
  });
}

void TallyCall(const Formula& formula, NodeIndex index,
               absl::flat_hash_map<FunctionId, size_t>* counts, Tally* tally) {
  const Tree& tree = formula.tree();
  const FunctionId id = formula.CalleeOf(index);
  const Function& function = formula.names().function(id);
  const Tree::Children arguments = tree.ArgumentsOf(index);
  if (id < kFirstBuiltIn) return;
  const auto [earlier, is_first] = counts->try_emplace(id, arguments.size());
  if (!is_first && std::exchange(earlier->second, arguments.size()) != arguments.size())
    ++(*tally)[kUnlikeSiblingClue];
  // A function of any number of tests or texts is seldom given one.
  const bool is_list = function.max_arguments > kMostFixedArguments;
  if (is_list && arguments.size() == 1 && formula.IsTest(arguments[0]))
    ++(*tally)[kLoneArgumentClue];
  for (size_t i = 0; i < arguments.size(); ++i) {
    // Among tests, a literal is out of place.
    if (is_list && i > 0 && function.result == formula.language().test_type &&
        formula.IsLiteral(arguments[i]))
      ++(*tally)[kOddArgumentClue];
  }
}

void TallyTree(const Budget& budget, const Found& found, Tally* tally) {
  const Language& language = found.formula.language();
  const Formula& formula = found.formula;
  const Tree& tree = formula.tree();
  const absl::string_view text = formula.source.text;
  const bool has_lines = text.size() < kLongestLaidOut && absl::StrContains(text, '\n');
  absl::flat_hash_map<FunctionId, size_t> counts;
  for (NodeIndex index = 0; index < tree.root(); ++index) {
    const Node& node = tree[index];
    if (node.kind == Node::kOmitted) ++(*tally)[kOmittedArgumentClue];
    if (node.kind == Node::kCall) TallyCall(formula, index, &counts, tally);
    if (node.kind < Node::kCall || node.kind > Node::kValue) continue;
    const Token& opener = formula.tokens[node.token];
    const Token& closer = formula.tokens[node.tokens.last - 1];
    // A closer that starts a line is indented as its opener's line is.
    if (has_lines && node.tokens.last >= 2 &&
        absl::StrContains(
            Span{formula.tokens[node.tokens.last - 2].span.end, closer.span.start}.In(text),
            '\n') &&
        IndentAt(text, closer.span.start) != IndentAt(text, opener.span.start)) {
      ++(*tally)[kMisalignedClue];
    }
    if (node.kind != Node::kGroup || index == 0) continue;
    const Node& around = tree[node.parent];
    if (tree[index - 1].kind != Node::kInfix || around.kind > Node::kInfix) {
      ++(*tally)[kRedundantBracketClue];
    } else if (IsArithmetic(language, around) && IsArithmetic(language, tree[index - 1]) &&
               IsNew(found, opener)) {
      ++(*tally)[kRegroupedClue];
    }
  }
  const FindingCount findings = CountFindings(budget, formula);
  (*tally)[kErrorClue] = static_cast<float>(findings.errors);
  (*tally)[kWarningClue] = static_cast<float>(findings.warnings);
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
      tally = {};
      TallyTree(budget, each, &tally);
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
      const bool is_mark = clue >= kLastCloserClue && clue <= kAtSpaceClue;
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
