#include "engine/text/encoding.h"

#include <iconv.h>

#include <array>
#include <cerrno>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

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

// The code page that Windows uses for the locale's older files, as iconv names it.
const char* LegacyEncoding(absl::string_view locale) {
  static constexpr std::pair<const char*, absl::string_view> kPages[] = {
      {"CP1250", " bs cs hr hu pl ro sk sl sq sr-latn "},
      {"CP1251", " be bg kk ky mk mn ru sr tt uk "},
      {"CP1253", " el "},
      {"CP1254", " az tr uz "},
      {"CP1255", " he "},
      {"CP1256", " ar fa ur "},
      {"CP1257", " et lt lv "},
      {"CP1258", " vi "},
      {"CP874", " th "},
      {"CP932", " ja "},
      {"CP949", " ko "},
      {"BIG5", " zh-hant zh-hk zh-mo zh-tw "},
      {"GBK", " zh "},
  };
  std::string tag = absl::AsciiStrToLower(locale);
  for (char& c : tag) c = c == '_' ? '-' : c;
  for (; !tag.empty(); tag.resize(absl::StrContains(tag, '-') ? tag.rfind('-') : 0)) {
    for (const auto& [page, tags] : kPages) {
      if (absl::StrContains(tags, absl::StrCat(" ", tag, " "))) return page;
    }
  }
  return "CP1252";
}

}  // namespace

absl::StatusOr<const char*> GuessEncoding(absl::string_view bytes, absl::string_view locale) {
  if (absl::StartsWith(bytes, "PK\x03\x04") || absl::StartsWith(bytes, "\xD0\xCF\x11\xE0")) {
    return absl::InvalidArgumentError(
        "this is a workbook or an archive, and not text; `lastmile check` reads .xlsx files");
  }
  const char* wide = WideEncoding(bytes);
  if (wide == nullptr) return IsUtf8(bytes) ? "UTF-8" : LegacyEncoding(locale);
  if (bytes.size() % 2 != 0)
    return absl::InvalidArgumentError(absl::StrCat("the ", wide, " text is cut short"));
  return wide;
}

std::string ToUtf8(absl::string_view bytes, const char* encoding) {
  if (absl::StartsWith(encoding, "UTF")) return Convert(bytes, encoding, "UTF-8");
  std::string text;
  while (!bytes.empty()) {
    const absl::string_view line =
        bytes.substr(0, std::min(bytes.find('\n'), bytes.size() - 1) + 1);
    text += Convert(line, IsUtf8(line) ? "UTF-8" : encoding, "UTF-8");
    bytes.remove_prefix(line.size());
  }
  return text;
}

std::string Convert(absl::string_view bytes, const char* from, const char* to) {
  if (absl::string_view(from) == to) return std::string(bytes);
  iconv_t converter = iconv_open(to, from);
  // Windows-1252 is nearly this, which every C library has built in.
  if (reinterpret_cast<intptr_t>(converter) == -1) converter = iconv_open(to, "ISO-8859-1");
  if (reinterpret_cast<intptr_t>(converter) == -1) return "";
  const size_t unit = absl::StartsWith(from, "UTF-32")   ? 4
                      : absl::StartsWith(from, "UTF-16") ? 2
                                                         : 1;
  std::string converted;
  char* in = const_cast<char*>(bytes.data());
  size_t left = bytes.size();
  for (bool is_flushed = false; !is_flushed;) {
    std::array<char, 1 << 12> buffer;
    char* out = buffer.data();
    size_t room = buffer.size();
    is_flushed = left == 0;
    const bool failed =
        iconv(converter, is_flushed ? nullptr : &in, &left, &out, &room) == ~size_t{0};
    converted.append(buffer.data(), out);
    if (!failed || errno == E2BIG) continue;
    if (absl::string_view(to) == "UTF-8") converted += "\uFFFD";
    in += std::min(unit, left);
    left -= std::min(unit, left);
  }
  iconv_close(converter);
  return converted;
}

}  // namespace lastmile
