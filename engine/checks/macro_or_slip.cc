// Where there are macros, a call to an unknown function whose name is like a built-in's. Elsewhere
// that is a fault.

#include "engine/checks/computed.h"
#include "engine/semantics/workspace.h"

namespace lastmile {

void FindMacrosOrSlips(const Subject& subject, const Check& check, std::vector<Suspicion>* found) {
  // A macro is the likelier.
  constexpr double kConfidence = 0.4;
  const Names& names = subject.workspace.names();
  if (!names.context().context().has_macros) return;
  for (NodeIndex node = 0; node < subject.tree.size(); ++node) {
    const Token& token = subject.TokenOf(node);
    if (!token.called || !subject.IsUnknown(node)) continue;
    const std::vector<Correction> meant = names.Corrections(subject.analysis.source, token);
    if (meant.empty()) continue;
    found->push_back({&check,
                      token.span,
                      {std::string(subject.TextOf(node)), meant[0].replacement},
                      {{{{meant[0].span, meant[0].replacement, "", ""}}, kConfidence}}});
  }
}

}  // namespace lastmile
