// Flags that several subcommands have.
#pragma once

#include <CLI/CLI.hpp>
#include <functional>

#include "absl/strings/str_cat.h"
#include "cli/commands.h"

namespace lastmile {

// Runs a subcommand whose flags have been parsed.
using Run = std::function<Exit()>;

CLI::Validator Matching(const char* pattern, const char* form);

CLI::Option* AddFile(CLI::App& app, const char* name, std::filesystem::path& path,
                     const char* help);

template <typename Number>
CLI::Option* AddNumber(CLI::App& app, const char* name, Number& number, double least, double most,
                       const char* help) {
  const auto within = [=](const std::string& text) {
    double value = 0;
    const bool fits = CLI::detail::lexical_cast(text, value) && value >= least && value <= most;
    return fits ? "" : absl::StrCat("must be a number from ", least, " to ", most);
  };
  return app.add_option(name, number, help)
      ->check(CLI::Validator(within, ""))
      ->capture_default_str();
}

void AddCatalog(CLI::App& app, CatalogOptions& options);

void AddMessageLocale(CLI::App& app, CatalogOptions& options);

void AddRequest(CLI::App& app, RequestFlags& flags);

}  // namespace lastmile
