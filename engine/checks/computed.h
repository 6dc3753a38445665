// The checks that need code rather than a pattern. A pack switches them on by name.
#pragma once

#include <string>
#include <vector>

#include "engine/checks/subject.h"
#include "engine/pack/check.h"

namespace lastmile {

// A finding whose fixes have not been tried yet.
struct Suspicion {
  struct Remedy {
    Edits edits;
    double confidence;
    bool safe = false;  // It only spells the formula as its form needs.
  };

  const Check* check;
  Span span;
  std::vector<std::string> groups = {};  // $1 and up, for the message.
  std::vector<Remedy> remedies = {};
};

// To add one, write its file and list it in computed.cc.
struct ComputedCheck {
  absl::string_view name;
  void (*find)(const Subject&, const Check&, std::vector<Suspicion>*);
};

void FindUnreachableBranches(const Subject& subject, const Check& check,
                             std::vector<Suspicion>* found);
void FindShortenedFunctions(const Subject& subject, const Check& check,
                            std::vector<Suspicion>* found);
void FindMacrosOrSlips(const Subject& subject, const Check& check, std::vector<Suspicion>* found);
void FindMissingPrefixes(const Subject& subject, const Check& check, std::vector<Suspicion>* found);
void FindRetiredForms(const Subject& subject, const Check& check, std::vector<Suspicion>* found);
void FindBareMembers(const Subject& subject, const Check& check, std::vector<Suspicion>* found);

// Null for an unknown name.
const ComputedCheck* FindComputedCheck(absl::string_view name);

}  // namespace lastmile
