// Calculates a workbook on the disk, for the command and for Python.
#pragma once

#include <filesystem>

#include "service/files/calculate_file.h"

namespace lastmile {

// `output` gets the workbook with its values. It may be `path` itself, or empty to store nothing.
absl::StatusOr<CalcReport> CalculatePath(LocalService& service, const std::filesystem::path& path,
                                         const CalcRequest& request,
                                         const std::filesystem::path& output);

}  // namespace lastmile
