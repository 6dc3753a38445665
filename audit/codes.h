// The codes of the problems that only values can show.
#pragma once

#include <array>

#include "absl/algorithm/container.h"
#include "absl/strings/string_view.h"

namespace lastmile::audit {

inline constexpr char kErrorValue[] = "error-value";
inline constexpr char kHiddenError[] = "hidden-error";
inline constexpr char kKeyMismatch[] = "key-mismatch";
inline constexpr char kUnsortedKeys[] = "unsorted-keys";
inline constexpr char kNumberAsText[] = "number-as-text";
inline constexpr char kTextCompared[] = "text-compared";
inline constexpr char kNeverMatches[] = "never-matches";
inline constexpr char kHeadingReference[] = "heading-reference";
inline constexpr char kEmptyReference[] = "empty-reference";

struct Code {
  const char* name;
  const char* example;
  const char* fix;
};

inline constexpr auto kCodes = std::to_array<Code>({
    {kErrorValue, "`=VLOOKUP(A2,D:E,2,FALSE)` gives #N/A, as A2 is `\"Nut \"` and D8 is `\"Nut\"`",
     "`=VLOOKUP(TRIM(A2),D:E,2,FALSE)`"},
    {kHiddenError, "`=IFERROR(VLOOKUP(A2,D:E,3,FALSE),0)`, which fails in every row",
     "`=IFERROR(VLOOKUP(A2,D:F,3,FALSE),0)`"},
    {kKeyMismatch, "`=SUMIF(A:A,\"Nut\",B:B)`, where A5 is `\"Nut \"`", "A5 becomes `\"Nut\"`"},
    {kUnsortedKeys, "`=VLOOKUP(A2,D:E,2)`, where column D is not sorted",
     "`=VLOOKUP(A2,D:E,2,FALSE)`"},
    {kNumberAsText, "`=SUM(B2:B9)`, where B5 is the text `\"12\"`", "B5 becomes 12"},
    {kTextCompared, "`=IF(B2>7,1,0)`, where B2 is the text `\"4\"`", "`=IF(VALUE(B2)>7,1,0)`"},
    {kNeverMatches, "`=COUNTIF(A:A,\"Recieved\")`, where the cells say `\"Received\"`",
     "`=COUNTIF(A:A,\"Received\")`"},
    {kHeadingReference, "`=SUM(B1:B9)`, where row 1 has the years", "`=SUM(B2:B9)`"},
    {kEmptyReference, "`=B2*$F$2`, where F2 is empty and nothing reads the rate in F1",
     "`=B2*$F$1`"},
});

inline bool IsValueCode(absl::string_view name) {
  return absl::c_any_of(kCodes, [&](const Code& code) { return name == code.name; });
}

}  // namespace lastmile::audit
