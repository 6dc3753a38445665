// From a formula as the screen shows it, or as a program has half converted it, to what a file must
// hold.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/semantics/formula.h"

namespace lastmile {

// One place that a file must hold otherwise.
struct Respelling {
  enum Kind : uint8_t {
    kRefused,  // The file would not open.
    kMissingPrefix,
    kWrongPrefix,
    kUnqualified,  // Old files have it, but not every program reads it.
  };

  Kind kind;
  Span span;
  std::string prefix = {};  // That the name needs, if it is one.
  Edits edits = {};         // None if only the author knows, as for a column of no known table.
};

// Of a valid formula in a stored form, inner places first.
std::vector<Respelling> FindRespellings(const Formula& formula);

// All of them made. Nothing if that gives no valid formula, or one cannot be made.
std::optional<Candidate> Respell(const Formula& formula, const std::vector<Respelling>& all);

// The fault among them, if there is one, whose code is the rule's id. The first stands for all.
std::vector<Diagnostic> RefusalsOf(const Formula& formula, const std::vector<Respelling>& all);

// That fault with its repair, or else an empty result.
Result RefuseScreenForm(const Formula& formula);

// Makes the valid repairs of `typed` into those that a file can hold, and drops the others.
void WriteAsStored(const Formula& typed, std::vector<Candidate>* repairs);

}  // namespace lastmile
