#include "engine/repair/propose/proposers.h"
#include "engine/syntax/patterns/fix.h"
#include "engine/syntax/patterns/tree_matcher.h"

namespace lastmile {
namespace {

constexpr size_t kMostOuterPatterns = 2;

bool Holds(const Rewrite& rewrite, const Parsed& formula) {
  return rewrite.when < 0 ||
         RE2::PartialMatch(formula.source.shadow, *formula.language().conditions[rewrite.when]);
}

Proposal Apply(const PatternText& text, const Rewrite& rewrite, const PatternMatch& match) {
  const Edit explained = text.formula().language().MakeEdit(rewrite.rule, {}, "", rewrite.message);
  return {.edits = rewrite.tree ? ApplyTreeFix(text, rewrite.fix, match, explained)
                                : ApplyFix(text, rewrite.fix, match, explained),
          .cost = rewrite.cost,
          .guess = rewrite.guess,
          .rewrite = &rewrite};
}

}  // namespace

bool ParsesPast(Budget& budget, const Formula& formula, const Edits& edits, size_t offset) {
  if (!budget.Spend(formula.tokens.size())) return false;
  const Formula after = formula.Edited(edits);
  const size_t moved = offset + after.source.text.size() - formula.source.text.size();
  return after.valid() || after.tokens[after.fault_token].span.start > moved;
}

std::vector<const Rewrite*> LiveRewrites(const Setting& setting, const TokenMatcher& matcher) {
  const Language& language = setting.language();
  // Many rules share a condition, and most are ruled out without it.
  std::vector<std::optional<bool>> holds(language.conditions.size());
  std::vector<const Rewrite*> live;
  for (const Rewrite& rewrite : language.rewrites) {
    if (rewrite.tokens ? !matcher.MayMatch(*rewrite.tokens) : rewrite.when < 0 || rewrite.tree)
      continue;
    if (rewrite.when >= 0 && !holds[rewrite.when])
      holds[rewrite.when] = Holds(rewrite, matcher.text().formula());
    if (setting.IsEnabled(rewrite) && (rewrite.when < 0 || holds[rewrite.when] == true))
      live.push_back(&rewrite);
  }
  return live;
}

bool MayMatchRule(const TokenMatcher& matcher, const Rewrite& rewrite, uint32_t first) {
  const TokenPattern::Step& lead = rewrite.tokens->steps.front();
  // A word is a cheap test by itself, and may still follow a token that the search inserts.
  if (lead.kind == TokenPattern::Step::kWord) return matcher.text().HasWordAt(lead.word, first);
  const std::vector<Token>& tokens = matcher.text().formula().tokens;
  return rewrite.after.none() || rewrite.after[first > 0 ? tokens[first - 1].terminal : kStart];
}

Proposals ProposeTreeFixes(Budget& budget, const Formula& formula) {
  const std::vector<Rewrite>& rewrites = formula.language().rewrites;
  if (!formula.has_tree()) return {};
  const Tree& tree = formula.tree();
  const PatternText text(formula);
  const size_t fault = formula.fault_token;
  Proposals proposals;
  for (NodeIndex node = 0; node < tree.size() && !budget.spent(); ++node) {
    const TokenRange range = tree[node].tokens;
    if (fault < range.first || fault > range.last) continue;
    for (const Rewrite& rewrite : rewrites) {
      if (!rewrite.tree || !AppliesIn(formula.setting(), rewrite, formula.frames[range.first]))
        continue;
      MatchTree(text, *rewrite.tree, node, [&](const TreeMatch& match) {
        if (!formula.setting().IsEnabled(rewrite) || !Holds(rewrite, formula)) return true;
        Proposal proposal = Apply(text, rewrite, match);
        if (ParsesPast(budget, formula, proposal.edits,
                       formula.tokens[range.last - 1].span.start)) {
          proposals.push_back(std::move(proposal));
        }
        return true;
      });
    }
  }
  return proposals;
}

Proposals ProposeOuterPatterns(Budget& budget, const Formula& formula) {
  TokenMatcher matcher(budget, formula);
  const std::vector<const Rewrite*> live = LiveRewrites(formula.setting(), matcher);
  const size_t fault = formula.fault_token;
  Proposals proposals;
  for (uint32_t first = 0; first <= fault && !live.empty(); ++first) {
    for (const Rewrite* rewrite : live) {
      if (!rewrite->tokens || !AppliesIn(formula.setting(), *rewrite, formula.frames[first]) ||
          !MayMatchRule(matcher, *rewrite, first))
        continue;
      const std::optional<PatternMatch> match = matcher.MatchAt(*rewrite->tokens, first);
      if (!match || match->tokens.last < fault || match->captures.empty()) continue;
      Proposal proposal = Apply(matcher.text(), *rewrite, *match);
      if (proposal.edits.size() < 2 ||
          ParsesPast(budget, formula, proposal.edits, proposal.edits.back().span.end - 1)) {
        continue;
      }
      proposals.push_back(std::move(proposal));
      if (proposals.size() == kMostOuterPatterns) return proposals;
    }
  }
  return proposals;
}

}  // namespace lastmile
