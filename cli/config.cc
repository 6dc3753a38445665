#include "cli/config.h"

#include <array>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "engine/status_macros.h"
#include "engine/text/error_list.h"
#include "engine/text/file.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

constexpr char kConfigFormatVersion[] = "1";

constexpr char kValue[] =
    R"re(\s*(?:"([^"]*)"|'([^']*)'|([^\s#"'\[][^\s#"']*|\[[\w:]*\]:\d+))\s*)re";

// One value, or a list of strings. Nothing if the text is neither.
std::optional<std::vector<std::string>> ParseValues(const std::string& text) {
  std::array<std::string, 3> forms;
  if (RE2::FullMatch(text, absl::StrCat(kValue, "(?:#.*)?"), forms.data(), &forms[1], &forms[2])) {
    return std::vector{forms[0] + forms[1] + forms[2]};
  }
  std::vector<std::string> values;
  re2::StringPiece rest = text;
  if (!RE2::Consume(&rest, R"(\s*\[)")) return std::nullopt;
  while (RE2::Consume(&rest, R"re((?:\s|#.*)*(?:"([^"]*)"|'([^']*)')\s*,?)re", forms.data(),
                      &forms[1])) {
    values.push_back(forms[0] + forms[1]);
  }
  if (!RE2::FullMatch(rest, R"((?:\s|#.*\n)*\]\s*(?:#.*)?)")) return std::nullopt;
  return values;
}

absl::Status ApplySetting(const std::string& setting, CLI::App& command,
                          const std::set<const CLI::Option*>& only_flags,
                          std::set<std::string>* seen) {
  if (RE2::FullMatch(setting, absl::StrCat(R"(\s*(\[)", command.get_name(), R"(\]\s*)?(#.*)?)")))
    return absl::OkStatus();
  // CLI11's own reader takes a line that it does not understand for a flag, and gives no line
  // numbers.
  std::string key;
  std::string text;
  const bool has_key = RE2::FullMatch(setting, R"((?s)\s*([\w-]+)\s*=(.*))", &key, &text);
  const std::optional<std::vector<std::string>> values = ParseValues(text);
  if (!has_key || !values) return absl::InvalidArgumentError("write a setting as key = value");
  key = absl::StrReplaceAll(key, {{"_", "-"}});
  if (!seen->insert(key).second)
    return absl::InvalidArgumentError(absl::StrCat("'", key, "' is set twice"));
  if (key == "format-version") {
    const std::string value = absl::StrJoin(*values, ",");
    if (value == kConfigFormatVersion) return absl::OkStatus();
    return absl::InvalidArgumentError(
        absl::StrCat("config format ", value, " needs a newer lastmile"));
  }
  CLI::Option* option = command.get_option_no_throw("--" + key);
  if (option == nullptr || key == "config" || key == "help") {
    return absl::InvalidArgumentError(absl::StrCat("unknown setting '", key, "'"));
  }
  if (only_flags.contains(option))
    return absl::InvalidArgumentError(
        absl::StrCat("--", key, " can be given only on the command line"));
  if (option->count() > 0 || values->empty()) return absl::OkStatus();
  try {
    option->add_result(*values)->run_callback();
  } catch (const CLI::Error& error) {
    return absl::InvalidArgumentError(error.what());
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status ApplyConfig(const std::filesystem::path& file, CLI::App& command,
                         const std::set<const CLI::Option*>& only_flags) {
  LASTMILE_ASSIGN_OR_RETURN(const std::string text, ReadText(file));
  const std::vector<absl::string_view> lines = SplitLines(text);
  ErrorList errors;
  std::set<std::string> seen;
  for (size_t i = 0; i < lines.size(); ++i) {
    const std::string place = Place(file.string(), i + 1);
    std::string setting(lines[i]);
    // A list may go on over several lines.
    bool is_open = RE2::FullMatch(setting, R"([^#=]*=\s*\[[^\]#]*(#.*)?)");
    while (is_open && i + 1 < lines.size()) {
      absl::StrAppend(&setting, "\n", lines[++i]);
      is_open = !RE2::PartialMatch(std::string(lines[i]), R"(^[^#]*\])");
    }
    const absl::Status status = ApplySetting(setting, command, only_flags, &seen);
    if (!status.ok()) errors.Add(place, status.message());
  }
  return errors.ToStatus();
}

std::filesystem::path FindConfig(const std::string& name) {
  std::error_code error;
  for (auto folder = std::filesystem::current_path(error); !folder.empty();
       folder = folder.parent_path()) {
    if (std::filesystem::is_regular_file(folder / name, error)) return folder / name;
    if (folder == folder.root_path()) break;
  }
  return {};
}

}  // namespace lastmile
