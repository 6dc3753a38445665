// What the files of a Power BI model have in common: DAX inside a text, and the names they give.
#pragma once

#include <string>
#include <vector>

#include "formats/document.h"
#include "formats/text_file.h"

namespace lastmile {

// The forms of the DAX pack, by what an expression is for.
inline constexpr char kMeasureForm[] = "measure";
inline constexpr char kColumnForm[] = "column";
inline constexpr char kTableForm[] = "table";
inline constexpr char kQueryForm[] = "expression";
inline constexpr char kFunctionForm[] = "function";

// An expression, without the indentation or the escapes that its file gives it.
struct EmbeddedText {
  // Adds a stretch of the file as it stands.
  void Append(const TextFile& file, Span span);
  // Adds what the file writes in another way at `span`.
  void AppendAs(absl::string_view meant, Span span);

  std::string text = {};
  std::vector<uint32_t> in_file = {0};  // Where each byte of it starts, and where the last ends.
  std::string line_break = "\n";        // As the file writes one here.
};

// What an expression is for.
struct Purpose {
  const char* form;
  std::string table = {};  // For whose rows it is calculated, if there is one.
  std::string name = {};   // Of the measure, column or table whose value it gives.
};

// The names that one file gives its model.
struct ModelNames {
  struct Member {
    bool operator==(const Member&) const = default;

    std::string name;
    std::string type;  // kMeasureType, or a column's type in the pack, if that is known.
  };
  struct Table {
    bool operator==(const Table&) const = default;

    std::string name;
    std::vector<Member> members = {};
  };
  struct Function {
    bool operator==(const Function&) const = default;

    std::string name;
    std::optional<uint32_t> min_arguments = {};
    std::optional<uint32_t> max_arguments = {};
  };
  // Each row of one table has one row of another, as RELATED needs.
  struct Lookup {
    bool operator==(const Lookup&) const = default;

    std::string from;
    std::string to;
  };

  bool operator==(const ModelNames&) const = default;

  std::vector<Table> tables;
  std::vector<std::string> calendars;
  std::vector<Function> functions;
  std::vector<Lookup> lookups;
  std::vector<std::string> loose;  // What a .dax file defines, which the model itself cannot use.
  std::vector<std::string> expected_tables;  // That other files should define.
  bool is_root = false;                      // It defines the model itself.
  bool lacks_some = false;                   // A part of it could not be read.
};

// A column that the model names outside DAX, as a relationship does.
struct ColumnReference {
  enum By : uint8_t { kRelationship, kSortOrder, kLevel };

  std::string table;
  std::string column;
  // With their quotes. The first is empty where the table is the one that the reference stands in.
  Span table_span;
  Span column_span;
  By by;
  std::string sorted = {};  // The column whose sort order it is.
};

// With each property as the file writes it, or empty.
struct Relationship {
  std::string from_table = {};
  std::string to_table = {};
  std::string from_cardinality = {};
  std::string to_cardinality = {};
  bool is_active = true;
};

struct MeasureDefinition {
  std::string table;
  std::string name;
  Span span;                      // Of its name.
  std::vector<std::string> uses;  // The names in brackets whose values it may need.
};

class ModelFile final : public Document {
 public:
  enum Syntax : uint8_t { kTmdl, kJson, kPlain };

  ModelFile(TextFile file, Syntax syntax);

  const TextFile& file() const { return file_; }

  // An expression that is only white space and comments is left out.
  void AddExpression(EmbeddedText expression, Purpose purpose, bool may_be_cut = false);
  // The name of its Purpose.
  const std::string& NameGivenBy(size_t site) const { return names_given_[site]; }
  // It is a .dax file, and so no part of the model that it is checked against.
  bool is_loose() const { return syntax_ == kPlain; }
  // Of a stretch of the file that is no formula. Its fixes are new texts for all that stretch.
  Problem ProblemAt(Span span, const char* code, Wording message) const;
  // Lets Rewrite replace a stretch that ProblemAt may be asked about.
  void AllowChange(Span span) { changeable_.push_back(span); }
  void AddReference(ColumnReference reference);
  void AddRelationship(const Relationship& relationship);
  // A name as this file would write it in a reference.
  std::string WrittenName(absl::string_view name) const;

  absl::StatusOr<std::string> Rewrite(Mend mend) const override;
  std::optional<Edit> EditOfText(size_t site, const Edits& change) const override;
  Position Locate(size_t site, uint32_t offset) const override;

  ModelNames defined;
  std::vector<ColumnReference> references;
  std::vector<MeasureDefinition> measures;

 private:
  std::string Escaped(absl::string_view text, absl::string_view line_break) const;
  void Write(size_t site, const Edits& change, Edits* edits) const;

  const TextFile file_;
  const Syntax syntax_;
  std::vector<EmbeddedText> expressions_;  // By site.
  std::vector<std::string> names_given_;   // By site.
  std::vector<Span> changeable_;
};

// The pack's type for a column's `dataType`. Empty if it has none.
const char* TypeOfColumn(absl::string_view data_type);

}  // namespace lastmile
