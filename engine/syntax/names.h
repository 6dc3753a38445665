// Says what each name in a formula stands for, and what a doubtful one may have meant.
#pragma once

#include <string>
#include <vector>

#include "absl/container/node_hash_map.h"
#include "absl/types/span.h"
#include "engine/semantics/context_index.h"
#include "engine/syntax/lexer.h"

namespace lastmile {

struct Correction {
  enum Kind : uint8_t { kSpelling, kSynonym, kBrackets, kSplit };

  Kind kind;
  Span span;
  std::string replacement;
  int distance = 1;    // In typing slips.
  bool guess = false;  // It may as well be another name, which the author meant.
};

// The part of a token that is a name, without its quotes or brackets.
struct NameInToken {
  Span span;
  std::string name;
  bool quoted = false;
  bool prefixed = false;  // As a stored form writes it.
};
NameInToken NameOf(const Language& language, const Source& source, const Token& token);

// For one request, on one thread.
class Names {
 public:
  Names(const Language& language, const Form& form, const Locale& locale,
        const ContextIndex& context);

  const ContextIndex& context() const { return context_; }
  const Form& form() const { return form_; }
  const Translation& translation() const { return translation_; }
  const Function& function(FunctionId id) const { return context_.function(id); }
  // As the author's locale spells it.
  const std::string& FunctionName(FunctionId id) const;
  // With its prefix, if the form has them.
  std::string WrittenName(FunctionId id) const;

  // Fills in each name's word, type, function and doubt. `before_call` says that
  // the text goes on with the opening of a call.
  void Resolve(const Source& source, absl::Span<Token> tokens, bool before_call = false);

  // For a token with a doubt, the likeliest first.
  std::vector<Correction> Corrections(const Source& source, const Token& token) const;
  // Built in or the context's own, as the author's locale spells it.
  bool IsFunction(absl::string_view name) const;

 private:
  struct Suggestion {
    Correction::Kind kind;
    std::string name;
    int distance;
  };
  // The name before a member: a symbol of the context, or else a token.
  struct Owner {
    Token* token = nullptr;
    std::optional<uint32_t> symbol;
  };

  void PromoteToName(const Source& source, Token* token) const;
  FunctionId FindBuiltIn(absl::string_view folded) const;
  bool IsForeign(absl::string_view folded, bool constants_only) const;
  void SetBuiltInWord(absl::string_view key, Token* token) const;
  void ResolveLiteral(const Source& source, Token* token) const;
  void ClearExcusedDoubts(const Source& source, absl::Span<Token> tokens) const;
  bool IsHidden(const NameInToken& typed, const Function& function) const;
  void ResolveCallee(const NameInToken& typed, Token* token);
  std::optional<uint32_t> ResolveValue(const NameInToken& name, Token* token) const;
  std::optional<uint32_t> ResolveMember(const Source& source, const std::string& name,
                                        const Owner& owner, Token* token) const;
  void ResolveSheet(const std::string& name, Token* token) const;
  const std::vector<Suggestion>& FunctionsLike(const std::string& name) const;
  std::vector<Suggestion> SuggestionsFor(const std::string& name, const Token& token) const;

  const Language& language_;
  const Form& form_;
  const Translation& translation_;
  const ContextIndex& context_;
  mutable absl::node_hash_map<std::string, std::vector<Suggestion>> functions_like_;
};

}  // namespace lastmile
