// Makes screens, controls and components of the entries of a source.
#pragma once

#include "formats/apps/app_file.h"
#include "formats/apps/yaml_scanner.h"

namespace lastmile {

// An entry's formula is the file's site of that index.
void AddObjects(const std::vector<YamlEntry>& entries, AppFile* file);

}  // namespace lastmile
