#include "formats/powerbi/bim.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "engine/overseer.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"
#include "formats/powerbi/dax_text.h"
#include "formats/powerbi/json_outline.h"
#include "formats/powerbi/model_file.h"

namespace lastmile {
namespace {

class BimReader {
 public:
  using Value = JsonOutline::Value;

  explicit BimReader(ModelFile* document) : document_(*document) {}

  void Read(const Value& model) {
    document_.defined.is_root = true;
    for (const Value* table : Items(model, "tables")) ReadTable(*table);
    for (const Value* function : Items(model, "functions")) {
      document_.defined.functions.push_back(
          FunctionOfDax(NameOf(*function), TextOf(Find(*function, "expression")).text));
      Add(*function, "expression", {kFunctionForm});
    }
    for (const Value* role : Items(model, "roles")) {
      for (const Value* permission : Items(*role, "tablePermissions"))
        Add(*permission, "filterExpression", {kColumnForm, NameOf(*permission)});
    }
    for (const Value* relationship : Items(model, "relationships")) {
      for (const std::string end : {"from", "to"}) {
        const Value& table = Find(*relationship, end + "Table");
        Refer(table.text, table.span, Find(*relationship, end + "Column"),
              ColumnReference::kRelationship);
      }
      const auto text = [&](absl::string_view key) { return Find(*relationship, key).text; };
      document_.AddRelationship({text("fromTable"), text("toTable"), text("fromCardinality"),
                                 text("toCardinality"),
                                 Find(*relationship, "isActive").kind != Value::kFalse});
    }
    absl::c_stable_sort(
        found_, [](const auto& a, const auto& b) { return a.text.in_file[0] < b.text.in_file[0]; });
    for (auto& [text, purpose] : found_) document_.AddExpression(std::move(text), purpose);
  }

 private:
  struct Expression {
    EmbeddedText text;
    Purpose purpose;
  };

  static const Value& Find(const Value& object, absl::string_view key) {
    return JsonOutline::Find(object, key);
  }
  static std::vector<const Value*> Items(const Value& object, absl::string_view key) {
    return JsonOutline::ItemsOf(object, key);
  }
  static const std::string& NameOf(const Value& object) { return Find(object, "name").text; }

  void ReadTable(const Value& table) {
    ModelNames::Table names{NameOf(table)};
    for (const Value* column : Items(table, "columns")) {
      // A calculated column's type follows its expression, whatever is written here.
      const bool is_calculated = Find(*column, "type").text == "calculated";
      names.members.push_back(
          {NameOf(*column), is_calculated ? "" : TypeOfColumn(Find(*column, "dataType").text)});
      Add(*column, "expression", {kColumnForm, names.name, NameOf(*column)});
      Refer(names.name, {}, Find(*column, "sortByColumn"), ColumnReference::kSortOrder,
            NameOf(*column));
    }
    for (const Value* measure : Items(table, "measures")) {
      names.members.push_back({NameOf(*measure), kMeasureType});
      document_.measures.push_back({names.name, NameOf(*measure), Find(*measure, "name").span,
                                    NamesUsedBy(TextOf(Find(*measure, "expression")).text)});
      AddMeasure(*measure, NameOf(*measure));
      for (const char* key : {"targetExpression", "statusExpression", "trendExpression"})
        Add(Find(*measure, "kpi"), key, {kMeasureForm});
    }
    for (const Value* partition : Items(table, "partitions")) {
      const Value& source = Find(*partition, "source");
      if (Find(source, "type").text == "calculated")
        Add(source, "expression", {kTableForm, "", names.name});
      Add(Find(*partition, "dataCoverageDefinition"), "expression", {kColumnForm});
    }
    for (const Value* hierarchy : Items(table, "hierarchies")) {
      for (const Value* level : Items(*hierarchy, "levels"))
        Refer(names.name, {}, Find(*level, "column"), ColumnReference::kLevel);
    }
    const Value& group = Find(table, "calculationGroup");
    for (const Value* item : Items(group, "calculationItems")) AddMeasure(*item);
    for (const char* key : {"noSelectionExpression", "multipleOrEmptySelectionExpression"})
      AddMeasure(Find(group, key));
    Add(Find(table, "defaultDetailRowsDefinition"), "expression", {kTableForm});
    document_.defined.tables.push_back(std::move(names));
    for (const Value* calendar : Items(table, "calendars"))
      document_.defined.calendars.push_back(NameOf(*calendar));
  }

  void AddMeasure(const Value& measure, const std::string& name = "") {
    Add(measure, "expression", {kMeasureForm, "", name});
    Add(Find(measure, "formatStringDefinition"), "expression", {kMeasureForm});
    Add(Find(measure, "detailRowsDefinition"), "expression", {kTableForm});
  }

  void Add(const Value& object, absl::string_view key, Purpose purpose) {
    EmbeddedText expression = TextOf(Find(object, key));
    if (!expression.text.empty()) found_.push_back({std::move(expression), std::move(purpose)});
  }

  void Refer(const std::string& table, Span table_span, const Value& column, ColumnReference::By by,
             const std::string& sorted = "") {
    if (!table.empty() && !column.text.empty())
      document_.AddReference({table, column.text, table_span, column.span, by, sorted});
  }

  // Of a string, or of an array of lines.
  EmbeddedText TextOf(const Value& value) const {
    EmbeddedText expression{.line_break = "\\n"};
    if (value.kind == Value::kString) AppendString(value, &expression);
    if (value.kind != Value::kArray) return expression;
    const Value* before = nullptr;
    for (const Value* line : JsonOutline::ItemsOf(value)) {
      if (line->kind != Value::kString) return {};
      if (before != nullptr) {
        const Span between = {before->span.end - 1, line->span.start + 1};
        expression.line_break = std::string(between.In(file_.text()));
        expression.AppendAs("\n", between);
      }
      AppendString(*line, &expression);
      before = line;
    }
    return expression;
  }

  // Each character of the value is the same in the file, or is one escape, or a pair of them.
  void AppendString(const Value& string, EmbeddedText* expression) const {
    constexpr uint32_t kUnitEscape = 6;
    constexpr char32_t kLastInOneUnit = 0xFFFF;
    const absl::string_view text = string.text;
    uint32_t raw = string.span.start + 1;
    for (size_t at = 0; at < text.size();) {
      const size_t start = at;
      const char32_t character = NextCharacter(text, &at);
      const uint32_t size = file_.text()[raw] != '\\'      ? at - start
                            : file_.text()[raw + 1] != 'u' ? 2
                            : character > kLastInOneUnit   ? 2 * kUnitEscape
                                                           : kUnitEscape;
      expression->AppendAs(text.substr(start, at - start), {raw, raw + size});
      raw += size;
    }
  }

  ModelFile& document_;
  const TextFile& file_ = document_.file();
  std::vector<Expression> found_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Document>> OpenBim(absl::string_view bytes,
                                                  const std::string& locale) {
  LASTMILE_ASSIGN_OR_RETURN(TextFile file, TextFile::Decode(bytes, locale));
  auto document = std::make_unique<ModelFile>(std::move(file), ModelFile::kJson);
  const absl::string_view text = document->file().text();
  if (absl::StartsWith(absl::StripLeadingAsciiWhitespace(text), "<")) {
    return absl::InvalidArgumentError(
        "this model is XML; raise its compatibility level to 1200 or more, which makes it JSON");
  }
  const JsonOutline outline(text);
  LASTMILE_RETURN_IF_ERROR(Oversight::Permit());
  if (const std::optional<JsonOutline::Fault>& fault = outline.fault()) {
    document->problems.push_back(document->ProblemAt(
        {fault->offset, fault->offset}, kJsonSyntax,
        Say("json-syntax", "This is not valid JSON: {cause}", {{"cause", fault->cause}})));
    document->defined.lacks_some = true;
    return document;
  }
  const JsonOutline::Value& model = JsonOutline::Find(outline.root(), "model");
  if (model.kind != JsonOutline::Value::kObject)
    return absl::InvalidArgumentError("this is not a tabular model, as it has no \"model\"");
  BimReader(document.get()).Read(model);
  return document;
}

}  // namespace lastmile
