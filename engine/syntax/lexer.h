// Splits a formula into tokens. Any text can be split: what starts no token is a stray.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/types/span.h"
#include "engine/pack/language.h"
#include "engine/syntax/source.h"

namespace lastmile {

// Why a name that parses is a fault all the same.
enum class NameFault : uint8_t {
  kNone,
  kUnknownFunction,
  kUnknownName,
  kUnknownMember,
  kUnknownSheet,
  kMisspeltMember,  // Of a built-in enumeration.
  kForeignName,     // Another locale's name for a built-in.
  kLetterCase,      // A built-in or a keyword in the wrong case.
  kBareFunction,    // A function that takes no arguments, without its brackets.
  kForeignTerm,     // Another locale's error value, or the like.
  kUnknownTerm,
  kTooLong,
};

struct Token {
  // Whether or not it was excused.
  NameFault OwnFault() const { return fault != NameFault::kNone ? fault : excused; }

  Span span;
  Terminal terminal = kEnd;
  Type type = kAnyType;
  bool spaced = false;  // White space or a comment comes before it.
  uint8_t mode = 0;     // The lexer's mode before it.
  Word word = kEnd;

  // Set by Names::Resolve.
  FunctionId function = kUnknownFunction;
  NameFault fault = NameFault::kNone;
  // What it would be, but that the formula declares such a name somewhere. Only the binder can tell
  // whether that holds here.
  NameFault excused = NameFault::kNone;
  bool declares = false;  // It stands where a name is given.
  bool called = false;    // The next token opens a call.
  uint16_t owner = 0;     // What a member with a fault belongs to.
};

// A token that stands nowhere in the text.
Token MakeToken(const Language& language, Terminal terminal);

// What stands between the quotes of a string or a name, if the token has any.
std::optional<Span> QuotedPart(const Language& language, const Source& source, const Token& token);

// Tells which pattern a token's text matches. A formula's candidates repeat nearly all of its
// tokens, so it remembers. For one thread.
class TokenClassifier {
 public:
  explicit TokenClassifier(const Lexicon& lexicon) : lexicon_(lexicon) {}

  const Lexicon& lexicon() const { return lexicon_; }

  // Of the first pattern that holds in every mode and matches all of `shadow`.
  std::optional<Terminal> TerminalOf(absl::string_view shadow);

  struct Known {
    int16_t length = -1;  // Negative until it is known.
    Terminal terminal = kStray;
  };
  // A match depends only on the text from just before it to the end, and candidates end as the
  // typed formula does. These are the matches in the end that `shadow` shares with the first
  // text, by their distance from it.
  absl::Span<Known> MatchesAtEndOf(const std::string& shadow);

 private:
  const Lexicon& lexicon_;
  absl::flat_hash_map<std::string, std::optional<Terminal>> known_;
  std::vector<int> matched_;
  std::string first_;
  std::vector<Known> matches_;
};

class Lexer {
 public:
  // The first three must outlive the lexer.
  Lexer(const Language& language, TokenClassifier& classifier, const Source& source,
        uint32_t offset = 0, uint8_t mode = 0);

  // Gives kEnd at the end, again and again.
  Token Next();
  uint8_t mode() const { return modes_.empty() ? 0 : modes_.back(); }

 private:
  struct Match {
    uint32_t end;
    Terminal terminal;
  };

  size_t Horizon() const;
  Match LongestMatch();
  Match LongestLiteral() const;
  Match LongestInAnyMode();

  const Language& language_;
  TokenClassifier& classifier_;
  const Source& source_;
  uint32_t offset_;
  absl::Span<TokenClassifier::Known> shared_;
  std::vector<uint8_t> modes_;
  size_t bad_tokens_ = 0;
};

// Every token, with kEnd last.
std::vector<Token> Lex(const Language& language, TokenClassifier& classifier, const Source& source);

}  // namespace lastmile
