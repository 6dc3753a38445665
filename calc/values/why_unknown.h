// Why a value may be unknown. Each completes "It is unknown, as …", and is the {cause} of the
// message error-value.stored.
#pragma once

#include "engine/text/wording.h"

namespace lastmile::calc::why {

inline constexpr Phrase kArrayAsReferences =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.array-as-references", "it uses an array as references");
// TRANSLATORS: Follows "It cannot be traced, as".
inline constexpr Phrase kBadDate = Phrase("unknown.bad-date", "it has a date that cannot be read");
inline constexpr Phrase kBessel =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.bessel", "a Bessel function's arguments are too large");
inline constexpr Phrase kBytes =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.bytes", "it counts bytes, which depends on the system's language");
inline constexpr Phrase kCaseLength =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.case-length", "a letter's two cases differ in length");
inline constexpr Phrase kCellFormat =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.cell-format", "CELL asks about a format, or gives the file's name");
inline constexpr Phrase kCellNotGiven =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.cell-not-given", "it reads a cell that was not given");
// TRANSLATORS: Follows "It cannot be traced, as".
inline constexpr Phrase kChance = Phrase("unknown.chance", "it depends on chance");
// TRANSLATORS: Follows "It cannot be traced, as".
inline constexpr Phrase kCircle = Phrase("unknown.circle", "it is in a circle of formulas");
// TRANSLATORS: Follows "It cannot be traced, as".
inline constexpr Phrase kClock = Phrase("unknown.clock", "it depends on the clock or on chance");
inline constexpr Phrase kCodePage =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.code-page", "CODE depends on the system's language");
// TRANSLATORS: Follows "It cannot be traced, as".
inline constexpr Phrase kCollinear = Phrase(
    "unknown.collinear", "one x follows from the others, and Excel drops one of its own choice");
// TRANSLATORS: Follows "It cannot be traced, as".
inline constexpr Phrase kDataTable = Phrase("unknown.data-table", "it is in a what-if data table");
inline constexpr Phrase kDatabaseCriterion =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.database-criterion", "a database's criterion is a formula, or has no field");
inline constexpr Phrase kDepth =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.depth", "its lambdas or names are nested more than 4,096 deep");
inline constexpr Phrase kDisagrees =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.disagrees", "we get another value than Excel stored");
inline constexpr Phrase kForeignFormat =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.foreign-format", "TEXT's format is for another language or calendar");
inline constexpr Phrase kHalfCharacter =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.half-character", "it cuts a character such as an emoji in half");
// TRANSLATORS: Follows "It cannot be traced, as".
inline constexpr Phrase kInvalid = Phrase("unknown.invalid", "it is not valid");
inline constexpr Phrase kLargeArray =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.large-array", "it needs an array of more than 16,777,216 values");
inline constexpr Phrase kLiftedLambda =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.lifted-lambda", "it applies a lambda's function to several values");
inline constexpr Phrase kLinkedField =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.linked-field", "it takes a field of a linked data type");
inline constexpr Phrase kLocalNumber =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.local-number", "its locale may read it as a number");
inline constexpr Phrase kLongText =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.long-text", "it has a text of more than 32,767 characters");
// TRANSLATORS: Follows "It cannot be traced, as".
inline constexpr Phrase kMemory = Phrase("unknown.memory", "texts and arrays have used up 1 GiB");
inline constexpr Phrase kNameNotGiven =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.name-not-given", "it reads a sheet or a name that was not given");
inline constexpr Phrase kNewerError =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.newer-error", "it has an error value of a newer kind");
inline constexpr Phrase kNoColumn =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.no-column", "it names a column that its table lacks");
inline constexpr Phrase kNoSection =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.no-section", "no section of TEXT's format takes the number");
// TRANSLATORS: Follows "It cannot be traced, as".
inline constexpr Phrase kNoTable = Phrase("unknown.no-table", "it names a table that is not there");
inline constexpr Phrase kOddPeriod =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.odd-period", "an odd last period starts at the end of a month");
inline constexpr Phrase kOtherWorkbook =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.other-workbook", "it reads another workbook");
inline constexpr Phrase kPivotLayout =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.pivot-layout", "this layout of GROUPBY or PIVOTBY is not supported");
inline constexpr Phrase kPrecision =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.precision", "the workbook is set to \"precision as displayed\"");
inline constexpr Phrase kRate =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.rate", "RATE's answer is far from its guess, and Excel may not find it");
inline constexpr Phrase kReferencesAsValues =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.references-as-values", "it uses an array of references as values");
inline constexpr Phrase kRegex =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.regex", "its regular expression may mean something else to Excel");
inline constexpr Phrase kRegexLookup =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.regex-lookup", "it looks up by a regular expression");
inline constexpr Phrase kRichValue =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.rich-value", "it is a picture, a linked data type or a damaged cell");
inline constexpr Phrase kSelection =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.selection", "CELL asks about whichever cell is selected");
// TRANSLATORS: Follows "It cannot be traced, as".
inline constexpr Phrase kSingular = Phrase("unknown.singular", "its matrix is all but singular");
inline constexpr Phrase kSteps =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.steps", "it takes more steps than one formula may");
inline constexpr Phrase kSwitchArray =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.switch-array", "SWITCH has several values in one case");
// TRANSLATORS: Follows "It cannot be traced, as".
inline constexpr Phrase kTime = Phrase("unknown.time", "the time limit was reached");
inline constexpr Phrase kTooManySpills =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.too-many-spills", "the workbook's arrays would fill more than 4,194,304 cells");
inline constexpr Phrase kUnsettledSpill =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.unsettled-spill", "the size of its spill does not settle");
inline constexpr Phrase kUnstored =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.unstored",
           "it is not stored as Excel needs it, and may show #NAME?; run `lastmile check --fix`");
inline constexpr Phrase kFunction =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.function", "{name} is a macro, an add-in's, too new or misspelt");
inline constexpr Phrase kOutside =
    // TRANSLATORS: Follows "It cannot be traced, as".
    Phrase("unknown.outside", "{function} needs something outside the workbook");
// TRANSLATORS: Follows "It cannot be traced, as".
inline constexpr Phrase kUnsupported = Phrase("unknown.unsupported", "{function} is not supported");

}  // namespace lastmile::calc::why
