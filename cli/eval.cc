// `lastmile eval`.
#include <iostream>
#include <nlohmann/json.hpp>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "cli/local_service.h"
#include "cli/percentile.h"
#include "cli/requests.h"
#include "cli/terminal.h"
#include "engine/language/language.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

constexpr int kCandidates = 5;
// Clients apply a repair unasked from this confidence up.
constexpr double kConfident = 0.9;

// Outside strings, white space and perhaps letter case are dropped.
std::string Normalized(absl::string_view formula, bool keeps_case) {
  std::string text;
  bool in_string = false;
  for (const char c : formula) {
    in_string ^= c == '"';
    if (in_string || !absl::ascii_isspace(c))
      text += in_string || keeps_case ? c : absl::ascii_tolower(c);
  }
  return text;
}

std::string OneLine(const std::string& formula) {
  return Printable(absl::StrReplaceAll(formula, {{"\n", " "}, {"\r", ""}}));
}

struct Tally {
  std::array<int, kCandidates + 1> within = {};  // By k, the cases right in the top k.
  int confident = 0;
  int confident_and_right = 0;
  std::vector<double> milliseconds;
  nlohmann::json misses = nlohmann::json::array();
};

absl::Status Measure(LocalService& service, const Case& tried, Tally* tally) {
  LASTMILE_ASSIGN_OR_RETURN(const ServedLanguage* served, service.Find(tried.request.language()));
  // The first run loads what is needed, and the second is timed.
  service.Repair(tried.request).IgnoreError();
  const auto start = std::chrono::steady_clock::now();
  LASTMILE_ASSIGN_OR_RETURN(const v1::RepairResponse response, service.Repair(tried.request));
  tally->milliseconds.push_back(
      std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count());

  const bool keeps_case = tried.keeps_case && served->language->syntax.case_sensitive;
  const auto& candidates = response.candidates();
  const auto right = absl::c_find_if(candidates, [&](const v1::Candidate& candidate) {
    return absl::c_any_of(tried.fixed, [&](const std::string& fixed) {
      return Normalized(fixed, keeps_case) == Normalized(candidate.formula(), keeps_case);
    });
  });
  const auto rank = right == candidates.end() ? 0 : right - candidates.begin() + 1;
  for (auto k = rank; k > 0 && k <= kCandidates; ++k) ++tally->within[k];
  const double confidence = candidates.empty() ? 0 : candidates[0].confidence();
  tally->confident += confidence >= kConfident ? 1 : 0;
  tally->confident_and_right += confidence >= kConfident && rank == 1 ? 1 : 0;
  if (rank != 1) {
    tally->misses.push_back({{"broken", tried.request.formula()},
                             {"wanted", tried.fixed[0]},
                             {"got", candidates.empty() ? v1::Outcome_Name(response.outcome())
                                                        : candidates[0].formula()},
                             {"confidence", confidence},
                             {"rank", rank}});
  }
  return absl::OkStatus();
}

void Report(const std::string& file, Tally& tally, bool as_json) {
  absl::c_sort(tally.milliseconds);
  const double median = Percentile(tally.milliseconds, 50);
  const double p99 = Percentile(tally.milliseconds, 99);
  if (as_json) {
    const nlohmann::ordered_json report = {{"file", file},
                                           {"cases", tally.milliseconds.size()},
                                           {"top1", tally.within[1]},
                                           {"top3", tally.within[3]},
                                           {"top5", tally.within[5]},
                                           {"confident", tally.confident},
                                           {"confidentAndRight", tally.confident_and_right},
                                           {"medianMs", median},
                                           {"p99Ms", p99},
                                           {"misses", tally.misses}};
    std::cout << report.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) << '\n';
    return;
  }
  for (const nlohmann::json& miss : tally.misses) {
    const int rank = miss["rank"];
    std::cout << absl::StrFormat(
        "miss (%s, confidence %.2f)\n  broken %s\n  wanted %s\n  got    %s\n",
        rank == 0 ? "not found" : absl::StrCat("rank ", rank), miss["confidence"].get<double>(),
        OneLine(miss["broken"]), OneLine(miss["wanted"]), OneLine(miss["got"]));
  }
  std::cout << absl::StrFormat(
      "%s: %d cases, top-1 %d, top-3 %d, top-5 %d; confident on %d, %d right; median %.3f ms, p99 "
      "%.2f ms\n",
      file, tally.milliseconds.size(), tally.within[1], tally.within[3], tally.within[5],
      tally.confident, tally.confident_and_right, median, p99);
}

}  // namespace

Exit RunEval(const EvalFlags& flags) {
  LASTMILE_ASSIGN_OR_RETURN(v1::RepairRequest defaults, RequestFromFlags(flags.request));
  defaults.set_max_candidates(kCandidates);
  LocalService service(flags.catalog, flags.request);
  for (const std::filesystem::path& file : flags.files) {
    LASTMILE_ASSIGN_OR_RETURN(const std::string text, ReadInput(file));
    LASTMILE_ASSIGN_OR_RETURN(const std::vector<Case> cases, ParseCases(text, file, defaults));
    Tally tally;
    for (size_t i = 0; i < cases.size(); ++i) {
      const absl::Status status = Measure(service, cases[i], &tally);
      if (status.ok()) continue;
      return absl::Status(status.code(),
                          absl::StrCat(file.string(), ": case ", i + 1, ": ", status.message(),
                                       absl::IsNotFound(status) ? " (--language names it)" : ""));
    }
    Report(file.filename(), tally, flags.json);
  }
  return ExitStatus::kSuccess;
}

}  // namespace lastmile
