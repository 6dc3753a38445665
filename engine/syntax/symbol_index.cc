#include "engine/syntax/symbol_index.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "engine/text/unicode.h"

namespace lastmile {

SymbolIndex::SymbolIndex(const Language& language, Context context)
    : language_(language), context_(std::move(context)) {
  for (uint32_t index = 0; index < context_.symbols.size(); ++index) {
    const Symbol& symbol = context_.symbols[index];
    const std::string key = KeyOf(symbol.name);
    if (symbol.kind == Symbol::kParameter || symbol.kind == Symbol::kExpected) continue;
    if (!symbol.display_name.empty()) {
      scopes_[symbol.owner.value_or(kValues)].symbols.emplace(KeyOf(symbol.display_name), index);
      scopes_[kValues].symbols.emplace(KeyOf(symbol.display_name), index);
    }
    if (symbol.owner) {
      members_[key].push_back(index);
      scopes_[*symbol.owner].symbols.emplace(key, index);
      scopes_[kValues].symbols.emplace(key, index);
    } else if (symbol.kind == Symbol::kFunction) {
      Function& function = functions_.emplace_back(language.functions[kUnknownFunction]);
      function.name = symbol.name;
      function.min_arguments = symbol.min_arguments.value_or(0);
      function.max_arguments = symbol.max_arguments.value_or(Function::kUnbounded);
      function.result = TypeOf(index);
      function_ids_[index] = language.functions.size() + functions_.size() - 1;
      scopes_[kFunctions].symbols[key] = index;
    } else {
      scopes_[symbol.kind == Symbol::kSheet ? kSheets : kValues].symbols[key] = index;
    }
  }
  if (language.family == LanguageFamily::kTabular) IndexModel();

  for (auto& [scope, names] : scopes_) {
    names.speller = Lazy<Speller>([this, &symbols = names.symbols] {
      std::vector<std::string> spelt;
      for (const auto& [key, index] : symbols) {
        const Symbol& named = symbol(index);
        spelt.push_back(key == KeyOf(named.name) ? named.name : named.display_name);
      }
      return std::make_unique<Speller>(std::move(spelt));
    });
  }
}

void SymbolIndex::IndexModel() {
  column_counts_.resize(context_.symbols.size());
  for (uint32_t index = 0; index < context_.symbols.size(); ++index) {
    const Symbol& named = symbol(index);
    if (named.kind == Symbol::kParameter || named.kind == Symbol::kExpected) continue;
    const std::string key = KeyOf(named.name);
    if (!named.owner && (named.kind == Symbol::kTable || HasNames(index))) {
      has_table_without_members_ |= !HasNames(index);
      // A measure may be named alike, and has a scope of its own.
      if (named.kind != Symbol::kFunction) scopes_[kValues].symbols[key] = index;
    } else if (named.owner && named.type != kMeasureType) {
      ++column_counts_[*named.owner];
      scopes_[kColumns].symbols.emplace(key, index);
    } else if (named.kind == Symbol::kVariable) {
      scopes_[kMeasures].symbols.emplace(key, index);
    }
  }
}

std::string SymbolIndex::KeyOf(absl::string_view name) const {
  return language_.syntax.case_sensitive ? std::string(name) : FoldCase(name);
}

std::optional<uint32_t> SymbolIndex::Find(Scope scope, absl::string_view name) const {
  if (scopes_.empty()) return std::nullopt;
  const auto names = scopes_.find(scope);
  if (names == scopes_.end()) return std::nullopt;
  const auto found = names->second.symbols.find(KeyOf(name));
  if (found == names->second.symbols.end()) return std::nullopt;
  return found->second;
}

std::optional<uint32_t> SymbolIndex::FindTable(absl::string_view name) const {
  const std::optional<uint32_t> found = Find(kValues, name);
  return found && (symbol(*found).kind == Symbol::kTable || HasNames(*found)) ? found
                                                                              : std::nullopt;
}

std::vector<Speller::Match> SymbolIndex::Like(Scope scope, absl::string_view name) const {
  const auto found = scopes_.find(scope);
  if (found == scopes_.end()) return {};
  return found->second.speller->Like(name, Speller::kMoreSlips);
}

absl::Span<const uint32_t> SymbolIndex::MembersNamed(absl::string_view name) const {
  const auto found = members_.find(KeyOf(name));
  if (found == members_.end()) return {};
  return found->second;
}

Type SymbolIndex::TypeOf(uint32_t index) const {
  const Symbol& named = symbol(index);
  if (!language_.syntax.typed_names) return kAnyType;
  absl::string_view wanted = named.type;
  if (wanted.empty() && named.kind == Symbol::kTable) wanted = "table";
  const auto found = std::find_if(
      language_.types.begin() + kAnyType, language_.types.end(),
      [wanted](const TypeInfo& type) { return absl::EqualsIgnoreCase(type.name, wanted); });
  return found == language_.types.end() ? kAnyType : found - language_.types.begin();
}

}  // namespace lastmile
