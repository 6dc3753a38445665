// A call over HTTP, from the first byte of its body to the last of its answer.
#pragma once

#include "server/dispatcher.h"
#include "server/http/message.h"
#include "server/tokens.h"

namespace lastmile {

// Refuses what its head alone shows to be in vain, so that such a body need not be sent.
// `headers` go into the response.
HttpPlan OpenCall(Method method, const HttpHead& head, HttpHeaders headers, Dispatcher* dispatcher,
                  const Tokens& tokens);

}  // namespace lastmile
