// A column that is used as one value where there is no current row.

#include "engine/checks/computed.h"

namespace lastmile {

void FindColumnsWithoutRow(const Formula& formula, const Check& check, std::vector<Catch>* found) {
  for (NodeIndex node = 0; node < formula.tree().root(); ++node) {
    const Binding::Facts& facts = formula.FactsOf(node);
    if (facts.meaning == Meaning::kColumn && facts.row == RowContext::kAbsent)
      found->push_back({&check, formula.TokenOf(node).span, {formula.NameAt(node)}});
  }
}

}  // namespace lastmile
