// `lastmile repair`.
#include <unistd.h>

#include <iostream>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "cli/requests.h"
#include "cli/terminal.h"
#include "engine/status_macros.h"
#include "engine/text/error_list.h"
#include "engine/text/file.h"
#include "formats/file_names.h"
#include "models/training/corpus.h"
#include "re2/re2.h"
#include "service/json.h"
#include "service/local_service.h"

namespace lastmile {
namespace {

// Below this, a repair is called a guess even if it invents nothing.
constexpr double kLikely = 0.7;

// A member such as Export.Csv is a formula, unless there is such a file.
bool IsFileName(const std::string& text) {
  std::error_code error;
  return FormatOf(text) != Format::kNone &&
         (std::filesystem::exists(text, error) || RE2::FullMatch(text, R"([^="'(){}!]+\.[a-z]+)"));
}

class Repairer {
 public:
  Repairer(const RepairFlags& flags, v1::RepairRequest defaults)
      : flags_(flags),
        defaults_(std::move(defaults)),
        service_(MakeService(flags.catalog, flags.request)) {}

  // Flags that no formula could be repaired under are reported once, and not for each line.
  absl::Status CheckFlags() {
    v1::RepairRequest request = defaults_;
    request.mutable_options()->set_disable_localizer(true);
    request.mutable_options()->set_disable_ranker(true);
    return service_->Repair(request).status();
  }

  void RepairFormula(absl::string_view formula, const std::string& place) {
    v1::RepairRequest request = defaults_;
    request.set_formula(std::string(formula));
    const bool explains = !flags_.json && isatty(STDOUT_FILENO) != 0;
    if (explains) request.set_offset_unit(v1::OFFSET_UNIT_UTF8);
    const absl::StatusOr<v1::RepairResponse> response = Ask(request, place);
    Note(response, place);
    if (flags_.json) {
      PrintJson(response);
      return;
    }
    if (!request.convert_to().empty()) return PrintConversion(request, response, place);
    const bool repaired = response.ok() && !response->candidates().empty();
    const std::string& best = repaired ? response->candidates(0).formula() : request.formula();
    std::cout << (explains ? Printable(best) : best) << '\n';
    if (explains && response.ok())
      std::cout << Explain(request.formula(), *response, std::getenv("NO_COLOR") == nullptr,
                           translator_);
  }

  absl::Status RepairFile() {
    LASTMILE_ASSIGN_OR_RETURN(const std::string text, ReadInput(flags_.file, defaults_.locale()));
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
            request.ok() ? Ask(*request, place) : request.status();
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
  // Repairs that --safe or --min-confidence rules out are dropped. What a terminal would show
  // beside the answer goes to standard error.
  absl::StatusOr<v1::RepairResponse> Ask(const v1::RepairRequest& request,
                                         const std::string& place) {
    bool guess = false;
    LASTMILE_ASSIGN_OR_RETURN(v1::RepairResponse response, service_->Repair(request, &guess));
    auto& candidates = *response.mutable_candidates();
    while (!candidates.empty() && (candidates.rbegin()->confidence() < flags_.min_confidence ||
                                   (flags_.only_safe && !candidates.rbegin()->safe()))) {
      candidates.RemoveLast();
      if (candidates.empty()) response.set_outcome(v1::OUTCOME_NO_REPAIR);
    }
    if (flags_.json || !request.convert_to().empty()) return response;
    if (!candidates.empty() && !candidates[0].safe() &&
        (guess || candidates[0].confidence() < kLikely)) {
      Tell(place,
           Say("repair.guess", "this repair is a guess (confidence {confidence}), so check it",
               {{"confidence", absl::StrFormat("%.2f", candidates[0].confidence())}}));
    }
    if (isatty(STDOUT_FILENO) != 0) return response;
    for (const v1::Finding& finding : response.findings())
      std::cerr << "lastmile: " << place << Describe(finding, translator_) << '\n';
    return response;
  }

  void Tell(const std::string& place, const Wording& note) const {
    std::cerr << "lastmile: " << place << Printable(translator_.Text(note)) << '\n';
  }

  Wording WhyNoRepair() const {
    if (flags_.only_safe) return Say("repair.none-safe", "no repair is safe");
    if (flags_.min_confidence > 0)
      return Say("repair.none-sure", "no repair is as sure as --min-confidence asks");
    return Say("repair.none-found", "no repair was found");
  }

  void Note(const absl::StatusOr<v1::RepairResponse>& response, const std::string& place) {
    if (!response.ok()) {
      std::cerr << "lastmile: " << place << Printable(std::string(response.status().message()))
                << '\n';
      status_ = ExitStatus::kBadUsage;
    } else if (!defaults_.convert_to().empty() && !response->diagnostics().empty()) {
      Tell(place, Say("repair.not-converted", "it was not converted: {cause}",
                      {{"cause", response->diagnostics(0).message()}}));
      status_ = std::max(status_, ExitStatus::kFailure);
    } else if (response->outcome() == v1::OUTCOME_NO_REPAIR) {
      if (isatty(STDOUT_FILENO) == 0) Tell(place, WhyNoRepair());
      status_ = std::max(status_, ExitStatus::kFailure);
    }
  }

  void PrintConversion(const v1::RepairRequest& request,
                       const absl::StatusOr<v1::RepairResponse>& response,
                       const std::string& place) const {
    const bool is_converted = response.ok() && response->has_conversion();
    const std::string& text = is_converted ? response->conversion().formula() : request.formula();
    std::cout << (isatty(STDOUT_FILENO) != 0 ? Printable(text) : text) << '\n';
    if (is_converted && response->conversion().dynamic_array())
      Tell(place,
           Say("repair.mark-array", "in a file, its cell must be marked as a dynamic array"));
  }

  static void PrintJson(const absl::StatusOr<v1::RepairResponse>& response) {
    std::cout << (response.ok() ? ToJson(*response) : ErrorJson(response.status())) << '\n';
  }

  const RepairFlags& flags_;
  const v1::RepairRequest defaults_;
  const std::unique_ptr<LocalService> service_;
  const Translator translator_{defaults_.message_locale()};
  ExitStatus status_ = ExitStatus::kSuccess;
};

}  // namespace

Exit RunRepair(const RepairFlags& flags) {
  if (!flags.formula && flags.file.empty())
    return absl::InvalidArgumentError("give a formula, or --file");
  if (flags.formula && IsFileName(*flags.formula)) {
    return absl::InvalidArgumentError(absl::StrCat(
        "this is a file's name, and not a formula; use `lastmile check ", *flags.formula, "`"));
  }
  LASTMILE_ASSIGN_OR_RETURN(v1::RepairRequest defaults, RequestFromFlags(flags.request));
  defaults.set_message_locale(flags.catalog.message_locale);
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
