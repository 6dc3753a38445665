#include "engine/syntax/model_names.h"

#include "absl/algorithm/container.h"

namespace lastmile {

InModel FindInModel(const SymbolIndex& symbols, std::optional<uint32_t> table,
                    absl::string_view name) {
  bool is_column = false;
  bool is_measure = false;
  for (const uint32_t index : symbols.MembersNamed(name)) {
    const Symbol& member = symbols.symbol(index);
    is_measure |= member.type == "measure";
    is_column |= member.type != "measure" && (!table || member.owner == table);
  }
  if (const std::optional<uint32_t> found = symbols.Find(SymbolIndex::kValues, name);
      found && !symbols.symbol(*found).owner) {
    // The index has only one of a table and a measure that are named alike.
    const auto is_namesake = [&](const Symbol& each) {
      return !each.owner && each.kind == Symbol::kVariable &&
             each.name == symbols.symbol(*found).name && &each != &symbols.symbol(*found);
    };
    is_measure |=
        !symbols.FindTable(name) ||
        (!is_column && !is_measure && absl::c_any_of(symbols.context().symbols, is_namesake));
  }
  if (is_column) return is_measure && !table ? InModel::kEither : InModel::kColumn;
  return is_measure ? InModel::kMeasure : InModel::kNothing;
}

bool IsSlipInModel(const SymbolIndex& symbols, absl::string_view name) {
  return absl::c_any_of(symbols.Like(SymbolIndex::kValues, name), [&](const Speller::Match& like) {
    return like.distance <= 1 && CompareNames(name, like.name) != NameSlip::kSibling &&
           FindInModel(symbols, std::nullopt, like.name) != InModel::kNothing;
  });
}

bool MayBeUnlisted(const SymbolIndex& symbols, absl::string_view name) {
  const std::vector<Symbol>& all = symbols.context().symbols;
  uint32_t table = 0;
  while (table < all.size() && (all[table].kind != Symbol::kTable || symbols.HasNames(table)))
    ++table;
  return table < all.size() && !IsSlipInModel(symbols, name);
}

}  // namespace lastmile
