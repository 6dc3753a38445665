// A call to an unknown function whose name is the start of a built-in's.

#include <absl/algorithm/container.h>
#include <absl/strings/match.h>

#include "engine/checks/computed.h"
#include "engine/text/unicode.h"

namespace lastmile {

void FindShortenedFunctions(const Formula& formula, const Check& check, std::vector<Catch>* found) {
  constexpr size_t kShortest = 3;
  constexpr size_t kMostMeanings = 4;

  const Names& names = formula.names();
  if (names.context().has_macros) return;
  for (NodeIndex node = 0; node < formula.tree().size(); ++node) {
    if (formula.CalleeOf(node) != kUnknownFunction) continue;
    const NodeIndex callee = formula.tree()[node].first_child;
    const std::string typed = FoldCase(formula.TextOf(callee));
    if (typed.size() < kShortest || !formula.IsUnknown(callee)) continue;
    const size_t count = formula.tree().ArgumentsOf(node).size();
    std::vector<FunctionId> meant;
    for (size_t id = kFirstBuiltIn; id < formula.language().functions.size(); ++id) {
      const Function& function = formula.language().functions[id];
      if (count >= function.min_arguments && count <= function.max_arguments &&
          absl::StartsWithIgnoreCase(names.FunctionName(id), typed)) {
        meant.push_back(id);
      }
    }
    if (meant.empty() || meant.size() > kMostMeanings) continue;
    absl::c_stable_sort(meant, [&](FunctionId a, FunctionId b) {
      return names.FunctionName(a).size() < names.FunctionName(b).size();
    });
    const Span span = formula.SpanOf(callee);
    Catch caught{&check, span, {std::string(formula.TextOf(callee)), names.FunctionName(meant[0])}};
    for (const FunctionId id : meant) {
      caught.fixes.push_back(
          {.edits = {{span, names.WrittenName(id)}},
           .confidence = kFullNameConfidence / static_cast<double>(meant.size())});
    }
    found->push_back(std::move(caught));
  }
}

}  // namespace lastmile
