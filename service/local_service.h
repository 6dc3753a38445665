// Gives the server's answers with no server.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "lastmile/v1/repair.pb.h"
#include "service/catalog.h"

namespace lastmile {

// Loads each pack on first need. Any thread may call it.
class LocalService {
 public:
  struct Switches {
    bool prior = true;
    bool strategies = true;
  };

  explicit LocalService(CatalogOptions options) : LocalService(std::move(options), Switches()) {}
  LocalService(CatalogOptions options, Switches switches);
  ~LocalService();

  absl::StatusOr<const ServedLanguage*> Find(const std::string& language);
  absl::StatusOr<v1::ListLanguagesResponse> ListLanguages();
  // `guess`, if given, is told whether the best candidate drops or invents something.
  absl::StatusOr<v1::RepairResponse> Repair(const v1::RepairRequest& message,
                                            bool* guess = nullptr);
  // A request in JSON gives the response in JSON, or else a BatchResult with the error.
  std::string RepairJson(absl::string_view request);

 private:
  absl::StatusOr<const Catalog*> CatalogWith(const std::string& language);

  const CatalogOptions options_;
  const Switches switches_;
  std::mutex mutex_;  // Guards the next two.
  std::unique_ptr<ModelPool> pool_;
  std::map<std::string, absl::StatusOr<std::shared_ptr<const Catalog>>> catalogs_;
  std::once_flag warned_;
};

// As a BatchResult.
std::string ErrorJson(const absl::Status& status);

}  // namespace lastmile
