// Reads settings from a config file.
#pragma once

#include <CLI/CLI.hpp>
#include <filesystem>

#include "absl/status/status.h"

namespace lastmile {

// The file is TOML, with the names of flags as its keys. It sets only those of the
// command's flags that neither the command line nor the environment has set.
absl::Status ApplyConfig(const std::filesystem::path& file, CLI::App& command);

}  // namespace lastmile
