// The subcommands, and the settings that flags.cc fills in for each.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "models/training/trainer.h"
#include "server/log.h"
#include "server/server.h"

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
  bool json = false;
};
Exit RunRepair(const RepairFlags& flags);

struct EvalFlags {
  CatalogOptions catalog;
  RequestFlags request;
  std::vector<std::filesystem::path> files;
  bool json = false;
};
Exit RunEval(const EvalFlags& flags);

Exit RunLangCheck(const std::filesystem::path& folder);
Exit RunLangRules(const std::filesystem::path& folder);

struct TrainFlags {
  std::string part = "models";
  CatalogOptions catalog;
  std::string language;
  std::vector<std::filesystem::path> corpora;
  std::vector<std::string> source_weights;
  std::filesystem::path output;
  bool fine_tune = false;
  std::optional<double> rate;
  TrainingOptions training;
};
Exit RunTrain(const TrainFlags& flags);

struct ServeFlags {
  ServerOptions server;
  Level log_level = Level::kInfo;
  std::string log_format = "text";
  std::vector<std::string> unknown_variables;
};
Exit RunServe(const ServeFlags& flags);

struct ClientFlags {
  std::string target = "127.0.0.1:50051";
  bool tls = false;
  std::filesystem::path ca;
  std::filesystem::path certificate;
  std::filesystem::path key;
  std::string server_name;
  std::filesystem::path token_file;
  uint32_t deadline_ms = 2000;
  bool retry = false;
};
Exit RunHealth(const ClientFlags& flags);

struct LoadFlags {
  ClientFlags client;
  RequestFlags request;
  std::vector<std::filesystem::path> files;
  double rate = 0;  // Zero means a fixed concurrency.
  uint32_t concurrency = 8;
  double seconds = 10;
  bool json = false;
};
Exit RunLoad(const LoadFlags& flags);

}  // namespace lastmile
