#include "engine/syntax/lexer.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

// Where the longest match from `start` ends, or `start` if there is none.
uint32_t MatchEnd(const RE2& pattern, const std::string& text, uint32_t start, size_t limit) {
  re2::StringPiece match;
  if (!pattern.Match(text, start, limit, RE2::ANCHOR_START, &match, 1)) return start;
  return start + match.size();
}

}  // namespace

Token MakeToken(const Language& language, Terminal terminal) {
  Token token;
  token.terminal = terminal;
  token.word = terminal;
  token.type = language.terminals[terminal].type;
  return token;
}

// Braces end the parts of an interpolated string.
std::optional<Span> QuotedPart(const Language& language, const Source& source, const Token& token) {
  constexpr absl::string_view kQuotes = "\"'{}";
  if (language.terminals[token.terminal].literal) return std::nullopt;
  const absl::string_view text = token.span.In(source.text);
  const auto first = static_cast<uint32_t>(text.find_first_of(kQuotes));
  const auto last = static_cast<uint32_t>(text.find_last_of(kQuotes));
  if (first == last) return std::nullopt;
  return Span{token.span.start + first + 1, token.span.start + last};
}

std::optional<Terminal> TokenClassifier::TerminalOf(absl::string_view shadow) {
  const auto [entry, is_new] = known_.try_emplace(shadow);
  if (is_new && lexicon_.which_pattern->Match({shadow.data(), shadow.size()}, &matched_)) {
    const int first = *std::min_element(matched_.begin(), matched_.end());
    entry->second = lexicon_.patterns[lexicon_.pattern_in_set[first]].terminal;
  }
  return entry->second;
}

absl::Span<TokenClassifier::Known> TokenClassifier::MatchesAtEndOf(const std::string& shadow) {
  constexpr size_t kMostBytes = 2048;
  if (matches_.empty()) {
    constexpr size_t kUsualWords = 24;
    known_.reserve(kUsualWords);
    first_ = shadow.substr(shadow.size() - std::min(shadow.size(), kMostBytes));
    matches_.resize(first_.size() + 1);
  }
  const auto differs =
      std::mismatch(first_.rbegin(), first_.rend(), shadow.rbegin(), shadow.rend());
  return absl::MakeSpan(matches_).first(differs.first - first_.rbegin());
}

Lexer::Lexer(const Language& language, TokenClassifier& classifier, const Source& source,
             uint32_t offset, uint8_t mode)
    : language_(language),
      classifier_(classifier),
      source_(source),
      offset_(offset),
      shared_(classifier.MatchesAtEndOf(source.shadow)) {
  if (mode != 0) modes_.push_back(mode);
}

Token Lexer::Next() {
  const std::string& shadow = source_.shadow;
  const uint32_t gap = offset_;
  Match match{offset_, kNoTerminal};
  while (match.terminal == kNoTerminal) {
    offset_ = match.end;
    while (offset_ < shadow.size() && absl::ascii_isspace(shadow[offset_])) ++offset_;
    match = offset_ < shadow.size() ? LongestMatch() : Match{offset_, kEnd};
  }
  if (match.end < shadow.size() && shadow[match.end] == kFillerByte) ++match.end;

  Token token = MakeToken(language_, match.terminal);
  token.span = {offset_, match.end};
  token.spaced = offset_ > gap;
  token.mode = mode();
  const TerminalInfo& info = language_.terminals[match.terminal];
  if (!info.words.empty()) {
    const auto word = info.words.find(token.span.In(shadow));
    if (word != info.words.end()) token.word = word->second;
  }
  if (match.terminal == kStray || !info.fault.code.empty()) ++bad_tokens_;
  if (info.pop_mode && !modes_.empty()) modes_.pop_back();
  if (info.push_mode != 0) modes_.push_back(info.push_mode);
  offset_ = match.end;
  return token;
}

// A pattern may read to the end of the text before it fails, as an unclosed comment's does. So
// once many tokens are bad, patterns see less, and time stays linear. No valid formula is affected.
size_t Lexer::Horizon() const {
  constexpr size_t kSomeBad = 64;
  constexpr size_t kManyBad = 1024;
  constexpr size_t kFar = 2048;
  constexpr size_t kNear = 64;
  const size_t size = source_.shadow.size();
  return bad_tokens_ < kSomeBad ? size
                                : std::min(size, offset_ + (bad_tokens_ < kManyBad ? kFar : kNear));
}

Lexer::Match Lexer::LongestLiteral() const {
  const absl::string_view rest = absl::string_view(source_.shadow).substr(offset_);
  for (const Terminal terminal : classifier_.lexicon().literals[static_cast<uint8_t>(rest[0])]) {
    const std::string& literal = language_.terminals[terminal].name;
    if (literal.size() == 1 ||
        (language_.syntax.case_sensitive ? absl::StartsWith(rest, literal)
                                         : absl::StartsWithIgnoreCase(rest, literal))) {
      return {offset_ + static_cast<uint32_t>(literal.size()), terminal};
    }
  }
  return {offset_, kStray};
}

Lexer::Match Lexer::LongestInAnyMode() {
  const std::string& shadow = source_.shadow;
  const size_t left = shadow.size() - offset_;
  const bool is_shared = left < shared_.size() && Horizon() == shadow.size();
  if (is_shared && shared_[left].length >= 0)
    return {offset_ + shared_[left].length, shared_[left].terminal};
  Match best = LongestLiteral();
  const uint32_t end = MatchEnd(*classifier_.lexicon().any_pattern, shadow, offset_, Horizon());
  const auto terminal =
      end > best.end ? classifier_.TerminalOf(Span{offset_, end}.In(shadow)) : std::nullopt;
  if (terminal) best = {end, *terminal};
  if (is_shared) shared_[left] = {static_cast<int16_t>(best.end - offset_), best.terminal};
  return best;
}

[[gnu::always_inline]] inline Lexer::Match Lexer::LongestMatch() {
  const Lexicon& lexicon = classifier_.lexicon();
  const std::string& shadow = source_.shadow;
  Match best = lexicon.may_start[static_cast<uint8_t>(shadow[offset_])] ? LongestInAnyMode()
                                                                        : LongestLiteral();
  if (!modes_.empty()) {
    for (const Lexicon::Pattern& pattern : lexicon.patterns) {
      if (pattern.mode != modes_.back()) continue;
      const uint32_t end = MatchEnd(*pattern.regex, shadow, offset_, Horizon());
      if (end > best.end) best = {end, pattern.terminal};
    }
  }

  if (best.end == offset_)
    best = {offset_ + 1, shadow[offset_] == kForeignByte ? kForeign : kStray};
  while (!IsCharacterBoundary(source_.text, best.end)) ++best.end;
  return best;
}

std::vector<Token> Lex(const Language& language, TokenClassifier& classifier,
                       const Source& source) {
  std::vector<Token> tokens;
  constexpr size_t kMostReserved = 4096;
  tokens.reserve(std::min(source.text.size() / 2 + 2, kMostReserved));
  Lexer lexer(language, classifier, source);
  do {
    tokens.push_back(lexer.Next());
  } while (tokens.back().terminal != kEnd);
  return tokens;
}

}  // namespace lastmile
