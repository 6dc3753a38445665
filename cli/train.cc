// `lastmile train`.
#include <unistd.h>

#include <iostream>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "cli/commands.h"
#include "cli/requests.h"
#include "cli/terminal.h"
#include "engine/repair.h"
#include "engine/status_macros.h"
#include "models/direct_model.h"
#include "models/training/atomic_write.h"
#include "models/training/cost_fitting.h"
#include "models/training/prior_builder.h"
#include "service/api.h"

namespace lastmile {
namespace {

// Low enough that a few pairs adjust the weights and do not replace them.
constexpr double kFineTuningRate = 2e-4;
constexpr size_t kLargestWeights = size_t{10} << 20;

absl::StatusOr<std::map<std::string, double>> ParseSourceWeights(
    const std::vector<std::string>& given) {
  std::map<std::string, double> weights;
  for (const std::string& pair : given) {
    const size_t equals = pair.rfind('=');
    double weight = 0;
    if (equals == std::string::npos || !absl::SimpleAtod(pair.substr(equals + 1), &weight) ||
        !std::isfinite(weight) || weight <= 0) {
      return absl::InvalidArgumentError("--weight takes SOURCE=NUMBER with a number above 0, not " +
                                        pair);
    }
    weights[pair.substr(0, equals)] = weight;
  }
  return weights;
}

// Old weights are not read, as they may be the very thing that needs replacing.
absl::StatusOr<std::shared_ptr<const Language>> LoadPack(const TrainFlags& flags) {
  LASTMILE_ASSIGN_OR_RETURN(
      const std::shared_ptr<const Catalog> catalog,
      Catalog::Load({.folder = flags.catalog.folder, .models = false, .added = flags.catalog.added},
                    nullptr, flags.language));
  if (flags.language.empty() && catalog->languages().size() == 1)
    return catalog->languages()[0].language;
  LASTMILE_ASSIGN_OR_RETURN(const ServedLanguage* served, catalog->Find(flags.language));
  return served->language;
}

std::string CountPrior(const Language& language, const Corpus& corpus) {
  const Request request;
  const Setting setting(language, request);
  PriorBuilder builder(language);
  for (const Sample& sample : corpus.samples)
    builder.Add(setting.names(), Formula(setting, sample.formula), sample.weight);
  return builder.Serialize();
}

absl::StatusOr<TrainingResult> Train(const Language& language, Corpus corpus,
                                     const TrainFlags& flags,
                                     const std::filesystem::path& checkpoint) {
  if (!flags.catalog.models)
    return absl::InvalidArgumentError("models cannot be trained with --no-models");
  TrainingOptions options = flags.training;
  options.device = flags.catalog.device;
  options.checkpoint = checkpoint;
  options.rate = flags.rate.value_or(flags.fine_tune ? kFineTuningRate : options.rate);
  if (flags.fine_tune) {
    LASTMILE_ASSIGN_OR_RETURN(options.start, FindWeights(language));
    if (!options.start) return absl::InvalidArgumentError("the pack has no weights to fine-tune");
  }
  std::error_code error;
  if (std::filesystem::exists(checkpoint, error))
    std::cerr << "resuming from " << checkpoint.string() << '\n';
  Progress progress;
  std::string loss;
  options.on_progress = [&](const TrainingProgress& now) {
    if (now.validation_loss) loss = absl::StrFormat(", validation loss %.4f", *now.validation_loss);
    progress.Show(1.0 * now.round / options.rounds,
                  absl::StrCat("round ", now.round, " of ", options.rounds, loss));
    return true;
  };
  return TrainModels(language, std::move(corpus.samples), options);
}

absl::StatusOr<std::vector<RepairPair>> ReadPairs(const Language& language,
                                                  const TrainFlags& flags) {
  v1::RepairRequest defaults;
  defaults.set_language(language.id);
  std::vector<RepairPair> pairs;
  for (const std::filesystem::path& file : flags.pairs) {
    LASTMILE_ASSIGN_OR_RETURN(const std::string text, ReadInput(file, ""));
    LASTMILE_ASSIGN_OR_RETURN(const std::vector<Case> cases, ParseCases(text, file, defaults));
    for (const Case& each : cases) {
      if (!absl::EqualsIgnoreCase(each.request.language(), language.id)) continue;
      LASTMILE_ASSIGN_OR_RETURN(const Request request, FromMessage(each.request, language));
      LASTMILE_ASSIGN_OR_RETURN(const Result plain, Repair(language, request));
      // What parses is for the checks to find, and has no candidates to rank.
      if (plain.outcome == Outcome::kValid) continue;
      pairs.push_back({request, [each, &language](const std::string& formula) {
                         return each.IsRight(formula, language.syntax.case_sensitive);
                       }});
    }
  }
  if (pairs.empty())
    return absl::InvalidArgumentError("--pairs must give some broken formulas of " + language.id);
  return pairs;
}

absl::StatusOr<std::string> LearnCosts(const Language& language, const Corpus& corpus,
                                       const TrainFlags& flags) {
  LASTMILE_ASSIGN_OR_RETURN(const std::vector<RepairPair> pairs, ReadPairs(language, flags));
  LASTMILE_ASSIGN_OR_RETURN(std::optional<Weights> weights, FindWeights(language));
  std::shared_ptr<Model> model;
  if (weights && flags.catalog.models) {
    LASTMILE_ASSIGN_OR_RETURN(model, DirectModel::Load(language, *std::move(weights)));
  }
  LASTMILE_ASSIGN_OR_RETURN(const CostFit fit, FitCosts(language, model.get(), pairs,
                                                        corpus.samples, flags.training.seed));
  for (const auto& [name, figures] : {std::pair("hand-set costs", fit.before),
                                      {"fitted", fit.fitted},
                                      {"cross-validated", fit.cross_validated}}) {
    std::cout << absl::StrFormat("%s: first on %.1f of %d; confident on %.1f, %.1f right\n", name,
                                 figures.first, pairs.size(), figures.confident,
                                 figures.confident_and_right);
  }
  return SerializeCosts(language, fit.model);
}

}  // namespace

Exit RunTrain(const TrainFlags& flags) {
  LASTMILE_ASSIGN_OR_RETURN(const auto source_weights, ParseSourceWeights(flags.source_weights));
  LASTMILE_ASSIGN_OR_RETURN(const std::shared_ptr<const Language> language, LoadPack(flags));
  const bool is_prior = flags.part == "prior";
  const bool is_costs = flags.part == "costs";
  if (flags.corpora.empty() && !is_costs) return absl::InvalidArgumentError("--corpus is required");
  const std::filesystem::path output = flags.output.empty()
                                           ? language->folders[0] / (is_prior   ? "prior.binpb"
                                                                     : is_costs ? "costs.tsv"
                                                                                : kWeightsFile)
                                           : flags.output;
  if (access((output.parent_path() / ".").c_str(), W_OK) != 0) {
    return absl::InvalidArgumentError(output.string() +
                                      ": its folder is missing or cannot be written");
  }
  LASTMILE_ASSIGN_OR_RETURN(Corpus corpus, ReadCorpus(*language, flags.corpora, source_weights));
  for (const std::string& complaint : corpus.complaints) std::cerr << complaint << '\n';
  std::cout << corpus.samples.size() << " formulas read, " << corpus.bad_lines
            << " bad lines skipped" << std::endl;

  if (is_prior) {
    LASTMILE_RETURN_IF_ERROR(WriteAtomically(output, CountPrior(*language, corpus)));
  } else if (is_costs) {
    LASTMILE_ASSIGN_OR_RETURN(const std::string costs, LearnCosts(*language, corpus, flags));
    LASTMILE_RETURN_IF_ERROR(WriteAtomically(output, costs));
  } else {
    const std::filesystem::path checkpoint =
        flags.training.checkpoint.empty() ? std::filesystem::path(output.string() + ".checkpoint")
                                          : flags.training.checkpoint;
    LASTMILE_ASSIGN_OR_RETURN(TrainingResult result,
                              Train(*language, std::move(corpus), flags, checkpoint));
    RoundWeights(&result.weights);
    const std::string bytes = SerializeWeights(result.weights);
    if (bytes.size() > kLargestWeights)
      std::cerr << "the weights are over 10 MiB, and will be slow on a CPU\n";
    LASTMILE_RETURN_IF_ERROR(WriteAtomically(output, bytes));
    std::error_code error;
    std::filesystem::remove(checkpoint, error);
    std::cout << absl::StrFormat(
        "held out: localizer top-1 %.1f%%, top-5 %.1f%%; among close candidates, search %.1f%%, "
        "ranker %.1f%%\n",
        100 * result.localizer_top1, 100 * result.localizer_top5, 100 * result.search_top1,
        100 * result.ranker_top1);
  }
  std::cout << "wrote " << output.string() << '\n';
  return ExitStatus::kSuccess;
}

}  // namespace lastmile
