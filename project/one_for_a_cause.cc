#include "project/one_for_a_cause.h"

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "audit/codes.h"
#include "engine/overseer.h"
#include "project/cell_problems.h"
#include "project/codes.h"

namespace lastmile {
namespace {

// Those of an earlier kind may account for those of a later one.
enum Rank : uint8_t { kOfText, kOfFill, kOfTotal, kOfPattern, kOfValues };

Rank RankOf(const Problem& problem) {
  if (problem.origin == Problem::kOfValues) return kOfValues;
  if (problem.code == kShortSum || problem.code == kDoubleCount) return kOfTotal;
  return problem.code == kBrokenPattern ? kOfPattern
         : problem.code == kLostAnchor  ? kOfFill
                                        : kOfText;
}

bool StandsFor(const Problem& first, const Problem& second) {
  std::vector<calc::Place> own = PlacesIn(first.cells);
  std::vector<calc::Place> other = PlacesIn(second.cells);
  absl::c_sort(own);
  absl::c_sort(other);
  return absl::c_includes(own, other);
}

// A problem's span in its site's own text, where those of different cells can be compared.
Span InSite(const Document& book, const Problem& problem) {
  const std::vector<WrittenArea> own = AreasIn(problem.formula);
  const std::string& formula = book.sites[problem.site].formula;
  const std::vector<WrittenArea> first = AreasIn(formula);
  Edits moves;
  for (size_t i = 0; i < std::min(own.size(), first.size()); ++i)
    moves.push_back({own[i].span, std::string(first[i].span.In(formula))});
  return SpanAfter(moves, problem.span);
}

// By what its fix did when it was run.
bool Mends(const Problem& first, const Problem& second) {
  if (first.fixes.empty() || !second.data_fix.cells.empty()) return false;
  const Candidate& fix = first.fixes[0];
  return fix.mends >= second.count && (second.fixes.empty() || first.code == kLostAnchor ||
                                       fix.confidence >= second.fixes[0].confidence);
}

bool Accounts(const Document& book, const Problem& first, const Problem& second) {
  if (RankOf(first) >= RankOf(second) || first.is_quiet || !StandsFor(first, second)) return false;
  // A formula that cannot work has no values, and no pattern, to speak of.
  if (first.origin == Problem::kFault || first.code == kCircularReference) return true;
  // The neighbours' formula mends a cell that shows an error, where nothing else does.
  const bool lacks_fix = first.fixes.empty() && first.value.type == CellValue::kError;
  if (RankOf(second) != kOfValues)
    return RankOf(second) == kOfPattern && (RankOf(first) != kOfText || lacks_fix);
  if (RankOf(first) != kOfText) return Mends(first, second);
  const Span a = InSite(book, first);
  const Span b = InSite(book, second);
  return a.start < b.end && b.start < a.end;
}

void TakeOver(Problem* first, Problem* second) {
  if (second->spoils > 0) {
    std::vector<calc::Place> spoiled = PlacesIn(first->spoiled);
    absl::c_copy(PlacesIn(second->spoiled), std::back_inserter(spoiled));
    first->spoils = spoiled.size();
    first->spoiled = RangesOf(std::move(spoiled));
  }
  if (!first->culprit) first->culprit = second->culprit;
  if (first->data_fix.cells.empty()) first->data_fix = std::move(second->data_fix);
  // What was run on the data knows more than what was read from the text.
  if (second->fixes.empty() || first->origin == Problem::kFault || first->place != second->place)
    return;
  if (!first->fixes.empty()) {
    if (first->origin != Problem::kFinding) return;
    const Candidate& own = first->fixes[0];
    if (own.safe || own.value == second->fixes[0].value ||
        (second->only_hides && own.value.type != CellValue::kError))
      return;
  }
  first->fixes = std::move(second->fixes);
  first->refills = std::move(second->refills);
  first->holding = second->holding;
  first->writable = second->writable;
}

}  // namespace

void KeepOneForACause(const Document& book, std::vector<Problem>* problems) {
  absl::flat_hash_map<size_t, std::vector<Problem*>> by_site;
  for (Problem& problem : *problems) {
    if (problem.cell && problem.site != Cell::kNoSite) by_site[problem.site].push_back(&problem);
  }
  for (auto& [site, all] : by_site) {
    if (Oversight::Halted()) break;
    absl::c_stable_sort(all,
                        [](const Problem* a, const Problem* b) { return RankOf(*a) < RankOf(*b); });
    for (Problem* second : all) {
      const auto first = absl::c_find_if(all, [&](const Problem* each) {
        return !each->code.empty() && Accounts(book, *each, *second);
      });
      if (first == all.end()) continue;
      TakeOver(*first, second);
      second->code.clear();
    }
  }
  std::erase_if(*problems, [](const Problem& problem) { return problem.code.empty(); });
}

}  // namespace lastmile
