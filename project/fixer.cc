#include "project/fixer.h"

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "absl/strings/ascii.h"
#include "engine/overseer.h"
#include "engine/status_macros.h"
#include "engine/text/hash.h"
#include "project/cell_problems.h"
#include "project/examiner.h"
#include "project/fill_mender.h"
#include "project/parallel.h"

namespace lastmile {
namespace {

// One fix can bring another to light, as when a cell joins its neighbours' pattern.
constexpr int kMostRounds = 8;
constexpr int kMostFixesInFormula = 100;

uint64_t HashFormula(absl::string_view formula, bool is_array, uint64_t earlier) {
  return HashText(absl::StripAsciiWhitespace(formula), MixHash(earlier, is_array ? 1 : 0));
}

// One round of fixes in one file.
class FileFixer {
 public:
  FileFixer(const Project& project, size_t file, const std::vector<Problem>& problems,
            const CodeFilter& filter, const FixPolicy& policy)
      : file_(project.files()[file]), examiner_(project, file, filter), policy_(policy) {
    for (const Problem& problem : problems) {
      for (size_t i = 0; policy.FixesData(problem) && i < problem.data_fix.cells.size(); ++i) {
        const auto& [place, before, after] = problem.data_fix.cells[i];
        beside_formulas_.emplace(
            place, AppliedFix{place, Written(before), Written(after), Holding::kAsUsual});
        retyped_.emplace(place, &after);
      }
      if (!policy.Fixes(problem)) continue;
      if (!problem.refills.empty()) {
        AddRefills(problem);
      } else if (problem.site == Cell::kNoSite) {
        beside_formulas_.emplace(
            problem.place,
            AppliedFix{problem.place, problem.formula, problem.fixes[0].formula, problem.holding});
      } else if (problem.origin == Problem::kOfHolding) {
        by_holding_.emplace(problem.site, problem.holding);
      } else if (problem.origin != Problem::kAroundFormula) {
        by_site_[problem.site].push_back(problem);
      } else {
        // In a text file, a problem's place is that of its span.
        const Site& site = file_.document().sites[problem.site];
        by_place_.emplace(problem.start.line == 0 ? problem.place : site.place,
                          PlacedFix{problem.formula, &problem.fixes[0].edits, problem.holding});
      }
    }
  }

  // The file as it reads back. Nothing if there was nothing to fix.
  absl::StatusOr<std::optional<OpenFile>> Run(std::vector<AppliedFix>* changes) const {
    for (const Stage stage : {kBesideFormulas, kTexts, kHoldings}) {
      LASTMILE_ASSIGN_OR_RETURN(std::optional<OpenFile> fixed, RunStage(stage, changes));
      if (fixed) return fixed;
    }
    return std::nullopt;
  }

 private:
  // A round makes only the first kind of change that it can, as each bears on those after it. A
  // table that is mended has other names, and whether a formula is an array depends on its text and
  // on those of its names.
  enum Stage : uint8_t { kBesideFormulas, kTexts, kHoldings };

  absl::StatusOr<std::optional<OpenFile>> RunStage(Stage stage,
                                                   std::vector<AppliedFix>* changes) const {
    const bool has_texts = !by_site_.empty() || !by_place_.empty() || !refills_.empty();
    if (stage == kTexts      ? !has_texts
        : stage == kHoldings ? by_holding_.empty()
                             : beside_formulas_.empty())
      return std::nullopt;
    FillMender fills(
        [this](size_t site, const std::string& formula) { return RepairAlone(site, formula); },
        file_.document().dialect.longest_formula);
    uint64_t intended = 0;
    const auto mend = [&](const Occurrence& here) -> std::optional<Change> {
      if (here.site == Cell::kNoSite)
        return stage == kBesideFormulas ? ChangeBesideFormulas(here.place, changes) : std::nullopt;
      std::optional<Change> change;
      if (stage == kTexts) change = ChangeText(here, fills);
      if (stage == kHoldings) change = ChangeHolding(here);
      const std::string after = ApplyEdits(here.formula, change ? change->edits : Edits());
      const Holding holding = change ? change->holding : Holding::kAsUsual;
      if (change)
        changes->push_back({std::string(here.place), std::string(here.formula), after, holding});
      if (holding != Holding::kAsText)
        intended = HashFormula(after, here.is_array || holding == Holding::kAsArray, intended);
      return change;
    };
    LASTMILE_ASSIGN_OR_RETURN(std::string bytes, file_.document().Rewrite(mend));
    if (bytes.empty()) return std::nullopt;

    LASTMILE_ASSIGN_OR_RETURN(OpenFile fixed, file_.Reread(std::move(bytes)));
    uint64_t read_back = 0;
    const auto note = [&](const Occurrence& here) -> std::optional<Change> {
      if (here.site != Cell::kNoSite)
        read_back = HashFormula(here.formula, here.is_array, read_back);
      return std::nullopt;
    };
    LASTMILE_RETURN_IF_ERROR(fixed.document().Rewrite(note).status());
    if (read_back != intended)
      return absl::InternalError("its formulas would not read back as they were written");
    return fixed;
  }

  struct PlacedFix {
    absl::string_view formula;
    const Edits* edits;
    Holding holding;
  };
  // Those of one problem, for one site.
  struct Refills {
    const Problem* problem = nullptr;
    const Refill* of_all = nullptr;
    absl::flat_hash_map<std::pair<uint32_t, uint32_t>, const Refill*> by_cell = {};
  };

  std::optional<Change> ChangeBesideFormulas(absl::string_view place,
                                             std::vector<AppliedFix>* changes) const {
    const auto found = beside_formulas_.find(place);
    if (found == beside_formulas_.end()) return std::nullopt;
    changes->push_back(found->second);
    const auto value = retyped_.find(place);
    if (value == retyped_.end()) return Change{{{{}, found->second.after}}, found->second.holding};
    return Change{{{{}, value->second->shown}},
                  value->second->type == CellValue::kText ? Holding::kAsText : Holding::kAsNumber};
  }

  // A fill takes the surest of its fixes, and the next round shows which are still needed.
  void AddRefills(const Problem& problem) {
    for (const Refill& refill : problem.refills) {
      Refills& own = refills_[refill.site];
      if (own.problem != nullptr &&
          own.problem->fixes[0].confidence >= problem.fixes[0].confidence &&
          own.problem != &problem)
        continue;
      if (own.problem != &problem) own = {&problem};
      if (refill.cells.empty()) own.of_all = &refill;
      for (const calc::Place place : PlacesIn(refill.cells))
        own.by_cell[{place.column, place.row}] = &refill;
    }
  }

  std::optional<Change> ChangeByRefill(const Occurrence& here) const {
    const auto own = refills_.find(here.site);
    if (own == refills_.end() || here.cell.row == 0) return std::nullopt;
    const auto listed = own->second.by_cell.find(std::pair(here.cell.column, here.cell.row));
    const Refill* refill =
        listed != own->second.by_cell.end() ? listed->second : own->second.of_all;
    const std::optional<std::string> text =
        refill != nullptr ? refill->TextAt(here.cell) : std::nullopt;
    if (!text) return std::nullopt;
    return Change{{{{0, static_cast<uint32_t>(here.formula.size())}, *text}},
                  here.is_array ? Holding::kAsUsual : refill->holding};
  }

  std::optional<Change> ChangeText(const Occurrence& here, FillMender& fills) const {
    if (by_site_.contains(here.site)) {
      if (std::optional<Edits> edits = fills.Mend(here.site, here.formula))
        return Change{*std::move(edits)};
    }
    if (const auto fix = by_place_.find(here.place);
        fix != by_place_.end() && fix->second.formula == here.formula)
      return Change{*fix->second.edits, fix->second.holding};
    // It was made from the text as it is, and would undo a repair of other cells.
    return by_site_.contains(here.site) ? std::nullopt : ChangeByRefill(here);
  }

  std::optional<Change> ChangeHolding(const Occurrence& here) const {
    const auto holding = by_holding_.find(here.site);
    if (holding == by_holding_.end() || (holding->second == Holding::kAsArray && here.is_array))
      return std::nullopt;
    return Change{{}, holding->second};
  }

  // Applies each fix that the policy takes, until none is left.
  FillMender::Repair RepairAlone(size_t site, const std::string& formula) const {
    FillMender::Repair repair;
    std::vector<std::string> seen = {formula};
    const std::vector<Problem>& known = by_site_.at(site);
    for (int i = 0; i < kMostFixesInFormula; ++i) {
      const std::vector<Problem> problems =
          seen.back() == known[0].formula ? known : examiner_.Examine(site, seen.back());
      const auto next = absl::c_find_if(problems, [&](const Problem& problem) {
        return policy_.Fixes(problem) && problem.origin != Problem::kOfHolding &&
               !absl::c_linear_search(seen, problem.fixes[0].formula);
      });
      if (next == problems.end()) break;
      const Candidate& fix = next->fixes[0];
      repair.edits = ComposeEdits(repair.edits.value_or(Edits()), seen.back(), fix.edits);
      // Checks compare sizes, but no safe fix of a finding depends on them.
      repair.minds_sizes |= next->origin == Problem::kFinding && !fix.safe;
      seen.push_back(fix.formula);
    }
    return repair;
  }

  const OpenFile& file_;
  const Examiner examiner_;
  const FixPolicy& policy_;
  // What the policy fixes: the problems of a site's formula, and those of one place.
  absl::flat_hash_map<size_t, std::vector<Problem>> by_site_;
  absl::flat_hash_map<absl::string_view, PlacedFix> by_place_;
  absl::flat_hash_map<size_t, Holding> by_holding_;                     // By site.
  absl::flat_hash_map<size_t, Refills> refills_;                        // By site.
  absl::flat_hash_map<absl::string_view, AppliedFix> beside_formulas_;  // By place.
  absl::flat_hash_map<absl::string_view, const CellValue*> retyped_;    // Those that are data.
};

struct FileInLoop {
  size_t index;
  std::vector<Problem> problems;
  bool is_settled = false;  // Its problems have been gone through since they were found.
  absl::Status status = {};
  std::vector<AppliedFix> changes = {};
  size_t fixed = 0;
};

// The files that changed.
std::map<size_t, OpenFile> FixOnce(const Project& project, const CodeFilter& filter,
                                   const FixPolicy& policy, size_t threads,
                                   std::vector<FileInLoop>* files) {
  std::mutex mutex;
  std::map<size_t, OpenFile> replaced;
  InParallel(files->size(), threads, [&](size_t i) {
    FileInLoop& file = (*files)[i];
    if (std::exchange(file.is_settled, true)) return;
    const absl::StatusOr<std::optional<OpenFile>> fixed =
        FileFixer(project, file.index, file.problems, filter, policy).Run(&file.changes);
    file.status = fixed.status();
    const std::lock_guard lock(mutex);
    if (const std::optional<OpenFile> changed = fixed.value_or(std::nullopt))
      replaced.emplace(file.index, *changed);
  });
  return replaced;
}

}  // namespace

std::map<size_t, absl::StatusOr<FixedFile>> FixProblems(std::shared_ptr<const Project> project,
                                                        ProblemsByFile problems,
                                                        const CodeFilter& filter,
                                                        const FixPolicy& policy, size_t threads) {
  std::vector<FileInLoop> files;
  for (auto& [index, found] : problems) {
    FileInLoop& file = files.emplace_back(FileInLoop{index, std::move(found)});
    file.fixed = absl::c_count_if(file.problems, [&](const Problem& problem) {
      return policy.Fixes(problem) || policy.FixesData(problem);
    });
  }
  for (int round = 0; round < kMostRounds; ++round) {
    const std::map<size_t, OpenFile> replaced = FixOnce(*project, filter, policy, threads, &files);
    if (replaced.empty() || Oversight::Halted()) break;
    std::shared_ptr<const Project> next = project->With(replaced);
    // A formula that now defines a name bears on the other files too.
    const bool has_new_names = !next->JudgesAs(*project);
    project = std::move(next);
    std::vector<size_t> stale;
    for (FileInLoop& file : files) {
      file.is_settled = !file.status.ok() || !(has_new_names || replaced.contains(file.index));
      if (!file.is_settled) stale.push_back(file.index);
    }
    problems = FindProblems(*project, stale, filter, threads);
    for (FileInLoop& file : files) {
      if (!file.is_settled) file.problems = std::move(problems[file.index]);
    }
  }

  std::map<size_t, absl::StatusOr<FixedFile>> results;
  for (FileInLoop& file : files) {
    if (!file.status.ok()) {
      results[file.index] = file.status;
      continue;
    }
    std::string bytes = file.changes.empty() ? "" : project->files()[file.index].bytes();
    const size_t fixed = file.changes.empty() ? 0 : file.fixed;
    results[file.index] =
        FixedFile{std::move(bytes), std::move(file.changes), std::move(file.problems), fixed};
  }
  return results;
}

}  // namespace lastmile
