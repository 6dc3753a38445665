// Tells an author what is wrong with a token, whatever stands around it.
#pragma once

#include <optional>
#include <string>

#include "engine/semantics/formula.h"

namespace lastmile {

std::optional<Diagnostic> OfTokenAlone(const Formula& formula, const Token& token,
                                       NameFault name_fault);
inline std::optional<Diagnostic> OfTokenAlone(const Formula& formula, const Token& token) {
  return OfTokenAlone(formula, token, token.fault);
}

std::string Quoted(const Formula& formula, const Token& token);
// As "Argument 1 of COUNTIF must be a criteria range". `argument` counts from 0.
std::string ArgumentMustBe(const Formula& formula, FunctionId callee, uint32_t argument);

}  // namespace lastmile
