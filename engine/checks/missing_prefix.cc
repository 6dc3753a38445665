// In a stored form, functions without the prefix that a file must give them. The check's `word` is
// the prefix of the names that such a function declares. Its `functions` are those that may take or
// give arrays, but work as well in a formula that is not marked as having any.

#include <absl/algorithm/container.h>
#include <absl/container/flat_hash_map.h>
#include <absl/strings/match.h>

#include "engine/checks/computed.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

// The names that calls declare, and the tokens in which each holds.
class LocalNames {
 public:
  explicit LocalNames(const Subject& subject) : subject_(subject) {
    const Tree& tree = subject.tree;
    for (NodeIndex node = 0; node < tree.root(); ++node) {
      const NodeIndex next = tree[node].next_sibling;
      if (next == kNoNode || !subject.ParameterOf(node).declares) continue;
      const Token& token = subject.TokenOf(node);
      if (tree[node].kind != Node::kLeaf || token.terminal != subject.language.syntax.name) {
        are_plain = false;
        continue;
      }
      // A name does not yet hold in the value that it is given.
      const bool has_value =
          !subject.ParameterOf(next).declares && tree[next].next_sibling != kNoNode;
      std::vector<TokenRange>& ranges = scopes_[FoldCase(subject.TextOf(node))];
      ranges.push_back(tree[node].tokens);
      ranges.push_back(
          {tree[has_value ? next : node].tokens.last, tree[tree[node].parent].tokens.last});
    }
  }

  bool Has(uint32_t index) const {
    const std::vector<Token>& tokens = subject_.formula.tokens;
    const Token& token = tokens[index];
    const auto found = scopes_.find(FoldCase(token.span.In(subject_.formula.source.text)));
    return found != scopes_.end() && (!token.called || token.function == kUnknownFunction) &&
           absl::c_any_of(found->second,
                          [&](TokenRange in) { return index >= in.first && index < in.last; }) &&
           subject_.language.terminals[tokens[index - 1].terminal].names != NameKind::kSheet;
  }

  bool are_plain = true;

 private:
  const Subject& subject_;
  absl::flat_hash_map<std::string, std::vector<TokenRange>> scopes_;
};

// A value or a reference, but no function, no local name, and no table before its column.
bool IsWholeOperand(const Subject& subject, NodeIndex node) {
  const Node& at = subject.tree[node];
  return (at.kind == Node::kLeaf || at.kind == Node::kMember) &&
         subject.tree[at.parent].kind != Node::kMember && !subject.TokenOf(node).called &&
         !subject.IsDeclared(node);
}

// Then the prefix alone would turn an error that shows into one value of many, in silence.
bool MayNeedArrays(const Subject& subject, const Check& check) {
  const Tree& tree = subject.tree;
  const Language& language = subject.language;
  // A pack from before the tag cannot tell.
  if (language.arrays_tag == 0) return true;
  const auto callee = [&](NodeIndex call) -> const Function& {
    return subject.formula.names().function(subject.formula.CalleeOf(call));
  };
  const auto gives_arrays = [&](NodeIndex call) {
    return (callee(call).tags & language.arrays_tag) != 0;
  };
  const auto is_exempt = [&](NodeIndex call) {
    return absl::c_linear_search(check.functions, subject.formula.CalleeOf(call));
  };
  for (NodeIndex node = 0; node < tree.root(); ++node) {
    const bool spills = gives_arrays(node) && !is_exempt(node);
    if (spills && !callee(node).prefix.empty()) return true;
    const Shape shape = subject.ShapeOf(node);
    const bool is_open_reference = IsWholeOperand(subject, node) && !shape.is_single();
    if (!spills && !shape.is_many() && !is_open_reference) continue;
    const NodeIndex parent = tree[subject.Grouped(node)].parent;
    if (tree[parent].kind != Node::kCall) return true;
    // A look-up in a block may give a whole row of it.
    const bool is_taken =
        gives_arrays(parent) && is_exempt(parent)
            ? subject.ParameterOf(node).gathers && (shape.rows == 1 || shape.columns == 1)
            : subject.ParameterOf(node).gathers || is_exempt(parent);
    if (!is_taken) return true;
  }
  return false;
}

}  // namespace

void FindMissingPrefixes(const Subject& subject, const Check& check, std::vector<Catch>* found) {
  const Names& names = subject.formula.names();
  if (!names.form().stored) return;
  const Source& source = subject.formula.source;
  const std::vector<Token>& tokens = subject.formula.tokens;
  const auto lacks_prefix = [&](const Token& token) {
    return token.called && !names.function(token.function).prefix.empty() &&
           !NameOf(subject.language, source, token).prefixed;
  };
  const auto first = absl::c_find_if(tokens, lacks_prefix);
  if (first == tokens.end()) return;

  const LocalNames locals(subject);
  Edits edits;
  for (uint32_t index = 0; index < tokens.size(); ++index) {
    const Token& token = tokens[index];
    const Span start = {token.span.start, token.span.start};
    if (lacks_prefix(token)) {
      edits.push_back({start, names.function(token.function).prefix});
    } else if (locals.Has(index) &&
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
         .safe = locals.are_plain && !MayNeedArrays(subject, check)}}});
}

}  // namespace lastmile
