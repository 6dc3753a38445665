// HOST:PORT, as the flags give it.
#pragma once

#include <string>

#include "absl/status/statusor.h"

namespace lastmile {

struct Address {
  // An IPv6 host stands in square brackets. Port 0 asks for a free one.
  static absl::StatusOr<Address> Parse(absl::string_view text);

  std::string ToString() const;
  bool IsLoopback() const;

  std::string host;
  int port = 0;
};

absl::Status CannotListen(const Address& address);

}  // namespace lastmile
