#include "engine/pack/examples.h"

#include "engine/repair.h"
#include "engine/text/faults.h"
#include "engine/types/symbol_types.h"

namespace lastmile {
namespace {

constexpr char kValid[] = "a valid formula";

// The best repair, or the wanted runner-up. If there is none, the text says what came instead.
Candidate Best(const Language& language, const Example& example,
               std::vector<std::string> disabled) {
  Request request;
  request.formula = example.broken;
  request.locale = example.locale;
  request.disabled_rules = std::move(disabled);
  request.context.complete = !example.context.empty();
  if (const absl::Status read = AddSymbols(example.context, &request.context.symbols); !read.ok()) {
    return {std::string(read.message()), {}};
  }
  absl::StatusOr<Result> result = Repair(language, std::move(request));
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
  return language.folders.size() == 1 || place.starts_with((language.folders[0] / "").string());
}

absl::StatusOr<size_t> CheckExamples(const Language& language) {
  Faults faults;
  size_t count = 0;
  for (const RuleInfo& rule : language.rules) {
    for (const Example& example : rule.examples) {
      ++count;
      const Candidate best = Best(language, example, {});
      // What is a mistake in a base pack may be right in one that extends it.
      if (best.formula == kValid && !IsOwn(language, example.place)) continue;
      if (best.formula != example.fixed) {
        faults.Add(example.place, "the example ", example.broken, " gives ", best.formula, ", not ",
                   example.fixed);
      } else if (!example.entry.empty() && IsSame(best, Best(language, example, {example.entry}))) {
        faults.Add(example.place, "the example ", example.broken, " is repaired as well without ",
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
        faults.Add(rewrite.place, name, " must leave ", formula, " alone, but gives ",
                   best.formula);
      }
    }
  }
  if (!faults.empty()) return faults.ToStatus();
  return count;
}

}  // namespace lastmile
