#include "cli/calc_path.h"

#include "absl/strings/match.h"
#include "cli/disk.h"
#include "engine/status_macros.h"
#include "engine/text/file.h"
#include "formats/file_names.h"

namespace lastmile {

absl::StatusOr<CalcReport> CalculatePath(LocalService& service, const std::filesystem::path& path,
                                         const CalcRequest& request,
                                         const std::filesystem::path& output) {
  if (FormatOf(output) != Format::kNone &&
      !absl::EqualsIgnoreCase(output.extension().string(), path.extension().string()))
    return AboutFile(
        output, absl::InvalidArgumentError(
                    "the output is a copy of the workbook, and its name must end in the same way"));
  const auto calculate = [&]() -> absl::StatusOr<CalcReport> {
    LASTMILE_ASSIGN_OR_RETURN(const std::string original, ReadBytes(path));
    LASTMILE_ASSIGN_OR_RETURN(
        CalculatedFile calculated,
        CalculateFile(service, {FullName(path), original}, request, !output.empty()));
    if (!output.empty())
      LASTMILE_RETURN_IF_ERROR(
          WriteBack(path, original, calculated.bytes, output == path ? "" : output));
    return std::move(calculated.report);
  };
  try {
    absl::StatusOr<CalcReport> report = calculate();
    return report.ok() ? std::move(report) : AboutFile(path, report.status());
  } catch (const std::bad_alloc&) {
    return AboutFile(path,
                     absl::ResourceExhaustedError("there is not enough memory to calculate it"));
  }
}

}  // namespace lastmile
