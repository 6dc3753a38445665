#include "engine/repair/propose/numbered_cells.h"

#include "engine/syntax/area.h"

namespace lastmile {

std::vector<Proposal> LetterCells::Propose(Workspace& workspace, RuleId rule,
                                           const Analysis& analysis) const {
  static const RE2 kCell("R([1-9][0-9]{0,6})C([1-9][0-9]{0,4})");
  const Language& language = workspace.language();
  Edits edits;
  for (const Token& token : analysis.tokens) {
    const absl::string_view text = token.span.In(analysis.source.text);
    Corner cell{.fixed_column = true, .fixed_row = true};
    if (!language.terminals[token.terminal].fault.code.empty() &&
        RE2::FullMatch({text.data(), text.size()}, kCell, &cell.row, &cell.column))
      edits.push_back(workspace.MakeEdit(rule, token.span, cell.Text()));
  }
  if (edits.empty()) return {};
  return {{std::move(edits), language.rules[rule].cost, true, true}};
}

}  // namespace lastmile
