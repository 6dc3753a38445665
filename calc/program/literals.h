// The values that a formula writes out.
#pragma once

#include <optional>

#include "calc/values/value.h"
#include "engine/semantics/formula.h"

namespace lastmile::calc {

// Of a number, a text, TRUE, FALSE, an error, an array of them, or an argument that is left out.
std::optional<Value> LiteralAt(const Formula& formula, NodeIndex node);

}  // namespace lastmile::calc
