// What was seen to go wrong in one part of a formula, in one cell.
#pragma once

#include <string>

#include "audit/watch/probe.h"

namespace lastmile::audit {

struct Sign {
  // With what `culprit` and `other` are.
  enum Kind : uint8_t {
    // These need not give an error.
    kKeyBySpaces,    // The key, and its twin.
    kKeyByType,      // The same.
    kKeyByRounding,  // The same.
    kUnsorted,       // Two keys in the wrong order.
    kNumberAsText,   // The first of those `among` the cells.
    kTextCompared,   // The text, and the number.
    kNeverMatches,   // What is sought, and perhaps the cell that was meant.
    kYearInTotal,    // The heading.
    kEmptyFactor,    // The empty cell, and the number beside it that nothing reads.
    kHeadingRead,    // The heading, which the formula hands on to one that needs a number.
    // These are how an error begins.
    kAsked,
    kLostReference,  // The text, if INDIRECT was given one.
    kUnknownName,
    kBlocked,     // The first cell in the way, `among` those that are needed.
    kNotInLine,   // A range where one value is usual has no cell in the formula's row or column.
    kNotNumber,   // The text.
    kSizes,       // Of the two operands.
    kEmptyKey,    // The key.
    kKeyOutside,  // The key, and a cell near the line that has it.
    kKeyMissing,  // The key.
    kBelowKeys,   // The key, and the least of the line.
    kPastTable,   // The index.
    kZero,        // The divisor.
    kNoNumbers,
    kNotFound,  // What is sought, and the text.
    kNothingKept,
    kPadded,   // An array formula has more cells than values.
    kRefused,  // For no reason that is known.
  };

  Kind kind;
  NodeIndex node;
  NodeIndex operand = kNoNode;  // That gave the culprit.
  NodeIndex other_operand = kNoNode;
  Datum culprit = {};
  Datum other = {};
  Rect among = {};
  bool needs_bands = false;  // The key is a number that lies between those of the line.
};

// In the data's own terms. The probe has just run in the sign's cell. Unless it stands alone, it is
// worded to follow a colon.
Wording Explain(const Probe& probe, const Sign& sign, bool stands_alone);

// As a formula would write it, but short, and with hidden characters made visible.
std::string Quoted(const Value& value);

}  // namespace lastmile::audit
