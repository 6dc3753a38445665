#include "trials/examples.h"

#include "engine/pack/check.h"
#include "engine/repair.h"
#include "engine/semantics/types/type_rules.h"
#include "engine/status_macros.h"
#include "engine/text/error_list.h"

namespace lastmile {
namespace {

constexpr char kValid[] = "a valid formula";
constexpr char kNoFinding[] = "no finding";

}  // namespace

absl::StatusOr<Result> TryExample(const Language& language, const Example& example,
                                  std::vector<std::string> disabled, bool check) {
  Request request;
  request.formula = example.broken;
  request.locale = example.locale;
  request.form = example.form;
  request.check = check;
  request.context.has_macros = example.has_macros;
  if (example.in_workbook) request.cell = "J20";
  request.disabled_rules = std::move(disabled);
  // What a check finds would often be a fault under a complete context.
  request.context.complete = (!example.context.empty() && !check) || example.in_workbook;
  request.context.other_functions = request.doubts_other_functions = example.in_workbook;
  LASTMILE_RETURN_IF_ERROR(AddSymbols(example.context, &request.context.symbols));
  // A property that wants a value may do nothing else.
  for (Symbol& symbol : request.context.symbols) {
    if (symbol.kind == Symbol::kExpected && !check) request.context.side_effects = false;
    if (!example.in_workbook) continue;
    symbol.missing_parts = {"#Totals"};
    symbol.refers_to = "Data!$A$2:$I$9";
  }
  return Repair(language, std::move(request));
}

namespace {

// The first fix of the check's first finding, which is empty if it has none, or what came instead.
std::string FirstFix(const Language& language, const Check& check, const Example& example) {
  const absl::StatusOr<Result> result = TryExample(language, example, {}, true);
  if (!result.ok()) return std::string(result.status().message());
  if (result->outcome != Outcome::kValid) return "a fault";
  for (const Finding& finding : result->findings) {
    if (finding.code == check.code) return finding.fixes.empty() ? "" : finding.fixes[0].formula;
  }
  return kNoFinding;
}

size_t TryChecks(const Language& language, ErrorList* errors) {
  size_t count = 0;
  for (const Check& check : language.checks->all) {
    std::vector<Example> examples = check.examples;
    for (const std::string& formula : check.never)
      examples.push_back({.broken = formula,
                          .fixed = kNoFinding,
                          .locale = "",
                          .place = "",
                          .form = check.forms.empty() ? "" : check.forms[0]});
    for (const Example& example : examples) {
      if (!IsOwn(language, check.place)) continue;
      ++count;
      const std::string fix = FirstFix(language, check, example);
      if (fix == example.fixed) continue;
      errors->Add(check.place, "the example ", example.broken, " gives ",
                  fix.empty() ? "no fix" : fix, ", not ",
                  example.fixed.empty() ? "a finding with no fix" : example.fixed);
    }
  }
  return count;
}

// The best repair, or the wanted runner-up. If there is none, the text says what came instead.
Candidate Best(const Language& language, const Example& example,
               std::vector<std::string> disabled) {
  absl::StatusOr<Result> result = TryExample(language, example, std::move(disabled));
  if (result.ok() && !result->candidates.empty()) {
    for (Candidate& candidate : result->candidates) {
      if (example.runner_up && candidate.formula == example.fixed) return std::move(candidate);
    }
    return std::move(result->candidates[0]);
  }
  return {!result.ok()                         ? std::string(result.status().message())
          : result->outcome == Outcome::kValid ? kValid
                                               : "no repair",
          {}};
}

bool IsSame(const Candidate& a, const Candidate& b) {
  return a.formula == b.formula && a.cost == b.cost;
}

}  // namespace

bool IsOwn(const Language& language, const std::string& place) {
  return place.starts_with((language.folders[0] / "").string());
}

absl::StatusOr<size_t> CheckExamples(const Language& language) {
  ErrorList errors;
  size_t count = TryChecks(language, &errors);
  for (const RuleInfo& rule : language.rules) {
    for (const Example& example : rule.examples) {
      // An example from elsewhere may be of things that this language lacks.
      if (!IsOwn(language, example.place) &&
          (!language.FindForm(example.form) ||
           Best(language, {example.fixed, "", example.locale, ""}, {}).formula != kValid))
        continue;
      ++count;
      const Candidate best = Best(language, example, {});
      // What is a mistake in a base pack may be right in one that extends it.
      if (best.formula == kValid && !IsOwn(language, example.place)) continue;
      if (best.formula != example.fixed) {
        errors.Add(example.place, "the example ", example.broken, " gives ", best.formula, ", not ",
                   example.fixed);
      } else if (!example.entry.empty() && IsSame(best, Best(language, example, {example.entry}))) {
        errors.Add(example.place, "the example ", example.broken, " is repaired as well without ",
                   example.entry);
      }
    }
  }
  for (const Rewrite& rewrite : language.rewrites) {
    for (const std::string& formula : rewrite.never) {
      ++count;
      const Example example{formula, "", "", ""};
      const Candidate best = Best(language, example, {});
      const std::string& name =
          rewrite.name.empty() ? language.rules[rewrite.rule].id : rewrite.name;
      if (!IsSame(best, Best(language, example, {name}))) {
        errors.Add(rewrite.place, name, " must leave ", formula, " alone, but gives ",
                   best.formula);
      }
    }
  }
  if (!errors.empty()) return errors.ToStatus();
  return count;
}

}  // namespace lastmile
