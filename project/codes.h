// The codes of the problems that only a whole file can show.
#pragma once

#include <array>

#include "formats/problem.h"

namespace lastmile {

inline constexpr char kCircularReference[] = "circular-reference";
inline constexpr char kBrokenPattern[] = "broken-pattern";
inline constexpr char kShortSum[] = "short-sum";
inline constexpr char kFormulaAsText[] = "formula-as-text";
inline constexpr char kTooLarge[] = "too-large";

struct FileCode {
  const char* name;
  const char* example;
  const char* fix;
};

inline constexpr std::array<FileCode, 7> kFileCodes = {{
    {kCircularReference, "`=SUM(A1:A5)` in A5", ""},
    {kBrokenPattern, "`=A2*B3` in C3, between `=A2*B2` and `=A4*B4`", "`=A3*B3`"},
    {kShortSum, "`=SUM(A1:A8)` under nine numbers", "`=SUM(A1:A9)`"},
    {kFormulaAsText, "A cell that holds the text `=SUM(A1:A9`", "Type it again as `=SUM(A1:A9)`"},
    {kYamlSyntax, "`Text: =\"Total: \" & sum` on one line",
     "`Text: \\|-`, with the formula on the next line"},
    {kUnquotedCell, "`pears,=MAX(A1,B1)` in a CSV file", "`pears,\"=MAX(A1,B1)\"`"},
    {kTooLarge, "A formula of over 2 MiB, or with brackets 257 deep. It is not checked", ""},
}};

}  // namespace lastmile
