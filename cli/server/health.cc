// `lastmile health`.
#include <iostream>

#include "cli/server/client.h"
#include "engine/status_macros.h"

namespace lastmile {

Exit RunHealth(const ClientFlags& flags) {
  LASTMILE_ASSIGN_OR_RETURN(const std::unique_ptr<Client> client, Client::Create(flags));
  const absl::Status status = client->CheckHealth();
  if (!status.ok()) {
    std::cerr << "lastmile: " << flags.target << ": " << status.message() << '\n';
    return ExitStatus::kFailure;
  }
  std::cout << "serving\n";
  return ExitStatus::kSuccess;
}

}  // namespace lastmile
