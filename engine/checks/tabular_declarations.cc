// The checks of a tabular language for the names that a formula declares.
#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "engine/checks/computed.h"
#include "engine/checks/model_view.h"

namespace lastmile {
namespace {

// Where the check has a condition, whether the token is written as that says.
bool IsWorded(const Formula& formula, const Check& check, const Token& token) {
  const absl::string_view text = token.span.In(formula.source.text);
  return !check.conditions.empty() && check.conditions[0].predicate->name == "matches" &&
         RE2::FullMatch({text.data(), text.size()}, *check.conditions[0].regex) !=
             check.conditions[0].negated;
}

}  // namespace

// A name of the formula's own that the check's condition lists, or with no condition a variable
// that is named as a table is.
void FindReservedNames(const Formula& formula, const Check& check, std::vector<RawFinding>* found) {
  constexpr float kOfRename = 0.9;
  constexpr int kMostRenames = 20;
  const ModelView view(formula);
  int renames = 0;
  for (NodeIndex node = 0; node < view.tree.root() && renames < kMostRenames; ++node) {
    const Token& token = formula.TokenOf(node);
    if (view.tree[node].kind != Node::kLabelled || token.terminal != view.language.syntax.name)
      continue;
    const std::string name = formula.NameAt(node);
    if (check.conditions.empty() ? !view.IsVariable(node) || !view.symbols.FindTable(name)
                                 : !IsWorded(formula, check, token))
      continue;
    Proposal rename{.edits = {}, .confidence = kOfRename};
    for (NodeIndex each = 0; each < view.tree.root(); ++each) {
      const uint32_t start = formula.TokenOf(each).span.start;
      if (each == node || (formula.FactsOf(each).declaration == node && !formula.IsOwner(each)))
        rename.edits.push_back({{start, start}, "_"});
    }
    SortEdits(&rename.edits);
    found->push_back({&check, token.span, {name}});
    if (formula.binding().locals->Find("_" + name) == nullptr) found->back().fixes = {rename};
    ++renames;
  }
}

// The words after a parameter's ":" that the check's condition lists. They are in no node.
void FindParameterTypes(const Formula& formula, const Check& check,
                        std::vector<RawFinding>* found) {
  bool is_type = false;
  for (uint32_t at = 0; at < formula.tokens.size(); ++at) {
    const Token& token = formula.tokens[at];
    const absl::string_view text = token.span.In(formula.source.text);
    is_type = text == ":" || (is_type && !text.empty() && absl::ascii_isalpha(text[0]));
    const auto is_here = [&](const RawFinding& other) { return other.span == token.span; };
    if (is_type && text != ":" && IsWorded(formula, check, token) &&
        absl::c_none_of(*found, is_here))
      found->push_back({&check, token.span, {std::string(text)}, {}, {{at, at + 1}, {}}});
  }
}

// A query's measure that is given no table. The first that the query names will do.
void FindMeasuresWithoutTable(const Formula& formula, const Check& check,
                              std::vector<RawFinding>* found) {
  constexpr float kOfAnyTable = 0.8;
  const ModelView view(formula);
  for (const NodeIndex node : view.tree.ChildrenOf(view.tree.root())) {
    const uint32_t label = view.tree[node].token;
    if (view.tree[node].kind != Node::kLabelled || label == 0 ||
        formula.tokens[label - 1].terminal != view.language.syntax.measure)
      continue;
    const Span span = formula.tokens[label].span;
    found->push_back({&check, span, {formula.NameAt(node)}});
    const NodeIndex first = node + 1 - view.tree[node].size;
    for (NodeIndex each = first; each < std::min(view.tree.root(), first + ModelView::kLongestWalk);
         ++each) {
      const bool is_name = view.tree[each].kind == Node::kLeaf && !view.IsBracketed(each);
      if (!view.TableNamedAt(each) &&
          !(is_name && (formula.IsOwner(each) || formula.IsUnknown(each)) &&
            !formula.TokenOf(each).called))
        continue;
      found->back().fixes = {
          {.edits = {{{span.start, span.start}, std::string(formula.TextOf(each))}},
           .confidence = kOfAnyTable}};
      break;
    }
  }
}

}  // namespace lastmile
