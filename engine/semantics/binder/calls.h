// Checks the arguments of a call or an operator against its signature, and makes the result.
#pragma once

#include "absl/types/span.h"
#include "engine/semantics/binder/bound_text.h"

namespace lastmile {

// Null if the first argument's type is not known, and the overloads differ on it.
const Overload* ChooseOverload(const Signature& signature, const ValueType& first, size_t count);

// Each argument must have its type and its slot.
ValueType Apply(const BoundText& text, const Overload& overload, NodeIndex node,
                absl::Span<const NodeIndex> arguments);

// For a function that the context or the formula defines.
ValueType Apply(const BoundText& text, const Callable& callable, NodeIndex node,
                absl::Span<const NodeIndex> arguments);

// A table's literal, whose items must be alike.
ValueType TableOf(const BoundText& text, absl::Span<const NodeIndex> items);

// Checks each argument that names a column of the first, and gives it the column's type.
void CheckColumns(const BoundText& text, absl::Span<const NodeIndex> arguments);

// The record or table with columns added, dropped, kept, renamed or grouped.
ValueType Reshape(const BoundText& text, Overload::Result how, const ValueType& source,
                  absl::Span<const NodeIndex> arguments);

}  // namespace lastmile
