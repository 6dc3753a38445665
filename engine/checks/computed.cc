#include "engine/checks/computed.h"

#include <cmath>

#include "engine/fixers/fixer.h"
#include "engine/fixers/fixers.h"

namespace lastmile {
namespace {

RawFinding WithFixes(const Formula& formula, const Check& check, NodeIndex node, Proposals fixes) {
  const auto odds = [](const Proposal& fix) { return std::exp(-kRetiredFormSharpness * fix.cost); };
  double total = 0;
  for (const Proposal& fix : fixes) total += odds(fix);
  for (Proposal& fix : fixes) fix.confidence = kRetiredFormConfidence * odds(fix) / total;
  const Span span = formula.TokenOf(node).span;
  return {&check, span, {std::string(span.In(formula.source.text))}, std::move(fixes)};
}

void FindRetired(const Formula& formula, const Check& check, bool of_type,
                 std::vector<RawFinding>* found) {
  for (const MeaningFault& form : formula.binding().retired) {
    if ((form.kind == MeaningFault::kWrongType) == of_type)
      found->push_back(WithFixes(formula, check, form.node, ProposeFor(formula, form)));
  }
}

}  // namespace

// Forms that only a language's older rules accept, as its binder has noted them.
void FindRetiredForms(const Formula& formula, const Check& check, std::vector<RawFinding>* found) {
  FindRetired(formula, check, /*of_type=*/false, found);
}

void FindControlsAsValues(const Formula& formula, const Check& check,
                          std::vector<RawFinding>* found) {
  FindRetired(formula, check, /*of_type=*/true, found);
}

// Only where the place wants that very enumeration, as any other bare name may be a variable.
void FindBareMembers(const Formula& formula, const Check& check, std::vector<RawFinding>* found) {
  for (NodeIndex node = 0; node < formula.tree().size(); ++node) {
    if (formula.FactsOf(node).meaning != Meaning::kUnknown || formula.IsOwner(node) ||
        formula.TokenOf(node).word == formula.language().syntax.name) {
      continue;
    }
    const Want want = formula.binding().WantOf(formula, node);
    if (want.fields == nullptr && want.exact == 0) continue;
    Fixer fixer(formula);
    QualifyMember(fixer, node, /*only_wanted=*/true);
    Proposals proposals = fixer.Take();
    if (!proposals.empty()) found->push_back(WithFixes(formula, check, node, std::move(proposals)));
  }
}

const ComputedCheck* FindComputedCheck(absl::string_view name) {
  static constexpr ComputedCheck kAll[] = {
      {"unreachable-branch", FindUnreachableBranches},
      {"exclusive-criteria", FindExclusiveCriteria},
      {"shortened-function", FindShortenedFunctions},
      {"macro-or-slip", FindMacrosOrSlips},
      {"missing-prefix", FindMissingPrefixes},
      {"wrong-prefix", FindWrongPrefixes},
      {"unqualified-column", FindUnqualifiedColumns, true},
      {"undefined-function", FindUndefinedFunctions},
      {"function-as-value", FindFunctionsAsValues},
      {"sheet-as-name", FindSheetsAsNames},
      {"outside-table", FindRowsOutsideTables},
      {"unknown-column", FindUnknownColumns},
      {"missing-table-row", FindMissingTableRows},
      {"table-in-rule", FindTablesInRules},
      {"array-in-rule", FindArraysInRules},
      {"union-in-rule", FindUnionsInRules},
      {"retired-form", FindRetiredForms, true},
      {"bare-member", FindBareMembers, true},
      {"control-as-value", FindControlsAsValues, true},
      {"misspelt-local", FindMisspeltLocals},
      {"out-of-scope", FindLocalsOutOfScope},
      {"column-without-row", FindColumnsWithoutRow},
      {"column-of-other-table", FindColumnsOfOtherTables},
      {"reserved-name", FindReservedNames},
      {"parameter-type", FindParameterTypes},
      {"measure-without-table", FindMeasuresWithoutTable},
  };
  for (const ComputedCheck& check : kAll) {
    if (check.name == name) return &check;
  }
  return nullptr;
}

}  // namespace lastmile
