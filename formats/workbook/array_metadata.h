// The record that tells a dynamic array from an old array formula.
#pragma once

#include <map>
#include <string>

#include "formats/archive.h"

namespace lastmile {

struct ArrayMetadata {
  size_t index = 0;  // What a cell's `cm` must be.
  // The parts that must change or be added for it, by name. None if the workbook has the record.
  std::map<std::string, std::string> parts;
};

// `book` is the workbook's own part. What else the metadata holds, such as pictures in cells,
// stays.
absl::StatusOr<ArrayMetadata> AddArrayMetadata(const Archive& archive, Archive::Entry book);

}  // namespace lastmile
