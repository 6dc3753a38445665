#include "formats/workbook/xml.h"

#include <expat.h>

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

// expat keeps a record for each open element.
constexpr int kDeepestXml = 1000;

absl::string_view LocalName(const char* name) {
  const char* end = name;
  for (; *end != '\0'; ++end) {
    if (*end == ':') name = end + 1;
  }
  return {name, static_cast<size_t>(end - name)};
}

struct XmlReading {
  static XmlReading& Of(void* data) { return *static_cast<XmlReading*>(data); }

  XmlTag TagOf(const char* name, const char** attributes) const {
    const auto start = static_cast<uint32_t>(XML_GetCurrentByteIndex(parser));
    const auto size = static_cast<uint32_t>(XML_GetCurrentByteCount(parser));
    int offset = 0;
    int held = 0;
    const char* buffer =
        attributes == nullptr ? nullptr : XML_GetInputContext(parser, &offset, &held);
    return {LocalName(name),
            {start, start + size},
            attributes,
            buffer == nullptr ? absl::string_view() : absl::string_view(buffer + offset, size)};
  }

  void Refuse(const char* cause) {
    refusal = cause;
    XML_StopParser(parser, XML_FALSE);
  }

  XmlReader& reader;
  XML_Parser parser;
  int depth = 0;
  const char* refusal = nullptr;
};

}  // namespace

absl::string_view XmlTag::Attribute(absl::string_view wanted) const {
  for (const char** pair = attributes; pair != nullptr && *pair != nullptr; pair += 2) {
    if (LocalName(*pair) == wanted) return pair[1];
  }
  return "";
}

std::string KeptTag::Prefix() const {
  static const RE2 kPrefix(R"(^<([\w.-]+:))");
  std::string prefix;
  RE2::PartialMatch(text, kPrefix, &prefix);
  return prefix;
}

KeptTag KeptTag::With(absl::string_view attribute, std::optional<absl::string_view> value) const {
  static const RE2 kName(R"(<[^\s/>]+)");
  static const RE2 kAttribute(R"(\s+([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*'))");
  re2::StringPiece rest(text);
  RE2::Consume(&rest, kName);
  // Where the attribute is, or else where it would go.
  Span place;
  for (std::string name; name != attribute;) {
    place.start = text.size() - rest.size();
    if (!RE2::Consume(&rest, kAttribute, &name)) break;
  }
  place.end = text.size() - rest.size();
  const std::string escaped = absl::StrReplaceAll(
      EscapeXml(value.value_or("")), {{"\"", "&quot;"}, {"\n", "_x000a_"}, {"\t", "_x0009_"}});
  return {
      span,
      ApplyEdits(text, {{place, value ? absl::StrCat(" ", attribute, "=\"", escaped, "\"") : ""}})};
}

absl::Status XmlReader::Read(const Archive& archive, Archive::Entry part) {
  const std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser(
      XML_ParserCreate(nullptr), XML_ParserFree);
  XmlReading reading{*this, parser.get()};
  XML_SetUserData(parser.get(), &reading);
  XML_SetElementHandler(
      parser.get(),
      [](void* data, const char* name, const char** attributes) {
        XmlReading& now = XmlReading::Of(data);
        if (++now.depth > kDeepestXml) now.Refuse("its elements are nested too deep");
        now.reader.Open(now.TagOf(name, attributes));
      },
      [](void* data, const char* name) {
        XmlReading& now = XmlReading::Of(data);
        --now.depth;
        now.reader.Close(now.TagOf(name, nullptr));
      });
  XML_SetCharacterDataHandler(parser.get(), [](void* data, const char* text, int size) {
    if (std::string* gathered = XmlReading::Of(data).reader.gathered_) gathered->append(text, size);
  });
  XML_SetStartDoctypeDeclHandler(
      parser.get(), [](void* data, const char*, const char*, const char*, int) {
        XmlReading::Of(data).Refuse("it has a DOCTYPE, which no workbook needs");
      });
  const auto parse = [&](absl::string_view piece) {
    if (XML_Parse(parser.get(), piece.data(), static_cast<int>(piece.size()),
                  piece.empty() ? 1 : 0) == XML_STATUS_OK)
      return absl::OkStatus();
    return absl::InvalidArgumentError(
        absl::StrCat("the part ", Excerpt(archive.names()[part]), " cannot be read: ",
                     reading.refusal != nullptr ? reading.refusal
                                                : XML_ErrorString(XML_GetErrorCode(parser.get()))));
  };
  LASTMILE_RETURN_IF_ERROR(archive.Stream(part, parse));
  return parse("");
}

absl::StatusOr<std::string> EditXml(const Archive& archive, Archive::Entry part, Edits edits) {
  LASTMILE_ASSIGN_OR_RETURN(const std::string bytes, archive.Read(part));
  SortEdits(&edits);
  const bool overlap = absl::c_adjacent_find(edits, [](const Edit& a, const Edit& b) {
                         return a.span.end > b.span.start;
                       }) != edits.end();
  if (!overlap && IsUtf8(bytes) && !absl::StrContains(bytes, '\0')) return ApplyEdits(bytes, edits);
  return absl::InvalidArgumentError(
      "its XML is not written as Excel writes it; open it and save it, and then fix it");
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
    } else {
      escaped += text[at];
    }
  }
  return absl::StrReplaceAll(escaped, {{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}});
}

}  // namespace lastmile
