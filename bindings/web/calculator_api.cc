// What the calculator's module has beside bindings/c_api.h.
#include "bindings/c_api.h"
#include "service/values/calc_json.h"

LASTMILE_EXPORT char* LastmileCalculate(const char* request) {
  return lastmile::ToAnswer(lastmile::CalculateJson(lastmile::SharedService(), request));
}
