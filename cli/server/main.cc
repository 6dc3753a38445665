// The whole program: the commands that every build has, and those that need gRPC.
#include <unistd.h>

#include <cstring>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "absl/synchronization/mutex.h"
#include "cli/config.h"
#include "cli/flags.h"
#include "cli/server/commands.h"
#include "engine/status_macros.h"
#include "server/cpu_limit.h"

namespace lastmile {
namespace {

template <typename Duration>
void AddTime(CLI::App& app, const char* name, Duration& time, const char* help, int least = 0) {
  constexpr int kHour = 3'600'000;
  app.add_option_function<int>(
         name, [&time](int given) { time = std::chrono::milliseconds(given); }, help)
      ->check(CLI::Range(least, kHour).description(""))
      ->default_str(
          std::to_string(std::chrono::duration_cast<std::chrono::milliseconds>(time).count()));
}

void AddClient(CLI::App& app, ClientFlags& flags) {
  app.add_option("--target", flags.target, "The server's HOST:PORT")
      ->capture_default_str()
      ->envname("LASTMILE_TARGET");
  app.add_flag("--tls", flags.tls, "Use TLS with the system's authorities");
  AddFile(app, "--tls-ca", flags.ca, "Use TLS, and trust this authority");
  CLI::Option* certificate = AddFile(app, "--tls-cert", flags.certificate, "A client certificate");
  certificate->needs(AddFile(app, "--tls-key", flags.key, "Its key")->needs(certificate));
  app.add_option("--tls-server-name", flags.server_name,
                 "The name to expect in the server's certificate");
  AddNumber(app, "--deadline-ms", flags.deadline_ms, 1, 600'000, "Of each call");
}

void AddServerLimits(CLI::App& app, ServerOptions& server) {
  server.dispatcher.threads = UsableCores();
  server.pool.workers = std::max<size_t>(server.dispatcher.threads / 2, 1);
  server.dispatcher.file_threads = server.pool.workers;
  AddNumber(app, "--threads", server.dispatcher.threads, 1, 1024, "Search threads");
  AddNumber(app, "--file-threads", server.dispatcher.file_threads, 1, 256,
            "Calls whose files are checked at once");
  AddNumber(app, "--file-memory", server.dispatcher.file_memory, 1, 1e12,
            "Bytes that each of those may take, unpacked and calculated");
  AddTime(app, "--file-time-ms", server.dispatcher.file_time, "And for how long", 1);
  AddNumber(app, "--max-calls", server.dispatcher.max_calls, 1, 1e6,
            "Calls under way before more are refused");
  AddNumber(app, "--max-bytes", server.dispatcher.max_bytes, 1, 1e12,
            "Bytes of calls under way, and of unread replies, before more are refused");
  AddTime(app, "--max-wait-ms", server.dispatcher.max_wait,
          "A single call that would queue for longer is refused", 1);
  AddTime(app, "--time-budget-ms", server.dispatcher.time_budget,
          "For a formula whose request gives none", 1);
  AddNumber(app, "--http-connections", server.http.connections, 1, 100'000,
            "HTTP connections served at once");
  AddTime(app, "--http-timeout-ms", server.http.timeout,
          "For each of an HTTP request's head, its body and its reply, and for a gRPC reply", 1);
  AddNumber(app, "--model-workers", server.pool.workers, 1, 256, "Threads that run batches");
  AddNumber(app, "--batch-tokens", server.pool.batch_tokens, 1, 1e6, "Padded tokens in a batch");
  AddTime(app, "--batch-delay-ms", server.pool.delay, "How long a batch waits to fill");
  AddTime(app, "--max-connection-age-ms", server.max_connection_age,
          "Ask gRPC clients to reconnect after this long; 0 is never");
  AddTime(app, "--drain-ms", server.drain,
          "At SIGTERM, how long to go on serving while health says not");
  AddTime(app, "--grace-ms", server.grace, "And then how long calls get to finish");
}

// The names that look like settings and are none.
std::vector<std::string> UnknownVariables(const CLI::App& app) {
  std::vector<std::string> unknown;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string name(*entry, std::strcspn(*entry, "="));
    const std::vector<const CLI::Option*> matching =
        app.get_options([&](const CLI::Option* option) { return option->get_envname() == name; });
    // The health check in the same container reads LASTMILE_TARGET.
    if (name.starts_with("LASTMILE_") && matching.empty() && name != "LASTMILE_TARGET")
      unknown.push_back(name);
  }
  return unknown;
}

Run DefineServe(CLI::App& app) {
  const auto flags = std::make_shared<ServeFlags>();
  const auto config = std::make_shared<std::filesystem::path>();
  ServerOptions& server = flags->server;
  AddFile(app, "--config", *config, "Settings, as flag = value. Flags and variables win over it");
  app.add_option("--listen", server.listen, "HOST:PORT for gRPC")->capture_default_str();
  app.add_option("--http-listen", server.http_listen, "HOST:PORT for JSON and the playground");
  app.add_option("--metrics-listen", server.metrics_listen,
                 "HOST:PORT for /metrics, /healthz and /readyz");
  app.add_option("--cors-origin", server.cors_origins,
                 "An origin whose pages may call the HTTP API, or * for any")
      ->check(Matching(R"(\*|[a-z][a-z0-9+.-]*://[^/\s]+)",
                       "an origin with no path, such as https://app.example.com, or *"))
      ->delimiter(',')
      ->allow_extra_args(false);
  AddFile(app, "--tls-cert", server.tls.certificate, "The server's certificate chain");
  AddFile(app, "--tls-key", server.tls.key, "Its key");
  AddFile(app, "--tls-client-ca", server.tls.client_ca,
          "Require client certificates from this authority");
  AddFile(app, "--token-file", server.token_file, "Require one of these bearer tokens, one a line");
  const std::map<std::string, Level> levels = {{"debug", Level::kDebug},
                                               {"info", Level::kInfo},
                                               {"warning", Level::kWarning},
                                               {"error", Level::kError}};
  app.add_option_function<std::string>(
         "--log-level", [=](const std::string& name) { flags->log_level = levels.at(name); },
         "debug logs every call")
      ->check(CLI::IsMember({"debug", "info", "warning", "error"}));
  app.add_option("--log-format", flags->log_format, "Of the log, on standard error")
      ->check(CLI::IsMember({"text", "json"}));
  AddServerLimits(app, server);
  AddCatalog(app, server.catalog);
  for (CLI::Option* option : app.get_options()) {
    const std::string name = option->get_lnames().front();
    if (name != "help")
      option->envname("LASTMILE_" + absl::AsciiStrToUpper(absl::StrReplaceAll(name, {{"-", "_"}})));
  }
  return [flags, config, &app]() -> Exit {
    // CLI11 takes an empty variable for an unset one, which here would open the door.
    for (const char* name : {"LASTMILE_TOKEN_FILE", "LASTMILE_TLS_CERT", "LASTMILE_TLS_KEY",
                             "LASTMILE_TLS_CLIENT_CA", "LASTMILE_CONFIG"}) {
      const char* value = std::getenv(name);
      if (value != nullptr && *value == '\0')
        return absl::InvalidArgumentError(absl::StrCat(name, " is set but empty"));
    }
    if (!config->empty()) LASTMILE_RETURN_IF_ERROR(ApplyConfig(*config, app));
    flags->unknown_variables = UnknownVariables(app);
    return RunServe(*flags);
  };
}

Run DefineHealth(CLI::App& app) {
  const auto flags = std::make_shared<ClientFlags>();
  AddClient(app, *flags);
  return [flags] { return RunHealth(*flags); };
}

Run DefineLoad(CLI::App& app) {
  const auto flags = std::make_shared<LoadFlags>();
  AddClient(app, flags->client);
  AddFile(app, "--token-file", flags->client.token_file, "Send the first token of this file");
  app.add_flag("--retry", flags->client.retry, "Use the documented retry policy");
  CLI::Option* formulas = app.add_option(
      "-f,--file", flags->files,
      "Formulas, in any form that repair or eval reads; the default is a few of ours");
  app.add_option("--upload", flags->uploads,
                 "Workbooks, apps, models or folders of them, to send to CheckFiles in each call")
      ->excludes(formulas);
  app.add_flag("--fix", flags->fix, "Ask for the uploads' fixed files too")->needs("--upload");
  CLI::Option* rate = AddNumber(app, "--rate", flags->rate, 0.001, 1e6,
                                "Calls a second, each timed from when it was due");
  AddNumber(app, "--concurrency", flags->concurrency, 1, 10'000,
            "Calls under way, if no rate is given")
      ->excludes(rate);
  AddNumber(app, "--duration", flags->seconds, 0.001, 86'400, "In seconds");
  app.add_flag("--json", flags->json, "Report as JSON");
  AddRequest(app, flags->request);
  return [flags] { return RunLoad(*flags); };
}

}  // namespace
}  // namespace lastmile

int main(int count, char** arguments) {
  // Debian's abseil looks for deadlocks at every lock, and gRPC takes many for each call.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  return lastmile::RunProgram(
      count, arguments,
      {{"serve", "Serve the API", lastmile::DefineServe},
       {"load", "Send load to a server, and report its latency", lastmile::DefineLoad},
       {"health", "Exit with 0 if a server is serving", lastmile::DefineHealth}});
}
