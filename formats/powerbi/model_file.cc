#include "formats/powerbi/model_file.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "engine/text/unicode.h"
#include "formats/powerbi/dax_text.h"
#include "formats/stretches.h"

namespace lastmile {

void EmbeddedText::Append(const TextFile& file, Span span) {
  if (span.size() == 0) return;
  absl::StrAppend(&text, span.In(file.text()));
  in_file.pop_back();
  for (uint32_t at = span.start; at <= span.end; ++at) in_file.push_back(at);
}

void EmbeddedText::AppendAs(absl::string_view meant, Span span) {
  absl::StrAppend(&text, meant);
  in_file.pop_back();
  in_file.insert(in_file.end(), meant.size(), span.start);
  in_file.push_back(span.end);
}

ModelFile::ModelFile(TextFile file, Syntax syntax) : file_(std::move(file)), syntax_(syntax) {
  dialect = {.language = "dax"};
}

void ModelFile::AddExpression(EmbeddedText expression, Purpose purpose, bool may_be_cut) {
  if (absl::StripAsciiWhitespace(CodeOfDax(expression.text)).empty()) return;
  sites.push_back({.formula = expression.text,
                   .place = PlaceOf(file_.PositionOf(expression.in_file[0])),
                   .form = purpose.form,
                   .may_be_cut = may_be_cut,
                   .table = std::move(purpose.table)});
  names_given_.push_back(std::move(purpose.name));
  expressions_.push_back(std::move(expression));
}

Problem ModelFile::ProblemAt(Span span, const char* code, Wording message) const {
  return ProblemInStretch(file_, span, code, std::move(message));
}

void ModelFile::AddReference(ColumnReference reference) {
  if (reference.table_span.size() > 0) AllowChange(reference.table_span);
  AllowChange(reference.column_span);
  references.push_back(std::move(reference));
}

void ModelFile::AddRelationship(const Relationship& relationship) {
  if (!relationship.is_active) return;
  if (!absl::EqualsIgnoreCase(relationship.to_cardinality, "many"))
    defined.lookups.push_back({relationship.from_table, relationship.to_table});
  if (absl::EqualsIgnoreCase(relationship.from_cardinality, "one"))
    defined.lookups.push_back({relationship.to_table, relationship.from_table});
}

std::string ModelFile::WrittenName(absl::string_view name) const {
  if (syntax_ == kJson) return absl::StrCat("\"", Escaped(name, "\\n"), "\"");
  if (name.find_first_of(".=:' \t") == absl::string_view::npos) return std::string(name);
  return absl::StrCat("'", absl::StrReplaceAll(name, {{"'", "''"}}), "'");
}

std::string ModelFile::Escaped(absl::string_view text, absl::string_view line_break) const {
  std::string escaped;
  for (const char c : text) {
    if (c == '\n') {
      absl::StrAppend(&escaped, line_break);
    } else if (syntax_ == kJson && static_cast<uint8_t>(c) < ' ') {
      escaped += c == '\t' ? "\\t" : c == '\r' ? "\\r" : absl::StrFormat("\\u%04x", c);
    } else {
      if (syntax_ == kJson && (c == '"' || c == '\\')) escaped += '\\';
      escaped += c;
    }
  }
  return escaped;
}

void ModelFile::Write(size_t site, const Edits& change, Edits* edits) const {
  const EmbeddedText& expression = expressions_[site];
  for (const Edit& edit : change) {
    edits->push_back({{expression.in_file[edit.span.start], expression.in_file[edit.span.end]},
                      Escaped(edit.replacement, expression.line_break)});
  }
}

absl::StatusOr<std::string> ModelFile::Rewrite(Mend mend) const {
  Edits edits;
  for (size_t site = 0; site < sites.size(); ++site) {
    if (const std::optional<Change> change = mend({site, sites[site].place, sites[site].formula}))
      Write(site, change->edits, &edits);
  }
  for (const Span span : changeable_) OfferStretch(file_, span, mend, &edits);
  SortEdits(&edits);
  const auto overlap = [](const Edit& a, const Edit& b) { return a.span.end > b.span.start; };
  if (absl::c_adjacent_find(edits, overlap) != edits.end())
    return absl::InternalError("two of its fixes change the same text");
  return file_.Encode(edits);
}

std::optional<Edit> ModelFile::EditOfText(size_t site, const Edits& change) const {
  if (site >= sites.size() || change.empty()) return std::nullopt;
  Edits edits;
  Write(site, change, &edits);
  const Span whole = {edits.front().span.start, edits.back().span.end};
  for (Edit& edit : edits) edit.span = {edit.span.start - whole.start, edit.span.end - whole.start};
  return Edit{whole, ApplyEdits(whole.In(file_.text()), edits)};
}

Position ModelFile::Locate(size_t site, uint32_t offset) const {
  return site < sites.size() ? file_.PositionOf(expressions_[site].in_file[offset]) : Position();
}

const char* TypeOfColumn(absl::string_view data_type) {
  static constexpr std::pair<absl::string_view, const char*> kTypes[] = {
      {"string", "text"},    {"int64", "number"},  {"double", "number"},
      {"decimal", "number"}, {"dateTime", "date"}, {"boolean", "boolean"}};
  for (const auto& [name, type] : kTypes) {
    if (absl::EqualsIgnoreCase(name, data_type)) return type;
  }
  return "";
}

}  // namespace lastmile
