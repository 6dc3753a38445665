// What the sheets, names and tables in a formula stand for.
#pragma once

#include <optional>
#include <string>
#include <variant>

#include "absl/container/flat_hash_map.h"
#include "calc/program/program.h"
#include "engine/semantics/formula.h"
#include "engine/syntax/table_reference.h"

namespace lastmile::calc {

class Resolver {
 public:
  struct NameIndex {
    uint32_t index;
  };
  // A value is an error or an unknown.
  using Meant = std::variant<Reference, NameIndex, Value>;

  explicit Resolver(const Book& book);

  // Of a leaf that is a cell, a range or a name, or of a table's columns. `origin` has no row for a
  // name's formula, and `sheet` is that whose own names are in sight.
  Meant Resolve(const Formula& formula, NodeIndex node, Place origin,
                std::optional<uint16_t> sheet) const;

  // The grammar takes Sheet1:Sheet3!A1 for a colon between a name and a reference. Nothing for any
  // other node.
  std::optional<Reference> AcrossSheets(const Formula& formula, NodeIndex node) const;

 private:
  Meant SheetsOf(absl::string_view prefix) const;
  Meant ColumnsOf(const Formula& formula, const TableReference& written, Place origin) const;
  const Book::Table* FindTable(absl::string_view name) const;

  const Book& book_;
  // Their letter case is folded. A name of the whole book has the sheet -1.
  absl::flat_hash_map<std::pair<int, std::string>, uint32_t> names_;
  absl::flat_hash_map<std::string, const Book::Table*> tables_;
};

}  // namespace lastmile::calc
