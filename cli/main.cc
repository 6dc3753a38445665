#include <iostream>

#include "cli/flags.h"

int main(int count, char** arguments) {
  lastmile::Exit status = lastmile::RunCommandLine(count, arguments);
  if (!std::cout.flush()) status = absl::DataLossError("cannot write to standard output");
  if (!status.ok()) std::cerr << "lastmile: " << status.status().message() << '\n';
  return static_cast<int>(status.value_or(lastmile::ExitStatus::kBadUsage));
}
