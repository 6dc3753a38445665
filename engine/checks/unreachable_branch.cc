// A test in a ladder of choices that an earlier one has already taken every value from.

#include "absl/algorithm/container.h"
#include "engine/checks/comparisons.h"
#include "engine/checks/computed.h"

namespace lastmile {
namespace {

constexpr size_t kMostRungs = 128;
// The smallest ladder of two rungs has more nodes than this.
constexpr uint32_t kSmallestLadder = 9;

struct Rung {
  NodeIndex test;
  NodeIndex result;
  Comparison comparison;
};

// Follows the choice into the last argument while that is another. Other tests are passed over.
std::vector<Rung> RungsOf(const Formula& formula, const Check& check, NodeIndex call,
                          std::vector<NodeIndex>* visited) {
  std::vector<Rung> rungs;
  while (rungs.size() < kMostRungs &&
         absl::c_linear_search(check.functions, formula.CalleeOf(call))) {
    visited->push_back(call);
    const Tree::Children arguments = formula.tree().ArgumentsOf(call);
    for (size_t i = 0; i + 1 < arguments.size() && rungs.size() < kMostRungs; i += 2) {
      if (std::optional<Comparison> comparison = Comparison::At(formula, arguments[i])) {
        rungs.push_back({arguments[i], arguments[i + 1], *std::move(comparison)});
      }
    }
    if (arguments.size() % 2 == 0) break;
    call = formula.tree().Ungrouped(arguments.back());
  }
  return rungs;
}

// Puts each rung before the first that would hide it.
Edits Reordered(const Formula& formula, const std::vector<Rung>& rungs) {
  std::vector<const Rung*> order;
  for (const Rung& rung : rungs) {
    const auto hides = [&](const Rung* earlier) {
      return Exclude(formula, rung.comparison, earlier->comparison.Negated()) &&
             !Exclude(formula, earlier->comparison, rung.comparison.Negated());
    };
    order.insert(absl::c_find_if(order, hides), &rung);
  }
  Edits edits;
  for (size_t i = 0; i < rungs.size(); ++i) {
    if (order[i] == &rungs[i]) continue;
    edits.push_back({formula.SpanOf(rungs[i].test), std::string(formula.TextOf(order[i]->test))});
    edits.push_back(
        {formula.SpanOf(rungs[i].result), std::string(formula.TextOf(order[i]->result))});
  }
  return edits;
}

}  // namespace

void FindUnreachableBranches(const Formula& formula, const Check& check,
                             std::vector<RawFinding>* found) {
  std::vector<NodeIndex> visited;
  for (NodeIndex node = formula.tree().size(); node-- > 0;) {
    const Node& at = formula.tree()[node];
    if (at.kind != Node::kCall || at.size < kSmallestLadder || std::erase(visited, node) > 0)
      continue;
    const std::vector<Rung> rungs = RungsOf(formula, check, node, &visited);
    std::erase(visited, node);
    for (auto later = rungs.begin(); later != rungs.end(); ++later) {
      const auto earlier = std::find_if(rungs.begin(), later, [&](const Rung& rung) {
        return Exclude(formula, later->comparison, rung.comparison.Negated());
      });
      if (earlier == later) continue;
      found->push_back(
          {&check,
           formula.SpanOf(later->test),
           {std::string(formula.TextOf(later->test)), std::string(formula.TextOf(earlier->test))},
           {{.edits = Reordered(formula, rungs), .confidence = kReorderedConfidence}}});
      break;
    }
  }
}

}  // namespace lastmile
