// The command line.
#pragma once

#include "cli/options.h"

namespace lastmile {

struct Subcommand {
  const char* name;
  const char* help;
  Run (*define)(CLI::App&);
};

// Parses the arguments, runs the subcommand that they name, and gives the exit status.
int RunProgram(int count, char** arguments, const std::vector<Subcommand>& more = {});

}  // namespace lastmile
