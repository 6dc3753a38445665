#include "service/files/checker.h"

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "engine/repair.h"
#include "engine/repair/diagnose/diagnostics.h"
#include "engine/status_macros.h"
#include "engine/text/atomic_write.h"
#include "engine/text/file.h"
#include "engine/text/hash.h"
#include "engine/text/unicode.h"
#include "formats/apps/package.h"
#include "formats/apps/source.h"
#include "formats/codes.h"
#include "formats/csv.h"
#include "formats/file_names.h"
#include "formats/workbook/workbook.h"
#include "project/parallel.h"
#include "service/local_service.h"

namespace lastmile {
namespace {

namespace fs = std::filesystem;

// One fix can bring another to light, as when a cell joins its neighbours' pattern.
constexpr int kMostRounds = 8;

absl::Status CheckCodes(LocalService& service, const CheckOptions& options) {
  std::vector<std::string> unknown = options.codes.select;
  absl::c_copy(options.codes.ignore, std::back_inserter(unknown));
  for (const DocumentCode& code : kDocumentCodes) std::erase(unknown, code.name);
  for (const std::string& language :
       {options.language, std::string("excel"), std::string("powerfx")}) {
    if (unknown.empty()) break;
    LASTMILE_ASSIGN_OR_RETURN(const ServedLanguage* served, service.Find(language));
    for (const std::string& code : CodesOf(*served->language)) std::erase(unknown, code);
  }
  if (unknown.empty()) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat("there is no code '", Excerpt(unknown[0]),
                                                 "'; `lastmile lang codes` lists them"));
}

}  // namespace

absl::StatusOr<std::unique_ptr<Checker>> Checker::Create(LocalService* service,
                                                         CheckOptions options) {
  LASTMILE_RETURN_IF_ERROR(CheckCodes(*service, options));
  if (!options.locale.empty() || options.language != CheckOptions().language) {
    LASTMILE_ASSIGN_OR_RETURN(const ServedLanguage* served, service->Find(options.language));
    Request probe;
    probe.locale = options.locale;
    LASTMILE_RETURN_IF_ERROR(Repair(*served->language, probe).status());
  }
  return std::unique_ptr<Checker>(new Checker(service, std::move(options)));
}

absl::StatusOr<std::unique_ptr<Document>> Checker::Open(const fs::path& path,
                                                        absl::string_view bytes) {
  switch (FormatOf(path)) {
    case Format::kWorkbook:
      return OpenWorkbook(bytes);
    case Format::kAppPackage:
      return OpenAppPackage(bytes);
    case Format::kAppSource:
      return OpenAppSource(bytes, IsOldAppSource(path), apps_.NamesAround(path, options_.locale),
                           options_.locale);
    case Format::kTable:
      return OpenTable(bytes,
                       absl::EqualsIgnoreCase(path.extension().string(), ".tsv") ? '\t' : ',',
                       {options_.language, options_.locale});
    case Format::kOtherWorkbook:
      return absl::InvalidArgumentError(
          absl::StrCat(path.extension().string(),
                       " workbooks cannot be read; open it, and save a copy as .xlsx"));
    case Format::kNone:
      break;
  }
  return absl::InvalidArgumentError(
      "only .xlsx, .xlsm, .pa.yaml, .fx.yaml, .msapp, .csv and .tsv files are checked; for a "
      "formula a line, use `lastmile repair --file`");
}

absl::StatusOr<std::unique_ptr<Checker::Examined>> Checker::Examine(const fs::path& path,
                                                                    std::string bytes,
                                                                    size_t threads) {
  auto examined = std::make_unique<Examined>();
  examined->bytes = std::move(bytes);
  LASTMILE_ASSIGN_OR_RETURN(examined->document, Open(path, examined->bytes));
  LASTMILE_ASSIGN_OR_RETURN(examined->served, service_.Find(examined->document->dialect.language));
  LASTMILE_ASSIGN_OR_RETURN(
      const Examiner examiner,
      Examiner::Create(*examined->served, *examined->document, options_.codes));
  examined->examiner = std::make_unique<Examiner>(examiner);
  examined->problems = examiner.FindProblems(threads);
  return examined;
}

// One round of fixes, read back and examined. Null if nothing could be fixed.
absl::StatusOr<std::unique_ptr<Checker::Examined>> Checker::Fix(const fs::path& path,
                                                                const Examined& old, size_t threads,
                                                                std::vector<AppliedFix>* changes) {
  const FixPolicy& policy = options_.fixes;
  absl::flat_hash_set<size_t> sites;
  for (const Problem& problem : old.problems) {
    if (problem.IsFixable(policy)) sites.insert(problem.site);
  }
  if (sites.empty()) return nullptr;
  absl::flat_hash_map<std::string, const Problem*> own;
  for (const Problem& problem : old.document->problems) {
    if (problem.IsFixable(policy) && options_.codes.Allows(problem.code))
      own.emplace(problem.place, &problem);
  }

  uint64_t wanted = 0;
  const auto mend = [&](const Occurrence& here) {
    std::optional<Edits> edits;
    if (sites.contains(here.site)) edits = old.examiner->Mend(here.site, here.formula, policy);
    if (const auto problem = own.find(here.place);
        !edits && problem != own.end() && problem->second->formula == here.formula) {
      edits = problem->second->fixes[0].edits;
    }
    const std::string after = ApplyEdits(here.formula, edits.value_or(Edits()));
    if (edits) changes->push_back({std::string(here.place), std::string(here.formula), after});
    wanted = HashText(absl::StripTrailingAsciiWhitespace(after), wanted);
    return edits;
  };
  LASTMILE_ASSIGN_OR_RETURN(std::string bytes, old.document->Rewrite(mend));
  if (bytes.empty()) return nullptr;

  LASTMILE_ASSIGN_OR_RETURN(std::unique_ptr<Examined> fixed,
                            Examine(path, std::move(bytes), threads));
  uint64_t read_back = 0;
  const auto note = [&](const Occurrence& here) -> std::optional<Edits> {
    read_back = HashText(absl::StripTrailingAsciiWhitespace(here.formula), read_back);
    return std::nullopt;
  };
  LASTMILE_RETURN_IF_ERROR(fixed->document->Rewrite(note).status());
  if (read_back != wanted)
    return absl::InternalError("its formulas would not read back as they were written");
  return fixed;
}

absl::Status Checker::RunOne(Fixing fixing, const fs::path& output, size_t threads,
                             FileReport* report) {
  const fs::path& path = report->path;
  LASTMILE_ASSIGN_OR_RETURN(const std::string original, ReadBytes(path));
  LASTMILE_ASSIGN_OR_RETURN(std::unique_ptr<Examined> now, Examine(path, original, threads));
  for (const Site& site : now->document->sites) report->formulas += site.is_text ? 0 : site.count;
  report->problems = now->problems;
  if (fixing == Fixing::kNone) return absl::OkStatus();

  std::vector<AppliedFix> changes;
  for (int round = 0; round < kMostRounds; ++round) {
    absl::StatusOr<std::unique_ptr<Examined>> fixed = Fix(path, *now, threads, &changes);
    if (!fixed.ok())
      return {fixed.status().code(), absl::StrCat("it was not fixed: ", fixed.status().message())};
    if (*fixed == nullptr) break;
    now = *std::move(fixed);
  }
  if (fixing == Fixing::kWrite && !(changes.empty() && output.empty())) {
    if (output.empty() && ReadBytes(path).value_or("") != original)
      return absl::AbortedError("it was not fixed, as it was saved again meanwhile");
    LASTMILE_RETURN_IF_ERROR(WriteAtomically(output.empty() ? path : output, now->bytes, path));
  }
  report->problems = std::move(now->problems);
  report->changes = std::move(changes);
  return absl::OkStatus();
}

absl::StatusOr<std::vector<FileReport>> Checker::Run(
    const std::vector<fs::path>& paths, Fixing fixing, const fs::path& output,
    const std::function<void(size_t, size_t)>& on_file) {
  std::error_code error;
  if (!output.empty() && (paths.size() != 1 || fs::is_directory(paths[0], error))) {
    return absl::InvalidArgumentError(
        "an output is the copy of one file, and not of several or of a folder");
  }
  const std::vector<FoundFile> files = FindFiles(paths);
  std::vector<FileReport> reports(files.size());
  std::mutex mutex;
  size_t done = 0;
  InParallel(files.size(), options_.threads, [&](size_t i) {
    FileReport& report = reports[i];
    report.path = files[i].path;
    report.status = files[i].status;
    try {
      const size_t threads = std::max<size_t>(options_.threads / files.size(), 1);
      if (report.status.ok()) report.status = RunOne(fixing, output, threads, &report);
    } catch (const std::bad_alloc&) {
      report.status = absl::ResourceExhaustedError("there is not enough memory to check it");
    }
    report.status = AboutFile(report.path, report.status);
    const std::lock_guard lock(mutex);
    if (on_file) on_file(++done, files.size());
  });
  return reports;
}

absl::StatusOr<std::vector<Problem>> Checker::Check(const fs::path& path, absl::string_view bytes) {
  LASTMILE_ASSIGN_OR_RETURN(const std::unique_ptr<Examined> examined,
                            Examine(path, std::string(bytes), options_.threads));
  return std::move(examined->problems);
}

absl::StatusOr<std::string> Checker::Apply(const fs::path& path, absl::string_view bytes,
                                           const Problem& problem, const Candidate& fix) {
  LASTMILE_ASSIGN_OR_RETURN(const std::unique_ptr<Document> document, Open(path, bytes));
  return document->Rewrite([&](const Occurrence& here) {
    return here.site == problem.site && here.formula == problem.formula ? std::optional(fix.edits)
                                                                        : std::nullopt;
  });
}

}  // namespace lastmile
