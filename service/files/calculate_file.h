// Calculates a workbook that is given as bytes. It never touches the disk.
#pragma once

#include <string>

#include "formats/open.h"
#include "service/local_service.h"
#include "service/values/calculator.h"

namespace lastmile {

struct CalculatedFile {
  CalcReport report;
  std::string bytes;  // With the values, if they were to be stored and it lacked any.
};

// The messages of its errors do not name the file.
absl::StatusOr<CalculatedFile> CalculateFile(LocalService& service, File file,
                                             const CalcRequest& request, bool stores);

}  // namespace lastmile
