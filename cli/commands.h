// The subcommands, and the settings that flags.cc fills in for each.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "models/training/trainer.h"
#include "service/catalog.h"
#include "service/files/checker.h"
#include "service/files/slip_trial.h"
#include "service/values/calculator.h"

namespace lastmile {

enum class ExitStatus : uint8_t {
  kSuccess = 0,
  kFailure = 1,  // A formula has no repair, a pack has faults, or a server is not well.
  kBadUsage = 2,
};
// An error is printed, and the program ends with kBadUsage.
using Exit = absl::StatusOr<ExitStatus>;

// What `repair` and `eval` put into each request that does not say otherwise.
struct RequestFlags {
  std::string language;
  std::string locale;
  std::string list_separator;
  std::string decimal_separator;
  std::string form;
  std::string convert_to;
  std::string table;
  std::string preset;
  std::vector<std::string> disabled_rules;
  bool check = false;
  bool no_localizer = false;
  bool no_ranker = false;
  bool no_prior = false;
  bool no_strategies = false;
  uint32_t max_candidates = 0;
  uint32_t time_budget_ms = 0;
  std::string offset_unit = "utf16";
  std::filesystem::path context;
};

struct RepairFlags {
  CatalogOptions catalog;
  RequestFlags request;
  std::optional<std::string> formula;
  std::filesystem::path file;
  double min_confidence = 0;
  bool only_safe = false;
  bool json = false;
};
Exit RunRepair(const RepairFlags& flags);

struct CheckFlags {
  CatalogOptions catalog;
  CheckOptions options;
  std::vector<std::filesystem::path> paths;
  std::string format = "text";
  bool strict = false;
  bool fix = false;
  bool diff = false;
  std::filesystem::path output;
  std::filesystem::path baseline;
  std::filesystem::path new_baseline;
};
Exit RunCheck(const CheckFlags& flags);

struct CalcFlags {
  CatalogOptions catalog;
  CalcRequest request;
  std::filesystem::path path;
  std::vector<std::string> inputs;  // Each is CELL=VALUE.
  std::filesystem::path output;
  bool in_place = false;
  std::string format = "text";
  bool strict = false;
};
Exit RunCalc(const CalcFlags& flags);

struct SlipsFlags {
  CatalogOptions catalog;
  TrialOptions options;
  std::vector<std::filesystem::path> paths;
  std::filesystem::path output;
  std::filesystem::path corpus;
  bool details = false;
  bool json = false;
};
Exit RunSlips(const SlipsFlags& flags);

Exit RunLsp(const CatalogOptions& catalog);

struct McpFlags {
  CatalogOptions catalog;
  std::vector<std::filesystem::path> folders;
};
Exit RunMcp(const McpFlags& flags);

struct EvalFlags {
  CatalogOptions catalog;
  RequestFlags request;
  std::vector<std::filesystem::path> files;
  std::filesystem::path compared;
  bool by_rule = false;
  bool json = false;
};
Exit RunEval(const EvalFlags& flags);

Exit RunLangNew(const std::filesystem::path& folder, const std::string& base);
Exit RunLangCheck(const std::filesystem::path& folder);
Exit RunLangRules(const std::filesystem::path& folder);
Exit RunLangCodes(const std::filesystem::path& folder);
Exit RunLangMessages(const std::filesystem::path& folder);
Exit RunLangFunctions();

struct TrainFlags {
  std::string part = "models";
  CatalogOptions catalog;
  std::string language;
  std::vector<std::filesystem::path> corpora;
  std::vector<std::filesystem::path> pairs;
  std::vector<std::string> source_weights;
  std::filesystem::path output;
  bool fine_tune = false;
  std::optional<double> rate;
  TrainingOptions training;
};
Exit RunTrain(const TrainFlags& flags);

}  // namespace lastmile
