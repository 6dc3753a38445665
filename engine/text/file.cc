#include "engine/text/file.h"

#include <unicode/unistr.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

constexpr size_t kMaxFileBytes = size_t{1} << 30;

struct FileCloser {
  void operator()(std::FILE* file) const { std::fclose(file); }
};
using File = std::unique_ptr<std::FILE, FileCloser>;

absl::Status SystemError(absl::string_view action, const std::filesystem::path& path) {
  const int code = errno;
  return {code == ENOENT ? absl::StatusCode::kNotFound : absl::StatusCode::kInvalidArgument,
          absl::StrCat("cannot ", action, " ", path.string(), ": ",
                       std::generic_category().message(code))};
}

// Null for the encodings that use one byte for ASCII.
const char* WideEncoding(absl::string_view bytes) {
  if (absl::StartsWith(bytes, {"\xFF\xFE\0\0", 4})) return "UTF-32LE";
  if (absl::StartsWith(bytes, {"\0\0\xFE\xFF", 4})) return "UTF-32BE";
  if (absl::StartsWith(bytes, "\xFF\xFE")) return "UTF-16LE";
  if (absl::StartsWith(bytes, "\xFE\xFF")) return "UTF-16BE";
  // Formulas are mostly ASCII, so in UTF-16 most of every other byte is zero.
  std::array<size_t, 2> zeros{};
  for (size_t i = 0; i < bytes.size(); ++i) zeros[i % 2] += bytes[i] == '\0' ? 1 : 0;
  if (std::max(zeros[0], zeros[1]) * 4 <= bytes.size()) return nullptr;
  return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

std::string Convert(absl::string_view bytes, const char* encoding) {
  std::string text;
  return icu::UnicodeString(bytes.data(), static_cast<int32_t>(bytes.size()), encoding)
      .toUTF8String(text);
}

// Line by line, so that one line from another editor does not garble the rest.
std::string DecodeNarrow(absl::string_view bytes) {
  if (IsUtf8(bytes)) return std::string(bytes);
  std::string text;
  for (const absl::string_view line : absl::StrSplit(bytes, '\n')) {
    absl::StrAppend(&text, IsUtf8(line) ? std::string(line) : Convert(line, "windows-1252"), "\n");
  }
  text.pop_back();
  return text;
}

}  // namespace

absl::StatusOr<std::string> ReadBytes(const std::filesystem::path& path) {
  const File file(std::fopen(path.c_str(), "rb"));
  if (!file) return SystemError("read", path);
  std::string bytes;
  std::array<char, 1 << 16> buffer;
  while (const size_t count = std::fread(buffer.data(), 1, buffer.size(), file.get())) {
    bytes.append(buffer.data(), count);
    if (bytes.size() > kMaxFileBytes) {
      return absl::InvalidArgumentError(absl::StrCat(path.string(), " is larger than 1 GiB"));
    }
  }
  if (std::ferror(file.get()) != 0) return SystemError("read", path);
  return bytes;
}

absl::StatusOr<std::string> DecodeText(absl::string_view bytes) {
  if (absl::StartsWith(bytes, "PK\x03\x04") || absl::StartsWith(bytes, "\xD0\xCF\x11\xE0")) {
    return absl::InvalidArgumentError("this is a workbook or an archive; save it as text");
  }
  const char* wide = WideEncoding(bytes);
  if (wide != nullptr && bytes.size() % 2 != 0) {
    return absl::InvalidArgumentError(absl::StrCat("the ", wide, " text is cut short"));
  }
  const std::string text = wide != nullptr ? Convert(bytes, wide) : DecodeNarrow(bytes);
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

absl::StatusOr<std::string> ReadText(const std::filesystem::path& path) {
  absl::StatusOr<std::string> bytes = ReadBytes(path);
  if (!bytes.ok()) return bytes;
  absl::StatusOr<std::string> text = DecodeText(*bytes);
  if (text.ok()) return text;
  return absl::InvalidArgumentError(absl::StrCat(path.string(), ": ", text.status().message()));
}

std::vector<absl::string_view> SplitLines(absl::string_view text) {
  if (text.empty()) return {};
  return absl::StrSplit(absl::StripSuffix(text, "\n"), '\n');
}

absl::Status WriteAtomically(const std::filesystem::path& path, absl::string_view bytes) {
  const std::filesystem::path partial = absl::StrCat(path.string(), ".partial-", getpid());
  const File file(std::fopen(partial.c_str(), "wb"));
  if (!file) return SystemError("write", path);
  if (std::fwrite(bytes.data(), 1, bytes.size(), file.get()) == bytes.size() &&
      std::fflush(file.get()) == 0 && fsync(fileno(file.get())) == 0 &&
      std::rename(partial.c_str(), path.c_str()) == 0) {
    return absl::OkStatus();
  }
  absl::Status failure = SystemError("write", path);
  std::remove(partial.c_str());
  return failure;
}

}  // namespace lastmile
