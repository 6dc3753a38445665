// What a pack's checks may call on by name: the checks that need code rather than a pattern, and
// the conditions of the others.
#pragma once

#include <string>
#include <vector>

#include "engine/fixers/proposal.h"
#include "engine/pack/check.h"
#include "engine/semantics/formula.h"
#include "engine/syntax/leaves.h"
#include "engine/syntax/patterns/holes.h"

namespace lastmile {

// A finding that has no message yet, and whose fixes have not been tried.
struct RawFinding {
  const Check* check;
  Span span;
  std::vector<std::string> groups = {};  // $1 and up, for the message.
  Proposals fixes = {};
  // Of a pattern: what it matched, and all that it looked at, of which it may mark a part.
  PatternMatch match = {};
  Span whole = span;
  bool is_raised = false;  // Another check has made it an error.

  Severity severity() const { return is_raised ? Severity::kError : check->severity; }
};

using Finder = void(const Formula& formula, const Check& check, std::vector<RawFinding>* found);

// To add one, list it in computed.cc.
struct ComputedCheck {
  absl::string_view name;
  Finder* find;
  // What it finds is right in older versions, so it says nothing against a repair.
  bool is_of_version = false;
};

Finder FindUnreachableBranches, FindExclusiveCriteria, FindShortenedFunctions, FindMacrosOrSlips,
    FindMissingPrefixes, FindRetiredForms, FindBareMembers, FindMisspeltLocals,
    FindLocalsOutOfScope, FindColumnsWithoutRow, FindWrongPrefixes, FindUnqualifiedColumns,
    FindUndefinedFunctions, FindFunctionsAsValues, FindUnknownColumns, FindMissingTableRows,
    FindTablesInRules, FindArraysInRules, FindUnionsInRules, FindSheetsAsNames,
    FindRowsOutsideTables, FindControlsAsValues;
Finder FindColumnsOfOtherTables, FindReservedNames, FindParameterTypes, FindMeasuresWithoutTable;

// Null for an unknown name.
const ComputedCheck* FindComputedCheck(absl::string_view name);

// The closed set of conditions that a check's `where` may use. docs/languages.md lists them.
struct Question {
  const Formula& formula;
  const Tree& tree;
  const Condition& condition;
  NodeIndex a;
  NodeIndex b;
  std::vector<std::string>& groups;  // $1 and up, for the message and the fixes.
};

struct Predicate {
  absl::string_view name;
  // A letter for each argument: a hole, a class of hole, a type, a parameter, a number or a regex.
  absl::string_view arguments;
  bool (*holds)(const Question&);
};

// Null for an unknown name.
const Predicate* FindPredicate(absl::string_view name);

}  // namespace lastmile
