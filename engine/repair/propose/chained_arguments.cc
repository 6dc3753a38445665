#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "engine/repair/propose/proposers.h"
#include "engine/syntax/edit_words.h"

namespace lastmile {
namespace {

// A longer chain is a list of actions.
constexpr size_t kMostLinksParted = 3;

}  // namespace

Proposals ProposeUnchainedArguments(Budget& /*budget*/, const Formula& formula) {
  const Language& language = formula.language();
  const Syntax& syntax = language.syntax;
  // Any other fault goes to the beam, which tries this too.
  if (formula.fault != Fault::kBinding || syntax.chain == kNoTerminal ||
      !formula.setting().IsEnabled(kReplaceRule))
    return {};
  const std::vector<Confusion>& confusions = language.terminals[syntax.chain].confusions;
  const auto confusion =
      absl::c_find_if(confusions, [&](const Confusion& each) { return each.meant == syntax.list; });
  const Tree& tree = formula.tree();
  NodeIndex call = tree[formula.binding().faults[0].node].parent;
  while (call != kNoNode && tree[call].kind != Node::kCall) call = tree[call].parent;
  if (confusion == confusions.end() || call == kNoNode) return {};

  const std::string list(1, formula.setting().locale().separators.list);
  Proposals proposals;
  for (const NodeIndex argument : tree.ArgumentsOf(call)) {
    const Tree::Children links = tree.ChildrenOf(argument);
    if (tree[argument].kind != Node::kChain || links.size() > kMostLinksParted) continue;
    for (size_t i = 1; i < links.size(); ++i) {
      const Span mark = formula.tokens[tree[links[i - 1]].tokens.last].span;
      const Wording message = SayChangeMark(mark.In(formula.source.text), list);
      proposals.push_back({{language.MakeEdit(kReplaceRule, mark, list, message)},
                           confusion->cost,
                           confusion->guess});
    }
  }
  return proposals;
}

}  // namespace lastmile
