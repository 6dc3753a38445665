#include "engine/text/file.h"

#include <array>
#include <cerrno>
#include <cstdio>
#include <system_error>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "engine/status_macros.h"
#include "engine/text/encoding.h"
#include "engine/text/unicode.h"

namespace lastmile {

absl::Status SystemError(absl::string_view action, const std::filesystem::path& path) {
  const int code = errno;
  return {code == ENOENT ? absl::StatusCode::kNotFound : absl::StatusCode::kInvalidArgument,
          absl::StrCat("cannot ", action, " ", path.string(), ": ",
                       std::generic_category().message(code))};
}

absl::StatusOr<std::string> ReadBytes(const std::filesystem::path& path) {
  constexpr size_t kMaxFileBytes = size_t{1} << 30;
  std::FILE* const file = std::fopen(path.c_str(), "rb");
  if (file == nullptr) return SystemError("read", path);
  const absl::Cleanup closing = [file] { std::fclose(file); };
  std::string bytes;
  std::array<char, 1 << 16> buffer;
  while (const size_t count = std::fread(buffer.data(), 1, buffer.size(), file)) {
    bytes.append(buffer.data(), count);
    if (bytes.size() > kMaxFileBytes) {
      return absl::InvalidArgumentError(absl::StrCat(path.string(), " is larger than 1 GiB"));
    }
  }
  if (std::ferror(file) != 0) return SystemError("read", path);
  return bytes;
}

absl::StatusOr<std::string> DecodeText(absl::string_view bytes, absl::string_view locale) {
  LASTMILE_ASSIGN_OR_RETURN(const char* encoding, GuessEncoding(bytes, locale));
  const std::string text = ToUtf8(bytes, encoding);
  // Files that were joined keep a mark at the start of each part, and DOS ends a file with ^Z.
  absl::string_view body = absl::StripPrefix(text, "\xEF\xBB\xBF");
  body = absl::StripSuffix(body, "\x1A");
  if (!absl::StrContains(body, '\r') && !absl::StrContains(body, '\xEF')) return std::string(body);
  return absl::StrReplaceAll(body, {{"\r\r\n", "\n"},
                                    {"\r\n\xEF\xBB\xBF", "\n"},
                                    {"\n\xEF\xBB\xBF", "\n"},
                                    {"\r\n", "\n"},
                                    {"\r", "\n"}});
}

absl::StatusOr<std::string> ReadText(const std::filesystem::path& path, absl::string_view locale) {
  absl::StatusOr<std::string> bytes = ReadBytes(path);
  if (!bytes.ok()) return bytes;
  absl::StatusOr<std::string> text = DecodeText(*bytes, locale);
  if (text.ok()) return text;
  return absl::InvalidArgumentError(absl::StrCat(path.string(), ": ", text.status().message()));
}

std::vector<absl::string_view> SplitLines(absl::string_view text) {
  if (text.empty()) return {};
  return absl::StrSplit(absl::StripSuffix(text, "\n"), '\n');
}

}  // namespace lastmile
