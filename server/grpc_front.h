// The gRPC service, with standard health and reflection.
#pragma once

#include <chrono>
#include <memory>

#include "server/address.h"
#include "server/dispatcher.h"
#include "server/tls.h"
#include "server/tokens.h"

namespace lastmile {

class GrpcFront {
 public:
  // What it is given must outlive it. An age of zero lets connections last for ever.
  static absl::StatusOr<std::unique_ptr<GrpcFront>> Start(
      const Address& address, std::chrono::milliseconds max_connection_age, Dispatcher* dispatcher,
      const Tokens* tokens, const TlsIdentity* tls);
  virtual ~GrpcFront() = default;

  virtual int port() const = 0;
  // Whether its port still listens.
  virtual bool is_alive() const = 0;
  // Cancels the calls whose replies have waited for so long, as they count against the budget.
  virtual void CutUnreadReplies(std::chrono::milliseconds age) = 0;
  // Health says so from now on, but calls are still served.
  virtual void SetNotServing() = 0;
  // Refuses new calls, waits for those under way, and cancels any left after `grace`. Streams
  // that watch health are not waited for.
  virtual void Stop(std::chrono::milliseconds grace) = 0;
};

}  // namespace lastmile
