#include "formats/powerbi/tmdl.h"

#include <map>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/match.h"
#include "engine/status_macros.h"
#include "formats/powerbi/dax_text.h"
#include "formats/powerbi/tmdl_scanner.h"
#include "formats/powerbi/tmdl_words.h"

namespace lastmile {
namespace {

// Which object a line belongs to is read from its place, so a move is never safe.
constexpr double kIndentConfidence = 0.9;

class TmdlReader {
 public:
  explicit TmdlReader(ModelFile* document) : document_(*document) {}

  void Read() {
    defined_.lacks_some = outline_.lacks_some;
    for (size_t i = 0; i < entries_.size(); ++i) {
      entries_[i].line.sign == ':' ? ReadProperty(entries_[i]) : ReadObject(i);
      if (const char* form = FormOf(entries_[i]))
        document_.AddExpression(entries_[i].expression,
                                {form, RowsOf(entries_[i]), NameGivenBy(entries_[i])},
                                entries_[i].may_be_cut);
    }
    for (const auto& [entry, relationship] : relationships_)
      document_.AddRelationship(relationship);
    // A line that is out of place may be none of TMDL's, and its fix rewrites all of it.
    if (outline_.faults.empty()) CheckTmdlWords(entries_, &document_);
    for (const TmdlFault& fault : outline_.faults) {
      Problem& problem = document_.problems.emplace_back(
          document_.ProblemAt(fault.span, kTmdlSyntax, fault.message));
      problem.severity = fault.severity;
      if (!fault.mended) continue;
      Edits edits = {WordedEdit(problem.span, *fault.mended, kTmdlSyntax,
                                Say("remedy.indent", "Correct the indentation"))};
      ShrinkEdits(problem.formula, &edits);
      problem.fixes = {{*fault.mended, std::move(edits), 0, kIndentConfidence}};
      document_.AllowChange(fault.span);
    }
  }

 private:
  const TmdlEntry* OwnerOf(const TmdlEntry* entry) const {
    return entry != nullptr && entry->owner ? &entries_[*entry->owner] : nullptr;
  }

  // The table for whose rows an expression is calculated.
  std::string RowsOf(const TmdlEntry& entry) const {
    if (entry.line.keyword == "tablepermission") return entry.line.name;
    return entry.line.keyword == "column" && entry.owner ? OwnerOf(&entry)->line.name : "";
  }

  std::string NameGivenBy(const TmdlEntry& entry) const {
    if (entry.line.IsOneOf(" measure column ")) return entry.line.name;
    const TmdlEntry* table = entry.line.keyword == "source" ? OwnerOf(OwnerOf(&entry)) : nullptr;
    return table != nullptr ? table->line.name : "";
  }

  // Null for what is no DAX.
  const char* FormOf(const TmdlEntry& entry) const {
    const TmdlLine& line = entry.line;
    if (line.sign != '=') return nullptr;
    if (line.IsOneOf(" measure calculationitem formatstringdefinition targetexpression "
                     "statusexpression trendexpression noselectionexpression "
                     "multipleoremptyselectionexpression "))
      return kMeasureForm;
    if (line.IsOneOf(" column tablepermission filterexpression datacoveragedefinition "))
      return kColumnForm;
    if (line.IsOneOf(" detailrowsdefinition defaultdetailrowsdefinition ")) return kTableForm;
    if (line.keyword == "function") return kFunctionForm;
    const TmdlEntry* owner = OwnerOf(&entry);
    const bool is_calculated = line.keyword == "source" && owner != nullptr &&
                               absl::EqualsIgnoreCase(owner->expression.text, "calculated");
    return is_calculated ? kTableForm : nullptr;
  }

  void ReadObject(size_t index) {
    const TmdlEntry& entry = entries_[index];
    const TmdlLine& line = entry.line;
    // A script's objects take the place of others, in a model that it does not show.
    if (line.keyword == "createorreplace") defined_.lacks_some = true;
    if (line.keyword == "model" && !line.is_ref) defined_.is_root = true;
    if (line.name.empty()) return;
    if (line.keyword == "function" && !line.is_ref) {
      defined_.functions.push_back(FunctionOfDax(line.name, entry.expression.text));
    } else if (line.keyword == "table" && line.is_ref) {
      defined_.expected_tables.push_back(line.name);
    } else if (line.keyword == "calendar") {
      defined_.calendars.push_back(line.name);
    } else if (line.keyword == "table") {
      TableOf(index);
    } else if (line.IsOneOf(" column measure ")) {
      if (!entry.owner || OwnerOf(&entry)->line.keyword != "table") {
        defined_.lacks_some = true;
        return;
      }
      std::vector<ModelNames::Member>& members = TableOf(*entry.owner).members;
      member_of_[index] = members.size();
      const bool is_measure = line.keyword == "measure";
      members.push_back({line.name, is_measure ? kMeasureType : ""});
      if (is_measure && !line.is_ref) {
        document_.measures.push_back({OwnerOf(&entry)->line.name, line.name, line.name_span,
                                      NamesUsedBy(entry.expression.text)});
      }
    }
  }

  ModelNames::Table& TableOf(size_t entry) {
    const auto [table, is_new] = table_of_.try_emplace(entry, defined_.tables.size());
    if (is_new) defined_.tables.push_back({entries_[entry].line.name});
    return defined_.tables[table->second];
  }

  void ReadProperty(const TmdlEntry& entry) {
    const TmdlLine& line = entry.line;
    const TmdlEntry* owner = OwnerOf(&entry);
    if (owner == nullptr) return;
    const auto member = member_of_.find(*entry.owner);
    const bool is_of_column = member != member_of_.end() && owner->line.keyword == "column";
    // A calculated column's type follows its expression, whatever is written here.
    if (line.keyword == "datatype" && is_of_column && owner->line.sign == 0) {
      TableOf(*owner->owner).members[member->second].type = TypeOfColumn(line.value.In(text_));
    } else if (line.keyword == "sortbycolumn" && is_of_column) {
      Refer(OwnerOf(owner), line.value, ColumnReference::kSortOrder, owner->line.name);
    } else if (line.keyword == "column" && owner->line.keyword == "level") {
      if (const TmdlEntry* table = OwnerOf(OwnerOf(owner)))
        Refer(table, line.value, ColumnReference::kLevel);
    } else if (line.IsOneOf(" fromcolumn tocolumn ")) {
      Refer(nullptr, line.value, ColumnReference::kRelationship);
    }
    if (owner->line.keyword == "relationship") ReadJoin(line, &relationships_[*entry.owner]);
  }

  void ReadJoin(const TmdlLine& line, Relationship* relationship) const {
    Span rest = line.value;
    const std::string word = TakeTmdlName(text_, &rest, ".").value_or("");
    if (line.keyword == "fromcolumn") relationship->from_table = word;
    if (line.keyword == "tocolumn") relationship->to_table = word;
    if (line.keyword == "fromcardinality") relationship->from_cardinality = word;
    if (line.keyword == "tocardinality") relationship->to_cardinality = word;
    if (line.keyword == "isactive")
      relationship->is_active = !absl::EqualsIgnoreCase(word, "false");
  }

  // Without a table, the value starts with its name and a dot.
  void Refer(const TmdlEntry* table, Span value, ColumnReference::By by,
             const std::string& sorted = "") {
    ColumnReference reference{table != nullptr ? table->line.name : "", "", {}, {}, by, sorted};
    Span rest = value;
    if (table == nullptr) {
      reference.table = TakeTmdlName(text_, &rest, ".").value_or("");
      reference.table_span = {value.start, rest.start};
      if (!absl::StartsWith(rest.In(text_), ".")) return;
      ++rest.start;
    }
    reference.column_span = rest;
    reference.column = TakeTmdlName(text_, &rest, ".").value_or("");
    if (rest.size() == 0 && !reference.table.empty() && !reference.column.empty())
      document_.AddReference(std::move(reference));
  }

  ModelFile& document_;
  ModelNames& defined_ = document_.defined;
  const absl::string_view text_ = document_.file().text();
  TmdlOutline outline_ = ScanTmdl(document_.file());
  std::vector<TmdlEntry>& entries_ = outline_.entries;
  // By entry: the index among the file's tables, and that among its table's members.
  absl::flat_hash_map<size_t, size_t> table_of_;
  absl::flat_hash_map<size_t, size_t> member_of_;
  std::map<size_t, Relationship> relationships_;  // By entry.
};

}  // namespace

absl::StatusOr<std::unique_ptr<Document>> OpenTmdl(absl::string_view bytes,
                                                   const std::string& locale) {
  LASTMILE_ASSIGN_OR_RETURN(TextFile file, TextFile::Decode(bytes, locale));
  auto document = std::make_unique<ModelFile>(std::move(file), ModelFile::kTmdl);
  TmdlReader(document.get()).Read();
  return document;
}

}  // namespace lastmile
