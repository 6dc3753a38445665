// Arguments that name columns, and the tables that are made from them.
#pragma once

#include "absl/types/span.h"
#include "engine/semantics/binder/bound_text.h"

namespace lastmile {

// Checks each argument that names a column of the first, and gives it the column's type.
void CheckColumns(const BoundText& text, absl::Span<const NodeIndex> arguments);

// The record or table with columns added, dropped, kept, renamed or grouped.
ValueType Reshape(const BoundText& text, Overload::Result how, const ValueType& source,
                  absl::Span<const NodeIndex> arguments);

}  // namespace lastmile
