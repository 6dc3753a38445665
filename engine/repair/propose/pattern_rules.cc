#include "engine/repair/propose/pattern_rules.h"

#include "absl/algorithm/container.h"
#include "engine/repair/propose/matcher.h"
#include "engine/syntax/patterns/fix.h"
#include "engine/syntax/patterns/tree_matcher.h"

namespace lastmile {
namespace {

constexpr size_t kMostOuterPatterns = 2;

bool IsLive(const Workspace& workspace, const Rewrite& rewrite, const Source& source) {
  return workspace.IsEnabled(rewrite) &&
         (rewrite.when < 0 ||
          RE2::PartialMatch(source.shadow, *workspace.language().conditions[rewrite.when]));
}

Proposal Apply(Workspace& workspace, const PatternText& text, const Rewrite& rewrite,
               const PatternMatch& match) {
  const Edit explained = workspace.MakeEdit(rewrite.rule, {}, "");
  return {.edits = rewrite.tree ? ApplyTreeFix(workspace, text, rewrite.fix, match, explained)
                                : ApplyFix(text, rewrite.fix, match, explained),
          .cost = rewrite.cost,
          .guess = rewrite.guess,
          .rewrite = &rewrite};
}

}  // namespace

std::vector<const Rewrite*> LivePatterns(const Workspace& workspace, const TokenMatcher& matcher) {
  std::vector<const Rewrite*> live;
  for (const Rewrite& rewrite : workspace.language().rewrites) {
    if (rewrite.tokens && matcher.MayMatch(*rewrite.tokens) &&
        IsLive(workspace, rewrite, matcher.text().analysis().source)) {
      live.push_back(&rewrite);
    }
  }
  return live;
}

bool MayMatchRule(const TokenMatcher& matcher, const Rewrite& rewrite, uint32_t first) {
  const TokenPattern::Step& lead = rewrite.tokens->steps.front();
  // A word is a cheap test by itself, and may still follow a token that the search inserts.
  if (lead.kind == TokenPattern::Step::kWord) return matcher.text().HasWordAt(lead.word, first);
  const std::vector<Token>& tokens = matcher.text().analysis().tokens;
  return rewrite.after.none() || rewrite.after[first > 0 ? tokens[first - 1].terminal : kStart];
}

std::vector<Proposal> ProposeTreeFixes(Workspace& workspace, const Analysis& analysis) {
  const std::vector<Rewrite>& rewrites = workspace.language().rewrites;
  if (analysis.fault == Fault::kUnexpected ||
      absl::c_none_of(rewrites, [](const Rewrite& rewrite) { return rewrite.tree != nullptr; })) {
    return {};
  }
  const std::optional<Tree> tree = Tree::Parse(workspace, analysis);
  if (!tree) return {};
  const PatternText text(workspace, analysis);
  const size_t fault = analysis.fault_index();
  std::vector<Proposal> proposals;
  for (NodeIndex node = 0; node < tree->size(); ++node) {
    const TokenRange range = (*tree)[node].tokens;
    if (fault < range.first || fault > range.last) continue;
    for (const Rewrite& rewrite : rewrites) {
      if (!rewrite.tree || !AppliesIn(workspace, rewrite, analysis.frames[range.first])) continue;
      MatchTree(text, *tree, *rewrite.tree, node, [&](const TreeMatch& match) {
        if (!IsLive(workspace, rewrite, analysis.source)) return true;
        Proposal proposal = Apply(workspace, text, rewrite, match);
        if (ParsesPast(workspace, analysis, proposal.edits,
                       analysis.tokens[range.last - 1].span.start)) {
          proposals.push_back(std::move(proposal));
        }
        return true;
      });
    }
  }
  return proposals;
}

std::vector<Proposal> ProposeOuterPatterns(Workspace& workspace, const Analysis& analysis) {
  TokenMatcher matcher(workspace, analysis);
  const std::vector<const Rewrite*> live = LivePatterns(workspace, matcher);
  const size_t fault = analysis.fault_index();
  std::vector<Proposal> proposals;
  for (uint32_t first = 0; first <= fault && !live.empty(); ++first) {
    for (const Rewrite* rewrite : live) {
      if (!AppliesIn(workspace, *rewrite, analysis.frames[first]) ||
          !MayMatchRule(matcher, *rewrite, first))
        continue;
      const std::optional<PatternMatch> match = matcher.MatchAt(*rewrite->tokens, first);
      if (!match || match->tokens.last < fault || match->captures.empty()) continue;
      Proposal proposal = Apply(workspace, matcher.text(), *rewrite, *match);
      if (proposal.edits.size() < 2 ||
          ParsesPast(workspace, analysis, proposal.edits, proposal.edits.back().span.end - 1)) {
        continue;
      }
      proposals.push_back(std::move(proposal));
      if (proposals.size() == kMostOuterPatterns) return proposals;
    }
  }
  return proposals;
}

}  // namespace lastmile
