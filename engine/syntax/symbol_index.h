// The names of a context, arranged for looking up and for spelling.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/node_hash_map.h"
#include "absl/types/span.h"
#include "engine/pack/language.h"
#include "engine/request.h"

namespace lastmile {

// Any number of threads may use one at once. The language must outlive it.
class SymbolIndex {
 public:
  // Where a name is sought: one of these, or the index of the symbol that owns it.
  using Scope = uint32_t;
  static constexpr Scope kValues = ~Scope{0};  // Members too, as row scopes make them values.
  static constexpr Scope kFunctions = kValues - 1;
  static constexpr Scope kSheets = kValues - 2;
  // Only a tabular language has these two.
  static constexpr Scope kColumns = kValues - 3;
  static constexpr Scope kMeasures = kValues - 4;

  SymbolIndex(const Language& language, Context context);

  const Language& language() const { return language_; }
  const Context& context() const { return context_; }
  bool complete() const { return context_.complete; }
  bool has_all_functions() const {
    return context_.complete && !context_.other_functions && !context_.has_macros;
  }
  const Symbol& symbol(uint32_t index) const { return context_.symbols[index]; }
  // Equal for names that the language does not tell apart.
  std::string KeyOf(absl::string_view name) const;
  bool HasNames(Scope scope) const { return scopes_.contains(scope); }

  std::optional<uint32_t> Find(Scope scope, absl::string_view name) const;
  std::optional<uint32_t> FindTable(absl::string_view name) const;
  // The members of any owner that have the name.
  absl::Span<const uint32_t> MembersNamed(absl::string_view name) const;
  bool HasValueOrSheet(absl::string_view name) const {
    return Find(kValues, name) || Find(kSheets, name);
  }
  // These two are of a tabular language.
  uint32_t CountColumns(uint32_t table) const { return column_counts_[table]; }
  bool has_table_without_members() const { return has_table_without_members_; }
  // For a name that is surely wrong.
  std::vector<Speller::Match> Like(Scope scope, absl::string_view name) const;

  Type TypeOf(uint32_t index) const;

  FunctionId FunctionOf(uint32_t index) const { return function_ids_.at(index); }
  const std::vector<Function>& own_functions() const { return functions_; }
  // Built in, or the context's own.
  const Function& function(FunctionId id) const {
    const size_t built_ins = language_.functions.size();
    return id < built_ins ? language_.functions[id] : functions_[id - built_ins];
  }

 private:
  struct Names {
    absl::flat_hash_map<std::string, uint32_t> symbols;
    Lazy<Speller> speller;
  };

  void IndexModel();

  const Language& language_;
  const Context context_;
  absl::node_hash_map<Scope, Names> scopes_;
  absl::flat_hash_map<std::string, std::vector<uint32_t>> members_;
  std::vector<Function> functions_;
  absl::flat_hash_map<uint32_t, FunctionId> function_ids_;
  std::vector<uint32_t> column_counts_;  // By symbol.
  bool has_table_without_members_ = false;
};

}  // namespace lastmile
