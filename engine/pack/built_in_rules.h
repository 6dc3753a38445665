// The rules that need code rather than a pattern. A pack lists those that it wants, with their
// costs, as its `strategies`.
#pragma once

#include "absl/strings/string_view.h"

namespace lastmile {

inline constexpr absl::string_view kFullWidth = "full-width";
inline constexpr absl::string_view kR1c1Cell = "r1c1-cell";
inline constexpr absl::string_view kLetterCase = "letter-case";
inline constexpr absl::string_view kKnownSheet = "known-sheet";
inline constexpr absl::string_view kTranslate = "translate";
inline constexpr absl::string_view kScreenForm = "screen-form";
inline constexpr absl::string_view kSpelling = "spelling";
inline constexpr absl::string_view kSynonym = "synonym";
inline constexpr absl::string_view kCallBrackets = "call-brackets";
inline constexpr absl::string_view kSplitText = "split-text";
inline constexpr absl::string_view kOpenCall = "open-call";
inline constexpr absl::string_view kJoinedWords = "joined-words";
inline constexpr absl::string_view kShiftKey = "shift-key";
inline constexpr absl::string_view kSwapArguments = "swap-arguments";
inline constexpr absl::string_view kCast = "cast";
inline constexpr absl::string_view kAddMember = "add-member";
inline constexpr absl::string_view kDropMember = "drop-member";
inline constexpr absl::string_view kQualifyName = "qualify-name";
inline constexpr absl::string_view kWrapValue = "wrap-value";
inline constexpr absl::string_view kNameOrText = "name-or-text";

struct BuiltInRule {
  absl::string_view id;
  const char* message;  // What its edits tell the author, unless they say something more exact.
  bool is_reading = false;
};

inline constexpr BuiltInRule kBuiltInRules[] = {
    {kFullWidth, "Use half-width letters and digits", true},
    {kR1c1Cell, "Write the cell with its column's letter"},
    {kLetterCase, "Write built-in names in their own case", true},
    {kKnownSheet, "Put the sheet's name in single quotes", true},
    {kTranslate, "Write it as this locale does", true},
    {kScreenForm, "Write it as a file holds it", true},
    {kSpelling, "Correct the spelling of a name"},
    {kSynonym, "Use this language's name for the function"},
    {kCallBrackets, "Call the function with ()"},
    {kSplitText, "Split the text into parts that are short enough"},
    {kOpenCall, "Open the call with a bracket"},
    {kJoinedWords, "Part two words that have run together"},
    {kShiftKey, "Type the other character of the same key"},
    {kSwapArguments, "Put the arguments in the right order"},
    {kCast, "Convert the value to the type needed here"},
    {kAddMember, "Take the member that has the type needed here"},
    {kDropMember, "Remove the part that does not belong here"},
    {kQualifyName, "Say whose member the name is"},
    {kWrapValue, "Make the record or table that is needed here"},
    {kNameOrText, "Text takes double quotes, and names and numbers do not"},
};

}  // namespace lastmile
