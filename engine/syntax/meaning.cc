#include "engine/syntax/meaning.h"

#include "absl/algorithm/container.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

// A hash of a sequence, such that two can be joined however each was made.
struct Sequence {
  static Sequence Of(uint64_t item) { return {MixHash(1, item), 0x9E3779B97F4A7C15ULL}; }
  Sequence Then(const Sequence& next) const {
    return {hash * next.scale + next.hash, scale * next.scale};
  }

  uint64_t hash;
  uint64_t scale;
};

}  // namespace

uint64_t HashMeaning(const Parsed& formula) {
  if (!formula.has_tree()) return HashText(formula.source.text, 0);
  const Tree& tree = formula.tree();
  const Language& language = formula.language();
  const auto hash_of = [&](uint32_t index, uint64_t hash) {
    const Token& token = formula.tokens[index];
    const absl::string_view text = token.span.In(formula.source.text);
    const bool exact =
        language.syntax.case_sensitive || language.terminals[token.terminal].hidden_symbol_cost > 0;
    const auto may_fold = [](char c) { return static_cast<uint8_t>(c) >= 'a'; };
    return exact || absl::c_none_of(text, may_fold) ? HashText(text, hash)
                                                    : HashText(FoldCase(text), hash);
  };
  // An operator's node is the sequence of its operands and marks, with those of its like inside.
  std::vector<Sequence> meanings(tree.size());
  for (NodeIndex index = 0; index < tree.size(); ++index) {
    const Node& node = tree[index];
    if (tree.Ungrouped(index) != index) {
      meanings[index] = meanings[index - 1];
      continue;
    }
    if (node.kind == Node::kInfix && node.first_child != kNoNode) {
      const auto side = [&](NodeIndex child, bool may_open) {
        const Node& inner = tree[tree.Ungrouped(child)];
        const bool opens = may_open && inner.kind == Node::kInfix && inner.op == node.op;
        return opens ? meanings[child] : Sequence::Of(meanings[child].hash);
      };
      meanings[index] =
          side(node.first_child, true)
              .Then(Sequence::Of(hash_of(node.token, node.op)))
              .Then(side(index - 1,
                         language.syntax.associative[formula.tokens[node.token].terminal]));
      continue;
    }
    uint64_t hash = MixHash(node.kind, node.op);
    const bool has_own_tokens = node.kind == Node::kLeaf || node.kind == Node::kValue;
    uint32_t at = node.tokens.first;
    for (NodeIndex child = node.first_child; child != kNoNode; child = tree[child].next_sibling) {
      for (; has_own_tokens && at < tree[child].tokens.first; ++at) hash = hash_of(at, hash);
      at = tree[child].tokens.last;
      hash = MixHash(hash, meanings[child].hash);
    }
    for (; has_own_tokens && at < node.tokens.last; ++at) hash = hash_of(at, hash);
    const bool is_named = node.kind != Node::kChain && node.kind != Node::kOmitted;
    meanings[index] = Sequence::Of(is_named ? hash_of(node.token, hash) : hash);
  }
  return meanings.back().hash;
}

}  // namespace lastmile
