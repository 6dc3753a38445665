// What the reports say of a problem's formula and of its fixes.
#pragma once

#include <string>

#include "formats/problem.h"
#include "service/translator.h"

namespace lastmile {

// A span, with as much of its line around it as a terminal has room for.
struct Excerpted {
  Excerpted(absl::string_view text, Span span);

  std::string before;
  std::string inside;
  std::string after;
};

bool HasSafeFix(const Problem& problem);
// Of the best fix. Empty if there is none, or the message says it all.
std::string DescribeFix(const Problem& problem, const Translator& translator);
// As " (in 3 cells, and spoils 2 more)". Empty for one cell.
std::string DescribeReach(const Problem& problem, const Translator& translator);
// As "#N/A becomes 12; mends 3 cells". Empty unless it was run. The problem's own cell has no
// place.
Wording DescribeRun(const CellFix& cell, size_t mends);
// As "Data!A2 from "Nut " to "Nut", and 2 more cells".
Wording DescribeDataFix(const DataFix& fix);
// As " [safe]". Empty unless its best fix is.
std::string DescribeSafety(const Problem& problem, const Translator& translator);
// Its place, message, reach and best fix, for the formats that have one line of text for it.
std::string DescribeInOneLine(const Problem& problem, const Translator& translator);

}  // namespace lastmile
