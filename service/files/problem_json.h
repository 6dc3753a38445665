// A problem as programs are given it.
#pragma once

#include <string>

#include "formats/problem.h"
#include "service/translator.h"

namespace lastmile {

// One line, as `lastmile check --format json` prints it. Offsets count code points.
std::string ToJson(const std::string& path, const Problem& problem, const Translator& translator);

}  // namespace lastmile
