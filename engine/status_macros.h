// Early returns for absl::Status, which abseil does not ship.
#pragma once

#include <utility>

#include "absl/status/statusor.h"

#define LASTMILE_RETURN_IF_ERROR(expression)                                  \
  do {                                                                        \
    if (absl::Status lastmile_status = (expression); !lastmile_status.ok()) { \
      return lastmile_status;                                                 \
    }                                                                         \
  } while (false)

#define LASTMILE_PASTE_NOW(a, b) a##b
#define LASTMILE_PASTE(a, b) LASTMILE_PASTE_NOW(a, b)

// `target` may be a declaration, so it cannot be put in parentheses.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define LASTMILE_ASSIGN_OR_RETURN(target, expression)                                             \
  auto LASTMILE_PASTE(result_, __LINE__) = (expression);                                          \
  if (!LASTMILE_PASTE(result_, __LINE__).ok()) return LASTMILE_PASTE(result_, __LINE__).status(); \
  target = *std::move(LASTMILE_PASTE(result_, __LINE__))
// NOLINTEND(bugprone-macro-parentheses)
