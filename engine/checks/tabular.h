// The conditions that the checks of a tabular pack may have. docs/languages.md describes them.
#pragma once

#include "engine/checks/computed.h"

namespace lastmile {

bool IsMeasure(const Question& q);
bool HasColumn(const Question& q);
bool HasMeasure(const Question& q);
bool SpansTables(const Question& q);
bool IsOfVariable(const Question& q);
bool IsWideTable(const Question& q);
bool IsScalar(const Question& q);
bool WantsScalar(const Question& q);
bool HasFewerRows(const Question& q);
bool MixesText(const Question& q);

}  // namespace lastmile
