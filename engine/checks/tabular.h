// What is known of the columns, measures and tables in a formula of the tabular family.
#pragma once

#include "engine/checks/computed.h"

namespace lastmile {

// The conditions of a pack's checks, which docs/languages.md describes.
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
