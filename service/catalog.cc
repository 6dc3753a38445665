#include "service/catalog.h"

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "engine/pack/language.h"
#include "engine/status_macros.h"
#include "engine/text/hash.h"
#include "engine/text/unicode.h"
#include "models/direct_model.h"
#include "models/pooled_model.h"
#include "service/po_file.h"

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
  LASTMILE_ASSIGN_OR_RETURN(served.language, LoadLanguage(folder, BuiltInPacks()));
  served.translations = std::make_shared<PoFiles>();
  uint64_t hash = HashText(LASTMILE_VERSION, served.language->content_hash);
  if (options.models) {
    LASTMILE_ASSIGN_OR_RETURN(const bool is_pooled, UsesTorch(options));
    LASTMILE_ASSIGN_OR_RETURN(std::optional<Weights> weights, FindWeights(*served.language));
    if (weights) hash = MixHash(hash, weights->checksum);
    if (weights && is_pooled) {
      served.model =
          std::make_shared<PooledModel>(*served.language, *std::move(weights), options.device, pool,
                                        [warn = options.warn](const std::string& cause) {
                                          if (warn)
                                            warn("the models run on the CPU instead", cause);
                                        });
    } else if (weights) {
      LASTMILE_ASSIGN_OR_RETURN(served.model,
                                DirectModel::Load(*served.language, *std::move(weights)));
    }
  }
  served.version = absl::StrCat(absl::Hex(hash, absl::kZeroPad16));
  return served;
}

}  // namespace

fs::path BuiltInPacks() { return InstallPrefix() / "share/lastmile/languages"; }

absl::StatusOr<bool> UsesTorch(const CatalogOptions& options) {
  if (!options.models) return false;
  const bool wants_gpu = options.device.starts_with("cuda");
  if (options.backend == "eigen") {
    if (wants_gpu)
      return absl::InvalidArgumentError("--backend eigen runs only on the CPU, and not on " +
                                        options.device);
    return false;
  }
  if (wants_gpu) {
    // A GPU that was asked for and is not there is an error even if no formula needs it.
    LASTMILE_ASSIGN_OR_RETURN(Backend * backend, LoadBackend());
    LASTMILE_RETURN_IF_ERROR(backend->ChooseDevice(options.device).status());
    return true;
  }
  if (options.backend == "torch")
    return HasBackend() ? absl::StatusOr<bool>(true) : LoadBackend().status();
  // Asking libtorch takes a second, so it is asked only where a driver is in sight.
  std::error_code error;
  if (options.device == "cpu" ||
      !(fs::exists("/dev/nvidiactl", error) || fs::exists("/dev/dxg", error)))
    return false;
  return LoadBackend().ok() && (*LoadBackend())->ChooseDevice("auto").value_or("cpu") != "cpu";
}

absl::StatusOr<std::vector<fs::path>> FindPacks(fs::path folder) {
  if (folder.empty()) folder = BuiltInPacks();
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
  LASTMILE_ASSIGN_OR_RETURN(std::vector<fs::path> packs, FindPacks(options.folder));
  const size_t base = packs.size();
  for (const fs::path& folder : options.added) {
    LASTMILE_ASSIGN_OR_RETURN(const std::vector<fs::path> more, FindPacks(folder));
    packs.insert(packs.end(), more.begin(), more.end());
  }
  for (const fs::path& pack : packs) {
    if (only.empty() || packs.size() > base ||
        !absl::EqualsIgnoreCase(pack.filename().string(), only))
      continue;
    LASTMILE_ASSIGN_OR_RETURN(ServedLanguage served, LoadOne(pack, options, pool));
    if (absl::EqualsIgnoreCase(served.language->id, only)) {
      return std::make_shared<const Catalog>(std::vector{std::move(served)});
    }
  }
  std::vector<ServedLanguage> languages;
  for (size_t i = 0; i < packs.size(); ++i) {
    LASTMILE_ASSIGN_OR_RETURN(ServedLanguage served, LoadOne(packs[i], options, pool));
    const auto same = absl::c_find_if(languages, [&](const ServedLanguage& other) {
      return other.language->id == served.language->id;
    });
    if (same == languages.end()) {
      languages.push_back(std::move(served));
    } else if (i >= base) {
      *same = std::move(served);
    } else {
      return absl::InvalidArgumentError(absl::StrCat(packs[i].string(), ": the id '",
                                                     served.language->id, "' is also that of ",
                                                     same->language->folders[0].string()));
    }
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
