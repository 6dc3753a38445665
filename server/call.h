// A call, whichever port it came through.
#pragma once

#include <google/protobuf/message.h>

#include <atomic>
#include <chrono>
#include <functional>
#include <memory>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/room.h"

namespace lastmile {

enum class Method : uint8_t { kRepair, kBatchRepair, kCheckFiles };
enum class Encoding : uint8_t { kBinary, kJson };

struct Call {
  using Reply = absl::StatusOr<std::unique_ptr<google::protobuf::Message>>;

  // `header` gives the value for a name in lower case, and is empty if there is none.
  void ReadHeaders(absl::FunctionRef<absl::string_view(const char*)> header);

  Method method = Method::kRepair;
  Encoding encoding = Encoding::kBinary;
  std::string bytes;  // The request, until the dispatcher takes it.
  // It counts the request. A front keeps it, to count the reply until that is read.
  std::shared_ptr<Room> room;
  // These two are fit for the log.
  std::string id;              // The caller's own, or else a new one.
  std::string traceparent;     // W3C's. Empty if there is none, or it is malformed.
  std::string message_locale;  // From Accept-Language, for requests that have none of their own.
  std::chrono::steady_clock::time_point deadline = std::chrono::steady_clock::time_point::max();
  std::atomic<bool> cancelled = false;
  // Called exactly once, on any thread.
  std::function<void(Reply)> done;
  // The thread that submits it has others to take its place, and may do a short search itself.
  bool lends_thread = false;
};

}  // namespace lastmile
