// `lastmile slips`.
#include <iostream>
#include <map>
#include <nlohmann/json.hpp>

#include "absl/strings/str_format.h"
#include "cli/disk.h"
#include "cli/requests.h"
#include "cli/terminal.h"
#include "engine/status_macros.h"
#include "formats/file_names.h"
#include "models/training/atomic_write.h"

namespace lastmile {
namespace {

using SlipJson = nlohmann::ordered_json;

constexpr double kLeadsShown[] = {0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 3};

struct Fates {
  void Add(bool is_safe, bool is_right) { ++(!is_safe ? left : is_right ? restored : altered); }
  size_t slips() const { return restored + left + altered; }

  size_t restored = 0;
  size_t left = 0;
  size_t altered = 0;
};

struct SlipFigures {
  explicit SlipFigures(const LanguageTrial& trial) {
    for (const TriedSlip& slip : trial.slips) {
      all.Add(slip.repair.safe, slip.is_right);
      by_kind[slip.kind].Add(slip.repair.safe, slip.is_right);
      const bool has_no_risk = !slip.repair.formula.empty() && *slip.safety.risk == '\0';
      for (const double lead : kLeadsShown)
        by_lead[lead].Add(has_no_risk && slip.safety.lead >= lead, slip.is_right);
    }
  }

  Fates all;
  std::map<std::string, Fates> by_kind;
  std::map<double, Fates> by_lead;
};

double Percent(size_t part, size_t whole) {
  return whole == 0 ? 0 : 100 * static_cast<double>(part) / static_cast<double>(whole);
}

void PrintFates(const std::string& name, const Fates& fates) {
  std::cout << absl::StrFormat("  %-28s %6d %8.1f%% %6.1f%% %7d %8.2f%%\n", name, fates.slips(),
                               Percent(fates.restored, fates.slips()),
                               Percent(fates.left, fates.slips()), fates.altered,
                               Percent(fates.altered, fates.restored + fates.altered));
}

void PrintTable(const LanguageTrial& trial, bool in_detail) {
  const SlipFigures figures(trial);
  std::cout << absl::StrFormat(
      "%s: formulas: %d; files: %d; slips that left a valid formula, and are not counted: %d\n"
      "  %-28s %6s %9s %7s %7s %9s\n",
      trial.language, trial.formulas, trial.files, trial.unnoticed, "", "slips", "restored", "left",
      "altered", "of safe");
  if (in_detail) {
    for (const auto& [kind, fates] : figures.by_kind) PrintFates(kind, fates);
    for (const auto& [lead, fates] : figures.by_lead)
      PrintFates(absl::StrCat("were safe_lead ", lead), fates);
  }
  PrintFates(absl::StrCat("all, at safe_lead ", trial.safe_lead), figures.all);
}

SlipJson JsonOf(const Fates& fates) {
  return {{"restored", fates.restored}, {"left", fates.left}, {"altered", fates.altered}};
}

std::string LineOf(const SlipJson& json) {
  return json.dump(-1, ' ', false, SlipJson::error_handler_t::replace) + "\n";
}

std::string FiguresLine(const LanguageTrial& trial) {
  const SlipFigures figures(trial);
  SlipJson json = {{"language", trial.language},
                   {"files", trial.files},
                   {"formulas", trial.formulas},
                   {"unnoticed", trial.unnoticed}};
  json.update(JsonOf(figures.all));
  for (const auto& [kind, fates] : figures.by_kind) json["kinds"][kind] = JsonOf(fates);
  for (const auto& [lead, fates] : figures.by_lead)
    json["leads"][absl::StrCat(lead)] = JsonOf(fates);
  return LineOf(json);
}

// `eval` and `train costs` read these too.
std::string CaseLines(const LanguageTrial& trial) {
  std::string lines;
  for (const TriedSlip& slip : trial.slips) {
    lines += LineOf({{"language", trial.language},
                     {"kind", slip.kind},
                     {"broken", slip.broken},
                     {"fixed", SlipJson::array({slip.original})},
                     {"got", slip.repair.formula},
                     {"right", slip.is_right},
                     {"safe", slip.repair.safe},
                     {"confidence", slip.repair.confidence},
                     {"risk", slip.safety.risk},
                     {"lead", slip.safety.lead}});
  }
  return lines;
}

std::string CorpusLines(const Trial& trial) {
  std::string lines;
  for (const LanguageTrial& each : trial.languages) {
    for (const SavedFormula& saved : each.corpus)
      lines +=
          LineOf({{"language", each.language}, {"formula", saved.formula}, {"group", saved.group}});
  }
  return lines;
}

// `unread` gets an error for each file that is of no use, but for CSV files in folders.
Trial TryFiles(const Checker& checker, const SlipsFlags& flags, std::vector<absl::Status>* unread) {
  std::vector<FoundFile> found = FindFiles(flags.paths);
  std::erase_if(found, [&](const FoundFile& file) {
    return FormatOf(file.path) == Format::kTable && !absl::c_linear_search(flags.paths, file.path);
  });
  for (FoundFile& file : found) {
    if (FormatOf(file.path) == Format::kTable)
      file.status.Update(absl::InvalidArgumentError("slips are made only in workbooks and apps"));
  }
  Trial trial = TrySlips(checker, ReadFiles(&found), flags.options);
  auto status = trial.statuses.begin();
  for (FoundFile& file : found) {
    if (file.status.ok()) file.status = *status++;
    if (!file.status.ok()) unread->push_back(AboutFile(file.path, file.status));
  }
  return trial;
}

}  // namespace

Exit RunSlips(const SlipsFlags& flags) {
  const std::unique_ptr<LocalService> service = MakeService(flags.catalog);
  LASTMILE_ASSIGN_OR_RETURN(const Checker checker, Checker::Create(service.get(), {}));
  std::vector<absl::Status> unread;
  const Trial trial = TryFiles(checker, flags, &unread);
  for (const absl::Status& status : unread)
    std::cerr << "lastmile: " << Printable(std::string(status.message())) << '\n';
  if (trial.languages.empty())
    return absl::InvalidArgumentError("these files have no valid formulas to make slips in");
  std::string cases;
  for (const LanguageTrial& each : trial.languages) {
    if (flags.json) {
      std::cout << FiguresLine(each);
    } else {
      PrintTable(each, flags.details);
    }
    if (!flags.output.empty()) cases += CaseLines(each);
  }
  if (!flags.output.empty()) LASTMILE_RETURN_IF_ERROR(WriteAtomically(flags.output, cases));
  if (!flags.corpus.empty())
    LASTMILE_RETURN_IF_ERROR(WriteAtomically(flags.corpus, CorpusLines(trial)));
  return unread.empty() ? ExitStatus::kSuccess : ExitStatus::kBadUsage;
}

}  // namespace lastmile
