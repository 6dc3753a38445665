// `lastmile load`.
#include <csignal>
#include <iostream>
#include <nlohmann/json.hpp>
#include <random>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "cli/disk.h"
#include "cli/percentile.h"
#include "cli/requests.h"
#include "cli/server/client.h"
#include "cli/terminal.h"
#include "engine/status_macros.h"
#include "engine/text/file.h"

namespace lastmile {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

// Bounds the generator's memory. A call that is due beyond it waits, and its time shows that.
constexpr size_t kMostUnderWay = 20'000;

// A first SIGINT or SIGTERM ends the run early, with its report.
volatile std::sig_atomic_t interrupted = 0;

void NoteInterruption(int number) {
  interrupted = 1;
  std::signal(number, SIG_DFL);
}

absl::Status AddRequests(const std::filesystem::path& file, const v1::RepairRequest& defaults,
                         std::vector<v1::RepairRequest>* requests) {
  LASTMILE_ASSIGN_OR_RETURN(const std::string text, ReadInput(file, defaults.locale()));
  if (LooksLikeCases(text)) {
    LASTMILE_ASSIGN_OR_RETURN(const std::vector<Case> cases, ParseCases(text, file, defaults));
    for (const Case& each : cases) requests->push_back(each.request);
    return absl::OkStatus();
  }
  LASTMILE_RETURN_IF_ERROR(RefuseJsonList(text, file));
  for (const absl::string_view line : SplitLines(text)) {
    if (absl::StripAsciiWhitespace(line).empty()) continue;
    requests->emplace_back(defaults).set_formula(std::string(line));
    if (IsJsonRequest(line)) {
      LASTMILE_ASSIGN_OR_RETURN(requests->back(), ParseRequestLine(line, defaults));
    }
    if (requests->back().language().empty())
      return absl::InvalidArgumentError(file.string() + ": give its --language");
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<std::string>> EncodeRequests(const LoadFlags& flags) {
  LASTMILE_ASSIGN_OR_RETURN(v1::RepairRequest defaults, RequestFromFlags(flags.request));
  std::vector<v1::RepairRequest> requests;
  for (const std::filesystem::path& file : flags.files)
    LASTMILE_RETURN_IF_ERROR(AddRequests(file, defaults, &requests));
  if (flags.files.empty()) {
    if (defaults.language().empty()) defaults.set_language("excel");
    for (const char* formula :
         {"Round(Sum(price,tax,2)", R"(If(total>9,"big,"small"))", "Max(low,high))"}) {
      requests.emplace_back(defaults).set_formula(formula);
    }
  }
  if (requests.empty()) return absl::InvalidArgumentError("the files hold no formula");
  // Mixed, but the same way each time.
  absl::c_shuffle(requests, std::mt19937(requests.size()));
  std::vector<std::string> encoded;
  encoded.reserve(requests.size());
  for (const v1::RepairRequest& request : requests) encoded.push_back(request.SerializeAsString());
  return encoded;
}

absl::StatusOr<std::vector<std::string>> EncodeUpload(const LoadFlags& flags) {
  v1::CheckFilesRequest request;
  request.set_fix(flags.fix);
  for (const FoundFile& found : FindFiles(flags.uploads)) {
    LASTMILE_RETURN_IF_ERROR(AboutFile(found.path, found.status));
    v1::File& file = *request.add_files();
    file.set_name(found.path.string());
    LASTMILE_ASSIGN_OR_RETURN(*file.mutable_content(), ReadBytes(found.path));
  }
  if (request.ByteSizeLong() > kMaxMessageBytes)
    return absl::InvalidArgumentError("the files are over the 16 MiB that one call may send");
  return std::vector{request.SerializeAsString()};
}

struct Tally {
  void Add(const Client::Pending& call, bool is_upload) {
    ++statuses[absl::StatusCodeToString(static_cast<absl::StatusCode>(call.status.error_code()))];
    ++ended;
    v1::RepairResponse response;
    v1::CheckFilesResponse checked;
    google::protobuf::Message& reply =
        is_upload ? static_cast<google::protobuf::Message&>(checked) : response;
    if (!call.status.ok() || !reply.ParseFromString(Client::BytesOf(call.response))) return;
    milliseconds.push_back(
        std::chrono::duration<double, std::milli>(Clock::now() - call.due).count());
    failed_files += checked.errors_size();
    truncated += response.truncated() || checked.truncated() ? 1 : 0;
    degraded += response.degraded() ? 1 : 0;
  }

  size_t sent = 0;
  size_t ended = 0;
  size_t truncated = 0;
  size_t degraded = 0;
  size_t failed_files = 0;
  double seconds = 0;
  std::map<std::string, size_t> statuses;
  std::vector<double> milliseconds;  // Of the calls that succeeded.
};

Tally Generate(Client& client, const std::vector<std::string>& requests, const LoadFlags& flags) {
  const bool is_upload = !flags.uploads.empty();
  const std::string method =
      absl::StrCat("/lastmile.v1.RepairService/", is_upload ? "CheckFiles" : "Repair");
  const auto after = [start = Clock::now()](double seconds) {
    return start + std::chrono::duration_cast<Clock::duration>(Seconds(seconds));
  };
  const Clock::time_point end = after(flags.seconds);
  Tally tally;
  Progress progress;
  Clock::time_point next_shown = after(0);
  while (true) {
    const Clock::time_point now = Clock::now();
    const Clock::time_point due =
        flags.rate > 0 ? after(static_cast<double>(tally.sent) / flags.rate) : now;
    const size_t under_way = tally.sent - tally.ended;
    const bool is_over = interrupted != 0 || due >= end || now >= end + std::chrono::seconds(1);
    if (is_over && under_way == 0) break;
    const bool may_send =
        !is_over && under_way < (flags.rate > 0 ? kMostUnderWay : flags.concurrency);
    if (may_send && due <= now) client.Send(method, requests[tally.sent++ % requests.size()], due);
    if (now >= next_shown) {
      next_shown = now + std::chrono::milliseconds(200);
      progress.Show(Seconds(now - after(0)).count() / flags.seconds,
                    absl::StrCat(tally.sent, " sent, ", tally.milliseconds.size(), " ok"));
    }
    // gRPC's timer is too coarse for the last two milliseconds before a call is due.
    const Clock::time_point until =
        may_send ? std::min(due - std::chrono::milliseconds(2), next_shown) : next_shown;
    bool took = false;
    for (auto call = client.Take(until); call; call = client.Take(now)) {
      tally.Add(*call, is_upload);
      took = true;
    }
    if (may_send && !took && due > Clock::now())
      std::this_thread::sleep_for(std::chrono::microseconds(20));
  }
  tally.seconds =
      std::max(interrupted != 0 ? 0 : flags.seconds, Seconds(Clock::now() - after(0)).count());
  return tally;
}

void Report(Tally& tally, bool as_json) {
  absl::c_sort(tally.milliseconds);
  const double throughput = static_cast<double>(tally.milliseconds.size()) / tally.seconds;
  nlohmann::ordered_json latency;
  std::string percentiles;
  for (const auto& [name, percent] :
       {std::pair{"p50", 50.0}, {"p90", 90}, {"p99", 99}, {"p99.9", 99.9}, {"max", 100}}) {
    latency[name] = Percentile(tally.milliseconds, percent);
    absl::StrAppendFormat(&percentiles, "  %s %.2f", name, Percentile(tally.milliseconds, percent));
  }
  if (as_json) {
    std::cout
        << nlohmann::ordered_json{{"sent", tally.sent},         {"seconds", tally.seconds},
                                  {"throughput", throughput},   {"latencyMs", latency},
                                  {"statuses", tally.statuses}, {"truncated", tally.truncated},
                                  {"degraded", tally.degraded}, {"failedFiles", tally.failed_files}}
        << '\n';
    return;
  }
  std::cout << absl::StrFormat(
      "%d calls in %.1f s; %.0f a second succeeded, %d truncated and %d degraded\nlatency (ms)%s\n",
      tally.sent, tally.seconds, throughput, tally.truncated, tally.degraded, percentiles);
  for (const auto& [status, count] : tally.statuses) std::cout << status << ' ' << count << '\n';
  if (tally.failed_files > 0) std::cout << tally.failed_files << " files were not checked\n";
}

}  // namespace

Exit RunLoad(const LoadFlags& flags) {
  LASTMILE_ASSIGN_OR_RETURN(const std::vector<std::string> requests,
                            flags.uploads.empty() ? EncodeRequests(flags) : EncodeUpload(flags));
  LASTMILE_ASSIGN_OR_RETURN(const std::unique_ptr<Client> client, Client::Create(flags.client));
  if (const absl::Status status = client->CheckHealth(); !status.ok()) {
    std::cerr << "lastmile: " << flags.client.target << ": " << status.message() << '\n';
    return ExitStatus::kFailure;
  }
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, NoteInterruption);
  Tally tally = Generate(*client, requests, flags);
  Report(tally, flags.json);
  return tally.milliseconds.empty() || tally.failed_files > 0 ? ExitStatus::kFailure
                                                              : ExitStatus::kSuccess;
}

}  // namespace lastmile
