#include "engine/repair/propose/drafts.h"

#include <algorithm>

#include "absl/algorithm/container.h"
#include "engine/fixers/fixers.h"
#include "engine/repair/propose/matcher.h"
#include "engine/repair/propose/pattern_rules.h"
#include "engine/repair/propose/strategy.h"

namespace lastmile {
namespace {

// Each draft costs a search of its own.
constexpr size_t kMostDrafts = 16;

// Tries the substitutions at each token's start. A string is one token, so its
// text is passed over.
std::vector<Proposal> Read(Workspace& workspace, const Reading& reading, const Source& source) {
  if (!RE2::PartialMatch(source.shadow, *reading.anywhere)) return {};
  const Language& language = workspace.language();
  Edits edits;
  std::optional<Lexer> lexer(std::in_place, language, workspace.classifier(), source);
  for (Token token = lexer->Next(); token.terminal != kEnd; token = lexer->Next()) {
    if (!workspace.Spend(1)) return {};
    for (const Substitution& substitution : reading.substitutions) {
      const std::vector<Replaced> found =
          Substitute(workspace, source, substitution, reading.rule, token.span.start);
      if (found.empty()) continue;
      edits.insert(edits.end(), found[0].edits.begin(), found[0].edits.end());
      lexer.emplace(language, workspace.classifier(), source, found[0].span.end, token.mode);
      break;
    }
  }
  if (edits.empty()) return {};
  return {{std::move(edits), language.rules[reading.rule].cost, true, reading.certain}};
}

class DraftList {
 public:
  DraftList(Workspace& workspace, std::vector<Draft> first)
      : workspace_(workspace), drafts_(std::move(first)), room_(drafts_.size() + kMostDrafts - 1) {
    drafts_.reserve(room_);
  }

  template <typename Propose>
  void Extend(bool repeats, Propose propose) {
    const size_t before = drafts_.size();
    for (size_t i = 0; i < (repeats ? drafts_.size() : before); ++i) {
      if (drafts_[i].superseded || drafts_[i].analysis.valid() || workspace_.truncated()) continue;
      for (const Proposal& proposal : propose(drafts_[i].analysis)) Add(i, proposal);
    }
    std::erase_if(drafts_, [](const Draft& draft) { return draft.superseded; });
  }

  // The strategies that mend one fault at a time, or else those that read the whole formula.
  void ApplyStrategies(bool repeating) {
    const Language& language = workspace_.language();
    for (const RuleId rule : language.strategies) {
      const Strategy& strategy = *FindStrategy(language.rules[rule].id);
      if (!workspace_.IsEnabled(rule) || strategy.repeats() != repeating) continue;
      Extend(repeating,
             [&](const Analysis& from) { return strategy.Propose(workspace_, rule, from); });
    }
  }

  void MendOneByOne() {
    Extend(true, [&](const Analysis& from) { return ProposeForAll(workspace_, from); });
    ApplyStrategies(true);
    Extend(true, [&](const Analysis& from) { return ProposeTreeFixes(workspace_, from); });
  }

  std::vector<Draft> Take() { return std::move(drafts_); }

 private:
  void Add(size_t parent_index, const Proposal& proposal) {
    Draft& parent = drafts_[parent_index];
    const std::string& parent_text = parent.analysis.source.text;
    const float cost =
        RepeatedCost(proposal.cost, absl::c_count(parent.rewrites, proposal.rewrite));
    const float reading_cost = parent.reading_cost + (proposal.is_reading ? cost : 0);
    const float edit_cost = parent.edit_cost + (proposal.is_reading ? 0 : cost);
    std::string text = ApplyEdits(parent_text, proposal.edits);
    if (drafts_.size() == room_ || edit_cost > workspace_.cost_cap() ||
        absl::c_any_of(drafts_,
                       [&](const Draft& other) { return other.analysis.source.text == text; })) {
      return;
    }
    workspace_.Spend(parent.analysis.tokens.size());
    parent.superseded |= proposal.certain;
    drafts_.push_back({workspace_.Analyze(std::move(text)),
                       ComposeEdits(parent.edits, parent_text, proposal.edits), reading_cost,
                       edit_cost, false, parent.guess || proposal.guess, parent.rewrites});
    if (proposal.rewrite != nullptr) drafts_.back().rewrites.push_back(proposal.rewrite);
  }

  Workspace& workspace_;
  std::vector<Draft> drafts_;
  size_t room_;
};

}  // namespace

std::vector<Draft> MakeDrafts(Workspace& workspace, const Analysis& typed) {
  std::vector<Draft> first;
  first.push_back({typed});
  DraftList drafts(workspace, std::move(first));
  for (const Reading& reading : workspace.language().readings) {
    if (!workspace.IsEnabled(reading.rule)) continue;
    drafts.Extend(false,
                  [&](const Analysis& from) { return Read(workspace, reading, from.source); });
  }
  drafts.ApplyStrategies(false);
  drafts.MendOneByOne();
  return drafts.Take();
}

std::vector<Draft> ApplyOuterPatterns(Workspace& workspace, const std::vector<Draft>& drafts) {
  DraftList list(workspace, drafts);
  list.Extend(true, [&](const Analysis& from) { return ProposeOuterPatterns(workspace, from); });
  std::vector<Draft> all = list.Take();
  all.erase(all.begin(), all.begin() + std::ssize(drafts));
  return all;
}

std::vector<Draft> MendTypes(Workspace& workspace, std::vector<Draft> well_formed) {
  DraftList list(workspace, std::move(well_formed));
  // Twice, so that a swap may come before a cast as well as after it.
  list.MendOneByOne();
  list.MendOneByOne();
  std::vector<Draft> all = list.Take();
  std::erase_if(all, [](const Draft& draft) { return !draft.analysis.valid(); });
  return all;
}

}  // namespace lastmile
