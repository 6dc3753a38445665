// What the module for files has beside bindings/c_api.h.
#include "service/files/files_api.h"

#include "bindings/c_api.h"

LASTMILE_EXPORT char* LastmileCheckFiles(const char* request) {
  return lastmile::ToAnswer(lastmile::CheckFilesJson(lastmile::SharedService(), request));
}
