// A test in a ladder of choices that an earlier one has already taken every value from.

#include <absl/algorithm/container.h>

#include "engine/checks/comparisons.h"
#include "engine/checks/computed.h"

namespace lastmile {
namespace {

constexpr size_t kMostRungs = 128;

struct Rung {
  NodeIndex test;
  NodeIndex result;
  Comparison comparison;
};

// Follows the choice into the last argument while that is another. Other tests are passed over.
std::vector<Rung> RungsOf(const Subject& subject, const Check& check, NodeIndex call,
                          std::vector<NodeIndex>* visited) {
  std::vector<Rung> rungs;
  while (rungs.size() < kMostRungs &&
         absl::c_linear_search(check.functions, subject.formula.CalleeOf(call))) {
    visited->push_back(call);
    const Tree::Children arguments = subject.tree.ArgumentsOf(call);
    for (size_t i = 0; i + 1 < arguments.size() && rungs.size() < kMostRungs; i += 2) {
      if (std::optional<Comparison> comparison = Comparison::At(subject, arguments[i])) {
        rungs.push_back({arguments[i], arguments[i + 1], *std::move(comparison)});
      }
    }
    if (arguments.size() % 2 == 0) break;
    call = subject.tree.Ungrouped(arguments.back());
  }
  return rungs;
}

// Puts each rung before the first that would hide it.
Edits Reordered(const Subject& subject, const std::vector<Rung>& rungs) {
  std::vector<const Rung*> order;
  for (const Rung& rung : rungs) {
    order.insert(
        absl::c_find_if(order,
                        [&](const Rung* earlier) {
                          return Exclude(subject, rung.comparison, earlier->comparison.Negated()) &&
                                 !Exclude(subject, earlier->comparison, rung.comparison.Negated());
                        }),
        &rung);
  }
  Edits edits;
  for (size_t i = 0; i < rungs.size(); ++i) {
    if (order[i] == &rungs[i]) continue;
    edits.push_back({subject.SpanOf(rungs[i].test), std::string(subject.TextOf(order[i]->test))});
    edits.push_back(
        {subject.SpanOf(rungs[i].result), std::string(subject.TextOf(order[i]->result))});
  }
  return edits;
}

}  // namespace

void FindUnreachableBranches(const Subject& subject, const Check& check,
                             std::vector<Catch>* found) {
  std::vector<NodeIndex> visited;
  for (NodeIndex node = subject.tree.size(); node-- > 0;) {
    if (subject.tree[node].kind != Node::kCall) continue;
    // The smallest ladder of two rungs has more nodes than this.
    if (constexpr uint32_t kSmallest = 9;
        subject.tree[node].size < kSmallest || std::erase(visited, node) > 0)
      continue;
    const std::vector<Rung> rungs = RungsOf(subject, check, node, &visited);
    std::erase(visited, node);
    for (auto later = rungs.begin(); later != rungs.end(); ++later) {
      const auto earlier = std::find_if(rungs.begin(), later, [&](const Rung& rung) {
        return Exclude(subject, later->comparison, rung.comparison.Negated());
      });
      if (earlier == later) continue;
      found->push_back(
          {&check,
           subject.SpanOf(later->test),
           {std::string(subject.TextOf(later->test)), std::string(subject.TextOf(earlier->test))},
           {{.edits = Reordered(subject, rungs), .confidence = kReorderedConfidence}}});
      break;
    }
  }
}

}  // namespace lastmile
