// Tells an author what is wrong with one token, or what the binder found.
#pragma once

#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "engine/request.h"
#include "engine/semantics/binder/binding.h"
#include "engine/semantics/formula.h"

namespace lastmile {

template <typename... Parts>
Diagnostic Say(Span span, const char* code, const Parts&... message) {
  return {span, code, absl::StrCat(message...)};
}

// Whatever stands around it.
std::optional<Diagnostic> OfTokenAlone(const Formula& formula, const Token& token,
                                       NameFault name_fault);
inline std::optional<Diagnostic> OfTokenAlone(const Formula& formula, const Token& token) {
  return OfTokenAlone(formula, token, token.fault);
}

std::string Quoted(const Formula& formula, const Token& token);
// As "Argument 1 of COUNTIF must be a criteria range". `argument` counts from 0.
std::string ArgumentMustBe(const Formula& formula, FunctionId callee, uint32_t argument);

// It names the thing, what was found and what was wanted, and the repair if one is plain.
Diagnostic Explain(const Formula& formula, const MeaningFault& fault);

}  // namespace lastmile
