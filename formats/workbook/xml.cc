#include "formats/workbook/xml.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

// Half of a surrogate pair is no character, and stays as it is written.
constexpr char kEscapePattern[] = "_x((?i:[0-9A-CEF][0-9A-F]{3}|D[0-7][0-9A-F]{2}))_";

}  // namespace

std::string KeptTag::Prefix() const {
  static const RE2 kPrefix(R"(^<([\w.-]+:))");
  std::string prefix;
  RE2::PartialMatch(text, kPrefix, &prefix);
  return prefix;
}

void KeptTag::Set(absl::string_view attribute, std::optional<absl::string_view> value) {
  const auto is_space = [&](size_t at) { return absl::ascii_isspace(text[at]); };
  // Where the attribute is, or else where it would go. The tag is known to be well formed.
  size_t start = text.find_first_of(" \t\r\n/>");
  size_t end = start;
  for (absl::string_view name; name != attribute;) {
    size_t at = start = end;
    while (is_space(at)) ++at;
    if (text[at] == '/' || text[at] == '>') break;
    const size_t first = at;
    while (text[at] != '=' && !is_space(at)) ++at;
    name = absl::string_view(text).substr(first, at - first);
    while (text[at] != '"' && text[at] != '\'') ++at;
    end = text.find(text[at], at + 1) + 1;
  }
  std::string escaped = EscapeXml(value.value_or(""));
  if (escaped.find_first_of("\"\n\t") != escaped.npos)
    absl::StrReplaceAll({{"\"", "&quot;"}, {"\n", "_x000a_"}, {"\t", "_x0009_"}}, &escaped);
  text.replace(start, end - start, value ? absl::StrCat(" ", attribute, "=\"", escaped, "\"") : "");
}

absl::Status NotAsExcelWrites() {
  return absl::InvalidArgumentError(
      "its XML is not written as Excel writes it; open it and save it, and then try again");
}

absl::StatusOr<std::string> ReadToEdit(const Archive& archive, Archive::Entry part) {
  LASTMILE_ASSIGN_OR_RETURN(std::string bytes, archive.Read(part));
  if (!IsUtf8(bytes) || absl::StrContains(bytes, '\0')) return NotAsExcelWrites();
  return bytes;
}

absl::StatusOr<std::string> EditXml(const Archive& archive, Archive::Entry part, Edits edits) {
  LASTMILE_ASSIGN_OR_RETURN(const std::string bytes, ReadToEdit(archive, part));
  SortEdits(&edits);
  const bool overlap = absl::c_adjacent_find(edits, [](const Edit& a, const Edit& b) {
                         return a.span.end > b.span.start;
                       }) != edits.end();
  if (overlap) return NotAsExcelWrites();
  return ApplyEdits(bytes, edits);
}

std::string DecodeEscapes(absl::string_view text) {
  if (!absl::StrContains(text, "_x")) return std::string(text);
  static const RE2 kEscape(absl::StrCat("(?s)(.*?)", kEscapePattern));
  re2::StringPiece rest(text.data(), text.size());
  std::string decoded;
  uint32_t code = 0;
  for (std::string before; RE2::Consume(&rest, kEscape, &before, RE2::Hex(&code));)
    absl::StrAppend(&decoded, before, ToUtf8(code));
  return decoded + rest.as_string();
}

std::string EscapeXml(absl::string_view text) {
  static const RE2 kLikeEscape(kEscapePattern);
  std::string escaped;
  for (size_t at = 0; at < text.size(); ++at) {
    const auto c = static_cast<uint8_t>(text[at]);
    const bool is_control = c < ' ' && c != '\n' && c != '\t';
    if (is_control || (c == '_' && kLikeEscape.Match({text.data(), text.size()}, at, text.size(),
                                                     RE2::ANCHOR_START, nullptr, 0))) {
      absl::StrAppend(&escaped, "_x",
                      absl::AsciiStrToUpper(absl::StrCat(absl::Hex(c, absl::kZeroPad4))), "_");
    } else if (c == '&' || c == '<' || c == '>') {
      escaped += c == '&' ? "&amp;" : c == '<' ? "&lt;" : "&gt;";
    } else {
      escaped += text[at];
    }
  }
  return escaped;
}

}  // namespace lastmile
