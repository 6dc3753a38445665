// `lastmile repair`.
#include <unistd.h>

#include <iostream>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "cli/local_service.h"
#include "cli/requests.h"
#include "cli/terminal.h"
#include "engine/status_macros.h"
#include "engine/text/faults.h"
#include "engine/text/file.h"
#include "server/json.h"

namespace lastmile {
namespace {

class Repairer {
 public:
  Repairer(const RepairFlags& flags, v1::RepairRequest defaults)
      : flags_(flags), defaults_(std::move(defaults)), service_(flags.catalog, flags.request) {}

  // Flags that no formula could be repaired under are reported once, and not for each line.
  absl::Status CheckFlags() {
    v1::RepairRequest request = defaults_;
    request.mutable_options()->set_disable_localizer(true);
    request.mutable_options()->set_disable_ranker(true);
    return service_.Repair(request).status();
  }

  void RepairFormula(absl::string_view formula, const std::string& place) {
    v1::RepairRequest request = defaults_;
    request.set_formula(std::string(formula));
    const bool explains = !flags_.json && isatty(STDOUT_FILENO) != 0;
    if (explains) request.set_offset_unit(v1::OFFSET_UNIT_UTF8);
    const absl::StatusOr<v1::RepairResponse> response = service_.Repair(request);
    Note(response, place);
    if (flags_.json) {
      PrintJson(response);
      return;
    }
    const bool repaired = response.ok() && !response->candidates().empty();
    const std::string& best = repaired ? response->candidates(0).formula() : request.formula();
    std::cout << (explains ? Printable(best) : best) << '\n';
    if (explains && response.ok())
      std::cout << Explain(request.formula(), *response, std::getenv("NO_COLOR") == nullptr);
  }

  absl::Status RepairFile() {
    LASTMILE_ASSIGN_OR_RETURN(const std::string text, ReadInput(flags_.file));
    const std::vector<absl::string_view> lines = SplitLines(text);
    LASTMILE_RETURN_IF_ERROR(RefuseJsonList(text, flags_.file));
    const bool is_json = absl::c_any_of(lines, IsJsonRequest);
    if (!is_json || !defaults_.language().empty()) LASTMILE_RETURN_IF_ERROR(CheckFlags());
    for (size_t i = 0; i < lines.size(); ++i) {
      const std::string place = Place(flags_.file.string(), i + 1) + ": ";
      if (absl::StripAsciiWhitespace(lines[i]).empty()) {
        std::cout << (is_json || flags_.json ? "" : lines[i]) << '\n';
      } else if (is_json) {
        // The answer is JSON too, as such a formula may have line ends of its own.
        const absl::StatusOr<v1::RepairRequest> request = ParseRequestLine(lines[i], defaults_);
        const absl::StatusOr<v1::RepairResponse> response =
            request.ok() ? service_.Repair(*request) : request.status();
        Note(response, place);
        PrintJson(response);
      } else {
        RepairFormula(lines[i], place);
      }
    }
    return absl::OkStatus();
  }

  ExitStatus status() const { return status_; }

 private:
  void Note(const absl::StatusOr<v1::RepairResponse>& response, const std::string& place) {
    if (!response.ok()) {
      std::cerr << "lastmile: " << place << Printable(std::string(response.status().message()))
                << '\n';
      status_ = ExitStatus::kBadUsage;
    } else if (response->outcome() == v1::OUTCOME_NO_REPAIR) {
      if (isatty(STDOUT_FILENO) == 0) std::cerr << "lastmile: " << place << "no repair was found\n";
      status_ = std::max(status_, ExitStatus::kFailure);
    }
  }

  static void PrintJson(const absl::StatusOr<v1::RepairResponse>& response) {
    v1::BatchResult failure;
    *failure.mutable_error() = ToMessage(response.status());
    std::cout << (response.ok() ? ToJson(*response) : ToJson(failure)) << '\n';
  }

  const RepairFlags& flags_;
  const v1::RepairRequest defaults_;
  LocalService service_;
  ExitStatus status_ = ExitStatus::kSuccess;
};

}  // namespace

Exit RunRepair(const RepairFlags& flags) {
  if (!flags.formula && flags.file.empty())
    return absl::InvalidArgumentError("give a formula, or --file");
  LASTMILE_ASSIGN_OR_RETURN(v1::RepairRequest defaults, RequestFromFlags(flags.request));
  Repairer repairer(flags, std::move(defaults));
  if (flags.formula) {
    LASTMILE_RETURN_IF_ERROR(repairer.CheckFlags());
    repairer.RepairFormula(*flags.formula, "");
  } else {
    LASTMILE_RETURN_IF_ERROR(repairer.RepairFile());
  }
  return repairer.status();
}

}  // namespace lastmile
