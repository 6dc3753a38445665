#include "service/local_service.h"

#include <absl/strings/ascii.h>

#include "engine/repair.h"
#include "engine/status_macros.h"
#include "models/pool.h"
#include "service/api.h"
#include "service/json.h"

namespace lastmile {

LocalService::LocalService(CatalogOptions options, Switches switches)
    : options_(std::move(options)), switches_(switches) {}

LocalService::~LocalService() = default;

absl::StatusOr<const Catalog*> LocalService::CatalogWith(const std::string& language) {
  const std::lock_guard lock(mutex_);
  // An unknown name loads every pack, and that catalog then answers for all other names.
  auto known = catalogs_.find(absl::AsciiStrToLower(language));
  if (known == catalogs_.end()) known = catalogs_.find("");
  if (known == catalogs_.end()) {
    LASTMILE_ASSIGN_OR_RETURN(const bool is_pooled, UsesTorch(options_));
    if (is_pooled && !pool_) pool_ = std::make_unique<ModelPool>(ModelPool::Options());
    absl::StatusOr<std::shared_ptr<const Catalog>> catalog =
        Catalog::Load(options_, pool_.get(), language);
    const bool has_all = catalog.ok() && !(*catalog)->Find(language).ok();
    known =
        catalogs_.emplace(has_all ? "" : absl::AsciiStrToLower(language), std::move(catalog)).first;
  }
  LASTMILE_RETURN_IF_ERROR(known->second.status());
  return known->second->get();
}

absl::StatusOr<const ServedLanguage*> LocalService::Find(const std::string& language) {
  LASTMILE_ASSIGN_OR_RETURN(const Catalog* catalog, CatalogWith(language));
  return catalog->Find(language);
}

absl::StatusOr<v1::ListLanguagesResponse> LocalService::ListLanguages() {
  LASTMILE_ASSIGN_OR_RETURN(const Catalog* catalog, CatalogWith(""));
  return ToMessage(*catalog);
}

absl::StatusOr<v1::RepairResponse> LocalService::Repair(const v1::RepairRequest& message,
                                                        bool* guess) {
  LASTMILE_ASSIGN_OR_RETURN(const ServedLanguage* served, Find(message.language()));
  LASTMILE_ASSIGN_OR_RETURN(Request request, FromMessage(message, *served->language));
  request.use_prior = switches_.prior;
  request.use_strategies = switches_.strategies;
  request.deadline = Request::Clock::now() + TimeBudget(message, kDefaultTimeBudget);
  LASTMILE_ASSIGN_OR_RETURN(
      Result result, lastmile::Repair(*served->language, std::move(request), served->model.get()));
  if (const absl::Status status = result.degraded ? served->model->Prepare() : absl::OkStatus();
      !status.ok() && options_.warn) {
    std::call_once(
        warned_, [&] { options_.warn("going on without models", std::string(status.message())); });
  }
  if (guess != nullptr) *guess = result.guess;
  return ToMessage(message, *served, std::move(result));
}

std::string LocalService::RepairJson(absl::string_view request) {
  v1::RepairRequest message;
  const absl::Status read = FromJson(request, &message);
  const absl::StatusOr<v1::RepairResponse> response = read.ok() ? Repair(message) : read;
  return response.ok() ? ToJson(*response) : ErrorJson(response.status());
}

std::string ErrorJson(const absl::Status& status) {
  v1::BatchResult failure;
  *failure.mutable_error() = ToMessage(status);
  return ToJson(failure);
}

}  // namespace lastmile
