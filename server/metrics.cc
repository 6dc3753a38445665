#include "server/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>
#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

#include "absl/functional/function_ref.h"
#include "engine/pack/language.h"
#include "engine/text/hash.h"

namespace lastmile {
namespace {

using prometheus::Counter;
using prometheus::Family;
using prometheus::Gauge;
using prometheus::Histogram;
using prometheus::Registry;

double Seconds(std::chrono::steady_clock::duration time) {
  return std::chrono::duration<double>(time).count();
}

Family<Counter>& Counters(Registry& registry, const char* name, const char* help) {
  return prometheus::BuildCounter().Name(name).Help(help).Register(registry);
}
Family<Gauge>& Gauges(Registry& registry, const char* name, const char* help) {
  return prometheus::BuildGauge().Name(name).Help(help).Register(registry);
}
Family<Histogram>& Histograms(Registry& registry, const char* name, const char* help) {
  return prometheus::BuildHistogram().Name(name).Help(help).Register(registry);
}

Histogram::BucketBoundaries Times() {
  return {1e-4, 2.5e-4, 5e-4, 1e-3, 2.5e-3, 5e-3, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10};
}

const char* OutcomeLabel(const absl::StatusOr<v1::RepairResponse>& answer) {
  if (!answer.ok()) return "none";
  if (answer->outcome() == v1::OUTCOME_VALID) return "valid";
  return answer->outcome() == v1::OUTCOME_REPAIRED ? "repaired" : "no_repair";
}

void AddProcess(Registry& registry) {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const auto seconds = [](timeval time) {
    return static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
  };
  Counters(registry, "process_cpu_seconds_total", "CPU time used")
      .Add({})
      .Increment(seconds(usage.ru_utime) + seconds(usage.ru_stime));
  double mapped = 0;
  double resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  Gauges(registry, "process_resident_memory_bytes", "Memory in use")
      .Add({})
      .Set(resident * getpagesize());
}

}  // namespace

struct Metrics::Series {
  // Finding a series by its labels takes longer than refusing a call.
  Counter& Known(uint64_t key, absl::FunctionRef<Counter*()> find) {
    const std::lock_guard lock(mutex);
    Counter*& counter = known[key];
    if (counter == nullptr) counter = find();
    return *counter;
  }

  std::mutex mutex;
  absl::flat_hash_map<uint64_t, Counter*> known;
  Registry registry;
  Family<Counter>& requests =
      Counters(registry, "lastmile_requests_total", "Formulas answered, and calls refused whole");
  Family<Counter>& calls = Counters(registry, "lastmile_calls_total", "Calls, whatever their size");
  Counter& good_calls = calls.Add({{"status", "OK"}});
  Family<Counter>& files =
      Counters(registry, "lastmile_files_total", "Files that were sent to be checked");
  Counter& good_files = files.Add({{"status", "OK"}});
  Family<Counter>& truncated =
      Counters(registry, "lastmile_truncated_total", "Answers that a budget cut short");
  Family<Counter>& degraded = Counters(registry, "lastmile_degraded_total",
                                       "Answers given without a model that was wanted");
  Family<Counter>& refusals = Counters(registry, "lastmile_refusals_total", "Calls refused");
  Family<Counter>& reloads = Counters(registry, "lastmile_reloads_total", "Reloads of the packs");
  Family<Histogram>& stage_family =
      Histograms(registry, "lastmile_stage_seconds", "Time in each stage");
  // In the order of enum Stage.
  std::array<Histogram*, 5> stages = {&stage_family.Add({{"stage", "queue"}}, Times()),
                                      &stage_family.Add({{"stage", "search"}}, Times()),
                                      &stage_family.Add({{"stage", "model"}}, Times()),
                                      &stage_family.Add({{"stage", "total"}}, Times()),
                                      &stage_family.Add({{"stage", "files"}}, Times())};
  // In the order of enum Refusal.
  std::array<Counter*, 4> reasons = {
      &refusals.Add({{"reason", "calls"}}), &refusals.Add({{"reason", "bytes"}}),
      &refusals.Add({{"reason", "wait"}}), &refusals.Add({{"reason", "token"}})};
  Counter& good_reloads = reloads.Add({{"result", "ok"}});
  Counter& failed_reloads = reloads.Add({{"result", "failed"}});
  Histogram& model_queue =
      Histograms(registry, "lastmile_model_queue_seconds", "Time that a query waits for its batch")
          .Add({}, Times());
  Histogram& model_compute =
      Histograms(registry, "lastmile_model_compute_seconds", "Time that a batch takes")
          .Add({}, Times());
  Histogram& batch_requests =
      Histograms(registry, "lastmile_batch_requests", "Requests in a batch")
          .Add({}, Histogram::BucketBoundaries{1, 2, 4, 8, 16, 32, 64, 128});
  Histogram& batch_tokens =
      Histograms(registry, "lastmile_batch_tokens", "Tokens in a batch, with padding")
          .Add({}, Histogram::BucketBoundaries{64, 256, 1024, 4096, 16384});
};

Metrics::Metrics() : series_(std::make_unique<Series>()) {}
Metrics::~Metrics() = default;

void Metrics::CountAnswer(const ServedLanguage* served,
                          const absl::StatusOr<v1::RepairResponse>& answer) {
  const absl::string_view language =
      served == nullptr ? absl::string_view("unknown") : served->language->id;
  const absl::StatusCode code = answer.status().code();
  const char* outcome = OutcomeLabel(answer);
  series_
      ->Known(HashText(language, HashText(outcome, static_cast<uint64_t>(code))),
              [&] {
                return &series_->requests.Add({{"language", std::string(language)},
                                               {"outcome", outcome},
                                               {"status", absl::StatusCodeToString(code)}});
              })
      .Increment();
  if (answer.ok() && answer->truncated())
    series_->truncated.Add({{"language", std::string(language)}}).Increment();
  if (answer.ok() && answer->degraded())
    series_->degraded.Add({{"language", std::string(language)}}).Increment();
}

void Metrics::CountFiles(absl::StatusCode code, size_t files) {
  series_->files.Add({{"status", absl::StatusCodeToString(code)}})
      .Increment(static_cast<double>(files));
}

void Metrics::CountCall(const absl::Status& status) {
  series_
      ->Known(static_cast<uint64_t>(status.code()),
              [&] {
                return &series_->calls.Add({{"status", absl::StatusCodeToString(status.code())}});
              })
      .Increment();
}

void Metrics::CountRefusal(Refusal reason) {
  series_->reasons[static_cast<size_t>(reason)]->Increment();
}

void Metrics::CountReload(bool succeeded) {
  (succeeded ? series_->good_reloads : series_->failed_reloads).Increment();
}

void Metrics::Observe(Stage stage, std::chrono::steady_clock::duration time) {
  series_->stages[static_cast<size_t>(stage)]->Observe(Seconds(time));
}

void Metrics::Observe(const ModelPool::BatchReport& batch) {
  for (const auto wait : batch.waits) series_->model_queue.Observe(Seconds(wait));
  series_->model_compute.Observe(Seconds(batch.compute));
  series_->batch_requests.Observe(static_cast<double>(batch.requests));
  series_->batch_tokens.Observe(static_cast<double>(batch.padded_tokens));
}

std::string Metrics::Scrape(const Backlog& backlog, const Catalog& catalog) {
  // What holds only now is built afresh, so that the versions before a reload go.
  Registry now;
  Gauges(now, "lastmile_calls_in_flight", "Calls accepted and not yet answered")
      .Add({})
      .Set(static_cast<double>(backlog.calls));
  Gauges(now, "lastmile_bytes_in_flight", "The size of those calls, and of unread replies")
      .Add({})
      .Set(static_cast<double>(backlog.bytes));
  Family<Gauge>& depth =
      Gauges(now, "lastmile_queue_depth", "Formulas waiting, or calls with files");
  const std::array<const char*, kLaneCount> lanes = {"quick", "bulk", "hard", "files"};
  for (size_t i = 0; i < kLaneCount; ++i)
    depth.Add({{"queue", lanes[i]}}).Set(static_cast<double>(backlog.lanes[i]));
  depth.Add({{"queue", "model"}}).Set(static_cast<double>(backlog.model));
  Family<Gauge>& packs =
      Gauges(now, "lastmile_pack_info", "The version of each language that is being served");
  for (const ServedLanguage& served : catalog.languages()) {
    packs.Add({{"language", served.language->id}, {"version", served.version}}).Set(1);
    series_->truncated.Add({{"language", served.language->id}});
    series_->degraded.Add({{"language", served.language->id}});
    series_->requests.Add(
        {{"language", served.language->id}, {"outcome", "repaired"}, {"status", "OK"}});
  }
  AddProcess(now);
  const prometheus::TextSerializer serializer;
  return serializer.Serialize(series_->registry.Collect()) + serializer.Serialize(now.Collect());
}

}  // namespace lastmile
