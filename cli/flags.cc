#include "cli/flags.h"

#include <iostream>

#include "cli/config.h"
#include "engine/status_macros.h"

namespace lastmile {
namespace {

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
  app.add_option("--convert-to", flags->request.convert_to,
                 "Print a valid formula in this form, stored or a1, and repair none");
  app.add_option("--table", flags->request.table, "The table in which the formula stands");
  AddNumber(app, "--min-confidence", flags->min_confidence, 0, 1,
            "Leave a formula as it is unless its repair is this sure");
  app.add_flag("--safe", flags->only_safe, "Leave a formula as it is unless its repair is safe");
  app.add_option("--max-candidates", flags->request.max_candidates, "At most 50; the default is 5");
  app.add_option("--offset-unit", flags->request.offset_unit, "What spans count")
      ->check(CLI::IsMember({"utf16", "utf8", "code-point"}));
  AddRequest(app, flags->request);
  AddCatalog(app, flags->catalog);
  AddMessageLocale(app, flags->catalog);
  return [flags] { return RunRepair(*flags); };
}

Run DefineEval(CLI::App& app) {
  const auto flags = std::make_shared<EvalFlags>();
  app.add_option("file", flags->files,
                 "A JSON list of Buggy and GroundTruth, or JSON Lines of broken and fixed")
      ->required();
  app.add_flag("--json", flags->json, "Print the figures as JSON, a line a file");
  app.add_flag("--by-rule", flags->by_rule,
               "Also give how often each rule is in the first repair, and is right");
  app.add_option("--compare", flags->compared,
                 "Another pack, or folder of packs. Lists the cases that it answers differently")
      ->type_name("DIR");
  app.add_flag("--no-prior", flags->request.no_prior, "Switch the prior off");
  app.add_flag("--no-strategies", flags->request.no_strategies, "Search with the grammar alone");
  AddRequest(app, flags->request);
  AddCatalog(app, flags->catalog);
  return [flags] { return RunEval(*flags); };
}

Run DefineCheck(CLI::App& app) {
  const auto flags = std::make_shared<CheckFlags>();
  const auto config = std::make_shared<std::filesystem::path>();
  CheckOptions& options = flags->options;
  app.add_option("path", flags->paths,
                 "Workbooks, Power Apps, Power BI models, CSV files, or folders of them")
      ->required();
  app.add_option("--format", flags->format, "Of the report")
      ->check(CLI::IsMember({"text", "json", "github", "sarif", "html"}))
      ->capture_default_str();
  app.add_flag("--strict", flags->strict, "Exit with 1 for a warning too");
  CLI::Option* fix = app.add_flag("--fix", flags->fix, "Apply the safe fixes to the files");
  CLI::Option* unsafe = app.add_flag("--unsafe-fixes")
                            ->description("Also take the other fixes that are 50% sure or more");
  CLI::Option* data =
      app.add_flag("--data-fixes")
          ->description("Also mend the cells whose data is at fault, as by a stray space");
  CLI::Option* output = AddFile(app, "-o,--output", flags->output,
                                "Write the fixed file here, and leave the original as it is");
  app.add_flag("--diff", flags->diff, "Show what --fix would do, and write nothing")
      ->excludes(output);
  const auto least = std::make_shared<double>();
  CLI::Option* min_confidence = AddNumber(app, "--min-confidence", *least, 0, 1,
                                          "Take any fix that is this sure, safe or not")
                                    ->default_str("");
  app.add_option("--select", options.codes.select, "Report only these codes")
      ->delimiter(',')
      ->allow_extra_args(false);
  app.add_option("--ignore", options.codes.ignore, "Never report these codes")
      ->delimiter(',')
      ->allow_extra_args(false);
  app.add_flag("!--no-values", options.codes.values,
               "Calculate nothing, and so miss what only values show");
  AddFile(app, "--baseline", flags->baseline, "Set aside the problems that this file lists");
  CLI::Option* write_baseline =
      AddFile(app, "--write-baseline", flags->new_baseline,
              "List the problems there are in this file, and report none");
  app.add_option("--allow-functions", options.reading.functions, "Functions that an add-in defines")
      ->delimiter(',')
      ->allow_extra_args(false);
  app.add_option("-l,--language", options.reading.language, "Of the formulas in CSV files")
      ->capture_default_str();
  app.add_option("--locale", options.reading.locale,
                 "Of CSV files' formulas, and of text that is not Unicode, such as ru-RU");
  AddNumber(app, "--threads", options.threads, 1, 1024, "Files or formulas checked at once");
  AddFile(app, "--config", *config, "Settings, instead of the nearest lastmile.toml");
  AddCatalog(app, flags->catalog);
  AddMessageLocale(app, flags->catalog);
  return [=, &app]() -> Exit {
    const std::filesystem::path file = config->empty() ? FindConfig("lastmile.toml") : *config;
    // A file that came with somebody's folder must not make a check write.
    if (!file.empty())
      LASTMILE_RETURN_IF_ERROR(ApplyConfig(file, app, {fix, output, data, write_baseline}));
    flags->options.fixes =
        FixPolicy::For(unsafe->count() > 0 && unsafe->as<bool>(),
                       min_confidence->count() > 0 ? std::optional(*least) : std::nullopt);
    flags->options.fixes.data = data->count() > 0;
    return RunCheck(*flags);
  };
}

Run DefineCalc(CLI::App& app) {
  const auto flags = std::make_shared<CalcFlags>();
  CalcRequest& request = flags->request;
  AddFile(app, "file", flags->path, "An .xlsx or .xlsm workbook")->required();
  app.add_option(
      "cell", request.cells,
      "Print these: B2, Data!A1:C9 or a name. Without any, print the errors and unknowns");
  app.add_flag("--all", request.all_cells, "Print every cell that a formula fills");
  app.add_option("--explain", request.explain,
                 "Show each part of this cell's formula with its value")
      ->type_name("CELL")
      ->check(Matching("(?s).+", "a cell"));
  app.add_option("--set", flags->inputs, "Try an input, as you would type it. It may be repeated")
      ->type_name("CELL=VALUE")
      ->allow_extra_args(false);
  CLI::Option* output =
      AddFile(app, "-o,--output", flags->output, "Write the workbook with its values here");
  app.add_flag("--in-place", flags->in_place, "Store the values in the workbook itself")
      ->excludes(output);
  app.add_option("--now", request.now, "Fix the clock, as 2026-01-31 or 2026-01-31T09:30")
      ->type_name("TIME")
      ->check(Matching("(?s).+", "a time"));
  app.add_option("--seed", request.seed, "Of RAND and its kin")->capture_default_str();
  AddNumber(app, "--time-limit", request.time_limit, 0.001, 604'800,
            "Seconds of calculation, after which the other formulas are unknown");
  CLI::Option* format = app.add_option("--format", flags->format, "Of what is printed")
                            ->check(CLI::IsMember({"text", "json"}))
                            ->capture_default_str();
  app.add_flag_callback(
         "--json", [flags] { flags->format = "json"; }, "The same as --format json")
      ->excludes(format);
  app.add_flag("--strict", flags->strict, "Exit with 1 if a formula gives an error or is unknown");
  return [flags] { return RunCalc(*flags); };
}

Run DefineSlips(CLI::App& app) {
  const auto flags = std::make_shared<SlipsFlags>();
  TrialOptions& options = flags->options;
  app.add_option("path", flags->paths, "Workbooks, Power Apps, or folders of them. None is changed")
      ->required();
  AddNumber(app, "--count", options.count, 1, 1e6, "Slips in each language");
  app.add_option("--seed", options.seed, "Of the slips")->capture_default_str();
  app.add_option("--half", options.half, "Take one half of the files, to hold the other out")
      ->check(CLI::IsMember({1, 2}));
  app.add_flag("--alone", options.alone, "Repair without the file's names and other formulas");
  app.add_flag("--details", flags->details,
               "Also give each kind of slip, and other safe_lead values");
  app.add_flag("--json", flags->json, "Print all the figures as JSON, a line a language");
  AddFile(app, "-o,--output", flags->output, "Write each slip and its repair here, as JSON Lines");
  AddFile(app, "--write-corpus", flags->corpus,
          "Write the valid formulas here, for `lastmile train`");
  AddNumber(app, "--threads", options.threads, 1, 1024, "Slips repaired at once");
  AddCatalog(app, flags->catalog);
  return [flags] { return RunSlips(*flags); };
}

Run DefineLsp(CLI::App& app) {
  const auto catalog = std::make_shared<CatalogOptions>();
  app.add_flag("--stdio")->description("Accepted, since some editors always pass it");
  AddCatalog(app, *catalog);
  AddMessageLocale(app, *catalog);
  return [catalog] { return RunLsp(*catalog); };
}

Run DefineMcp(CLI::App& app) {
  const auto flags = std::make_shared<McpFlags>();
  app.add_option("folder", flags->folders,
                 "Its tools may read and fix the files under these, and no others")
      ->type_name("DIR")
      ->check(Matching("(?s).+", "a folder's name"));
  AddCatalog(app, flags->catalog);
  return [flags] { return RunMcp(*flags); };
}

Run DefineLang(CLI::App& app) {
  const auto folder = std::make_shared<std::filesystem::path>();
  const auto base = std::make_shared<std::string>();
  app.require_subcommand(1);
  CLI::App* create = app.add_subcommand("new", "Start a pack that passes `lang check`");
  create->add_option("folder", *folder, "It is made, and its name is the pack's id")
      ->type_name("DIR")
      ->required();
  create->add_option("--extends", *base, "Build on this pack, such as excel, and not from nothing");
  CLI::App* check =
      app.add_subcommand("check", "Report a pack's faults by file and line, and try its examples");
  CLI::App* rules = app.add_subcommand("rules", "Print each rule with its examples, as Markdown");
  CLI::App* codes = app.add_subcommand(
      "codes", "Print each fault's and finding's code with an example, as Markdown");
  CLI::App* messages =
      app.add_subcommand("messages", "Print the messages to translate, as a gettext template");
  CLI::App* functions =
      app.add_subcommand("functions", "Print the functions that `calc` has and lacks, as Markdown");
  for (CLI::App* command : {check, rules, codes, messages}) {
    command->add_option("folder", *folder, "A pack, or a folder of packs")->type_name("DIR");
  }
  return [=] {
    if (create->parsed()) return RunLangNew(*folder, *base);
    if (functions->parsed()) return RunLangFunctions();
    if (messages->parsed()) return RunLangMessages(*folder);
    if (check->parsed()) return RunLangCheck(*folder);
    return rules->parsed() ? RunLangRules(*folder) : RunLangCodes(*folder);
  };
}

Run DefineTrain(CLI::App& app) {
  const auto flags = std::make_shared<TrainFlags>();
  TrainingOptions& training = flags->training;
  app.add_option("part", flags->part, "What to train")
      ->check(CLI::IsMember({"models", "prior", "costs"}))
      ->capture_default_str();
  app.add_option("-l,--language", flags->language,
                 "The pack's id; needless if --languages is one pack");
  app.add_option("--corpus", flags->corpora, "JSON Lines, gzipped or not, or a formula a line")
      ->type_name("FILE")
      ->allow_extra_args(false);
  app.add_option("--pairs", flags->pairs,
                 "For costs: broken formulas with their repairs, as eval reads them")
      ->type_name("FILE")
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

Exit RunCommandLine(int count, char** arguments, const std::vector<Subcommand>& more) {
  CLI::App app("Finds and repairs mistakes in Excel, Power Fx, Google Sheets and DAX formulas.",
               "lastmile");
  app.set_version_flag("--version", "lastmile " LASTMILE_VERSION);
  app.require_subcommand(0, 1);
  // Accepted everywhere, so that a script can pass it to any command.
  bool no_models = false;
  app.add_flag("--no-models", no_models, "Work without the neural models")
      ->each([](const std::string&) { setenv("LASTMILE_NO_MODELS", "1", 1); });
  app.fallthrough();
  std::vector<Subcommand> subcommands = {
      {"check", "Find and fix the formulas in workbooks, apps and CSV files", DefineCheck},
      {"calc", "Calculate a workbook, and print or store its values", DefineCalc},
      {"repair", "Repair formulas, with no server", DefineRepair},
      {"lsp", "Check Power Apps and Power BI sources in an editor, as a language server",
       DefineLsp},
      {"mcp", "Give an AI agent tools for formulas, over the Model Context Protocol", DefineMcp},
      {"eval", "Measure accuracy and latency on broken formulas with known repairs", DefineEval},
      {"slips", "Measure how safe the safe fixes are, on slips made in your own files",
       DefineSlips},
      {"lang", "Work with language packs", DefineLang},
      {"train", "Train a pack's models, prior or costs", DefineTrain}};
  subcommands.insert(subcommands.end(), more.begin(), more.end());
  std::vector<std::pair<CLI::App*, Run>> commands;
  for (const Subcommand& subcommand : subcommands) {
    CLI::App* command = app.add_subcommand(subcommand.name, subcommand.help);
    commands.emplace_back(command, subcommand.define(*command));
  }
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

}  // namespace

int RunProgram(int count, char** arguments, const std::vector<Subcommand>& more) {
  Exit status = absl::ResourceExhaustedError("there is not enough memory");
  try {
    status = RunCommandLine(count, arguments, more);
  } catch (const std::bad_alloc&) {
    // The status says so already, as making it now might fail too.
  }
  if (!std::cout.flush()) status = absl::DataLossError("cannot write to standard output");
  if (!status.ok()) std::cerr << "lastmile: " << status.status().message() << '\n';
  return static_cast<int>(status.value_or(ExitStatus::kBadUsage));
}

}  // namespace lastmile
