#include "server/catalog.h"

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "engine/language/language.h"
#include "engine/status_macros.h"
#include "engine/text/hash.h"
#include "engine/text/unicode.h"
#include "models/pooled_model.h"
#include "server/log.h"

namespace lastmile {
namespace {

namespace fs = std::filesystem;

// Either file marks a pack, so one that is half written is an error and not an absence.
bool IsPack(const fs::path& folder) {
  std::error_code error;
  return fs::exists(folder / "language.textproto", error) ||
         fs::exists(folder / "grammar.ebnf", error);
}

absl::StatusOr<ServedLanguage> LoadOne(const fs::path& folder, const CatalogOptions& options,
                                       ModelPool* pool) {
  ServedLanguage served;
  LASTMILE_ASSIGN_OR_RETURN(served.language, LoadLanguage(folder));
  uint64_t hash = HashText(LASTMILE_VERSION, served.language->content_hash);
  if (options.models && HasBackend()) {
    LASTMILE_ASSIGN_OR_RETURN(std::optional<Weights> weights, FindWeights(*served.language));
    if (weights) {
      hash = MixHash(hash, weights->checksum);
      served.model = std::make_shared<PooledModel>(
          *served.language, *std::move(weights), options.device, pool,
          [](const std::string& cause) {
            Log(Level::kWarning, "the models run on the CPU instead", {{"cause", cause}});
          });
    }
  }
  served.version = absl::StrCat(absl::Hex(hash, absl::kZeroPad16));
  return served;
}

}  // namespace

absl::StatusOr<std::vector<fs::path>> FindPacks(fs::path folder) {
  if (folder.empty()) folder = InstallPrefix() / "share/lastmile/languages";
  if (IsPack(folder)) return std::vector<fs::path>{folder};
  std::vector<fs::path> packs;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    if (entry->path().filename().string()[0] != '.' && IsPack(entry->path()))
      packs.push_back(entry->path());
  }
  if (error || packs.empty()) {
    return absl::InvalidArgumentError(
        absl::StrCat(folder.string(), ": ",
                     error ? error.message() : "there is no language pack in this folder"));
  }
  absl::c_sort(packs);
  return packs;
}

absl::StatusOr<std::shared_ptr<const Catalog>> Catalog::Load(const CatalogOptions& options,
                                                             ModelPool* pool,
                                                             absl::string_view only) {
  LASTMILE_ASSIGN_OR_RETURN(const std::vector<fs::path> packs, FindPacks(options.folder));
  for (const fs::path& pack : packs) {
    if (only.empty() || !absl::EqualsIgnoreCase(pack.filename().string(), only)) continue;
    LASTMILE_ASSIGN_OR_RETURN(ServedLanguage served, LoadOne(pack, options, pool));
    if (absl::EqualsIgnoreCase(served.language->id, only)) {
      return std::make_shared<const Catalog>(std::vector{std::move(served)});
    }
  }
  std::vector<ServedLanguage> languages;
  for (const fs::path& pack : packs) {
    LASTMILE_ASSIGN_OR_RETURN(ServedLanguage served, LoadOne(pack, options, pool));
    for (const ServedLanguage& other : languages) {
      if (other.language->id != served.language->id) continue;
      return absl::InvalidArgumentError(absl::StrCat(pack.string(), ": the id '",
                                                     served.language->id, "' is also that of ",
                                                     other.language->folders[0].string()));
    }
    languages.push_back(std::move(served));
  }
  return std::make_shared<const Catalog>(std::move(languages));
}

absl::Status Catalog::Warm() const {
  for (const ServedLanguage& served : languages_) {
    if (const absl::Status status = served.model ? served.model->Prepare() : absl::OkStatus();
        !status.ok()) {
      return {status.code(),
              absl::StrCat("the models of ", served.language->id, ": ", status.message())};
    }
    for (const RuleInfo& rule : served.language->rules) {
      for (const Example& example : rule.examples) {
        Request request;
        request.formula = example.broken;
        request.locale = example.locale;
        Repair(*served.language, std::move(request)).IgnoreError();
      }
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<const ServedLanguage*> Catalog::Find(absl::string_view id) const {
  std::vector<absl::string_view> ids;
  for (const ServedLanguage& served : languages_) {
    if (absl::EqualsIgnoreCase(served.language->id, id)) return &served;
    ids.emplace_back(served.language->id);
  }
  const std::string choice = absl::StrCat("; use one of: ", absl::StrJoin(ids, ", "));
  if (id.empty()) return absl::InvalidArgumentError("the language is missing" + choice);
  return absl::NotFoundError(absl::StrCat("unknown language '", Excerpt(id), "'", choice));
}

}  // namespace lastmile
