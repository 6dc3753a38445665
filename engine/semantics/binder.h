// Gives every node of a tree its type, in one walk with a stack of scopes.
#pragma once

#include <memory>

#include "engine/semantics/binding.h"
#include "engine/semantics/context_index.h"
#include "engine/syntax/parsed.h"

namespace lastmile {

// The language must have type rules. Without a complete context, only what is wrong under every
// context is a fault. The result refers to the context's index.
std::unique_ptr<const Binding> Bind(const Parsed& formula, const ContextIndex& context);

}  // namespace lastmile
