#include "engine/semantics/families/plain.h"

#include "engine/syntax/leaves.h"

namespace lastmile {

void PlainBinder::Start() {
  for (NodeIndex node = 0; node < tree_.root(); ++node) {
    if (text_.TokenOf(node).declares) Declare(tree_.root(), node);
  }
}

Fields* PlainBinder::NewNames() {
  Fields* names = binding_.store.NewFields();
  names->ignores_case = !language_.syntax.case_sensitive;
  return names;
}

void PlainBinder::Declare(NodeIndex declarer, NodeIndex node, NodeIndex value) {
  Fields*& names = by_declarer_[declarer];
  if (names == nullptr) {
    names = NewNames();
    scope_ = Open({.fields = names, .declarer = declarer});
  }
  if (locals_ == nullptr) binding_.locals = locals_ = NewNames();
  Field local{.name = text_.NameAt(node), .type = {}, .node = node};
  if (value != kNoNode) {
    local.type = text_.TypeAt(value);
    FactsOf(node).shape = FactsOf(value).shape;
  }
  local.type.fits_all = true;
  FactsOf(node).meaning = Meaning::kDeclaration;
  locals_->Add(local);
  names->Add(std::move(local));
}

const Field* PlainBinder::FindLocal(const std::string& name) const {
  for (uint32_t at = scope_; at != 0; at = binding_.scopes[at].outer) {
    if (const Field* local = binding_.scopes[at].fields->Find(name)) return local;
  }
  return nullptr;
}

ValueType PlainBinder::TypeOf(NodeIndex node) {
  const Node& at = tree_[node];
  if (at.kind == Node::kOmitted) return ValueType::Plain(language_, kNothing);
  if (at.kind == Node::kValue)
    return ValueType::Plain(language_, language_.automaton.rules[at.op].type);
  if (at.kind != Node::kLeaf && at.kind != Node::kMember && at.kind != Node::kAlias)
    return TypeOfLastChild(node);

  const Token& token = text_.TokenOf(node);
  Binding::Facts& facts = FactsOf(node);
  facts.type = ValueType::Plain(language_, token.type);
  if (token.declares) {
    facts.meaning = Meaning::kDeclaration;
  } else if (language_.terminals[token.terminal].names != NameKind::kNone) {
    Resolve(node, text_.NameAt(node));
  } else if (const std::optional<Area> area = AreaAt(formula_, node)) {
    facts.shape = {area->rows(), area->columns()};
  }
  if (at.kind == Node::kAlias) return TypeOfLastChild(node);
  return IsCallee(node) ? ValueType() : facts.type;
}

void PlainBinder::Resolve(NodeIndex node, const std::string& name) {
  const Token& token = text_.TokenOf(node);
  const bool calls_built_in =
      token.called && token.function != kUnknownFunction && token.excused == NameFault::kNone;
  const Field* local = calls_built_in ? nullptr : FindLocal(name);
  if (local == nullptr) return ResolveOutside(node, name);
  FactsOf(local->node).used = true;
  FactsOf(node).meaning = Meaning::kLocal;
  FactsOf(node).type = local->type;
  FactsOf(node).shape = FactsOf(local->node).shape;
}

void PlainBinder::ResolveOutside(NodeIndex node, const std::string& name) {
  const Token& token = text_.TokenOf(node);
  Meaning& meaning = FactsOf(node).meaning;
  if (token.OwnFault() != NameFault::kNone) {
    meaning = Meaning::kUnknown;
    const bool is_elsewhere =
        token.excused == NameFault::kUnknownName && token.terminal == language_.syntax.name;
    text_.Report(is_elsewhere ? MeaningFault::kOutOfScope : MeaningFault::kMisnamed, node, nullptr,
                 name);
  } else if (const std::optional<uint32_t> symbol = context_.Find(SymbolIndex::kValues, name);
             symbol && !token.called) {
    const std::optional<uint32_t> owner = context_.symbol(*symbol).owner;
    meaning = owner && context_.symbol(*owner).kind != Symbol::kSheet ? Meaning::kColumn
                                                                      : Meaning::kSymbol;
  } else if (token.function != kUnknownFunction || token.word != token.terminal) {
    meaning = token.function < language_.functions.size() ? Meaning::kBuiltIn : Meaning::kSymbol;
  } else {
    const bool exists = symbol || context_.Find(SymbolIndex::kFunctions, name) ||
                        formula_.names().IsUnjudged(formula_.source, token);
    meaning = exists ? Meaning::kSymbol : Meaning::kUnknown;
  }
}

bool PlainBinder::IsOnlyMember(NodeIndex node, const std::string& name) const {
  const Token& token = text_.TokenOf(node);
  if (!text_.complete || token.terminal != language_.syntax.name || token.called) return false;
  const std::optional<uint32_t> symbol = context_.Find(SymbolIndex::kValues, name);
  return symbol && context_.symbol(*symbol).owner && !context_.Find(SymbolIndex::kSheets, name) &&
         !formula_.names().IsFunction(name) &&
         !language_.built_in_names.contains(context_.KeyOf(name));
}

}  // namespace lastmile
