// Leaves one problem where several checks have seen one mistake.
#pragma once

#include <vector>

#include "formats/document.h"

namespace lastmile {

// What is wrong in a formula's text comes first, then what its region shows, and then its values.
// The problem that stays takes over the cells that the others spoil, and fixes that do better than
// its own.
void KeepOneForACause(const Document& book, std::vector<Problem>* problems);

}  // namespace lastmile
