#include "cli/config.h"

#include <array>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/status_macros.h"
#include "engine/text/faults.h"
#include "engine/text/file.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

constexpr char kConfigFormatVersion[] = "1";

absl::Status ApplyLine(absl::string_view line, CLI::App& command, std::set<std::string>* seen) {
  std::string key;
  std::array<std::string, 3> forms;
  if (RE2::FullMatch({line.data(), line.size()}, R"(\s*(#.*)?)")) return absl::OkStatus();
  // CLI11's own reader takes a line that it does not understand for a flag, and gives no line
  // numbers.
  if (!RE2::FullMatch({line.data(), line.size()},
                      R"re(\s*([\w-]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s#"']+))\s*(?:#.*)?)re",
                      &key, forms.data(), &forms[1], &forms[2])) {
    return absl::InvalidArgumentError("write a setting as key = value");
  }
  key = absl::StrReplaceAll(key, {{"_", "-"}});
  const std::string value = forms[0] + forms[1] + forms[2];
  if (!seen->insert(key).second)
    return absl::InvalidArgumentError(absl::StrCat("'", key, "' is set twice"));
  if (key == "format-version") {
    if (value == kConfigFormatVersion) return absl::OkStatus();
    return absl::InvalidArgumentError(
        absl::StrCat("config format ", value, " needs a newer lastmile"));
  }
  CLI::Option* option = command.get_option_no_throw("--" + key);
  if (option == nullptr || key == "config" || key == "help") {
    return absl::InvalidArgumentError(absl::StrCat("unknown setting '", key, "'"));
  }
  if (option->count() > 0) return absl::OkStatus();
  try {
    option->add_result(value)->run_callback();
  } catch (const CLI::Error& error) {
    return absl::InvalidArgumentError(error.what());
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status ApplyConfig(const std::filesystem::path& file, CLI::App& command) {
  LASTMILE_ASSIGN_OR_RETURN(const std::string text, ReadText(file));
  Faults faults;
  std::set<std::string> seen;
  size_t number = 0;
  for (const absl::string_view line : SplitLines(text)) {
    ++number;
    const absl::Status status = ApplyLine(line, command, &seen);
    if (!status.ok()) faults.Add(Place(file.string(), number), status.message());
  }
  return faults.ToStatus();
}

}  // namespace lastmile
