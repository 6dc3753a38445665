// The rules that need code rather than a pattern. A pack lists those that it wants, with their
// costs, as its `strategies`.
#pragma once

#include "absl/strings/string_view.h"
#include "engine/text/wording.h"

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
  Phrase message;  // What its edits tell the author, unless they say something more exact.
  bool is_reading = false;
};

inline constexpr BuiltInRule kBuiltInRules[] = {
    {kFullWidth, Phrase("rule.full-width", "Use half-width letters and digits"), true},
    {kR1c1Cell, Phrase("rule.r1c1-cell", "Write the cell with its column's letter")},
    {kLetterCase, Phrase("rule.letter-case", "Write built-in names in their own case"), true},
    {kKnownSheet, Phrase("rule.known-sheet", "Put the sheet's name in single quotes"), true},
    {kTranslate, Phrase("rule.translate", "Write it as this locale does"), true},
    {kScreenForm, Phrase("rule.screen-form", "Write it as a file holds it"), true},
    {kSpelling, Phrase("rule.spelling", "Correct the spelling of a name")},
    {kSynonym, Phrase("rule.synonym", "Use this language's name for the function")},
    {kCallBrackets, Phrase("rule.call-brackets", "Call the function with ()")},
    {kSplitText, Phrase("rule.split-text", "Split the text into parts that are short enough")},
    {kOpenCall, Phrase("rule.open-call", "Open the call with a bracket")},
    {kJoinedWords, Phrase("rule.joined-words", "Part two words that have run together")},
    {kShiftKey, Phrase("rule.shift-key", "Type the other character of the same key")},
    {kSwapArguments, Phrase("rule.swap-arguments", "Put the arguments in the right order")},
    {kCast, Phrase("rule.cast", "Convert the value to the type needed here")},
    {kAddMember, Phrase("rule.add-member", "Take the member that has the type needed here")},
    {kDropMember, Phrase("rule.drop-member", "Remove the part that does not belong here")},
    {kQualifyName, Phrase("rule.qualify-name", "Say whose member the name is")},
    {kWrapValue, Phrase("rule.wrap-value", "Make the record or table that is needed here")},
    {kNameOrText,
     Phrase("rule.name-or-text", "Text takes double quotes, and names and numbers do not")},
};

}  // namespace lastmile
