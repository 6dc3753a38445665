// Tells an author what is wrong with one token, or what the binder found.
#pragma once

#include <optional>
#include <string>

#include "engine/request.h"
#include "engine/semantics/binder/binding.h"
#include "engine/semantics/formula.h"

namespace lastmile {

// A fault's code is its message's id, up to any full stop.
Diagnostic FaultAt(Span span, Wording message);

// Whatever stands around it.
std::optional<Diagnostic> OfTokenAlone(const Formula& formula, const Token& token,
                                       NameFault name_fault);
inline std::optional<Diagnostic> OfTokenAlone(const Formula& formula, const Token& token) {
  return OfTokenAlone(formula, token, token.fault);
}

std::string ExcerptOf(const Formula& formula, const Token& token);
Wording SayOperandType();
Wording SayComparisonType();
// `arity` is such as "2 arguments".
Diagnostic OfArity(Span span, bool too_few, absl::string_view callee, const Wording& arity);
Wording SayArguments(uint32_t count);
Wording SayArgumentsAtLeast(uint32_t count);
// As "Argument 1 of COUNTIF must be a criteria range". `argument` counts from 0.
Wording ArgumentMustBe(const Formula& formula, FunctionId callee, uint32_t argument);

// It names the thing, what was found and what was wanted, and the repair if one is plain.
Diagnostic Explain(const Formula& formula, const MeaningFault& fault);

}  // namespace lastmile
