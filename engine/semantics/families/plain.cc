#include "engine/semantics/families/families.h"
#include "engine/syntax/leaves.h"

namespace lastmile {

void PlainBinder::Start() {
  for (NodeIndex node = 0; node < tree.root(); ++node) {
    if (TokenOf(node).declares) Declare(tree.root(), node);
  }
}

Fields* PlainBinder::NewNames() {
  Fields* names = binding.store.NewFields();
  names->ignores_case = !language.syntax.case_sensitive;
  return names;
}

void PlainBinder::Declare(NodeIndex declarer, NodeIndex node, NodeIndex value) {
  Fields*& names = by_declarer_[declarer];
  if (names == nullptr) {
    names = NewNames();
    scope_ = Open({.fields = names, .declarer = declarer});
  }
  if (locals_ == nullptr) binding.locals = locals_ = NewNames();
  Field local{.name = NameAt(node), .type = {}, .node = node};
  if (value != kNoNode) {
    local.type = TypeAt(value);
    FactsOf(node).shape = FactsOf(value).shape;
  }
  local.type.fits_all = true;
  FactsOf(node).meaning = Meaning::kDeclaration;
  locals_->Add(local);
  declared_[context.KeyOf(local.name)].push_back(declarer);
  names->Add(std::move(local));
}

// Blocks need no brackets, and so may nest without limit. That rules out a walk through the scopes.
const Field* PlainBinder::FindLocal(NodeIndex node, const std::string& name) {
  const auto found = declared_.empty() ? declared_.end() : declared_.find(context.KeyOf(name));
  if (found == declared_.end()) return nullptr;
  std::vector<NodeIndex>& declarers = found->second;
  while (!declarers.empty() && declarers.back() < node) declarers.pop_back();
  return declarers.empty() ? nullptr : by_declarer_[declarers.back()]->Find(name);
}

ValueType PlainBinder::TypeOf(NodeIndex node) {
  const Node& at = tree[node];
  if (at.kind == Node::kOmitted) return ValueType::Plain(language, kNothing);
  if (at.kind == Node::kValue)
    return ValueType::Plain(language, language.automaton.rules[at.op].type);
  if (at.kind != Node::kLeaf && at.kind != Node::kMember && at.kind != Node::kAlias)
    return TypeOfLastChild(node);

  const Token& token = TokenOf(node);
  Binding::Facts& facts = FactsOf(node);
  facts.type = ValueType::Plain(language, token.type);
  if (token.declares) {
    facts.meaning = Meaning::kDeclaration;
  } else if (language.terminals[token.terminal].names != NameKind::kNone) {
    Resolve(node, NameAt(node));
  } else if (const std::optional<Area> area = AreaAt(formula, node)) {
    facts.shape = {area->rows(), area->columns()};
  }
  if (at.kind == Node::kAlias) return TypeOfLastChild(node);
  return IsCallee(node) ? ValueType() : facts.type;
}

void PlainBinder::Resolve(NodeIndex node, const std::string& name) {
  const Token& token = TokenOf(node);
  const bool calls_built_in =
      token.called && token.function != kUnknownFunction && token.excused == NameFault::kNone;
  const Field* local = calls_built_in ? nullptr : FindLocal(node, name);
  if (local == nullptr) return ResolveOutside(node, name);
  FactsOf(local->node).used = true;
  FactsOf(node).meaning = Meaning::kLocal;
  FactsOf(node).declaration = local->node;
  FactsOf(node).type = local->type;
  FactsOf(node).shape = FactsOf(local->node).shape;
}

void PlainBinder::ResolveOutside(NodeIndex node, const std::string& name) {
  const Token& token = TokenOf(node);
  Meaning& meaning = FactsOf(node).meaning;
  if (token.OwnFault() != NameFault::kNone) {
    meaning = Meaning::kUnknown;
    // A name that the formula gives is no slip for a built-in's, even where it does not hold.
    const bool is_own_call = token.excused == NameFault::kUnknownFunction;
    if (is_own_call && !complete) return;
    const bool is_elsewhere = is_own_call || (token.excused == NameFault::kUnknownName &&
                                              token.terminal == language.syntax.name);
    Report(is_elsewhere ? MeaningFault::kOutOfScope : MeaningFault::kMisnamed, node, nullptr, name);
  } else if (const std::optional<uint32_t> symbol = context.Find(SymbolIndex::kValues, name);
             symbol && !token.called) {
    const std::optional<uint32_t> owner = context.symbol(*symbol).owner;
    meaning = owner && context.symbol(*owner).kind != Symbol::kSheet ? Meaning::kColumn
                                                                     : Meaning::kSymbol;
  } else if (token.function != kUnknownFunction || token.word != token.terminal) {
    meaning = token.function < language.functions.size() ? Meaning::kBuiltIn : Meaning::kSymbol;
  } else {
    const bool exists = symbol || context.Find(SymbolIndex::kFunctions, name) ||
                        formula.names().IsUnjudged(formula.source, token);
    meaning = exists ? Meaning::kSymbol : Meaning::kUnknown;
  }
}

bool PlainBinder::IsOnlyMember(NodeIndex node, const std::string& name) const {
  const Token& token = TokenOf(node);
  if (!complete || token.terminal != language.syntax.name || token.called) return false;
  const std::optional<uint32_t> symbol = context.Find(SymbolIndex::kValues, name);
  return symbol && context.symbol(*symbol).owner && !context.Find(SymbolIndex::kSheets, name) &&
         !language.built_in_names.contains(context.KeyOf(name));
}

}  // namespace lastmile
