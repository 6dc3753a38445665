#include "formats/apps/data_sources.h"

#include <map>

#include "absl/strings/match.h"
#include "formats/apps/app_file.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

class DataReader {
 public:
  explicit DataReader(std::vector<Symbol>* symbols) : symbols_(*symbols) {}

  void Run(const Json& sources) {
    for (const Json& source : sources) {
      if (TextOf(source, "Type") == "OptionSetInfo") AddChoices(source);
    }
    for (const Json& source : sources) {
      const std::string name = TextOf(source, "Name");
      const std::string type = TextOf(source, "Type");
      // Studio also lists the collections that formulas make, or once made.
      if (name.empty() || type == "OptionSetInfo" || type == "CollectionDataSourceInfo") continue;
      const uint32_t owner = Add({.name = name, .display_name = TextOf(source, "DisplayName")});
      AddSchema(TextOf(source, "Schema"), owner);
      AddConnectedColumns(source, owner);
      AddDataverseColumns(source, owner);
    }
  }

 private:
  uint32_t Add(Symbol symbol) {
    symbols_.push_back(std::move(symbol));
    return symbols_.size() - 1;
  }

  uint32_t AddColumn(Symbol column, std::string display) {
    symbols_[column.owner.value_or(0)].kind = Symbol::kTable;
    column.display_name = std::move(display);
    return Add(std::move(column));
  }

  void AddChoices(const Json& source) {
    const std::string logical = TextOf(source, "Name");
    const std::string display = TextOf(source, "DisplayName");
    // Two choices may also stand for true and false.
    if (Member(source, "OptionSetIsBooleanValued") == true || display.empty()) {
      Add({.name = logical, .display_name = display});
      return;
    }
    Add({logical});
    const uint32_t owner = Add({display, Symbol::kEnumeration});
    for (const auto& [value, label] : Member(source, "OptionSetInfoNameMapping").items())
      Add({.name = value, .owner = owner, .display_name = TextOf(label)});
    for (const Json& column : Member(source, "OptionSetReference")) {
      choices_[{TextOf(column, "OptionSetReferenceEntityName"),
                TextOf(column, "OptionSetReferenceColumnName")}] = display;
    }
  }

  // As in "*[Name:s, 'Due date':D, Owner:![Mail:s]]".
  void AddSchema(const std::string& schema, uint32_t table) {
    static const RE2 kPart(R"(\s*(?:(?:'([^']+)'|([^\s:,'\]]+)):([*!%]?\w?\[|[^,\]]*)|(\])|,))");
    static const std::map<std::string, const char*> kTypes = {
        {"s", "text"},     {"n", "number"}, {"b", "boolean"}, {"D", "datetime"},
        {"d", "datetime"}, {"c", "color"},  {"*[", "table"},  {"![", "record"}};
    re2::StringPiece rest = schema;
    if (!RE2::Consume(&rest, R"(\*\[)")) return;
    symbols_[table].kind = Symbol::kTable;
    std::vector<uint32_t> open = {table};
    std::string quoted;
    std::string plain;
    std::string type;
    for (std::string end;
         !open.empty() && RE2::Consume(&rest, kPart, &quoted, &plain, &type, &end);) {
      if (!end.empty()) open.pop_back();
      if (quoted.empty() && plain.empty()) continue;
      const auto known = kTypes.find(type);
      const uint32_t column = Add({quoted + plain, Symbol::kVariable,
                                   known == kTypes.end() ? "" : known->second, open.back()});
      if (type.ends_with('[')) open.push_back(column);
    }
    for (const uint32_t unread : open) Add({.name = "...", .owner = unread});
  }

  void AddDataverseColumns(const Json& source, uint32_t table) {
    const std::string name = TextOf(source, "Name");
    const std::string lists =
        TextOf(Inner(Member(source, "TableDefinition")), "MultiSelectPicklistOptionSetAttribute");
    for (const auto& [logical, display] :
         Member(source, "NativeCDSDataSourceInfoNameMapping").items()) {
      const bool holds_several = absl::StrContains(lists, absl::StrCat("\"", logical, "\""));
      AddColumn({logical, Symbol::kVariable, holds_several ? "" : choices_[{name, logical}], table},
                TextOf(display));
    }
  }

  void AddConnectedColumns(const Json& source, uint32_t table) {
    const Json& described = Member(source, "DataEntityMetadataJson");
    const Json metadata = described.empty() ? Json() : Inner(described.front());
    const Json& columns = Member(Member(Member(metadata, "schema"), "items"), "properties");
    const Json& mapping = Member(source, "ConnectedDataSourceInfoNameMapping");
    for (const auto& [logical, display] : mapping.items()) {
      const Json& column = Member(columns, logical.c_str());
      const bool is_list = TextOf(column, "type") == "array";
      const Json& fields = Member(is_list ? Member(column, "items") : column, "properties");
      // A choice, a look-up or a person. Other objects may be images or links.
      const bool is_record = fields.contains("Value") || fields.contains("Claims");
      const std::string type = is_record ? (is_list ? "table" : "record") : ScalarOf(column);
      const uint32_t owner = AddColumn({logical, Symbol::kVariable, type, table}, TextOf(display));
      if (!is_record) continue;
      for (const auto& [name, field] : fields.items())
        Add({name, Symbol::kVariable, ScalarOf(field), owner});
      Add({.name = "...", .owner = owner});
    }
    for (const auto& [logical, column] : columns.items()) {
      if (!mapping.contains(logical))
        AddColumn({logical, Symbol::kVariable, "", table}, TextOf(column, "title"));
    }
  }

  static std::string ScalarOf(const Json& column) {
    const std::string format = TextOf(column, "format");
    if (format.starts_with("date")) return "datetime";
    const std::string word = TypeWordOf(TextOf(column, "type"));
    return word == "text" && !format.empty() ? "" : word;
  }

  std::vector<Symbol>& symbols_;
  std::map<std::pair<std::string, std::string>, std::string> choices_;  // By table and column.
};

}  // namespace

void AddDataSources(const Json& sources, std::vector<Symbol>* symbols) {
  DataReader(symbols).Run(sources);
}

}  // namespace lastmile
