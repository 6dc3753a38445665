// The C functions that Python and JavaScript call. Requests and answers are the API's JSON, and a
// failure is {"error": {"code", "message"}}. Any thread may call them.
#pragma once

#include <string>

#include "service/local_service.h"

#define LASTMILE_EXPORT extern "C" __attribute__((visibility("default"), used))

// Call it first. The packs are under `prefix`, in share/lastmile/languages.
LASTMILE_EXPORT void LastmileStart(const char* prefix);

// Each answer must be given to LastmileFree.
LASTMILE_EXPORT char* LastmileRepair(const char* request);
LASTMILE_EXPORT char* LastmileListLanguages();
LASTMILE_EXPORT void LastmileFree(char* answer);

namespace lastmile {

LocalService& SharedService();
char* ToAnswer(const std::string& json);

}  // namespace lastmile
