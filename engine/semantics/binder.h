// Gives every node of a tree its type, in one walk with a stack of scopes.
#pragma once

#include <memory>

#include "engine/semantics/binding.h"
#include "engine/semantics/workspace.h"
#include "engine/syntax/names.h"

namespace lastmile {

// The language must have type rules. Without a complete context, only what is wrong under every
// context is a fault. The result refers to the context's index.
std::shared_ptr<const Binding> Bind(const Names& names, const Analysis& analysis, Tree tree);

}  // namespace lastmile
