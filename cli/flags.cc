#include "cli/flags.h"

#include <unistd.h>

#include <cstring>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "cli/config.h"
#include "engine/status_macros.h"
#include "re2/re2.h"
#include "server/cpu_limit.h"

namespace lastmile {
namespace {

using Run = std::function<Exit()>;

CLI::Validator Matching(const char* pattern, const char* form) {
  return {[=](const std::string& value) {
            return RE2::FullMatch(value, pattern) ? "" : std::string("must be ") + form;
          },
          ""};
}

// An unset variable in a script must not switch access control off.
CLI::Option* AddFile(CLI::App& app, const char* name, std::filesystem::path& path,
                     const char* help) {
  return app.add_option(name, path, help)
      ->type_name("FILE")
      ->check(Matching("(?s).+", "a file's name"));
}

template <typename Duration>
void AddTime(CLI::App& app, const char* name, Duration& time, const char* help, int least = 0) {
  constexpr int kHour = 3'600'000;
  app.add_option_function<int>(
         name, [&time](int given) { time = std::chrono::milliseconds(given); }, help)
      ->check(CLI::Range(least, kHour).description(""))
      ->default_str(
          std::to_string(std::chrono::duration_cast<std::chrono::milliseconds>(time).count()));
}

template <typename Number>
CLI::Option* AddNumber(CLI::App& app, const char* name, Number& number, double least, double most,
                       const char* help) {
  const auto within = [=](const std::string& text) {
    double value = 0;
    const bool fits = CLI::detail::lexical_cast(text, value) && value >= least && value <= most;
    return fits ? "" : absl::StrCat("must be a number from ", least, " to ", most);
  };
  return app.add_option(name, number, help)
      ->check(CLI::Validator(within, ""))
      ->capture_default_str();
}

void AddCatalog(CLI::App& app, CatalogOptions& options) {
  app.add_option("--languages", options.folder,
                 "A folder of language packs, instead of the built-in ones")
      ->type_name("DIR")
      ->envname("LASTMILE_LANGUAGES");
  app.add_flag_function(
         "--no-models", [&options](int64_t given) { options.models = given <= 0; },
         "Never load libtorch")
      ->envname("LASTMILE_NO_MODELS");
  app.add_option("--device", options.device, "Where models run: auto, cpu or cuda[:N]")
      ->check(Matching(R"(auto|cpu|cuda(:\d{1,2})?)", "auto, cpu or cuda[:N]"))
      ->envname("LASTMILE_DEVICE");
}

void AddRequest(CLI::App& app, RequestFlags& flags) {
  app.add_option("-l,--language", flags.language,
                 "excel, powerfx, sheets, or the id of a pack of yours");
  app.add_option("--locale", flags.locale, "The author's BCP 47 tag, such as de-DE");
  app.add_option("--list-separator", flags.list_separator, "Instead of the locale's");
  app.add_option("--decimal-separator", flags.decimal_separator, "Instead of the locale's");
  app.add_option("--form", flags.form,
                 "One of the language's forms, such as r1c1; the default is any");
  app.add_option("--preset", flags.preset, "The search to use")
      ->check(CLI::IsMember({"default", "paper"}));
  app.add_option("--disable-rule", flags.disabled_rules, "Rule ids to switch off")
      ->delimiter(',')
      ->allow_extra_args(false);
  app.add_flag("--no-localizer", flags.no_localizer, "Switch the localizer off");
  app.add_flag("--no-ranker", flags.no_ranker, "Switch the ranker off");
  app.add_option("--time-budget-ms", flags.time_budget_ms, "For each formula");
  AddFile(app, "--context", flags.context,
          "The names in the workbook or app, as the API's Context in JSON");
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

Run DefineRepair(CLI::App& app) {
  const auto flags = std::make_shared<RepairFlags>();
  CLI::Option* formula = app.add_option_function<std::string>(
      "formula", [flags](const std::string& given) { flags->formula = given; },
      "The formula to repair; put -- before one that starts with -");
  AddFile(app, "-f,--file", flags->file,
          "A formula a line, or JSON Lines of requests; - is standard input")
      ->excludes(formula);
  app.add_flag("--json", flags->json, "Print the API's response, one a line");
  app.add_flag("--check", flags->request.check, "Also report what is doubtful in a valid formula");
  app.add_option("--max-candidates", flags->request.max_candidates, "At most 50; the default is 5");
  app.add_option("--offset-unit", flags->request.offset_unit, "What spans count")
      ->check(CLI::IsMember({"utf16", "utf8", "code-point"}));
  AddRequest(app, flags->request);
  AddCatalog(app, flags->catalog);
  return [flags] { return RunRepair(*flags); };
}

Run DefineEval(CLI::App& app) {
  const auto flags = std::make_shared<EvalFlags>();
  app.add_option("file", flags->files,
                 "A JSON list of Buggy and GroundTruth, or JSON Lines of broken and fixed")
      ->required();
  app.add_flag("--json", flags->json, "Print the figures as JSON, a line a file");
  app.add_flag("--no-prior", flags->request.no_prior, "Switch the prior off");
  app.add_flag("--no-strategies", flags->request.no_strategies, "Search with the grammar alone");
  AddRequest(app, flags->request);
  AddCatalog(app, flags->catalog);
  return [flags] { return RunEval(*flags); };
}

Run DefineLang(CLI::App& app) {
  const auto folder = std::make_shared<std::filesystem::path>();
  app.require_subcommand(1);
  CLI::App* check =
      app.add_subcommand("check", "Report a pack's faults by file and line, and try its examples");
  CLI::App* rules = app.add_subcommand("rules", "Print each rule with its examples, as Markdown");
  for (CLI::App* command : {check, rules}) {
    command->add_option("folder", *folder, "A pack, or a folder of packs")->type_name("DIR");
  }
  return [=] { return check->parsed() ? RunLangCheck(*folder) : RunLangRules(*folder); };
}

Run DefineTrain(CLI::App& app) {
  const auto flags = std::make_shared<TrainFlags>();
  TrainingOptions& training = flags->training;
  app.add_option("part", flags->part, "What to train")
      ->check(CLI::IsMember({"models", "prior"}))
      ->capture_default_str();
  app.add_option("-l,--language", flags->language,
                 "The pack's id; needless if --languages is one pack");
  app.add_option("--corpus", flags->corpora, "JSON Lines, gzipped or not, or a formula a line")
      ->type_name("FILE")
      ->required()
      ->allow_extra_args(false);
  app.add_option("--weight", flags->source_weights, "How much the lines of a source count")
      ->type_name("SOURCE=NUMBER")
      ->allow_extra_args(false);
  AddFile(app, "-o,--output", flags->output, "Where to write, instead of into the pack");
  app.add_flag("--fine-tune", flags->fine_tune, "Start from the pack's weights");
  AddFile(app, "--checkpoint", training.checkpoint,
          "Saved as training goes, and resumed from; the default is beside the output");
  app.add_option("--seed", training.seed, "Of the split, the mistakes and the first weights")
      ->capture_default_str();
  AddNumber(app, "--rounds", training.rounds, 1, 1e6, "Each is twelve batches");
  AddNumber(app, "--check-every", training.check_every, 1, 1e6, "Rounds between validations");
  AddNumber(app, "--patience", training.patience, 1, 1e6,
            "Validations without a gain before stopping");
  app.add_option_function<double>(
         "--rate", [flags](double rate) { flags->rate = rate; }, "The highest learning rate")
      ->check(CLI::PositiveNumber.description(""));
  AddNumber(app, "--width", training.width, 4, 256, "Of the transformer; a multiple of 4");
  AddNumber(app, "--layers", training.layers, 1, 8, "Of the transformer");
  AddCatalog(app, flags->catalog);
  return [flags] { return RunTrain(*flags); };
}

void AddServerLimits(CLI::App& app, ServerOptions& server) {
  server.dispatcher.threads = UsableCores();
  server.pool.workers = std::max<size_t>(server.dispatcher.threads / 2, 1);
  AddNumber(app, "--threads", server.dispatcher.threads, 1, 1024, "Search threads");
  AddNumber(app, "--max-calls", server.dispatcher.max_calls, 1, 1e6,
            "Calls under way before more are refused");
  AddNumber(app, "--max-bytes", server.dispatcher.max_bytes, 1, 1e12,
            "Bytes of calls under way before more are refused");
  AddTime(app, "--max-wait-ms", server.dispatcher.max_wait,
          "A single call that would queue for longer is refused", 1);
  AddTime(app, "--time-budget-ms", server.dispatcher.time_budget,
          "For a formula whose request gives none", 1);
  AddNumber(app, "--http-connections", server.http.connections, 1, 100'000,
            "HTTP connections served at once");
  AddTime(app, "--http-timeout-ms", server.http.timeout,
          "For each of an HTTP request's head, its body and its reply", 1);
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
  app.add_option("-f,--file", flags->files,
                 "Formulas, in any form that repair or eval reads; the default is a few of ours");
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

Exit RunCommandLine(int count, char** arguments) {
  CLI::App app("Repairs broken Excel, Power Fx and Google Sheets formulas.", "lastmile");
  app.set_version_flag("--version", "lastmile " LASTMILE_VERSION);
  app.require_subcommand(0, 1);
  // Accepted everywhere, so that a script can pass it to any command.
  bool no_models = false;
  app.add_flag("--no-models", no_models, "Never load libtorch")->each([](const std::string&) {
    setenv("LASTMILE_NO_MODELS", "1", 1);
  });
  app.fallthrough();
  std::vector<std::pair<CLI::App*, Run>> commands;
  const auto define = [&](const char* name, const char* help, Run (*definition)(CLI::App&)) {
    CLI::App* command = app.add_subcommand(name, help);
    commands.emplace_back(command, definition(*command));
  };
  define("repair", "Repair formulas, with no server", DefineRepair);
  define("serve", "Serve the API", DefineServe);
  define("eval", "Measure accuracy and latency on broken formulas with known repairs", DefineEval);
  define("lang", "Work with language packs", DefineLang);
  define("train", "Train a pack's models or its prior", DefineTrain);
  define("load", "Send load to a server, and report its latency", DefineLoad);
  define("health", "Exit with 0 if a server is serving", DefineHealth);
  try {
    app.parse(count, arguments);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? ExitStatus::kSuccess : ExitStatus::kBadUsage;
  }
  for (const auto& [command, run] : commands) {
    if (command->parsed()) return run();
  }
  std::cerr << app.help();
  return ExitStatus::kBadUsage;
}

}  // namespace lastmile
