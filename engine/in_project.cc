#include "engine/in_project.h"

#include <cmath>

#include "absl/algorithm/container.h"
#include "absl/strings/strip.h"
#include "engine/checks/findings.h"
#include "engine/fixers/fixers.h"
#include "engine/repair/diagnose/explanation.h"
#include "engine/text/typing_slips.h"

namespace lastmile {
namespace {

constexpr size_t kMostFaultsInProject = 25;

// Against no fix being right.
double OddsOf(const Proposal& fix) {
  const double odds = std::exp(kProjectFixSharpness * (kCostOfNoProjectFix - fix.cost));
  return fix.guess ? std::min(odds, kMostOddsOfProjectGuess) : odds;
}

// A fix may bring a fault to light in what is done with its name, but must leave none in its place.
bool Mends(const Formula& mended, const MeaningFault& fault, const Edits& edits) {
  const std::vector<Span> places = SpansAfter(edits);
  return absl::c_none_of(mended.binding().faults, [&](const MeaningFault& other) {
    const Span span = mended.SpanOf(other.node);
    const bool is_on_owner = other.kind != fault.kind && span.end > places.back().end;
    return span.start <= places.back().end && places[0].start <= span.end && !is_on_owner;
  });
}

// The one in which the edits end, without its quotes.
std::string NameAtEnd(const Formula& edited, const Edits& edits) {
  const Token& token = edited.tokens[edited.TokenAt(SpansAfter(edits).back().end - 1)];
  return std::string(absl::StripPrefix(
      absl::StripSuffix(NameOf(edited.language(), edited.source, token).name, "\""), "\""));
}

std::vector<Candidate> FixesFor(const Budget& budget, const Formula& formula,
                                const MeaningFault& fault) {
  std::vector<Candidate> fixes;
  double total = 1;
  for (Proposal& proposal : ProposeFor(formula, fault)) {
    if (proposal.edits.empty() || budget.IsOutOfTime()) continue;
    const Formula edited = formula.Edited(proposal.edits);
    const auto is_same = [&](const Candidate& fix) { return fix.formula == edited.source.text; };
    if (!edited.well_formed() || absl::c_any_of(fixes, is_same) ||
        !Mends(edited, fault, proposal.edits))
      continue;
    if (proposal.edits[0].rule == kSpelling &&
        fault.name != formula.language().type_rules->retired_value_column)
      proposal.guess |= !IsTypingSlip(fault.name, NameAtEnd(edited, proposal.edits));
    const double odds = OddsOf(proposal);
    total += odds;
    fixes.push_back({edited.source.text, std::move(proposal.edits), proposal.cost, odds});
  }
  for (Candidate& fix : fixes)
    fix.confidence = std::min(fix.confidence / total, kMostProjectFixConfidence);
  absl::c_stable_sort(
      fixes, [](const Candidate& a, const Candidate& b) { return a.confidence > b.confidence; });
  return fixes;
}

}  // namespace

std::vector<Finding> FindingsIn(const Surroundings& around, const Budget& budget,
                                const Formula& alone) {
  const Formula formula = alone.In(around);
  const std::vector<MeaningFault>& faults = formula.binding().faults;
  std::vector<Finding> findings = FindingsOf(budget, faults.empty() ? formula : alone);
  for (size_t i = 0; i < std::min(faults.size(), kMostFaultsInProject); ++i) {
    Diagnostic told = Explain(formula, faults[i]);
    Finding error{told.span,
                  std::move(told.code),
                  std::move(told.message),
                  Severity::kError,
                  FixesFor(budget, formula, faults[i]),
                  std::move(told.wording)};
    // A check could only suspect what is now known.
    std::erase_if(findings, [&](const Finding& finding) {
      return finding.span == error.span && finding.severity == Severity::kWarning;
    });
    findings.push_back(std::move(error));
  }
  absl::c_stable_sort(
      findings, [](const Finding& a, const Finding& b) { return a.span.start < b.span.start; });
  return findings;
}

}  // namespace lastmile
