// An app's tables, choices and services, as References/DataSources.json describes them.
#pragma once

#include <vector>

#include "engine/request.h"
#include "formats/apps/json_parts.h"

namespace lastmile {

void AddDataSources(const Json& sources, std::vector<Symbol>* symbols);

}  // namespace lastmile
