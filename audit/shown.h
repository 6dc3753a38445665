// Values and remedies as the engine's callers see them.
#pragma once

#include <string>

#include "audit/causes.h"
#include "engine/request.h"

namespace lastmile::audit {

CellValue ShownValue(const Value& value);

// `edits` are the remedy's, as they apply to `formula`. It is never safe: a fix that runs is not
// thereby right.
Candidate CandidateOf(const std::string& formula, Edits edits, const char* code,
                      const Remedy& remedy);

}  // namespace lastmile::audit
