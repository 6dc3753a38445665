// Says what each name in a formula stands for, as far as its token can tell.
#pragma once

#include <string>
#include <vector>

#include "absl/container/node_hash_map.h"
#include "absl/types/span.h"
#include "engine/syntax/lexer.h"
#include "engine/syntax/symbol_index.h"

namespace lastmile {

// A member's owner is an enumeration from here up, and a symbol of the context below.
inline constexpr uint16_t kFirstEnumeration = 0x8000;

// What a stored form's prefix says that a name is.
enum class NamePrefix : uint8_t { kNone, kFunction, kLocal, kOptional, kPassed, kCustom };

// The part of a token that is a name, without its prefix, quotes or brackets.
struct NameInToken {
  Span span;
  std::string name;
  bool quoted = false;
  NamePrefix prefix = NamePrefix::kNone;
};
// The mark that is doubled inside the name of such a token.
std::string QuoteOf(const Language& language, const Source& source, const Token& token);
NameInToken NameOf(const Language& language, const Source& source, const Token& token);

// For one request, on one thread.
class Names {
 public:
  // `own_table` is that in which the formula stands, if any. Unless it `spells`, it finds no name
  // to be like another, and is far quicker on new words.
  Names(const Language& language, const Form& form, const Locale& locale,
        const SymbolIndex& symbols, std::string own_table, bool spells = true);

  const SymbolIndex& symbols() const { return symbols_; }
  const Context& context() const { return symbols_.context(); }
  const Form& form() const { return form_; }
  const std::string& own_table() const { return own_table_; }
  const Translation& translation() const { return translation_; }
  const Function& function(FunctionId id) const { return symbols_.function(id); }
  // As the author's locale spells it.
  const std::string& FunctionName(FunctionId id) const;
  // With its prefix, if the form has them.
  std::string WrittenName(FunctionId id) const;

  // Fills in each name's word, type, function and fault. `before_call` says that
  // the text goes on with the opening of a call.
  void Resolve(const Source& source, absl::Span<Token> tokens, bool before_call = false) const;

  // Built in or the context's own.
  const std::vector<Speller::Match>& FunctionsLike(const std::string& name) const;
  // kUnknownFunction if there is none.
  FunctionId FindBuiltIn(absl::string_view folded) const;
  // Built in or the context's own, as the author's locale spells it.
  bool IsFunction(absl::string_view name) const;
  // No context can know it, as it is in another workbook or an add-in.
  bool IsUnjudged(const Source& source, const Token& token) const;

 private:
  // The name before a member: a symbol of the context, or else a token.
  struct Owner {
    Token* token = nullptr;
    std::optional<uint32_t> symbol;
  };

  void PromoteToName(const Source& source, Token* token) const;
  bool IsForeign(absl::string_view folded, bool constants_only) const;
  void SetBuiltInWord(absl::string_view key, Token* token) const;
  std::optional<uint32_t> ResolveAlone(const Source& source, Token* token) const;
  void ResolveLiteral(const Source& source, Token* token) const;
  void MarkDeclarations(absl::Span<Token> tokens) const;
  void ExcuseOwnNames(const Source& source, absl::Span<Token> tokens) const;
  bool IsHidden(const NameInToken& typed, const Function& function) const;
  void ResolveCallee(const NameInToken& typed, Token* token) const;
  std::optional<uint32_t> ResolveValue(const NameInToken& name, Token* token) const;
  std::optional<uint32_t> ResolveMember(const Source& source, const std::string& name,
                                        const Owner& owner, Token* token) const;
  void ResolveInModel(const std::string& name, std::optional<uint32_t> table, Token* token) const;
  void ResolveSheet(const std::string& name, Token* token) const;

  const Language& language_;
  const Form& form_;
  const Translation& translation_;
  const SymbolIndex& symbols_;
  const std::string own_table_;
  const bool spells_;
  mutable absl::node_hash_map<std::string, std::vector<Speller::Match>> functions_like_;
  // By whether they are called, and by their text.
  mutable std::array<absl::flat_hash_map<std::string, std::pair<Token, std::optional<uint32_t>>>, 2>
      resolved_;
};

}  // namespace lastmile
