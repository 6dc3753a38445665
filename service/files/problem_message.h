// A problem, and what draws it, as the API's messages.
#pragma once

#include <string>

#include "formats/problem.h"
#include "lastmile/v1/repair.pb.h"
#include "service/files/sheet_view.h"
#include "service/translator.h"

namespace lastmile {

v1::Problem ToMessage(const std::string& path, const Problem& problem, v1::OffsetUnit unit,
                      const Translator& translator);
v1::ProblemView ToMessage(const Problem& problem, const ProblemView& view,
                          const Translator& translator);
v1::SheetView ToMessage(const std::string& path, const SheetView& sheet);

}  // namespace lastmile
