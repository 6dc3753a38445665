// Whether a formula needs to be stored as an array formula. In any other, a range that stands where
// one value is usual gives only the cell in the formula's own row or column.
#pragma once

#include <vector>

#include "absl/container/flat_hash_map.h"
#include "engine/semantics/formula.h"
#include "engine/syntax/area.h"

namespace lastmile {

// What is known of how many values a node gives.
struct Extent {
  enum Count : uint8_t { kOne, kUnknown, kMany };

  Count count = kOne;
  bool is_reference = false;
  Shape shape = {};
  std::optional<Area> area = {};
  bool is_spill = false;  // The old style cuts it down as it does a range, and not as a constant.
};

// By the symbol of each defined name.
using NameExtents = absl::flat_hash_map<uint32_t, Extent>;

// Of these names of the setting's context, and of those that they use in turn.
NameExtents ExtentsOfNames(const Setting& setting, std::vector<uint32_t> wanted);

struct ArrayUse {
  enum Need : uint8_t {
    kNone,
    kIdle,      // Excel would mark it, though it gives the same either way.
    kPossible,  // That depends on the data, or on a name or a function that is not known.
    kSure,
  };

  Need need = kNone;
  Span cause;              // The first place that has so great a need.
  bool may_spill = false;  // The result is not known to be one value.
  bool spills = false;     // The result is several values,
  Shape shape;             // and so many, as far as that is known.
  // It has what came with dynamic arrays, so nobody can have meant the old style.
  bool is_modern = false;
  bool reads_own_place = false;  // The same text gives another value in another cell.
  // The ranges of which the old style takes one cell, as far as they are known.
  std::vector<Area> intersected;
};

// Of a formula that has a tree, in either form.
ArrayUse ArraysIn(const Formula& formula, const NameExtents& names);
ArrayUse ArraysIn(const Formula& formula);

}  // namespace lastmile
