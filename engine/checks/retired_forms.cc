// Forms that only a language's older rules accept, as its binder has noted them.

#include <absl/strings/match.h>

#include <cmath>

#include "engine/checks/computed.h"
#include "engine/fixers/fixer.h"
#include "engine/fixers/fixers.h"
#include "engine/fixers/names.h"
#include "engine/semantics/binding.h"
#include "engine/semantics/workspace.h"

namespace lastmile {
namespace {

// Many saved apps are still on the older rules, and work. So with no context to say which app this
// is, only a formula that is short enough to have just been typed is taken to be meant for the new.
bool IsLikelyNew(const Subject& subject) {
  constexpr size_t kMostTokens = 24;
  return !subject.workspace.names().context().context().symbols.empty() ||
         (subject.analysis.tokens.size() <= kMostTokens &&
          !absl::StrContains(subject.analysis.source.text, '\n'));
}

// An app may still be on the older rules, or have a variable of the name, so these stay under 0.9.
Suspicion WithRemedies(const Subject& subject, const Check& check, NodeIndex node,
                       std::vector<Proposal> proposals) {
  constexpr double kConfidence = 0.85;
  constexpr double kSharpness = 3;
  const Span span = subject.TokenOf(node).span;
  Suspicion suspicion{&check, span, {std::string(span.In(subject.analysis.source.text))}};
  double total = 0;
  for (const Proposal& proposal : proposals) total += std::exp(-kSharpness * proposal.cost);
  for (Proposal& proposal : proposals) {
    suspicion.remedies.push_back(
        {std::move(proposal.edits), kConfidence * std::exp(-kSharpness * proposal.cost) / total});
  }
  return suspicion;
}

}  // namespace

void FindRetiredForms(const Subject& subject, const Check& check, std::vector<Suspicion>* found) {
  if (subject.analysis.binding == nullptr || !IsLikelyNew(subject)) return;
  for (const Mismatch& form : subject.analysis.binding->retired) {
    found->push_back(WithRemedies(subject, check, form.node,
                                  ProposeFor(subject.workspace, subject.analysis, form)));
  }
}

// Only where the place wants that very enumeration, as any other bare name may be a variable.
void FindBareMembers(const Subject& subject, const Check& check, std::vector<Suspicion>* found) {
  if (!IsLikelyNew(subject)) return;
  const Binding* binding = subject.analysis.binding.get();
  for (NodeIndex node = 0; binding != nullptr && node < subject.tree.size(); ++node) {
    if (!binding->nodes[node].unresolved ||
        subject.tree[subject.tree[node].parent].kind == Node::kMember ||
        subject.TokenOf(node).word == subject.language.syntax.name) {
      continue;
    }
    const Want want = binding->WantOf(subject.language, node);
    if (want.fields == nullptr && want.exact == 0) continue;
    Suggestions suggestions(subject.workspace, subject.analysis);
    QualifyMember(suggestions, node, /*only_wanted=*/true);
    std::vector<Proposal> proposals = suggestions.Take();
    if (!proposals.empty())
      found->push_back(WithRemedies(subject, check, node, std::move(proposals)));
  }
}

}  // namespace lastmile
