// Where there are macros, a call to an unknown function whose name is like a built-in's. Elsewhere
// that is a fault.

#include "engine/checks/computed.h"
#include "engine/fixers/tokens.h"

namespace lastmile {

void FindMacrosOrSlips(const Formula& formula, const Check& check, std::vector<Catch>* found) {
  const Names& names = formula.names();
  if (!names.context().has_macros) return;
  for (NodeIndex node = 0; node < formula.tree().size(); ++node) {
    const Token& token = formula.TokenOf(node);
    if (!token.called || !formula.IsUnknown(node)) continue;
    Proposals meant = ProposeForToken(formula.setting(), formula.source, token);
    if (meant.empty()) continue;
    meant[0].confidence = kSlipBesideMacrosConfidence;
    found->push_back({&check,
                      token.span,
                      {std::string(formula.TextOf(node)), meant[0].edits[0].replacement},
                      {meant[0]}});
  }
}

}  // namespace lastmile
