#include "project/find_problems.h"

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "audit/codes.h"
#include "engine/overseer.h"
#include "project/apps/structure.h"
#include "project/cell_problems.h"
#include "project/checks/circles.h"
#include "project/checks/measures.h"
#include "project/checks/missing_columns.h"
#include "project/checks/written.h"
#include "project/codes.h"
#include "project/examiner.h"
#include "project/one_for_a_cause.h"
#include "project/parallel.h"
#include "project/regions/regions.h"
#include "project/shown.h"
#include "project/values/run_fixes.h"
#include "project/values/value_problems.h"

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
           return !audit::IsValueCode(code) &&
                  absl::c_none_of(kFileCodes, [&](const FileCode& each) {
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
  if (filter.Allows(kMissingColumn)) MoveInto(FindMissingColumns(project, file), &problems);
  absl::c_copy_if(FindBadMeasures(project, file), std::back_inserter(problems),
                  [&](const Problem& problem) { return filter.Allows(problem.code); });
  if (const App* app = project.app()) {
    absl::c_copy_if(FindInStructure(*app, file), std::back_inserter(problems),
                    [&](const Problem& problem) { return filter.Allows(problem.code); });
  }
  if (document.grid.sheets.empty() || Oversight::Halted()) return problems;
  if (filter.Allows(kCircularReference) && !document.grid.iterates)
    MoveInto(FindCircles(document, project.graph(threads)), &problems);
  if (filter.Allows(kUnmarkedArray) || filter.Allows(kPossibleArray))
    MoveInto(FindUnmarkedArrays(project, threads), &problems);
  for (const auto find : {FindBadNames, FindTableProblems}) MoveInto(find(document), &problems);
  std::erase_if(problems, [&](const Problem& problem) { return !filter.Allows(problem.code); });
  return problems;
}

// A problem of a site's formula is in all the cells that have it.
void PlaceInCells(const Document& book, std::vector<Problem>* problems) {
  absl::flat_hash_map<size_t, std::vector<calc::Place>> by_site;
  std::vector<bool> is_wanted(book.sites.size());
  const auto lacks_cells = [](const Problem& problem) {
    return !problem.cell && problem.site != Cell::kNoSite;
  };
  for (const Problem& problem : *problems) {
    if (lacks_cells(problem)) is_wanted[problem.site] = true;
  }
  for (size_t sheet = 0; sheet < book.grid.sheets.size(); ++sheet) {
    for (const auto& [column, cells] : book.grid.sheets[sheet].columns) {
      for (const Cell& cell : cells) {
        if (cell.has_formula() && is_wanted[cell.site])
          by_site[cell.site].push_back(PlaceOf(sheet, cell));
      }
    }
  }
  for (Problem& problem : *problems) {
    const auto places = by_site.find(problem.site);
    if (!lacks_cells(problem) || places == by_site.end()) continue;
    problem.cells = RangesOf(places->second);
    const Corner& origin = book.sites[problem.site].origin;
    if (problem.place == book.sites[problem.site].place)
      problem.cell = {problem.cells[0].sheet, {origin, origin}};
  }
}

// Adds the problems of a workbook's regions and values to those of its formulas.
void FindAmongCells(const Project& project, const CodeFilter& filter,
                    std::vector<Problem>* problems) {
  const Document& book = project.book();
  if (book.grid.sheets.size() > calc::Book::kMostSheets || Oversight::Halted()) return;
  PlaceInCells(book, problems);
  const auto allows_any = [&](std::initializer_list<const char*> codes) {
    return absl::c_any_of(codes, [&](const char* code) { return filter.Allows(code); });
  };
  const auto is_unwanted = [&](const Problem& problem) { return !filter.Allows(problem.code); };
  const bool wants_values =
      allows_any({kBrokenPattern, kLostAnchor, kShortSum, kDoubleCount}) ||
      absl::c_any_of(audit::kCodes,
                     [&](const audit::Code& code) { return filter.Allows(code.name); }) ||
      absl::c_any_of(*problems, [](const Problem& problem) { return problem.cell.has_value(); });
  std::optional<calc::Calculation> calculation =
      filter.values && wants_values ? CalculateToCheck(project) : std::nullopt;
  std::vector<Problem> of_values =
      calculation ? FindValueProblems(project, *calculation) : std::vector<Problem>();
  if (Oversight::Halted()) return;
  Layout layout(project, calculation ? &*calculation : nullptr);
  if (filter.Allows(kBrokenPattern)) MoveInto(FindBrokenPatterns(layout), problems);
  if (filter.Allows(kLostAnchor)) MoveInto(FindLostAnchors(layout), problems);
  if (allows_any({kShortSum, kDoubleCount})) MoveInto(FindWrongTotals(layout), problems);
  std::erase_if(*problems, is_unwanted);
  if (calculation) RunFixes(*calculation, problems);
  // Even those that are not wanted lend their fixes, so that a problem's are the same in any
  // report.
  MoveInto(std::move(of_values), problems);
  KeepOneForACause(book, problems);
  std::erase_if(*problems, is_unwanted);
  for (Problem& problem : *problems) {
    problem.is_beside_cells = problem.cells.empty();
    for (const auto* ranges : {&problem.cells, &problem.spoiled}) {
      for (const CellRange& range : *ranges) problem.ranges.push_back(PlaceOf(book.grid, range));
    }
  }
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
    if (!project.document(file).grid.sheets.empty()) FindAmongCells(project, filter, &problems);
    if (Oversight::Halted()) break;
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
    if (absl::c_all_of(problems, [](const Problem& each) { return each.start.line != 0; })) {
      absl::c_stable_sort(
          problems, [](const Problem& a, const Problem& b) { return a.start.line < b.start.line; });
    }
    if (filter.mark_known) filter.mark_known(project.files()[file].name(), &problems);
  }
  return found;
}

}  // namespace lastmile
