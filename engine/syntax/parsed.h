// A formula's text with its tokens, its parse, and on first need its brackets and its tree.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/syntax/notation.h"
#include "engine/syntax/tree.h"

namespace lastmile {

// One pass of the parser, which stops at the first fault.
struct Parse {
  bool valid() const { return fault == Fault::kNone; }

  std::vector<Frame> frames;  // The state before each token, up to the fault.
  Fault fault = Fault::kNone;
  uint32_t fault_token = 0;
  const Operator* failed_operator = nullptr;
};

// For one thread at a time. The notation must outlive it.
class Parsed : public Parse {
 public:
  Parsed(const Notation& notation, std::string text);

  const Notation& notation() const { return *notation_; }
  const Language& language() const { return notation_->language(); }
  const Names& names() const { return notation_->names(); }

  // It has no faults but those of meaning, which are the binder's to judge.
  bool well_formed() const {
    return valid() || fault == Fault::kBinding || (lenient && lenient->valid());
  }
  // How deep the brackets go, whether or not it parses.
  size_t Nesting() const;
  // The index of the token in which, or before which, the offset lies.
  size_t TokenAt(uint32_t offset) const;
  const BracketIndex& brackets() const;

  // False if the grammar refuses the tokens. Faults of arity, names and types do not count.
  bool has_tree() const { return (tree_ ? *tree_ : MakeTree()).size() > 0; }
  // These need a tree.
  const Tree& tree() const { return tree_ ? *tree_ : MakeTree(); }
  const Token& TokenOf(NodeIndex node) const { return tokens[tree()[node].token]; }
  Span SpanOf(NodeIndex node) const { return tree()[node].tokens.In(tokens); }
  absl::string_view TextOf(NodeIndex node) const { return SpanOf(node).In(source.text); }
  std::string NameAt(NodeIndex node) const {
    return NameOf(language(), source, TokenOf(node)).name;
  }
  NamePrefix PrefixAt(NodeIndex node) const {
    return NameOf(language(), source, TokenOf(node)).prefix;
  }
  // The function that a node calls by its plain name, or kNoFunction.
  FunctionId CalleeOf(NodeIndex node) const;

  Source source;
  std::vector<Token> tokens;  // All of them, with kEnd last.
  // Where the first fault is one of meaning: the parse that passes over those.
  std::optional<Parse> lenient;

 private:
  Parse Run(Parser::Options options, std::vector<Parser::Event>* events) const;
  const Tree& MakeTree() const;

  const Notation* notation_;
  mutable std::vector<Parser::Event> events_;  // Of the last parse, until they become the tree.
  mutable std::optional<Tree> tree_;
  mutable std::optional<BracketIndex> brackets_;
};

}  // namespace lastmile
