#include "engine/stored/constructs.h"

#include "absl/algorithm/container.h"
#include "engine/text/unicode.h"

namespace lastmile {

Span MarkOf(const Formula& formula, NodeIndex node) {
  const Token& token = formula.TokenOf(node);
  if (formula.tree()[node].kind != Node::kLeaf) return token.span;
  const absl::string_view text = token.span.In(formula.source.text);
  const size_t first = text.find_first_of(".:");
  if (first == absl::string_view::npos || text[0] == '"' ||
      formula.language().terminals[token.terminal].names != NameKind::kNone)
    return {};
  return {static_cast<uint32_t>(token.span.start + first),
          static_cast<uint32_t>(token.span.start + text.find_last_of(".:") + 1)};
}

const Storage::Wrapper* WrapperAt(const Formula& formula, NodeIndex node) {
  const Storage& storage = formula.language().storage;
  const Node& at = formula.tree()[node];
  if (at.kind == Node::kCall) {
    const NodeIndex callee = at.first_child;
    if (formula.CalleeOf(node) != kUnknownFunction || formula.tree().ArgumentsOf(node).size() != 1)
      return nullptr;
    const NameInToken name = NameOf(formula.language(), formula.source, formula.TokenOf(callee));
    // Without its prefix, the name is free for the author's own.
    const bool is_free = name.prefix == NamePrefix::kNone && formula.names().form().stored &&
                         formula.IsUnknown(callee) && !formula.names().context().has_macros;
    return name.prefix == NamePrefix::kFunction || is_free ? storage.FindWrapper(name.name)
                                                           : nullptr;
  }
  if (at.kind > Node::kInfix || at.kind == Node::kMember) return nullptr;
  const absl::string_view mark = MarkOf(formula, node).In(formula.source.text);
  for (const Storage::Wrapper& wrapper : storage.wrappers) {
    const std::string& own = at.kind == Node::kPrefix    ? wrapper.before
                             : at.kind == Node::kPostfix ? wrapper.after
                                                         : wrapper.between;
    if (!own.empty() && own == mark) return &wrapper;
  }
  return nullptr;
}

bool IsBareFunction(const Formula& formula, NodeIndex node) {
  const Token& token = formula.TokenOf(node);
  const Node& at = formula.tree()[node];
  if (at.kind != Node::kLeaf || token.called || token.terminal != formula.language().syntax.name ||
      at.tokens.first != at.token || formula.IsLocal(node) || formula.IsOwner(node))
    return false;
  const NameInToken name = NameOf(formula.language(), formula.source, token);
  if (!formula.names().IsFunction(name.name)) return false;
  if (name.prefix == NamePrefix::kPassed) return true;
  // A table's column is not known by its bare name, but a sheet's own name is.
  const SymbolIndex& symbols = formula.names().symbols();
  const auto is_column = [&](uint32_t index) {
    const std::optional<uint32_t> owner = symbols.symbol(index).owner;
    return owner && symbols.symbol(*owner).kind != Symbol::kSheet;
  };
  const std::optional<uint32_t> symbol = symbols.Find(SymbolIndex::kValues, name.name);
  return !symbols.Find(SymbolIndex::kFunctions, name.name) &&
         (!symbol ||
          (is_column(*symbol) && absl::c_all_of(symbols.MembersNamed(name.name), is_column)));
}

bool IsPassed(const Formula& formula, NodeIndex node) {
  const Tree& tree = formula.tree();
  const std::string name = formula.NameAt(node);
  // Where any value may stand, Rate is likelier a name that was never defined than RATE.
  const bool is_spelt_so =
      name == formula.names().FunctionName(formula.names().FindBuiltIn(FoldCase(name)));
  // Calls nest only so deep, and each step leaves one.
  for (node = tree.Grouped(node); formula.FactsOf(node).argument != 0;
       node = tree.Grouped(tree[node].parent)) {
    const FunctionId callee = formula.CalleeOf(tree[node].parent);
    const ArrayRules& rules = formula.names().function(callee).arrays;
    const Takes takes = rules.At(formula.FactsOf(node).argument - 1);
    if (takes == Takes::kFunction) return true;
    if (callee < kFirstBuiltIn || callee >= formula.language().functions.size() ||
        rules.gives == Gives::kLast)
      return is_spelt_so;
    // Several functions are passed as an array of them, or as a choice among them.
    if (takes != Takes::kResult && (takes != Takes::kWhole || rules.gives != Gives::kArray)) break;
  }
  return false;
}

}  // namespace lastmile
