// The types of a list of symbols: a context's, or a pack's own.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "engine/request.h"
#include "engine/semantics/types/value_type.h"

namespace lastmile {

// Any thread may read one.
class SymbolTypes {
 public:
  // `built_in` has the enumerations that a symbol's type may name, beside the context's own.
  SymbolTypes(const Language& language, const Context& context, const SymbolTypes* built_in);

  const ValueType& operator[](uint32_t symbol) const { return types_[symbol]; }
  const Fields& globals() const { return globals_; }
  const ValueType& expected() const { return expected_; }
  // The enumerations that have a member of this name.
  absl::Span<const Fields* const> EnumerationsWith(absl::string_view member) const;

 private:
  TypeStore store_;
  std::vector<ValueType> types_;
  Fields globals_;
  ValueType expected_;
  absl::flat_hash_map<std::string, std::vector<const Fields*>> by_member_;
};

// Adds symbols that are written short, as packs and their examples do:
//   total: number, row: {Id: number}, Tasks: [Title: text], box: control{Text: text},
//   Stage: enum{Open, Shut}, Send(to: text): boolean, =: number
// "..." among members says that there are more, and "=" names the type that is expected.
absl::Status AddSymbols(absl::string_view text, std::vector<Symbol>* symbols);

}  // namespace lastmile
