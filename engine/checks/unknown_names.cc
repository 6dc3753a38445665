// Unknown names that look like known ones.

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "engine/checks/computed.h"
#include "engine/fixers/fixers.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

// A name that none of the language, the context and the formula has, and no table's before a
// column.
bool IsStray(const Formula& formula, NodeIndex node) {
  return formula.IsUnknown(node) && !formula.IsOwner(node);
}

}  // namespace

// Unknown names that look like the formula's own. Under a complete context they are faults.
//
// The author may have both names, unless the local one is never used or has the very same letters.
// Names that differ at an end are brothers even then: Sale and Sales, or Total and _Total.
void FindMisspeltLocals(const Formula& formula, const Check& check,
                        std::vector<RawFinding>* found) {
  const Binding& binding = formula.binding();
  for (NodeIndex node = 0; binding.locals != nullptr && node < formula.tree().root(); ++node) {
    if (!IsStray(formula, node)) continue;
    const std::string typed = formula.NameAt(node);
    for (const auto& [local, match] : binding.LocalsLike(node, typed, Speller::kSlips)) {
      const bool is_meant = binding.nodes[local->node].used ? match.plain_anywhere : match.plain;
      if (!is_meant || match.distance < 1 || formula.tree().Holds(local->node, node) ||
          CompareNames(typed, local->name) > NameSlip::kInnerLetter)
        continue;
      const Span span = formula.TokenOf(node).span;
      const Span name = NameOf(formula.language(), formula.source, formula.TokenOf(node)).span;
      const Proposal fix{.edits = {{name, local->name}}, .confidence = kLocalNameConfidence};
      found->push_back({&check, span, {typed, local->name}, {fix}});
      break;
    }
  }
}

// Inside its own call or block, and before it holds, it may well stand for an outer name.
void FindLocalsOutOfScope(const Formula& formula, const Check& check,
                          std::vector<RawFinding>* found) {
  const Tree& tree = formula.tree();
  const Fields* locals = formula.binding().locals;
  for (NodeIndex node = 0; locals != nullptr && node < tree.root(); ++node) {
    const Field* local = IsStray(formula, node) ? locals->Find(formula.NameAt(node)) : nullptr;
    if (local != nullptr && !tree.Holds(tree[local->node].parent, node))
      found->push_back({&check, formula.TokenOf(node).span, {local->name}});
  }
}

// Where there are macros, a call to an unknown function whose name is like a built-in's. Elsewhere
// that is a fault.
void FindMacrosOrSlips(const Formula& formula, const Check& check, std::vector<RawFinding>* found) {
  const Names& names = formula.names();
  if (!names.context().has_macros) return;
  for (NodeIndex node = 0; node < formula.tree().size(); ++node) {
    const Token& token = formula.TokenOf(node);
    if (!token.called || !formula.IsUnknown(node)) continue;
    Proposals meant = ProposeForToken(formula.setting(), formula.source, token);
    if (meant.empty()) continue;
    meant[0].confidence = kSlipBesideMacrosConfidence;
    const std::string& name = meant[0].edits[0].replacement;
    found->push_back({&check, token.span, {std::string(formula.TextOf(node)), name}, {meant[0]}});
  }
}

// A call to an unknown function whose name is the start of a built-in's.
void FindShortenedFunctions(const Formula& formula, const Check& check,
                            std::vector<RawFinding>* found) {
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
    RawFinding caught{
        &check, span, {std::string(formula.TextOf(callee)), names.FunctionName(meant[0])}};
    for (const FunctionId id : meant) {
      caught.fixes.push_back(
          {.edits = {{span, names.WrittenName(id)}},
           .confidence = kFullNameConfidence / static_cast<double>(meant.size())});
    }
    found->push_back(std::move(caught));
  }
}

}  // namespace lastmile
