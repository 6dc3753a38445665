#include "project/problems.h"

#include "formats/grid.h"

namespace lastmile {

Problem ProblemWith(std::string place, std::string text, const char* code, std::string message) {
  Problem problem{std::move(place), std::move(text), code, Severity::kError, std::move(message)};
  problem.span = {0, static_cast<uint32_t>(problem.formula.size())};
  problem.site = Cell::kNoSite;
  return problem;
}

Candidate Replacing(const Problem& problem, std::string text, double confidence, bool safe) {
  Edits edits = {
      {{0, static_cast<uint32_t>(problem.formula.size())}, text, problem.code, problem.message}};
  ShrinkEdits(problem.formula, &edits);
  return {std::move(text), std::move(edits), 0, confidence, safe};
}

}  // namespace lastmile
