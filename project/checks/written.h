// The checks of what programs write into a workbook around its formulas.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/stored_formula.h"
#include "project/project.h"

namespace lastmile {

// The confidence of these checks' fixes. They are judgements, and were not fitted.
inline constexpr double kCertainFix = 0.99;
inline constexpr double kLikelyFix = 0.8;
inline constexpr double kUnlikelyFix = 0.3;

std::vector<Problem> FindUnmarkedArrays(const Project& project, size_t threads);
std::vector<Problem> FindBadNames(const Document& book);
// In headings, totals, ranges and filters.
std::vector<Problem> FindTableProblems(const Document& book);

// An error in no formula, which marks all of `text`.
Problem ProblemWith(std::string place, std::string text, const char* code, std::string message);

// The fix that writes another text in the place of all of a problem's.
Candidate Replacing(const Problem& problem, std::string text, double confidence, bool safe);

}  // namespace lastmile
