#include "project/shown.h"

#include "engine/stored_formula.h"

namespace lastmile {
namespace {

// An offset inside an edit goes to the end of its replacement that `is_end` says.
uint32_t OffsetAfter(const Edits& edits, uint32_t offset, bool is_end) {
  const std::vector<Span> after = SpansAfter(edits);
  for (size_t i = edits.size(); i-- > 0;) {
    if (edits[i].span.end <= offset) return after[i].end + (offset - edits[i].span.end);
    if (edits[i].span.start < offset) return is_end ? after[i].end : after[i].start;
  }
  return offset;
}

}  // namespace

std::optional<Shown> ShownOf(const Project& project, size_t file, const Problem& problem) {
  if (problem.site == Cell::kNoSite || project.document(file).grid.sheets.empty() ||
      problem.formula.size() > project.document(file).dialect.longest_formula)
    return std::nullopt;
  const auto edits_of = [&](const std::string& formula) {
    return ScreenEditsOf(project.language(), project.RequestFor(file, problem.site, formula));
  };
  const Edits edits = edits_of(problem.formula);
  if (edits.empty()) return std::nullopt;
  Shown shown{
      ApplyEdits(problem.formula, edits),
      {OffsetAfter(edits, problem.span.start, false), OffsetAfter(edits, problem.span.end, true)},
      ""};
  if (problem.fixes.empty()) return shown;
  const Candidate& fix = problem.fixes[0];
  shown.fixed = ApplyEdits(fix.formula, edits_of(fix.formula));
  if (!fix.edits.empty() && shown.fixed == shown.formula) return std::nullopt;
  return shown;
}

}  // namespace lastmile
