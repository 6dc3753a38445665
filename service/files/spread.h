// The way that a problem takes through a workbook, from its cause to the cells that it spoils.
#pragma once

#include <optional>
#include <vector>

#include "calc/values/place.h"
#include "project/project.h"

namespace lastmile {

// The target's value depends on the source's.
struct Hop {
  calc::Place source;
  calc::Place target;
};

// The cell whose data is behind the problem, unless that is one that the problem is in.
std::optional<calc::Place> CauseOf(const Problem& problem);

// The first cell of each of the first few ranges that the problem's formula reads.
std::vector<calc::Place> InputsOf(const Project& project, const Problem& problem);

// As many hops as can be read in a picture, nearest first. Of a fill, they are of its first cell.
std::vector<Hop> SpreadOf(const Project& project, const Problem& problem);

}  // namespace lastmile
