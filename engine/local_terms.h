// Makes a result's messages name functions, error values and separators as the author does.
#pragma once

#include "engine/pack/language.h"
#include "engine/request.h"

namespace lastmile {

void LocalizeTerms(const Language& language, const Locale& locale, Result* result);

}  // namespace lastmile
