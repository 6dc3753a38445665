// What is wrong in how a source holds its formulas.
#pragma once

#include <vector>

#include "formats/apps/app_file.h"
#include "formats/apps/yaml_scanner.h"

namespace lastmile {

// Whether it must leave its key's line, to be read as it is.
bool NeedsBlock(const YamlFormula& formula, bool is_old);
// The scanner keeps the line end after a comment, where YAML would not.
bool HasJoinedComment(const YamlFormula& formula);

// Those of the formula that is the site of that index.
void AddFaultsOfFormula(const YamlFormula& formula, size_t site, AppFile* file);

void AddFaultOfMark(const YamlMark& mark, AppFile* file);

// Keys that are given twice or misspelt, and what the scanner cannot read.
void AddFaultsOfEntries(const std::vector<YamlEntry>& entries, AppFile* file);

}  // namespace lastmile
