#include "server/descriptors.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>

namespace lastmile {
namespace {

// Read each time, as an operator can change it while the process runs.
size_t DescriptorLimit() {
  rlimit files = {RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_NOFILE, &files);
  return files.rlim_cur;
}

size_t ReserveOf(size_t limit) {
  constexpr size_t kUsualReserve = 64;
  return std::min(kUsualReserve, limit / 4);
}

}  // namespace

bool HasSpareDescriptor(int listener, PortRank rank) {
  // The system gives the lowest free number, so this tells that all below it are in use.
  const int lowest = fcntl(listener, F_DUPFD_CLOEXEC, 0);
  if (lowest < 0) return false;
  close(lowest);
  const size_t limit = DescriptorLimit();
  return static_cast<size_t>(lowest) < limit - (ReserveOf(limit) >> static_cast<int>(rank));
}

size_t MostHttpConnections() {
  const size_t limit = DescriptorLimit();
  return (limit - ReserveOf(limit)) / 2;
}

bool IsListening(int listener) {
  int listens = 0;
  socklen_t size = sizeof(listens);
  return getsockopt(listener, SOL_SOCKET, SO_ACCEPTCONN, &listens, &size) == 0 && listens != 0;
}

}  // namespace lastmile
