#include "engine/rules/drafts.h"

#include <algorithm>

#include "engine/rules/matcher.h"
#include "engine/rules/strategy.h"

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
  DraftList(Workspace& workspace, const Analysis& typed) : workspace_(workspace) {
    drafts_.reserve(kMostDrafts);
    drafts_.push_back({typed});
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

  std::vector<Draft> Take() { return std::move(drafts_); }

 private:
  void Add(size_t parent_index, const Proposal& proposal) {
    Draft& parent = drafts_[parent_index];
    const std::string& parent_text = parent.analysis.source.text;
    const float reading_cost = parent.reading_cost + (proposal.is_reading ? proposal.cost : 0);
    const float edit_cost = parent.edit_cost + (proposal.is_reading ? 0 : proposal.cost);
    std::string text = ApplyEdits(parent_text, proposal.edits);
    if (drafts_.size() == kMostDrafts || edit_cost > workspace_.cost_cap() ||
        std::any_of(drafts_.begin(), drafts_.end(),
                    [&](const Draft& other) { return other.analysis.source.text == text; })) {
      return;
    }
    workspace_.Spend(parent.analysis.tokens.size());
    parent.superseded |= proposal.certain;
    drafts_.push_back({workspace_.Analyze(std::move(text)),
                       ComposeEdits(parent.edits, parent_text, proposal.edits), reading_cost,
                       edit_cost});
  }

  Workspace& workspace_;
  std::vector<Draft> drafts_;
};

}  // namespace

std::vector<Draft> MakeDrafts(Workspace& workspace, const Analysis& typed) {
  const Language& language = workspace.language();
  DraftList drafts(workspace, typed);
  for (const Reading& reading : language.readings) {
    if (!workspace.IsEnabled(reading.rule)) continue;
    drafts.Extend(false,
                  [&](const Analysis& from) { return Read(workspace, reading, from.source); });
  }
  for (const RuleId rule : language.strategies) {
    if (!workspace.IsEnabled(rule)) continue;
    const Strategy& strategy = *FindStrategy(language.rules[rule].id);
    drafts.Extend(strategy.repeats(),
                  [&](const Analysis& from) { return strategy.Propose(workspace, rule, from); });
  }
  return drafts.Take();
}

}  // namespace lastmile
