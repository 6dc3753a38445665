// What both matchers share: words, the classes of holes, and what a match caught.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "engine/syntax/brackets.h"
#include "engine/syntax/parsed.h"

namespace lastmile {

struct Capture {
  uint8_t hole;
  TokenRange tokens;
};

struct PatternMatch {
  TokenRange tokens;
  absl::InlinedVector<Capture, 6> captures;  // In the order of the text.
  std::vector<std::string> groups = {};      // What a check's conditions found.
};

// A formula's tokens as patterns see them. The formula must outlive it.
class PatternText {
 public:
  explicit PatternText(const Parsed& formula)
      : language_(formula.language()), formula_(formula), tokens_(formula.tokens) {}

  const Parsed& formula() const { return formula_; }
  const BracketIndex& brackets() const { return formula_.brackets(); }

  bool HasWordAt(const PatternWord& word, uint32_t at) const {
    return (word.empty() || MayStart(word.front(), at)) && HasAllOf(word, at);
  }
  // How many tokens the longest of the words takes at `at`, or zero.
  uint32_t LongestAt(const std::vector<PatternWord>& words, uint32_t at) const;

  // Every place where a hole that starts at `first` may end, in order.
  void EndsOf(const HoleClass& hole, uint32_t first, std::vector<uint32_t>* ends) const;
  bool Fits(const HoleClass& hole, TokenRange range) const;

  // The precedence of the loosest operator outside brackets. The greatest there is if none.
  uint32_t Loosest(TokenRange range) const;
  bool SameTokens(TokenRange a, TokenRange b) const;

 private:
  // Nearly every word fails here, with no look at the text.
  bool MayStart(const TokenTest& test, uint32_t at) const {
    if (at >= tokens_.size()) return false;
    const Token& token = tokens_[at];
    if (test.tags != 0 || test.function == token.function) return true;
    return test.text.empty() ? test.terminal == token.terminal
                             : test.text.size() == token.span.size();
  }
  bool HasAllOf(const PatternWord& word, uint32_t at) const;
  // Gives `take` each end in order, until it returns false.
  template <typename Take>
  void ForEachEnd(const HoleClass& hole, uint32_t first, Take take) const;
  bool Passes(const TokenTest& test, const Token& token) const;
  bool IsInfix(uint32_t at, uint32_t first) const;

  const Language& language_;
  const Parsed& formula_;
  const absl::Span<const Token> tokens_;
};

// A formula can hold the word only if its sketch has a bit in common with the word's.
Sketch SketchOf(const Language& language, const PatternWord& word);
Sketch SketchOf(const Parsed& formula);

}  // namespace lastmile
