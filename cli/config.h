// Reads settings from a config file.
#pragma once

#include <CLI/CLI.hpp>
#include <filesystem>
#include <set>

#include "absl/status/status.h"

namespace lastmile {

// The file is TOML, with the names of flags as its keys. It sets only those of the
// command's flags that neither the command line nor the environment has set.
absl::Status ApplyConfig(const std::filesystem::path& file, CLI::App& command,
                         const std::set<const CLI::Option*>& only_flags = {});

// The file of this name in the working folder or the nearest above it. Empty if there is none.
std::filesystem::path FindConfig(const std::string& name);

}  // namespace lastmile
