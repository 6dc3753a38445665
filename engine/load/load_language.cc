#include "engine/load/loader.h"
#include "engine/repair.h"
#include "engine/repair/prior/prior.h"
#include "engine/status_macros.h"
#include "engine/text/hash.h"

namespace lastmile {

absl::StatusOr<std::shared_ptr<const Language>> LoadLanguage(const std::filesystem::path& folder) {
  return LoadLanguage(folder, {});
}

absl::StatusOr<std::shared_ptr<const Language>> LoadLanguage(const std::filesystem::path& folder,
                                                             const std::filesystem::path& library) {
  LASTMILE_ASSIGN_OR_RETURN(const PackSource source, ReadPackSource(folder, library));
  auto language = std::make_shared<Language>();
  language->id = source.id.value;
  language->display_name = source.display_name;
  language->folders = source.folders;
  // Only the prior that is used counts, so a bundle may leave out that of a base.
  language->content_hash = HashText(source.prior.value, source.content_hash);

  Loader loader(source, language.get());
  if (!RE2::FullMatch(language->id, "[a-z][a-z0-9_-]{0,39}")) {
    loader.errors().Add(source.id.place, "the id must be lower-case letters, digits, '-' or '_'");
  }
  for (const auto step : {LoadTypes, LoadSyntax, LoadEdits, LoadNames, LoadRules, LoadForms,
                          LoadChecks, LoadCosts, LoadSignatures}) {
    step(loader);
    LASTMILE_RETURN_IF_ERROR(loader.errors().ToStatus());
  }
  if (source.prior.place.empty()) {
    language->prior = std::make_shared<Prior>(*language);
    return language;
  }
  absl::StatusOr<std::shared_ptr<const Prior>> prior = Prior::Parse(*language, source.prior.value);
  if (!prior.ok()) {
    return absl::InvalidArgumentError(
        absl::StrCat(source.prior.place, ": ", prior.status().message()));
  }
  language->prior = *std::move(prior);
  return language;
}

}  // namespace lastmile
