#include "cli/local_service.h"

#include <iostream>

#include "absl/strings/ascii.h"
#include "engine/status_macros.h"

namespace lastmile {

LocalService::LocalService(CatalogOptions options, const RequestFlags& flags)
    : options_(std::move(options)),
      use_prior_(!flags.no_prior),
      use_strategies_(!flags.no_strategies),
      pool_({}) {}

absl::StatusOr<std::shared_ptr<const Catalog>> LocalService::Load(const std::string& language) {
  // A GPU that was asked for and is not there is an error even if no formula needs it.
  if (options_.models && options_.device.starts_with("cuda")) {
    LASTMILE_ASSIGN_OR_RETURN(Backend * backend, LoadBackend());
    LASTMILE_RETURN_IF_ERROR(backend->ChooseDevice(options_.device).status());
  }
  return Catalog::Load(options_, &pool_, language);
}

absl::StatusOr<const ServedLanguage*> LocalService::Find(const std::string& language) {
  // An unknown name loads every pack, and that catalog then answers for all other names.
  auto known = catalogs_.find(absl::AsciiStrToLower(language));
  if (known == catalogs_.end()) known = catalogs_.find("");
  if (known == catalogs_.end()) {
    absl::StatusOr<std::shared_ptr<const Catalog>> catalog = Load(language);
    const bool has_all = catalog.ok() && !(*catalog)->Find(language).ok();
    known =
        catalogs_.emplace(has_all ? "" : absl::AsciiStrToLower(language), std::move(catalog)).first;
  }
  LASTMILE_RETURN_IF_ERROR(known->second.status());
  return (*known->second)->Find(language);
}

absl::StatusOr<v1::RepairResponse> LocalService::Repair(const v1::RepairRequest& message) {
  LASTMILE_ASSIGN_OR_RETURN(const ServedLanguage* served, Find(message.language()));
  LASTMILE_ASSIGN_OR_RETURN(Request request, FromMessage(message));
  request.use_prior = use_prior_;
  request.use_strategies = use_strategies_;
  request.deadline = Request::Clock::now() + TimeBudget(message, kDefaultTimeBudget);
  LASTMILE_ASSIGN_OR_RETURN(
      Result result, lastmile::Repair(*served->language, std::move(request), served->model.get()));
  if (result.degraded && !warned_) {
    const absl::Status status = served->model->Prepare();
    warned_ = !status.ok();
    if (warned_) std::cerr << "lastmile: going on without models: " << status.message() << '\n';
  }
  return ToMessage(message, *served, std::move(result));
}

}  // namespace lastmile
