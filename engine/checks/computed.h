// The checks that need code rather than a pattern. A pack switches them on by name.
#pragma once

#include <string>
#include <vector>

#include "engine/checks/subject.h"
#include "engine/fixers/proposal.h"
#include "engine/pack/check.h"

namespace lastmile {

// A finding that has no message yet, and whose fixes have not been tried.
struct Catch {
  const Check* check;
  Span span;
  std::vector<std::string> groups = {};  // $1 and up, for the message.
  Proposals fixes = {};
  // Of a pattern: what it matched, and all that it looked at, of which it may mark a part.
  PatternMatch match = {};
  Span whole = span;
};

// To add one, write its file and list it in computed.cc.
struct ComputedCheck {
  absl::string_view name;
  void (*find)(const Subject&, const Check&, std::vector<Catch>*);
};

void FindUnreachableBranches(const Subject& subject, const Check& check, std::vector<Catch>* found);
void FindShortenedFunctions(const Subject& subject, const Check& check, std::vector<Catch>* found);
void FindMacrosOrSlips(const Subject& subject, const Check& check, std::vector<Catch>* found);
void FindMissingPrefixes(const Subject& subject, const Check& check, std::vector<Catch>* found);
void FindRetiredForms(const Subject& subject, const Check& check, std::vector<Catch>* found);
void FindBareMembers(const Subject& subject, const Check& check, std::vector<Catch>* found);

// Null for an unknown name.
const ComputedCheck* FindComputedCheck(absl::string_view name);

}  // namespace lastmile
