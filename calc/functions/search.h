// Finds a value in a line of them, which each of these takes as a column.
#pragma once

#include <optional>

#include "absl/types/span.h"
#include "calc/functions/call.h"

namespace lastmile::calc {

// Rows, each `base` too great, in their order.
struct Candidates {
  absl::Span<const uint32_t> rows;
  uint32_t base = 0;
};
// The rows from `first` on in which the key may be, from an index that all searches of the line
// share. Nothing where reading the line is quicker. As a criterion, a number also finds its text.
std::optional<Candidates> FromIndex(Call& call, const Range& line, uint32_t first, const Value& key,
                                    bool is_criterion);

struct Search {
  bool wildcards = false;
  bool from_end = false;
};
std::optional<uint32_t> FindExact(Call& call, const Range& line, const Value& key, Search search);

// The last row before the line passes the key, by Excel's own halving, which matters where the line
// is not sorted. `order` is 1 for a rising line and -1 for a falling one.
std::optional<uint32_t> FindSorted(Call& call, const Range& line, const Value& key, int order);

// As XLOOKUP and XMATCH search, by their last two arguments. Gives a row from 0, or an error.
Value FindByModes(Call& call, const Range& line, const Value& key, double match, double direction);

// As Compare, but numbers differ by their last bit, and blanks come after all else.
int CompareKeys(const Value& a, const Value& b);

}  // namespace lastmile::calc
