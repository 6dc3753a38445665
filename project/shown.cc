#include "project/shown.h"

#include "engine/stored_formula.h"

namespace lastmile {

std::optional<Shown> ShownOf(const Project& project, size_t file, const Problem& problem) {
  if (problem.site == Cell::kNoSite || project.document(file).grid.sheets.empty() ||
      problem.formula.size() > project.document(file).dialect.longest_formula)
    return std::nullopt;
  const auto edits_of = [&](const std::string& formula) {
    return ScreenEditsOf(project.language(), project.RequestFor(file, problem.site, formula));
  };
  const Edits edits = edits_of(problem.formula);
  if (edits.empty()) return std::nullopt;
  Shown shown{ApplyEdits(problem.formula, edits), SpanAfter(edits, problem.span), ""};
  if (problem.fixes.empty()) return shown;
  const Candidate& fix = problem.fixes[0];
  shown.fixed = ApplyEdits(fix.formula, edits_of(fix.formula));
  if (!fix.edits.empty() && shown.fixed == shown.formula) return std::nullopt;
  return shown;
}

}  // namespace lastmile
