#include "engine/syntax/model_names.h"

#include "absl/algorithm/container.h"
#include "engine/text/unicode.h"

namespace lastmile {

InModel FindInModel(const SymbolIndex& symbols, std::optional<uint32_t> table,
                    absl::string_view name) {
  const std::optional<uint32_t> column = symbols.Find(table.value_or(SymbolIndex::kColumns), name);
  const std::optional<uint32_t> measure = symbols.Find(SymbolIndex::kMeasures, name);
  if (column && symbols.symbol(*column).type != kMeasureType)
    return measure && !table ? InModel::kEither : InModel::kColumn;
  if (!measure) return InModel::kNothing;
  return symbols.symbol(*measure).type == kDefinitionType ? InModel::kEither : InModel::kMeasure;
}

bool IsSlipInModel(const SymbolIndex& symbols, absl::string_view name) {
  return absl::c_any_of(symbols.Like(SymbolIndex::kValues, name), [&](const Speller::Match& like) {
    const NameSlip slip = CompareNames(name, like.name);
    // A letter may also have changed places with a space.
    const bool is_moved = slip == NameSlip::kOther && like.distance <= 1 &&
                          absl::c_is_permutation(FoldCase(name), FoldCase(like.name));
    return (slip == NameSlip::kSwap || is_moved) &&
           FindInModel(symbols, std::nullopt, like.name) != InModel::kNothing;
  });
}

}  // namespace lastmile
