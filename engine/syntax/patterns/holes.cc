#include "engine/syntax/patterns/holes.h"

#include <algorithm>
#include <limits>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"

namespace lastmile {
namespace {

// Terminals have the first bits of a sketch, and names and functions share the rest.
size_t BitOf(uint64_t key) { return kMaxTerminals + key % (Sketch().size() - kMaxTerminals); }

size_t BitOfText(absl::string_view text) {
  return BitOf(MixHash(absl::ascii_toupper(text.front()) * 256 + absl::ascii_toupper(text.back()),
                       text.size()));
}

}  // namespace

inline bool PatternText::Passes(const TokenTest& test, const Token& token) const {
  if (test.tags != 0) return (formula_.names().function(token.function).tags & test.tags) != 0;
  if (test.function != kNoFunction && test.function == token.function) return true;
  if (test.text.empty()) return test.terminal == token.terminal;
  const absl::string_view text = token.span.In(formula_.source.shadow);
  return text.size() == test.text.size() &&
         (language_.syntax.case_sensitive ? text == test.text
                                          : absl::EqualsIgnoreCase(text, test.text));
}

bool PatternText::HasAllOf(const PatternWord& word, uint32_t at) const {
  const std::vector<Token>& tokens = formula_.tokens;
  if (at + word.size() > tokens.size()) return false;
  for (size_t i = 0; i < word.size(); ++i) {
    if (!Passes(word[i], tokens[at + i]) || (i > 0 && tokens[at + i].spaced)) return false;
  }
  return true;
}

uint32_t PatternText::LongestAt(const std::vector<PatternWord>& words, uint32_t at) const {
  uint32_t longest = 0;
  for (const PatternWord& word : words) {
    if (HasWordAt(word, at)) longest = std::max<uint32_t>(longest, word.size());
  }
  return longest;
}

// A mark that could be either is a sign where no operand comes before it.
bool PatternText::IsInfix(uint32_t at, uint32_t first) const {
  const std::vector<Token>& tokens = formula_.tokens;
  return language_.terminals[tokens[at].terminal].infix != 0 && at > first &&
         language_.terminals[tokens[at - 1].terminal].infix == 0;
}

template <typename Take>
void PatternText::ForEachEnd(const HoleClass& hole, uint32_t first, Take take) const {
  if (!hole.one_of.empty()) {
    if (const uint32_t size = LongestAt(hole.one_of, first)) take(first + size);
    return;
  }
  const Syntax& syntax = language_.syntax;
  const std::vector<Token>& tokens = formula_.tokens;
  // A formula's own "=" is no part of its first operand.
  const Terminal lead = tokens[first].terminal;
  const Automaton& automaton = language_.automaton;
  if (language_.terminals[lead].infix != 0 && !automaton.prefixes[lead]) return;

  bool satisfied = hole.needs.empty();
  for (uint32_t at = first; tokens[at].terminal != kEnd;) {
    const Terminal terminal = tokens[at].terminal;
    const int8_t nesting = language_.terminals[terminal].nesting;
    const bool separates = terminal == syntax.list || terminal == syntax.chain;
    // A word that joins two tests is an ordinary function where it starts one.
    const bool is_call = at == first && tokens[at].called && !tokens[at + 1].spaced;
    if (nesting < 0 || (nesting > 0 && brackets()[at].partner == kNoToken) ||
        (separates && !hole.separators) || (hole.operand && IsInfix(at, first)) ||
        (!is_call && LongestAt(hole.stops, at) > 0)) {
      return;
    }
    satisfied = satisfied || LongestAt(hole.needs, at) > 0;
    at = (nesting > 0 ? brackets()[at].partner : at) + 1;
    const bool splits_call = tokens[at - 1].called && terminal == syntax.name && !tokens[at].spaced;
    if (satisfied && !splits_call && !take(at)) return;
  }
}

void PatternText::EndsOf(const HoleClass& hole, uint32_t first, std::vector<uint32_t>* ends) const {
  ends->clear();
  ForEachEnd(hole, first, [ends](uint32_t end) {
    ends->push_back(end);
    return true;
  });
}

bool PatternText::Fits(const HoleClass& hole, TokenRange range) const {
  bool fits = false;
  ForEachEnd(hole, range.first, [&](uint32_t end) {
    fits = end == range.last;
    return end < range.last;
  });
  return fits;
}

uint32_t PatternText::Loosest(TokenRange range) const {
  uint32_t loosest = std::numeric_limits<uint32_t>::max();
  for (uint32_t at = range.first; at < range.last; ++at) {
    const TerminalInfo& info = language_.terminals[formula_.tokens[at].terminal];
    if (info.nesting > 0 && brackets()[at].partner != kNoToken) {
      at = brackets()[at].partner;
    } else if (IsInfix(at, range.first) && formula_.tokens[at].terminal != language_.syntax.list) {
      loosest = std::min(loosest, language_.operators[info.infix].precedence);
    }
  }
  return loosest;
}

bool PatternText::SameTokens(TokenRange a, TokenRange b) const {
  if (a.last - a.first != b.last - b.first) return false;
  const std::string& text = formula_.source.text;
  for (uint32_t i = 0; i < a.last - a.first; ++i) {
    const absl::string_view left = formula_.tokens[a.first + i].span.In(text);
    const absl::string_view right = formula_.tokens[b.first + i].span.In(text);
    if (language_.syntax.case_sensitive ? left != right : !absl::EqualsIgnoreCase(left, right)) {
      return false;
    }
  }
  return true;
}

Sketch SketchOf(const Language& language, const PatternWord& word) {
  const TokenTest& test = word.front();
  Sketch sketch;
  for (size_t id = kFirstBuiltIn; test.tags != 0 && id < language.functions.size(); ++id) {
    if ((language.functions[id].tags & test.tags) != 0) sketch.set(BitOf(id));
  }
  if (test.function != kNoFunction) sketch.set(BitOf(test.function));
  if (test.tags == 0) sketch.set(test.text.empty() ? test.terminal : BitOfText(test.text));
  return sketch;
}

Sketch SketchOf(const Parsed& formula) {
  Sketch sketch;
  for (const Token& token : formula.tokens) {
    sketch.set(token.terminal);
    if (token.span.size() == 0 || formula.language().terminals[token.terminal].literal) continue;
    sketch.set(BitOfText(token.span.In(formula.source.shadow)));
    if (token.function >= kFirstBuiltIn) sketch.set(BitOf(token.function));
  }
  return sketch;
}

}  // namespace lastmile
