#include "project/problems.h"

#include "formats/grid.h"

namespace lastmile {

Problem ProblemWith(std::string place, std::string text, const char* code, Wording message) {
  Problem problem{std::move(place), std::move(text), code, Severity::kError, std::move(message)};
  problem.span = {0, static_cast<uint32_t>(problem.formula.size())};
  problem.site = Cell::kNoSite;
  return problem;
}

Candidate Replacing(const Problem& problem, std::string text, double confidence, bool safe) {
  Edits edits = {WordedEdit({0, static_cast<uint32_t>(problem.formula.size())}, text, problem.code,
                            problem.wording)};
  ShrinkEdits(problem.formula, &edits);
  return {std::move(text), std::move(edits), 0, confidence, safe};
}

}  // namespace lastmile
