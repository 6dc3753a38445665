#include "bindings/c_api.h"

#include <cstdlib>
#include <cstring>

#include "models/backend.h"
#include "service/json.h"

namespace lastmile {

LocalService& SharedService() {
  // Never destroyed, as another thread may still be in a call when the process ends.
  static auto* const kService =
      new LocalService({.folder = {}, .device = "cpu", .backend = "eigen"});
  return *kService;
}

char* ToAnswer(const std::string& json) { return strdup(json.c_str()); }

}  // namespace lastmile

void LastmileStart(const char* prefix) { lastmile::SetInstallPrefix(prefix); }

char* LastmileRepair(const char* request) {
  return lastmile::ToAnswer(lastmile::SharedService().RepairJson(request));
}

char* LastmileListLanguages() {
  const auto languages = lastmile::SharedService().ListLanguages();
  return lastmile::ToAnswer(languages.ok() ? lastmile::ToJson(*languages)
                                           : lastmile::ErrorJson(languages.status()));
}

void LastmileFree(char* answer) { std::free(answer); }
