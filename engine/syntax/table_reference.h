// What stands in square brackets after a table's name: [Qty], [@Qty] or [[#Totals],[Jan]:[Mar]].
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/syntax/area.h"
#include "engine/syntax/parsed.h"

namespace lastmile {

// Its spans are in the formula, and leave out the brackets of each item.
struct TableReference {
  // Nothing for any other node, and for a name that is being declared.
  static std::optional<TableReference> At(const Parsed& formula, NodeIndex node);

  // Whether it reads only the row in which the formula stands.
  bool is_in_row = false;
  bool is_one_row = false;         // That, or the headings, or the totals.
  bool has_at = false;             // It says so with "@".
  Span inside = {};                // All that its outer brackets hold.
  std::vector<Span> parts = {};    // Such as #Totals.
  std::vector<Span> columns = {};  // None means all, and two those from one to the other.
  NodeIndex table = kNoNode;       // The name before it.
};

// In a column's name, an apostrophe goes before each mark that would mean something else.
std::string EscapeColumn(absl::string_view name);
std::string UnescapeColumn(absl::string_view written);

// The context's table that is meant: the one that is named, the formula's own, or else the only one
// that has the column.
std::optional<uint32_t> TableMeant(const Parsed& formula, const TableReference& reference);
// The rows of data in its columns, where the context knows them.
std::optional<Area> AreaOfColumns(const Parsed& formula, const TableReference& reference);

}  // namespace lastmile
