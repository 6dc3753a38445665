#include "formats/powerbi/tmdl_line.h"

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"

namespace lastmile {
namespace {

constexpr absl::string_view kInTable = " column measure partition hierarchy calculationgroup ";
constexpr absl::string_view kOtherObjects =
    " table level calculationitem tablepermission columnpermission member relationship role "
    "expression function perspective cultureinfo datasource querygroup model database annotation "
    "extendedproperty variation calendar ";
constexpr absl::string_view kInnerProperties =
    " formatstring displayfolder datatype summarizeby sourcecolumn sortbycolumn mode fromcolumn "
    "tocolumn crossfilteringbehavior ";
constexpr absl::string_view kOtherProperties =
    " lineagetag sourcelineagetag datacategory sourceprovidertype querygroup ordinal ";
constexpr absl::string_view kFlags =
    " ishidden iskey isunique isnameinferred isdatatypeinferred isdefaultlabel isprivate ";
constexpr absl::string_view kExpressions =
    " formatstringdefinition detailrowsdefinition changedproperty targetexpression "
    "statusexpression trendexpression ";

void SkipTmdlSpace(absl::string_view text, Span* span) {
  while (span->size() > 0 && absl::ascii_isblank(text[span->start])) ++span->start;
}

std::string TakeTmdlKeyword(absl::string_view text, Span* span) {
  const uint32_t start = span->start;
  while (span->size() > 0 && absl::ascii_isalnum(text[span->start])) ++span->start;
  return absl::AsciiStrToLower(Span{start, span->start}.In(text));
}

}  // namespace

std::optional<std::string> TakeTmdlName(absl::string_view text, Span* span,
                                        absl::string_view stops) {
  const absl::string_view rest = span->In(text);
  if (!absl::StartsWith(rest, "'")) {
    const absl::string_view name =
        absl::StripTrailingAsciiWhitespace(rest.substr(0, rest.find_first_of(stops)));
    span->start += name.size();
    return std::string(name);
  }
  std::string name;
  for (size_t at = 1; at < rest.size(); ++at) {
    if (rest[at] == '\'' && (++at == rest.size() || rest[at] != '\'')) {
      span->start += at;
      return name;
    }
    name += rest[at];
  }
  return std::nullopt;
}

std::optional<TmdlLine> TmdlLine::Parse(absl::string_view text, Span span) {
  TmdlLine line{TakeTmdlKeyword(text, &span)};
  if (line.keyword == "ref") {
    SkipTmdlSpace(text, &span);
    line = {TakeTmdlKeyword(text, &span), true};
  }
  if (line.keyword.empty() || !absl::ascii_isalpha(line.keyword[0])) return std::nullopt;
  const uint32_t keyword_end = span.start;
  line.keyword_span = {keyword_end - static_cast<uint32_t>(line.keyword.size()), keyword_end};
  SkipTmdlSpace(text, &span);
  const auto is_at_sign = [&] { return text[span.start] == ':' || text[span.start] == '='; };
  if (span.size() > 0 && !is_at_sign()) {
    const uint32_t start = span.start;
    std::optional<std::string> name = TakeTmdlName(text, &span, "=");
    if (!name || !absl::ascii_isblank(text[keyword_end])) return std::nullopt;
    line.name = *std::move(name);
    line.name_span = {start, span.start};
    SkipTmdlSpace(text, &span);
    if (span.size() > 0 && text[span.start] != '=') return std::nullopt;
  }
  if (span.size() > 0) line.sign = text[span.start++];
  SkipTmdlSpace(text, &span);
  line.value = span;
  return line;
}

bool TmdlLine::IsOneOf(absl::string_view keywords) const {
  return absl::StrContains(keywords, absl::StrCat(" ", keyword, " "));
}

bool TmdlLine::IsSurelyTmdl() const {
  if (sign == ':') return IsOneOf(kInnerProperties) || IsOneOf(kOtherProperties);
  if (!name.empty()) return name[0] != '(' && (IsOneOf(kInTable) || IsOneOf(kOtherObjects));
  return sign == '=' ? IsOneOf(kExpressions) : IsOneOf(kFlags) || IsOneOf(" kpi calculationgroup ");
}

bool TmdlLine::IsProperty() const {
  return sign == ':' || (sign == 0 && name.empty() && IsOneOf(kFlags));
}

bool TmdlLine::IsInnerProperty() const { return sign == ':' && IsOneOf(kInnerProperties); }

absl::string_view TmdlLine::OwnersKeyword() const {
  if (sign == ':') return "";
  if (IsOneOf(kInTable)) return "table";
  if (keyword == "level") return "hierarchy";
  if (keyword == "calculationitem") return "calculationgroup";
  if (keyword == "tablepermission") return "role";
  return keyword == "kpi" ? "measure" : "";
}

}  // namespace lastmile
