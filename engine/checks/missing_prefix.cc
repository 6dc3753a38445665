// In a stored form, functions without the prefix that a file must give them. The check's `word` is
// the prefix of the names that such a function declares. Its `functions` are those that may take or
// give arrays, but work as well in a formula that is not marked as having any.

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "engine/checks/computed.h"

namespace lastmile {
namespace {

// Whether each name that a call declares is a plain one.
bool DeclaresPlainly(const Formula& formula) {
  for (NodeIndex node = 0; node < formula.tree().root(); ++node) {
    const Node& at = formula.tree()[node];
    if (at.next_sibling != kNoNode && formula.ParameterOf(node).declares &&
        (at.kind != Node::kLeaf ||
         formula.TokenOf(node).terminal != formula.language().syntax.name))
      return false;
  }
  return true;
}

// A value or a reference, but no function, no local name, and no table before its column.
bool IsWholeOperand(const Formula& formula, NodeIndex node) {
  const Node& at = formula.tree()[node];
  return (at.kind == Node::kLeaf || at.kind == Node::kMember) && !formula.IsOwner(node) &&
         !formula.TokenOf(node).called && !formula.IsLocal(node);
}

// Then the prefix alone would turn an error that shows into one value of many, in silence.
bool MayNeedArrays(const Formula& formula, const Check& check) {
  const Tree& tree = formula.tree();
  const Language& language = formula.language();
  // A pack from before the tag cannot tell.
  if (language.arrays_tag == 0) return true;
  const auto callee = [&](NodeIndex call) -> const Function& {
    return formula.names().function(formula.CalleeOf(call));
  };
  const auto gives_arrays = [&](NodeIndex call) {
    return (callee(call).tags & language.arrays_tag) != 0;
  };
  const auto is_exempt = [&](NodeIndex call) {
    return absl::c_linear_search(check.functions, formula.CalleeOf(call));
  };
  for (NodeIndex node = 0; node < tree.root(); ++node) {
    const bool spills = gives_arrays(node) && !is_exempt(node);
    if (spills && !callee(node).prefix.empty()) return true;
    if (formula.FactsOf(node).meaning == Meaning::kDeclaration) continue;
    const Shape shape = formula.FactsOf(node).shape;
    const bool is_open_reference = IsWholeOperand(formula, node) && !shape.is_single();
    if (!spills && !shape.is_many() && !is_open_reference) continue;
    const NodeIndex parent = tree[formula.tree().Grouped(node)].parent;
    if (tree[parent].kind != Node::kCall) return true;
    // A look-up in a block may give a whole row of it.
    const bool is_taken =
        gives_arrays(parent) && is_exempt(parent)
            ? formula.ParameterOf(node).gathers && (shape.rows == 1 || shape.columns == 1)
            : formula.ParameterOf(node).gathers || is_exempt(parent);
    if (!is_taken) return true;
  }
  return false;
}

}  // namespace

void FindMissingPrefixes(const Formula& formula, const Check& check,
                         std::vector<RawFinding>* found) {
  const Names& names = formula.names();
  if (!names.form().stored) return;
  const Source& source = formula.source;
  const std::vector<Token>& tokens = formula.tokens;
  const auto lacks_prefix = [&](const Token& token) {
    return token.called && !names.function(token.function).prefix.empty() &&
           !NameOf(formula.language(), source, token).prefixed;
  };
  const auto first = absl::c_find_if(tokens, lacks_prefix);
  if (first == tokens.end()) return;

  Edits edits;
  for (NodeIndex node = 0; node < formula.tree().root(); ++node) {
    if (formula.tree()[node].kind != Node::kLeaf) continue;
    const Token& token = formula.TokenOf(node);
    const Span start = {token.span.start, token.span.start};
    if (lacks_prefix(token)) {
      edits.push_back({start, names.function(token.function).prefix});
    } else if (formula.IsLocal(node) && token.terminal == formula.language().syntax.name &&
               !absl::StartsWithIgnoreCase(token.span.In(source.text), check.word)) {
      edits.push_back({start, check.word});
    }
  }
  found->push_back(
      {&check,
       first->span,
       {std::string(first->span.In(source.text)), names.function(first->function).prefix},
       {{.edits = std::move(edits),
         .confidence = kPrefixConfidence,
         .safe = DeclaresPlainly(formula) && !MayNeedArrays(formula, check)}}});
}

}  // namespace lastmile
