// The parts of a formula that files and screens write in different ways.
#pragma once

#include <optional>

#include "engine/semantics/formula.h"

namespace lastmile {

// The wrapper that an operator stands for, or that a call is. Null for any other node.
const Storage::Wrapper* WrapperAt(const Formula& formula, NodeIndex node);
// Where the mark of such an operator stands. That of a whole column's range is inside its token.
Span MarkOf(const Formula& formula, NodeIndex node);

// Whether a node is a built-in function's name with no call, and no name of the author's.
bool IsBareFunction(const Formula& formula, NodeIndex node);
// Whether such a name stands where a function can be passed to another.
bool IsPassed(const Formula& formula, NodeIndex node);

}  // namespace lastmile
