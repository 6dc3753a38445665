// Tells a slip of the fingers in a name from another name.
#pragma once

#include <cstdint>

#include "absl/strings/string_view.h"

namespace lastmile {

// How a typed name differs from one that exists. Letter case is passed over.
enum class NameSlip : uint8_t {
  kNone,
  kSwap,         // Two letters have changed places, or one is doubled or not.
  kInnerLetter,  // One is lost or added, inside a word.
  kWrongLetter,  // One stands for another, inside a word.
  kSibling,  // Only a number differs, or a word that serves as one: Q1 and Q2, or PlanA and PlanB.
  kOther,
};

NameSlip CompareNames(absl::string_view typed, absl::string_view meant);

}  // namespace lastmile
