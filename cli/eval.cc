// `lastmile eval`.
#include <iostream>
#include <nlohmann/json.hpp>
#include <set>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "cli/percentile.h"
#include "cli/requests.h"
#include "cli/terminal.h"
#include "engine/pack/language.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"
#include "service/local_service.h"

namespace lastmile {
namespace {

constexpr int kCandidates = 5;
constexpr double kConfident = 0.9;

struct Tally {
  std::array<int, kCandidates + 1> within = {};  // By k, the cases right in the top k.
  int confident = 0;
  int confident_and_right = 0;
  int safe = 0;
  int safe_and_right = 0;
  std::vector<double> milliseconds;
  nlohmann::json misses = nlohmann::json::array();
  struct Firings {
    int fired = 0;
    int right = 0;
  };
  std::map<std::string, Firings> rules;               // In the first candidate.
  std::vector<std::pair<std::string, bool>> answers;  // By case, and whether each is right.
};

absl::Status Measure(LocalService& service, const Case& tried, Tally* tally) {
  LASTMILE_ASSIGN_OR_RETURN(const ServedLanguage* served, service.Find(tried.request.language()));
  // The first run loads what is needed, and the second is timed.
  service.Repair(tried.request).IgnoreError();
  const auto start = std::chrono::steady_clock::now();
  LASTMILE_ASSIGN_OR_RETURN(const v1::RepairResponse response, service.Repair(tried.request));
  tally->milliseconds.push_back(
      std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count());

  const auto& candidates = response.candidates();
  const auto right = absl::c_find_if(candidates, [&](const v1::Candidate& candidate) {
    return tried.IsRight(candidate.formula(), served->language->syntax.case_sensitive);
  });
  const auto rank = right == candidates.end() ? 0 : right - candidates.begin() + 1;
  for (auto k = rank; k > 0 && k <= kCandidates; ++k) ++tally->within[k];
  const double confidence = candidates.empty() ? 0 : candidates[0].confidence();
  tally->confident += confidence >= kConfident ? 1 : 0;
  tally->confident_and_right += confidence >= kConfident && rank == 1 ? 1 : 0;
  const bool safe = !candidates.empty() && candidates[0].safe();
  tally->safe += safe ? 1 : 0;
  tally->safe_and_right += safe && rank == 1 ? 1 : 0;
  const std::string got =
      candidates.empty() ? v1::Outcome_Name(response.outcome()) : candidates[0].formula();
  tally->answers.emplace_back(got, rank == 1);
  std::set<std::string> rules;
  for (int i = 0; !candidates.empty() && i < candidates[0].edits_size(); ++i)
    rules.insert(candidates[0].edits(i).rule());
  for (const std::string& rule : rules) {
    ++tally->rules[rule].fired;
    tally->rules[rule].right += rank == 1 ? 1 : 0;
  }
  if (rank != 1) {
    tally->misses.push_back({{"broken", tried.request.formula()},
                             {"wanted", tried.fixed[0]},
                             {"got", got},
                             {"confidence", confidence},
                             {"safe", safe},
                             {"rank", rank}});
  }
  return absl::OkStatus();
}

absl::StatusOr<Tally> MeasureAll(LocalService& service, const std::vector<Case>& cases,
                                 const std::string& file) {
  Tally tally;
  for (size_t i = 0; i < cases.size(); ++i) {
    const absl::Status status = Measure(service, cases[i], &tally);
    if (status.ok()) continue;
    return absl::Status(status.code(),
                        absl::StrCat(file, ": case ", i + 1, ": ", status.message(),
                                     absl::IsNotFound(status) ? " (--language names it)" : ""));
  }
  return tally;
}

void Print(const nlohmann::ordered_json& report) {
  std::cout << report.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) << '\n';
}

void Compare(const std::string& file, const std::vector<Case>& cases, const Tally& ours,
             const Tally& other, bool as_json) {
  nlohmann::ordered_json differences = nlohmann::ordered_json::array();
  for (size_t i = 0; i < cases.size(); ++i) {
    const auto& [got, right] = ours.answers[i];
    const auto& [other_got, other_right] = other.answers[i];
    if (got == other_got) continue;
    differences.push_back({{"broken", cases[i].request.formula()},
                           {"got", got},
                           {"right", right},
                           {"other", other_got},
                           {"otherRight", other_right}});
    if (as_json) continue;
    std::cout << absl::StrFormat("differs\n  broken        %s\n  this (%s)  %s\n  other (%s) %s\n",
                                 OneLine(cases[i].request.formula()), right ? "right" : "wrong",
                                 OneLine(got), other_right ? "right" : "wrong", OneLine(other_got));
  }
  if (as_json) {
    Print({{"file", file},
           {"cases", cases.size()},
           {"top1", ours.within[1]},
           {"otherTop1", other.within[1]},
           {"differences", differences}});
    return;
  }
  std::cout << absl::StrFormat(
      "%s: %d of %d answers differ; top-1 %d, and %d with the other pack\n", file,
      differences.size(), cases.size(), ours.within[1], other.within[1]);
}

void Report(const std::string& file, Tally& tally, const EvalFlags& flags) {
  absl::c_sort(tally.milliseconds);
  const double median = Percentile(tally.milliseconds, 50);
  const double p99 = Percentile(tally.milliseconds, 99);
  if (flags.json) {
    nlohmann::ordered_json report = {{"file", file},
                                     {"cases", tally.milliseconds.size()},
                                     {"top1", tally.within[1]},
                                     {"top3", tally.within[3]},
                                     {"top5", tally.within[5]},
                                     {"confident", tally.confident},
                                     {"confidentAndRight", tally.confident_and_right},
                                     {"safe", tally.safe},
                                     {"safeAndRight", tally.safe_and_right},
                                     {"medianMs", median},
                                     {"p99Ms", p99},
                                     {"misses", tally.misses}};
    for (const auto& [rule, count] : tally.rules) {
      if (flags.by_rule) report["rules"][rule] = {{"fired", count.fired}, {"right", count.right}};
    }
    Print(report);
    return;
  }
  for (const nlohmann::json& miss : tally.misses) {
    const int rank = miss["rank"];
    std::cout << absl::StrFormat(
        "miss (%s, confidence %.2f)\n  broken %s\n  wanted %s\n  got    %s\n",
        rank == 0 ? "not found" : absl::StrCat("rank ", rank), miss["confidence"].get<double>(),
        OneLine(miss["broken"]), OneLine(miss["wanted"]), OneLine(miss["got"]));
  }
  for (const auto& [rule, count] : tally.rules) {
    if (!flags.by_rule) break;
    std::cout << absl::StrFormat("rule %-28s fired %4d, right %4d (%.0f%%)\n", rule, count.fired,
                                 count.right, 100.0 * count.right / count.fired);
  }
  std::cout << absl::StrFormat(
      "%s: %d cases, top-1 %d, top-3 %d, top-5 %d; confident on %d, %d right; median %.3f ms, p99 "
      "%.2f ms\n",
      file, tally.milliseconds.size(), tally.within[1], tally.within[3], tally.within[5],
      tally.confident, tally.confident_and_right, median, p99);
  std::cout << absl::StrFormat("  safe on %d, %d right\n", tally.safe, tally.safe_and_right);
}

}  // namespace

Exit RunEval(const EvalFlags& flags) {
  LASTMILE_ASSIGN_OR_RETURN(v1::RepairRequest defaults, RequestFromFlags(flags.request));
  defaults.set_max_candidates(kCandidates);
  const std::unique_ptr<LocalService> service = MakeService(flags.catalog, flags.request);
  CatalogOptions compared = flags.catalog;
  compared.added.push_back(flags.compared);
  const std::unique_ptr<LocalService> other_service = MakeService(compared, flags.request);
  for (const std::filesystem::path& file : flags.files) {
    LASTMILE_ASSIGN_OR_RETURN(const std::string text, ReadInput(file, defaults.locale()));
    LASTMILE_ASSIGN_OR_RETURN(const std::vector<Case> cases, ParseCases(text, file, defaults));
    LASTMILE_ASSIGN_OR_RETURN(Tally tally, MeasureAll(*service, cases, file));
    if (flags.compared.empty()) {
      Report(file.filename(), tally, flags);
    } else {
      LASTMILE_ASSIGN_OR_RETURN(const Tally other, MeasureAll(*other_service, cases, file));
      Compare(file.filename(), cases, tally, other, flags.json);
    }
  }
  return ExitStatus::kSuccess;
}

}  // namespace lastmile
