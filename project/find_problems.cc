#include "project/find_problems.h"

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "project/checks/across_cells.h"
#include "project/checks/written.h"
#include "project/codes.h"
#include "project/examiner.h"
#include "project/parallel.h"
#include "project/shown.h"

namespace lastmile {
namespace {

constexpr size_t kSitesInBatch = 64;

struct SiteBatch {
  size_t file;
  size_t first;
  size_t end;
  std::vector<Problem> problems = {};
};

void MoveInto(std::vector<Problem> found, std::vector<Problem>* problems) {
  absl::c_move(found, std::back_inserter(*problems));
}

bool NeedsEngine(const CodeFilter& filter) {
  return filter.select.empty() || absl::c_any_of(filter.select, [](const std::string& code) {
           return absl::c_none_of(kFileCodes, [&](const FileCode& each) {
             return code == each.name && !each.needs_repairs;
           });
         });
}

// Those that no formula shows by itself.
std::vector<Problem> FindAroundFormulas(const Project& project, size_t file,
                                        const CodeFilter& filter, size_t threads) {
  const Document& document = project.document(file);
  std::vector<Problem> problems;
  absl::c_copy_if(document.problems, std::back_inserter(problems),
                  [&](const Problem& problem) { return filter.Allows(problem.code); });
  if (document.grid.sheets.empty()) return problems;
  if (filter.Allows(kCircularReference) && !document.grid.iterates)
    MoveInto(FindCircles(document, project.graph(threads)), &problems);
  if (filter.Allows(kBrokenPattern)) MoveInto(FindBrokenPatterns(document), &problems);
  if (filter.Allows(kShortSum)) MoveInto(FindShortSums(document), &problems);
  if (filter.Allows(kUnmarkedArray) || filter.Allows(kPossibleArray))
    MoveInto(FindUnmarkedArrays(project, threads), &problems);
  for (const auto find : {FindBadNames, FindTableProblems}) MoveInto(find(document), &problems);
  std::erase_if(problems, [&](const Problem& problem) { return !filter.Allows(problem.code); });
  return problems;
}

// A prefix would turn an error that shows into one value of many, where the mark cannot follow it.
void WaitForMarks(std::vector<Problem>* problems) {
  absl::flat_hash_set<size_t> unmarked;
  for (const Problem& problem : *problems) {
    if (problem.code == kUnmarkedArray && !problem.fixes[0].safe) unmarked.insert(problem.site);
  }
  for (Problem& problem : *problems) {
    if (problem.origin == Problem::kFinding && !problem.fixes.empty() &&
        unmarked.contains(problem.site))
      problem.fixes[0].safe = false;
  }
}

void LocateInText(const Document& document, Problem* problem) {
  if (problem->start.line != 0) return;
  problem->start = document.Locate(problem->site, problem->span.start);
  problem->end = document.Locate(problem->site, problem->span.end);
  if (problem->start.line != 0)
    problem->place = absl::StrCat(problem->start.line, ":", problem->start.column);
}

}  // namespace

ProblemsByFile FindProblems(const Project& project, const std::vector<size_t>& files,
                            const CodeFilter& filter, size_t threads) {
  ProblemsByFile found;
  std::vector<SiteBatch> batches;
  for (const size_t file : files) {
    found[file] = FindAroundFormulas(project, file, filter, threads);
    const size_t sites = NeedsEngine(filter) ? project.document(file).sites.size() : 0;
    for (size_t first = 0; first < sites; first += kSitesInBatch)
      batches.push_back({file, first, std::min(first + kSitesInBatch, sites)});
  }
  InParallel(batches.size(), threads, [&](size_t i) {
    SiteBatch& batch = batches[i];
    const Examiner examiner(project, batch.file, filter);
    const std::vector<Site>& sites = project.document(batch.file).sites;
    for (size_t site = batch.first; site < batch.end; ++site)
      MoveInto(examiner.Examine(site, sites[site].formula), &batch.problems);
  });
  for (SiteBatch& batch : batches) MoveInto(std::move(batch.problems), &found[batch.file]);
  for (auto& [file, problems] : found) {
    WaitForMarks(&problems);
    // What is wrong in a formula comes before how it is held.
    const auto rank = [](const Problem& problem) {
      return std::pair(problem.site, problem.origin == Problem::kOfHolding);
    };
    absl::c_stable_sort(problems,
                        [&](const Problem& a, const Problem& b) { return rank(a) < rank(b); });
    for (Problem& problem : problems) {
      LocateInText(project.document(file), &problem);
      if (!problem.is_quiet) problem.shown = ShownOf(project, file, problem);
    }
  }
  return found;
}

}  // namespace lastmile
