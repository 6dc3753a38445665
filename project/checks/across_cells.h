// The checks that look across a workbook's cells.
#pragma once

#include <string>
#include <vector>

#include "project/graph.h"

namespace lastmile {

// Each gives one problem for a formula, however many cells it is filled over.
std::vector<Problem> FindCircles(const Document& book, const DependencyGraph& graph);
std::vector<Problem> FindBrokenPatterns(const Document& book);
std::vector<Problem> FindShortSums(const Document& book);

// A warning that marks all of the cell's formula, or its typed number.
Problem ProblemAt(const Document& book, const Sheet& sheet, const Cell& cell, const char* code,
                  std::string message);

// Whether both hold one fill, or both typed numbers, or both something else. Null is like nothing.
bool AreAlike(const Cell* a, const Cell* b);

}  // namespace lastmile
