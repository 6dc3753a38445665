#include "formats/powerbi/tmdl_words.h"

#include "absl/strings/match.h"
#include "engine/text/speller.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

constexpr double kOfTmdlWord = 0.9;

// An empty `meant` gives no fix.
void ReportWord(Span span, const char* code, const Wording& message, absl::string_view meant,
                ModelFile* document) {
  Problem& problem = document->problems.emplace_back(document->ProblemAt(span, code, message));
  if (meant.empty()) return;
  Edits edits = {WordedEdit(problem.span, std::string(meant), code, message)};
  ShrinkEdits(problem.formula, &edits);
  problem.fixes = {{std::string(meant), std::move(edits), 0, kOfTmdlWord}};
  document->AllowChange(span);
}

// The word that it is, or else the one that it is a slip from. Empty if there is neither.
absl::string_view NearestWord(const Speller& words, absl::string_view typed) {
  const std::vector<Speller::Match> like = words.Like(typed, Speller::kMoreSlips);
  return !like.empty() && like[0].distance <= 1 ? like[0].name : "";
}

// TMDL has many more properties, and gains new ones. So only a slip in one of these is known.
void CheckTmdlProperty(const TmdlLine& line, ModelFile* document) {
  static const Speller kCommon({"crossFilteringBehavior", "dataCategory", "dataType",
                                "displayFolder", "formatString", "fromCardinality", "fromColumn",
                                "isActive", "isHidden", "lineageTag", "modelPermission",
                                "precedence", "queryGroup", "sortByColumn", "sourceColumn",
                                "sourceLineageTag", "summarizeBy", "toCardinality", "toColumn"});
  if (line.IsSurelyTmdl()) return;
  const absl::string_view typed = line.keyword_span.In(document->file().text());
  const absl::string_view meant = NearestWord(kCommon, typed);
  if (meant.empty() || absl::EqualsIgnoreCase(meant, typed)) return;
  ReportWord(line.keyword_span, kUnknownProperty,
             Say("unknown-property.tmdl", "TMDL has no property '{property}'. Use {meant}",
                 {{"property", typed}, {"meant", meant}}),
             meant, document);
}

void CheckDataType(Span value, ModelFile* document) {
  static const Speller kUnusual({"automatic", "binary", "unknown", "variant"});
  static const Speller kUsual({"boolean", "dateTime", "decimal", "double", "int64", "string"});
  static constexpr std::pair<absl::string_view, absl::string_view> kOtherNames[] = {
      {"bool", "boolean"}, {"date", "dateTime"}, {"float", "double"},
      {"int", "int64"},    {"integer", "int64"}, {"text", "string"}};
  const absl::string_view typed = value.In(document->file().text());
  if (!IsPlainWord(typed) || *TypeOfColumn(typed) != 0 ||
      absl::EqualsIgnoreCase(NearestWord(kUnusual, typed), typed))
    return;
  absl::string_view meant = NearestWord(kUsual, typed);
  for (const auto& [other, own] : kOtherNames) {
    if (absl::EqualsIgnoreCase(other, typed)) meant = own;
  }
  ReportWord(
      value, kTmdlSyntax,
      Say("tmdl-syntax.data-type", "'{type}' is no data type, such as string, int64 or dateTime",
          {{"type", Excerpt(typed)}}),
      meant, document);
}

void CheckQuotes(const TmdlLine& line, ModelFile* document) {
  const absl::string_view typed = line.name_span.In(document->file().text());
  if (typed[0] == '\'' || !absl::StrContains(typed, ' ')) return;
  // With other marks in it, it may as well be a name and an expression that have lost their "=".
  const bool is_name = typed.find_first_of("\"'([:") == absl::string_view::npos &&
                       (line.sign == '=' || line.keyword != "measure");
  ReportWord(line.name_span, kTmdlSyntax,
             Say("tmdl-syntax.unquoted-name", "A name with a space in it goes in single quotes"),
             is_name ? document->WrittenName(typed) : "", document);
}

}  // namespace

void CheckTmdlWords(const std::vector<TmdlEntry>& entries, ModelFile* document) {
  for (const TmdlEntry& entry : entries) {
    const TmdlLine& line = entry.line;
    if (!line.name.empty()) {
      if (line.IsOneOf(" table column measure hierarchy level calculationitem role "))
        CheckQuotes(line, document);
    } else if (line.sign == ':' && line.keyword == "datatype") {
      if (entry.owner && entries[*entry.owner].line.keyword == "column")
        CheckDataType(line.value, document);
    } else if (line.sign != '=') {
      CheckTmdlProperty(line, document);
    }
  }
}

}  // namespace lastmile
