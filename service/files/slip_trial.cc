#include "service/files/slip_trial.h"

#include <map>

#include "absl/container/flat_hash_set.h"
#include "engine/repair.h"
#include "engine/semantics/formula.h"
#include "engine/syntax/meaning.h"
#include "formats/file_names.h"
#include "project/grouping.h"
#include "project/parallel.h"
#include "trials/slips.h"

namespace lastmile {
namespace {

// People do not retype longer formulas, and a lone operand has little to go wrong.
constexpr size_t kLongestTried = 3000;
constexpr size_t kFewestTokensTried = 6;
// A few formulas have only so many slips.
constexpr size_t kDrawsPerSlip = 30;

struct ValidFormula {
  const ProjectFile* file;
  size_t site;
};

// What the engine needs to read formulas as they stand in one place.
class Reader {
 public:
  Reader(ValidFormula place, bool alone)
      : project_(*place.file->project),
        request_(project_.RequestFor(place.file->index, place.site, "")),
        setting_(project_.language(), Settled(alone), Locale(),
                 project_.language().FindForm(request_.form).value_or(0)) {}

  Formula Read(std::string formula) const { return {setting_, std::move(formula)}; }

  absl::StatusOr<Result> Ask(const std::string& formula) const {
    Request request = request_;
    request.formula = formula;
    request.explain = true;
    return Repair(project_.language(), std::move(request), project_.model());
  }

  uint64_t MeaningOf(const std::string& formula) { return HashMeaning(Read(formula)); }

 private:
  const Request& Settled(bool alone) {
    if (alone) request_.indexed_context = nullptr;
    if (alone) request_.context = {};
    return request_;
  }

  const Project& project_;
  Request request_;
  Setting setting_;
};

const std::string& TextOf(ValidFormula formula) {
  return formula.file->project->document(formula.file->index).sites[formula.site].formula;
}

// A file fills a formula over many places, with other numbers in each. One of them stands for all.
class Corpus {
 public:
  void Add(const ProjectFile& file, bool is_wanted) {
    static const RE2 kNumber(R"(\$?\b[A-Z]{1,3}\$?\d+|\d+)");
    const std::vector<Site>& sites = file.project->document(file.index).sites;
    files += is_wanted ? 1 : 0;
    absl::flat_hash_set<size_t> faulty;
    ProblemsByFile problems = FindProblems(*file.project, {file.index}, {{}, {}, false}, 1);
    for (const Problem& problem : problems[file.index]) {
      if (problem.severity == Severity::kError) faulty.insert(problem.site);
    }
    for (size_t site = 0; site < sites.size(); ++site) {
      std::string shape = sites[site].formula;
      if (sites[site].is_text || faulty.contains(site) || shape.size() > kLongestTried) continue;
      RE2::GlobalReplace(&shape, kNumber, "0");
      // The other half's formulas are noted too, so that no formula is in both.
      if (!shapes_.insert(std::move(shape)).second || !is_wanted) continue;
      const Formula formula = Reader({&file, site}, false).Read(sites[site].formula);
      if (formula.valid() && formula.tokens.size() >= kFewestTokensTried)
        formulas.push_back({&file, site});
    }
  }

  size_t files = 0;
  std::vector<ValidFormula> formulas;

 private:
  absl::flat_hash_set<std::string> shapes_;
};

void Judge(Reader& reader, TriedSlip* slip) {
  const absl::StatusOr<Result> result = reader.Ask(slip->broken);
  if (!result.ok() || result->candidates.empty()) return;
  slip->repair = result->candidates[0];
  slip->safety = result->safety;
  slip->is_right = reader.MeaningOf(slip->repair.formula) == reader.MeaningOf(slip->original);
}

// The sources in one folder are one app.
std::string UnitOf(const std::filesystem::path& path) {
  std::filesystem::path unit = IsAppSource(path) ? path.parent_path() : path;
  while (unit.filename() == kComponentsFolder || unit.filename() == kSourcesFolder)
    unit = unit.parent_path();
  return unit.filename().string();
}

LanguageTrial TryCorpus(const Corpus& corpus, const TrialOptions& options) {
  const Language& language = corpus.formulas[0].file->project->language();
  LanguageTrial trial{language.id, language.limits.safe_lead, corpus.files, corpus.formulas.size()};
  for (const ValidFormula each : corpus.formulas) {
    trial.corpus.push_back(
        {TextOf(each), UnitOf(each.file->project->files()[each.file->index].name())});
  }
  Random random(options.seed);
  std::vector<ValidFormula> places;
  absl::flat_hash_set<std::string> made;
  for (size_t draws = 0; draws < options.count * kDrawsPerSlip && places.size() < options.count;
       ++draws) {
    const ValidFormula place = corpus.formulas[random() % corpus.formulas.size()];
    Reader reader(place, options.alone);
    const Formula valid = reader.Read(TextOf(place));
    const std::optional<Slip> slip =
        valid.valid() ? MakeSlip(language, valid, random) : std::nullopt;
    if (!slip || slip->formula == TextOf(place) || !made.insert(slip->formula).second) continue;
    if (reader.Read(slip->formula).valid()) {
      ++trial.unnoticed;
      continue;
    }
    places.push_back(place);
    trial.slips.push_back({slip->kind, TextOf(place), slip->formula});
  }
  InParallel(places.size(), options.threads, [&](size_t i) {
    Reader reader(places[i], options.alone);
    Judge(reader, &trial.slips[i]);
  });
  return trial;
}

int HalfOf(const std::filesystem::path& path) {
  return 1 + static_cast<int>(MixHash(HashText(UnitOf(path), 0), 0) >> 63);
}

}  // namespace

Trial TrySlips(const Checker& checker, FileSet set, const TrialOptions& options) {
  Trial trial;
  const std::vector<absl::StatusOr<ProjectFile>> files =
      checker.Open(std::move(set), options.threads);
  std::map<std::string, Corpus> corpora;
  for (const absl::StatusOr<ProjectFile>& file : files) {
    trial.statuses.push_back(file.status());
    if (!file.ok()) continue;
    const OpenFile& open = file->project->files()[file->index];
    corpora[open.document().dialect.language].Add(
        *file, options.half == 0 || options.half == HalfOf(open.name()));
  }
  for (const auto& [language, corpus] : corpora) {
    if (!corpus.formulas.empty()) trial.languages.push_back(TryCorpus(corpus, options));
  }
  return trial;
}

}  // namespace lastmile
