// Writes out a result's messages from their wordings.
#pragma once

#include "engine/pack/language.h"
#include "engine/request.h"

namespace lastmile {

// In English, with functions, error values and separators as `locale` has them.
void WriteMessages(const Language& language, const Locale& locale, Result* result);

}  // namespace lastmile
