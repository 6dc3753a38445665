#include "server/address.h"

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "re2/re2.h"

namespace lastmile {

absl::StatusOr<Address> Address::Parse(absl::string_view text) {
  constexpr int kLastPort = 65535;
  Address address;
  if (!RE2::FullMatch({text.data(), text.size()}, R"((\[[\w:.%]+\]|[\w.-]+):(\d{1,5}))",
                      &address.host, &address.port) ||
      address.port > kLastPort) {
    return absl::InvalidArgumentError(
        absl::StrCat("'", text, "' is not HOST:PORT, such as 127.0.0.1:50051"));
  }
  if (address.host[0] == '[') address.host = address.host.substr(1, address.host.size() - 2);
  return address;
}

std::string Address::ToString() const {
  return absl::StrContains(host, ':') ? absl::StrCat("[", host, "]:", port)
                                      : absl::StrCat(host, ":", port);
}

bool Address::IsLoopback() const { return RE2::FullMatch(host, R"(localhost|::1|127(\.\d+){3})"); }

absl::Status CannotListen(const Address& address) {
  return absl::UnavailableError(
      absl::StrCat("cannot listen on ", address.ToString(),
                   ": the port is in use, or the address is not this machine's"));
}

}  // namespace lastmile
