// The little that a reader must know of DAX itself.
#pragma once

#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "formats/powerbi/model_file.h"

namespace lastmile {

// The text with its comments made spaces, and the inside of its strings and quoted names made "_".
// Offsets stay as they are.
std::string CodeOfDax(absl::string_view dax);

// The names in brackets, in lower case, but for those that the text may give a column of its own.
// None if it calls a function that takes a measure without its value, or has columns of its own.
std::vector<std::string> NamesUsedBy(absl::string_view dax);

// The texts that may name a new column, as they stand before a comma.
std::vector<std::string> LabelsIn(absl::string_view dax);

// With as many arguments as its expression has parameters, if that can be told.
ModelNames::Function FunctionOfDax(std::string name, absl::string_view expression);

}  // namespace lastmile
