#include "formats/powerbi/queries.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "engine/status_macros.h"
#include "formats/powerbi/dax_text.h"
#include "formats/powerbi/model_file.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

struct DaxPiece {
  uint32_t heading;  // Where the one before it ends.
  uint32_t start;
};

// One starts at each DEFINE that follows an EVALUATE.
std::vector<DaxPiece> QueriesIn(const TextFile& file, absl::string_view code) {
  static const RE2 kKeyword(R"((?i)^\s*(?:(DEFINE)|EVALUATE)\b)");
  std::vector<DaxPiece> pieces = {{0, 0}};
  bool has_statement = false;
  for (const Span line : file.lines()) {
    std::string define;
    if (!RE2::PartialMatch({code.data() + line.start, line.size()}, kKeyword, &define)) continue;
    if (std::exchange(has_statement, define.empty()) && !define.empty())
      pieces.push_back({line.start, line.start});
  }
  return pieces;
}

// Each heading starts a line, outside all brackets, where an expression could have ended.
std::vector<DaxPiece> DefinitionsIn(const TextFile& file, absl::string_view code) {
  static const RE2 kHeading(
      R"((?i)(?:(?:CREATE\s+)?(?:MEASURE|COLUMN)\s+)?(?:(?:'_*'|[\pL\w]+)?\[_*\]|'_*'|)"
      R"([\pL\w#%$][\pL\w .%#$/+?&-]*(?: \([\pL\w .%#$/+-]*\)[\pL\w .%#$/+-]*)*)\s*:?=)");
  static const RE2 kKeyword(R"((?i)^(?:VAR|RETURN)\b)");
  static const RE2 kGoesOn(R"((?i)(?:[-+*/&|=<>,^]|\bRETURN|\bVAR)\s*$)");
  std::vector<DaxPiece> pieces;
  int depth = 0;
  bool goes_on = false;
  bool follows_gap = true;
  for (const Span line : file.lines()) {
    const re2::StringPiece text(code.data() + line.start, line.size());
    if (absl::StripAsciiWhitespace(line.In(code)).empty()) {
      follows_gap = true;
      continue;
    }
    re2::StringPiece rest = text;
    // A bracket that is left open must not swallow the definitions after it.
    if ((depth <= 0 || follows_gap) && !goes_on && !RE2::PartialMatch(text, kKeyword) &&
        RE2::Consume(&rest, kHeading)) {
      pieces.push_back({line.start, static_cast<uint32_t>(rest.data() - code.data())});
      depth = 0;
    } else if (pieces.empty()) {
      break;
    }
    for (const char c : rest) depth += c == '(' || c == '{' ? 1 : c == ')' || c == '}' ? -1 : 0;
    goes_on = RE2::PartialMatch(text, kGoesOn);
    follows_gap = false;
  }
  return pieces;
}

// Empty for an empty heading.
std::string NameInHeading(absl::string_view text, absl::string_view code, Span heading) {
  static const RE2 kName(
      R"((?i)(?:.*\[(_*)\]|.*'(_*)'|(?:CREATE\s+(?:MEASURE|COLUMN)\s+)?(.*?))\s*:?=)");
  re2::StringPiece groups[3];
  if (!RE2::FullMatch({code.data() + heading.start, heading.size()}, kName, &groups[0], &groups[1],
                      &groups[2]))
    return "";
  for (const re2::StringPiece group : groups) {
    if (!group.empty()) return std::string(text.substr(group.data() - code.data(), group.size()));
  }
  return "";
}

}  // namespace

absl::StatusOr<std::unique_ptr<Document>> OpenDaxQueries(absl::string_view bytes,
                                                         const std::string& locale) {
  static const RE2 kQuery(R"((?i)\b(?:EVALUATE|DEFINE)\b)");
  static const RE2 kAfterKeyword(R"((?i)(?:MEASURE|COLUMN)\s+(.+))");
  LASTMILE_ASSIGN_OR_RETURN(TextFile decoded, TextFile::Decode(bytes, locale));
  auto document = std::make_unique<ModelFile>(std::move(decoded), ModelFile::kPlain);
  const TextFile& file = document->file();
  const std::string code = CodeOfDax(file.text());
  std::vector<DaxPiece> pieces;
  const bool is_query = RE2::PartialMatch(code, kQuery);
  if (!is_query) pieces = DefinitionsIn(file, code);
  if (pieces.empty()) pieces = QueriesIn(file, code);

  auto line = file.lines().begin();
  for (size_t i = 0; i < pieces.size(); ++i) {
    Span span = {pieces[i].start,
                 i + 1 < pieces.size() ? pieces[i + 1].heading : file.lines().back().end};
    // Comments around it are most likely about something else.
    while (span.size() > 0 && absl::ascii_isspace(code[span.start])) ++span.start;
    while (span.size() > 0 &&
           (absl::ascii_isspace(code[span.end - 1]) || code[span.end - 1] == ';'))
      --span.end;
    const std::string name = NameInHeading(file.text(), code, {pieces[i].heading, pieces[i].start});
    if (!name.empty()) {
      document->defined.loose.push_back(name);
      // "Measure Count" may be the name, or a keyword and the name.
      if (std::string rest; RE2::FullMatch(name, kAfterKeyword, &rest))
        document->defined.loose.push_back(rest);
      // It may be a table, whose columns the others use.
      absl::c_move(LabelsIn(span.In(file.text())), std::back_inserter(document->defined.loose));
    }
    if (span.size() == 0) continue;
    EmbeddedText expression{.line_break = std::string(file.LineEndAt(span.start))};
    while (line->end < span.start) ++line;
    for (;; ++line) {
      expression.Append(file, {std::max(line->start, span.start), std::min(line->end, span.end)});
      if (line->end >= span.end) break;
      expression.AppendAs("\n", {line->end, (line + 1)->start});
    }
    document->AddExpression(std::move(expression), {is_query ? kQueryForm : "", "", name});
  }
  return document;
}

}  // namespace lastmile
