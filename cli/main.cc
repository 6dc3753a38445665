#include <iostream>

#include "absl/synchronization/mutex.h"
#include "cli/flags.h"

int main(int count, char** arguments) {
  // Debian's abseil looks for deadlocks at every lock, and gRPC takes many for each call.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  lastmile::Exit status = lastmile::RunCommandLine(count, arguments);
  if (!std::cout.flush()) status = absl::DataLossError("cannot write to standard output");
  if (!status.ok()) std::cerr << "lastmile: " << status.status().message() << '\n';
  return static_cast<int>(status.value_or(lastmile::ExitStatus::kBadUsage));
}
