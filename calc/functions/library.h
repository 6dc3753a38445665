// All the functions that are calculated. Each family is in a file of its own.
#pragma once

#include <vector>

#include "calc/functions/function.h"

namespace lastmile::calc {

struct Family {
  const char* name;  // Empty for the operators.
  Functions functions;
};
const std::vector<Family>& Families();

// By its name in capitals, with no prefix. Null if there is none. An operator goes by its mark,
// with an "x" where its one operand is: "-x".
const Function* FindFunction(absl::string_view name);

// Why a built-in that is not among them cannot be calculated.
Wording WhyMissing(absl::string_view name);

}  // namespace lastmile::calc
