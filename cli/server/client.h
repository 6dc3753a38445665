// A connection to a server, for `health` and `load`.
#pragma once

#include <grpcpp/generic/generic_stub.h>

#include <memory>
#include <string>

#include "cli/server/commands.h"

namespace lastmile {

class Client {
 public:
  // One call under way. Its address is its tag on the completion queue.
  struct Pending {
    grpc::ClientContext context;
    std::unique_ptr<grpc::GenericClientAsyncResponseReader> reader;
    grpc::ByteBuffer response;
    grpc::Status status;
    std::chrono::steady_clock::time_point due;
  };

  static absl::StatusOr<std::unique_ptr<Client>> Create(const ClientFlags& flags);
  // Every call must have been taken.
  ~Client();

  // The call is the client's until Take returns it.
  Pending* Send(const std::string& method, const std::string& request,
                std::chrono::steady_clock::time_point due);
  // The next call to end, or null if none does in time.
  std::unique_ptr<Pending> Take(std::chrono::steady_clock::time_point until);

  // OK if the server's standard health service says that it is serving.
  absl::Status CheckHealth();

  static std::string BytesOf(const grpc::ByteBuffer& buffer);

 private:
  Client(const std::shared_ptr<grpc::Channel>& channel, std::string token,
         std::chrono::milliseconds deadline);

  grpc::GenericStub stub_;
  grpc::CompletionQueue queue_;
  const std::string token_;
  const std::chrono::milliseconds deadline_;
};

}  // namespace lastmile
