// Sorts and groups the rows of ranges.
#pragma once

#include <vector>

#include "calc/functions/call.h"

namespace lastmile::calc {

struct SortKey {
  Range column;
  int order = 1;  // Or -1.
};

// The rows from 0, with equal ones as they stood, and blanks last in either order.
std::vector<uint32_t> SortedRows(Call& call, const std::vector<SortKey>& keys);

// The rows that have the same values, whatever their letter case, in the order of the first of
// each.
std::vector<std::vector<uint32_t>> GroupRows(Call& call, const Range& range);

// An array of these rows of the range. With `turn`, they become its columns.
Value PickRows(Call& call, const Range& range, const std::vector<uint32_t>& rows, bool turn);

}  // namespace lastmile::calc
