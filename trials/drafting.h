// Turns a formula that somebody saved into one that they might be typing, for a network to practise
// on.
#pragma once

#include <optional>

#include "trials/mistakes.h"

namespace lastmile {

// People ask about a part of a long formula, and without the layout that an editor gives it. The
// result is valid too, and is often the formula as it was.
Formula AsDrafted(const Formula& valid, Random& random);

// One to three slips. Nothing if a few tries all left the formula valid.
std::optional<Mistake> MakeSlips(const Formula& valid, Random& random);

// Mostly slips, which any hand makes. The rest are the pack's own, which add its rules and its
// marks.
std::optional<Mistake> MakeMistake(const MistakeMaker& pack, const Formula& valid, Random& random);

}  // namespace lastmile
