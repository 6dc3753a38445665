// Finds the names that a formula declares for itself.
#pragma once

#include <string>

#include "absl/container/flat_hash_set.h"
#include "absl/types/span.h"
#include "engine/syntax/names.h"

namespace lastmile {

// Case is folded unless the language is case sensitive. It works from tokens, as
// the formula may not parse, and so takes a name to be known throughout.
absl::flat_hash_set<std::string> DeclaredNames(const Language& language, const Names& names,
                                               const Source& source,
                                               absl::Span<const Token> tokens);

}  // namespace lastmile
