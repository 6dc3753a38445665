// The codes of the problems that only a whole file can show.
#pragma once

#include <array>

#include "formats/problem.h"

namespace lastmile {

inline constexpr char kCircularReference[] = "circular-reference";
inline constexpr char kBrokenPattern[] = "broken-pattern";
inline constexpr char kShortSum[] = "short-sum";
inline constexpr char kLostAnchor[] = "lost-anchor";
inline constexpr char kDoubleCount[] = "double-count";
inline constexpr char kFormulaAsText[] = "formula-as-text";
inline constexpr char kTooLarge[] = "too-large";
inline constexpr char kUnmarkedArray[] = "unmarked-array";
inline constexpr char kPossibleArray[] = "possible-array";
inline constexpr char kExtraEquals[] = "extra-equals";
inline constexpr char kLabelAsFormula[] = "label-as-formula";
inline constexpr char kRelativeThreshold[] = "relative-threshold";
inline constexpr char kBadList[] = "bad-list";
inline constexpr char kBadName[] = "bad-name";
inline constexpr char kTableHeading[] = "table-heading";
inline constexpr char kTableTotals[] = "table-totals";
inline constexpr char kTableRange[] = "table-range";
inline constexpr char kBadFilter[] = "bad-filter";
inline constexpr char kMissingColumn[] = "missing-column";
inline constexpr char kUnknownControl[] = "unknown-control";
inline constexpr char kDuplicateName[] = "duplicate-name";
inline constexpr char kVariableType[] = "variable-type";
inline constexpr char kMisspeltVariable[] = "misspelt-variable";
// A pack's checks give these as well.
inline constexpr char kUnquotedText[] = "unquoted-text";
inline constexpr char kQuotedFormula[] = "quoted-formula";
inline constexpr char kDateAsDivision[] = "date-as-division";

struct FileCode {
  const char* name;
  const char* example;
  const char* fix;
  bool needs_repairs = false;  // It is found along with the faults and findings of each formula.
};

inline constexpr auto kFileCodes = std::to_array<FileCode>({
    {kCircularReference, "`=SUM(A1:A5)` in A5; also measures that use one another",
     "`=SUM(A1:A4)`"},
    {kBrokenPattern, "`=A2*B3` in C3, between `=A2*B2` and `=A4*B4`", "`=A3*B3`"},
    {kShortSum, "`=SUM(A1:A8)` under nine numbers", "`=SUM(A1:A9)`"},
    {kLostAnchor, "`=B2*F1`, filled down, with a rate in F1 and nothing under it", "`=B2*$F$1`"},
    {kDoubleCount, "`=SUM(A1:A9)`, where A5 is `=SUM(A1:A4)`", "`=SUM(A1:A4,A6:A9)`"},
    {kFormulaAsText, "A cell that holds the text `=SUM(A1:A9`", "Type it again as `=SUM(A1:A9)`",
     true},
    {kYamlSyntax, "`Text: =\"Total: \" & sum` on one line",
     "`Text: \\|-`, with the formula on the next line"},
    {kMissingEquals, "`Width: 200` among a control's properties", "`Width: =200`"},
    {kDuplicateKey, "A control that has `Width` twice", ""},
    {kDuplicateName, "Two controls, named formulas or measures called `Title`", ""},
    {kUnknownControl, "`Control: Lable@2.5.1`", "`Control: Label@2.5.1`"},
    {kUnknownProperty, "`Visbile: =false`, or `Items` on a label; also `formatStrng:` in TMDL",
     "`Visible: =false`"},
    {kVariableType, "`Set(count, \"none\")`, where other formulas set it to a number", ""},
    {kMisspeltVariable, "`Set(varUsre, User())`, where only `varUser` is read",
     "`Set(varUser, User())`"},
    {kNotChecked, "`Properties: {Text: =title}`, which is not read", ""},
    {kUnquotedCell, "`pears,=MAX(A1,B1)` in a CSV file", "`pears,\"=MAX(A1,B1)\"`"},
    {kTooLarge,
     "A formula of over 2 MiB or with brackets 257 deep, or values that take over 20 seconds. They "
     "are not checked",
     "", true},
    {kUnmarkedArray, "`=_xlfn.UNIQUE(A1:A9)` in a plain cell that a program wrote",
     "The cell is marked as a dynamic array"},
    {kPossibleArray,
     "`=INDEX(A1:A9,B1)` there, which Excel would show with an `@`. It is reported only if it is "
     "selected",
     "The same"},
    {kExtraEquals, "`==SUM(A1:A9)`", "`=SUM(A1:A9)`", true},
    {kLabelAsFormula, "`=== NOTES ===` stored as a formula", "It is stored as text", true},
    {kUnquotedText,
     "`Low,High` as a validation's list, or `Late` as what a format's cell must equal",
     "`\"Low,High\"`", true},
    {kQuotedFormula, "`\"A1>5\"` as a conditional format's formula", "`A1>5`", true},
    {kRelativeThreshold, "`B1` as the end of a data bar", "`$B$1`", true},
    {kBadList, "`$A$1:$C$9` or `UNIQUE(A1:A9)` as a validation's list, or over 255 characters", "",
     true},
    {kDateAsDivision, "`2024-01-31` as a limit", "`DATE(2024,1,31)`", true},
    {kBadName,
     "A defined name or a table called `TAX2024` or `Tax rate`; a sheet's name of 32 letters", ""},
    {kTableHeading,
     "The number 2024 as a table's heading, or `Qty` over the column that the table calls "
     "`Column1`",
     "The text `2024`; the column is called `Qty`"},
    {kTableTotals, "A column that has a total, over a cell with no formula", ""},
    {kTableRange, "Tables that overlap; one with three columns over four, or with no row of data",
     ""},
    {kBadFilter, "A sheet's filter over a table", "The table's own filter is left"},
    {kTmdlSyntax, "A measure's expression that is indented only as far as its properties",
     "One more tab"},
    {kJsonSyntax, "A `.bim` file that has lost a comma", ""},
    {kMissingColumn, "`toColumn: Orders.Dya` in a relationship; also in a sort order or a level",
     "`toColumn: Orders.Day`"},
});

}  // namespace lastmile
