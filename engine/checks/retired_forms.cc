// Forms that only a language's older rules accept, as its binder has noted them.

#include <absl/strings/match.h>

#include <cmath>

#include "engine/checks/computed.h"
#include "engine/fixers/fixer.h"
#include "engine/fixers/fixers.h"
#include "engine/fixers/names.h"
#include "engine/semantics/binding.h"

namespace lastmile {
namespace {

// Many saved apps are still on the older rules, and work. So with no context to say which app this
// is, only a formula that is short enough to have just been typed is taken to be meant for the new.
bool IsLikelyNew(const Subject& subject) {
  constexpr size_t kMostTokens = 24;
  return !subject.formula.names().context().symbols.empty() ||
         (subject.formula.tokens.size() <= kMostTokens &&
          !absl::StrContains(subject.formula.source.text, '\n'));
}

Catch WithFixes(const Subject& subject, const Check& check, NodeIndex node, Proposals fixes) {
  const auto odds = [](const Proposal& fix) { return std::exp(-kRetiredFormSharpness * fix.cost); };
  double total = 0;
  for (const Proposal& fix : fixes) total += odds(fix);
  for (Proposal& fix : fixes) fix.confidence = kRetiredFormConfidence * odds(fix) / total;
  const Span span = subject.TokenOf(node).span;
  return {&check, span, {std::string(span.In(subject.formula.source.text))}, std::move(fixes)};
}

}  // namespace

void FindRetiredForms(const Subject& subject, const Check& check, std::vector<Catch>* found) {
  if (subject.language.type_rules == nullptr || !IsLikelyNew(subject)) return;
  for (const MeaningFault& form : subject.formula.binding().retired) {
    found->push_back(WithFixes(subject, check, form.node, ProposeFor(subject.formula, form)));
  }
}

// Only where the place wants that very enumeration, as any other bare name may be a variable.
void FindBareMembers(const Subject& subject, const Check& check, std::vector<Catch>* found) {
  if (!IsLikelyNew(subject)) return;
  const Binding* binding =
      subject.language.type_rules == nullptr ? nullptr : &subject.formula.binding();
  for (NodeIndex node = 0; binding != nullptr && node < subject.tree.size(); ++node) {
    if (!binding->nodes[node].unresolved ||
        subject.tree[subject.tree[node].parent].kind == Node::kMember ||
        subject.TokenOf(node).word == subject.language.syntax.name) {
      continue;
    }
    const Want want = binding->WantOf(subject.formula, node);
    if (want.fields == nullptr && want.exact == 0) continue;
    Fixer fixer(subject.formula);
    QualifyMember(fixer, node, /*only_wanted=*/true);
    Proposals proposals = fixer.Take();
    if (!proposals.empty()) found->push_back(WithFixes(subject, check, node, std::move(proposals)));
  }
}

}  // namespace lastmile
