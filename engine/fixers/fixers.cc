#include "engine/fixers/fixers.h"

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "engine/fixers/fixer.h"

namespace lastmile {
namespace {

constexpr size_t kMostProposals = 5;
// Thinking of a fault's repairs takes about as long as this many states of a search.
constexpr size_t kStatesPerFault = 100;

bool Overlap(const Edits& a, const Edits& b) {
  return absl::c_any_of(a, [&](const Edit& one) {
    return absl::c_any_of(b, [&](const Edit& other) {
      return one.span == other.span ||
             (one.span.start < other.span.end && other.span.start < one.span.end);
    });
  });
}

// A fault that lies in the way of another is left for the next round.
Proposal Together(const std::vector<const Proposal*>& parts) {
  Proposal all;
  absl::flat_hash_map<std::string, size_t> made;
  const Proposal* last = nullptr;
  for (const Proposal* part : parts) {
    if (part->edits.empty() ||
        (last != nullptr && part->edits[0].span.start <= all.edits.back().span.end &&
         Overlap(all.edits, part->edits))) {
      continue;
    }
    last = part;
    all.edits.insert(all.edits.end(), part->edits.begin(), part->edits.end());
    std::inplace_merge(all.edits.begin(), all.edits.end() - std::ssize(part->edits),
                       all.edits.end(), [](const Edit& a, const Edit& b) {
                         return std::pair(a.span.start, a.span.end) <
                                std::pair(b.span.start, b.span.end);
                       });
    const Edit& edit = part->edits.back();
    const bool is_own_slip = part->guess || edit.rule == kSpelling;
    all.cost +=
        RepeatedCost(part->cost, made[is_own_slip ? edit.rule + edit.replacement : edit.rule]++);
    all.guess |= part->guess;
  }
  return all;
}

}  // namespace

Proposals ProposeFor(const Formula& formula, const MeaningFault& fault) {
  Fixer fixer(formula);
  const NodeIndex node = fault.node;
  switch (fault.kind) {
    case MeaningFault::kMisnamed:
    case MeaningFault::kOutOfScope:
      MendMisnamed(fixer, fault);
      break;
    case MeaningFault::kBareColumn:
    case MeaningFault::kOtherSheets:
      AddOwner(fixer, fault);
      break;
    case MeaningFault::kUnknownName:
      MendName(fixer, fault);
      break;
    case MeaningFault::kUnknownMember:
    case MeaningFault::kNoMembers:
      MendMember(fixer, fault);
      break;
    case MeaningFault::kUnknownColumn:
    case MeaningFault::kQuotedColumn:
      MendColumn(fixer, fault);
      break;
    case MeaningFault::kWrongType:
      if (fixer.language.family == LanguageFamily::kTabular) {
        AddIterator(fixer, node);
        break;
      }
      MendValue(fixer, node, fixer.binding.nodes[node].want);
      break;
    case MeaningFault::kComparison:
      MendComparison(fixer, node);
      break;
    case MeaningFault::kUncalled:
      fixer.Wrap(kCallBrackets, node, "", "()", 0);
      break;
    case MeaningFault::kNotCallable:
      if (fixer.tree.ArgumentsOf(node).empty()) {
        fixer.Add(kDropMember, {{fixer.TailOf(node), ""}}, 0);
      }
      break;
    case MeaningFault::kMisplacedAlias:
      fixer.Add(kDropMember, {{fixer.TailOf(node), ""}}, 0, true);
      break;
    default:
      break;
  }
  return fixer.Take();
}

Proposals ProposeForAll(Budget& budget, const Formula& formula) {
  if (!formula.has_meaning_fault()) return {};
  std::vector<Proposals> choices;
  for (const MeaningFault& fault : formula.binding().faults) {
    if (!budget.Spend(kStatesPerFault)) return {};
    Proposals proposals = ProposeFor(formula, fault);
    if (!proposals.empty()) choices.push_back(std::move(proposals));
  }
  if (choices.empty()) return {};

  struct Variant {
    float excess;
    size_t fault;
    const Proposal* proposal;
  };
  std::vector<const Proposal*> best;
  std::vector<Variant> variants;
  for (const Proposals& proposals : choices) {
    for (size_t i = 1; i < proposals.size(); ++i) {
      variants.push_back({proposals[i].cost - proposals[0].cost, best.size(), &proposals[i]});
    }
    best.push_back(proposals.data());
  }
  absl::c_stable_sort(variants,
                      [](const Variant& a, const Variant& b) { return a.excess < b.excess; });
  Proposals all = {Together(best)};
  for (const Variant& variant : variants) {
    if (all.size() == kMostProposals) break;
    std::vector<const Proposal*> parts = best;
    parts[variant.fault] = variant.proposal;
    all.push_back(Together(parts));
    all.back().cost = std::max(all.back().cost, all[0].cost + variant.excess);
  }
  return all;
}

}  // namespace lastmile
