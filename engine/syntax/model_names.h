// What the context of a tabular language says of a name. A measure is a member of kMeasureType,
// or a symbol that is no table and stands outside all tables.
#pragma once

#include <optional>

#include "engine/syntax/symbol_index.h"

namespace lastmile {

// What a name in square brackets stands for.
enum class InModel : uint8_t { kNothing, kColumn, kMeasure, kEither };

// After the table, if it is written with one that is known. A measure may have any before it.
InModel FindInModel(const SymbolIndex& symbols, std::optional<uint32_t> table,
                    absl::string_view name);

// Whether it is a column or a measure with two letters swapped, or one doubled. Where some columns
// are out of sight, any other name may be one of those.
bool IsSlipInModel(const SymbolIndex& symbols, absl::string_view name);

}  // namespace lastmile
