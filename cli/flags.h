// The command line.
#pragma once

#include "cli/commands.h"

namespace lastmile {

// Parses the arguments, and runs the subcommand that they name.
Exit RunCommandLine(int count, char** arguments);

}  // namespace lastmile
