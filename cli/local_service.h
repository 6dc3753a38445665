// Gives the server's answers with no server.
#pragma once

#include <map>
#include <memory>
#include <string>

#include "cli/commands.h"
#include "lastmile/v1/repair.pb.h"

namespace lastmile {

// Loads each pack, and libtorch, on first need. For one thread.
class LocalService {
 public:
  LocalService(CatalogOptions options, const RequestFlags& flags);

  absl::StatusOr<const ServedLanguage*> Find(const std::string& language);
  absl::StatusOr<v1::RepairResponse> Repair(const v1::RepairRequest& message);

 private:
  absl::StatusOr<std::shared_ptr<const Catalog>> Load(const std::string& language);

  const CatalogOptions options_;
  const bool use_prior_;
  const bool use_strategies_;
  ModelPool pool_;
  std::map<std::string, absl::StatusOr<std::shared_ptr<const Catalog>>> catalogs_;
  bool warned_ = false;
};

}  // namespace lastmile
