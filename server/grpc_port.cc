#include "server/grpc_port.h"

#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <string>

#include "absl/algorithm/container.h"
#include "server/descriptors.h"

namespace lastmile {
namespace {

void SetOption(int socket, int level, int option, int value) {
  setsockopt(socket, level, option, &value, sizeof(value));
}

// In the network's byte order. Both families keep it in the same place.
in_port_t& PortIn(sockaddr* address) { return reinterpret_cast<sockaddr_in*>(address)->sin_port; }

// Negative if it cannot. A port of 0 becomes the one that the system chose.
int ListenOn(const addrinfo& place, int* port) {
  const int listener = socket(place.ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (listener < 0) return listener;
  SetOption(listener, SOL_SOCKET, SO_REUSEADDR, 1);
  if (place.ai_family == AF_INET6) SetOption(listener, IPPROTO_IPV6, IPV6_V6ONLY, 0);
  PortIn(place.ai_addr) = htons(*port);
  socklen_t size = place.ai_addrlen;
  if (bind(listener, place.ai_addr, size) != 0 || listen(listener, SOMAXCONN) != 0 ||
      getsockname(listener, place.ai_addr, &size) != 0) {
    close(listener);
    return -1;
  }
  *port = ntohs(PortIn(place.ai_addr));
  return listener;
}

std::vector<int> ListenOnAll(const std::string& host, int* port) {
  addrinfo hints = {};
  hints.ai_socktype = SOCK_STREAM;
  addrinfo* found = nullptr;
  if (getaddrinfo(host.c_str(), nullptr, &hints, &found) != 0) return {};
  std::vector<int> listeners;
  for (const addrinfo* place = found; place != nullptr; place = place->ai_next) {
    if (const int listener = ListenOn(*place, port); listener >= 0) listeners.push_back(listener);
  }
  freeaddrinfo(found);
  return listeners;
}

}  // namespace

absl::StatusOr<std::unique_ptr<GrpcPort>> GrpcPort::Open(const Address& address) {
  std::unique_ptr<GrpcPort> opened(new GrpcPort());
  opened->port_ = address.port;
  // Either way of saying "any address" takes both IPv6 and IPv4, where the machine has both.
  const bool is_any = address.host == "0.0.0.0" || address.host == "::";
  opened->listeners_ = ListenOnAll(is_any ? "::" : address.host, &opened->port_);
  if (is_any && opened->listeners_.empty())
    opened->listeners_ = ListenOnAll("0.0.0.0", &opened->port_);
  if (opened->listeners_.empty()) return CannotListen(address);
  return opened;
}

GrpcPort::~GrpcPort() {
  Stop();
  for (const int listener : listeners_) close(listener);
}

void GrpcPort::Start(std::function<void(int, int)> take) {
  thread_ = std::thread([this, take = std::move(take)] { Accept(take); });
}

void GrpcPort::Stop() {
  stopping_ = true;
  // This also wakes the thread.
  for (const int listener : listeners_) shutdown(listener, SHUT_RDWR);
  if (thread_.joinable()) thread_.join();
}

bool GrpcPort::is_alive() const { return absl::c_all_of(listeners_, IsListening); }

void GrpcPort::Accept(const std::function<void(int, int)>& take) const {
  constexpr std::chrono::milliseconds kPause{10};
  // Some systems do not wake a thread whose socket is shut down.
  constexpr int kLongestPollMs = 200;
  std::vector<pollfd> watched;
  watched.reserve(listeners_.size());
  for (const int listener : listeners_) watched.push_back({listener, POLLIN, 0});
  while (!stopping_) {
    poll(watched.data(), watched.size(), kLongestPollMs);
    for (const pollfd& each : watched) {
      if (each.revents == 0 || stopping_) continue;
      const int connection = HasSpareDescriptor(each.fd, PortRank::kGrpc)
                                 ? accept4(each.fd, nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC)
                                 : -1;
      if (connection < 0) {
        std::this_thread::sleep_for(kPause);
        continue;
      }
      SetOption(connection, IPPROTO_TCP, TCP_NODELAY, 1);
      take(each.fd, connection);
    }
  }
}

}  // namespace lastmile
