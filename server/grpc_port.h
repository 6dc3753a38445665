// Accepts the gRPC port's connections. gRPC's own listener gives up for good the first time that no
// file descriptor is left.
#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <thread>
#include <vector>

#include "server/address.h"

namespace lastmile {

class GrpcPort {
 public:
  // Listens on all of the host's addresses. Callers wait until `Start`.
  static absl::StatusOr<std::unique_ptr<GrpcPort>> Open(const Address& address);
  ~GrpcPort();

  // `take` is called on the port's own thread, and then owns the connection.
  void Start(std::function<void(int listener, int connection)> take);
  // Callers are refused from now on.
  void Stop();

  int port() const { return port_; }
  bool is_alive() const;

 private:
  GrpcPort() = default;
  void Accept(const std::function<void(int, int)>& take) const;

  std::vector<int> listeners_;
  int port_ = 0;
  std::atomic<bool> stopping_ = false;
  std::thread thread_;
};

}  // namespace lastmile
