// The server's Prometheus metrics. No label comes from a caller's text.
#pragma once

#include <chrono>
#include <memory>
#include <string>

#include "absl/status/status.h"
#include "lastmile/v1/repair.pb.h"
#include "models/pool.h"
#include "server/scheduler.h"
#include "service/catalog.h"

namespace lastmile {

enum class Stage : uint8_t { kQueue, kSearch, kModel, kTotal, kFiles };
enum class Refusal : uint8_t { kCalls, kBytes, kWait, kToken };

// How full the server is at one moment.
struct Backlog {
  size_t calls = 0;
  size_t bytes = 0;
  std::array<size_t, kLaneCount> lanes = {};
  size_t model = 0;
};

// Any thread may call it.
class Metrics {
 public:
  Metrics();
  ~Metrics();

  // `served` is null if the language is unknown, or was never looked at.
  void CountAnswer(const ServedLanguage* served, const absl::StatusOr<v1::RepairResponse>& answer);
  void CountFiles(absl::StatusCode code, size_t files);
  void CountCall(const absl::Status& status);
  void CountRefusal(Refusal reason);
  void CountReload(bool succeeded);
  void Observe(Stage stage, std::chrono::steady_clock::duration time);
  void Observe(const ModelPool::BatchReport& batch);

  // In the text format.
  std::string Scrape(const Backlog& backlog, const Catalog& catalog);

 private:
  struct Series;
  std::unique_ptr<Series> series_;
};

}  // namespace lastmile
