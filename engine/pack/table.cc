#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "engine/pack/pack_source.h"
#include "engine/text/file.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

// Spreadsheets quote the cells that hold a comma when they save a table.
std::string Unquoted(absl::string_view cell) {
  cell = absl::StripAsciiWhitespace(cell);
  if (cell.size() < 2 || cell.front() != '"' || cell.back() != '"') return std::string(cell);
  return absl::StrReplaceAll(cell.substr(1, cell.size() - 2), {{"\"\"", "\""}});
}

std::vector<size_t> ReadHeader(absl::string_view line, const std::string& place,
                               const std::vector<absl::string_view>& columns, ErrorList* errors) {
  std::vector<size_t> order;
  for (const absl::string_view cell : absl::StrSplit(line, '\t')) {
    const std::string name = absl::AsciiStrToLower(Unquoted(cell));
    order.push_back(absl::c_find(columns, name) - columns.begin());
    if (order.back() == columns.size()) {
      errors->Add(place, "unknown column '", Excerpt(name),
                  "'; the columns, separated by tabs, are ", absl::StrJoin(columns, ", "));
    }
  }
  if (errors->empty() && !absl::c_linear_search(order, 0)) {
    errors->Add(place, "the column '", columns[0], "' is missing");
  }
  return order;
}

}  // namespace

Table ParseTable(absl::string_view text, absl::string_view file,
                 const std::vector<absl::string_view>& columns, ErrorList* errors) {
  Table table;
  std::vector<size_t> order;
  size_t number = 0;
  for (absl::string_view line : SplitLines(text)) {
    ++number;
    line = absl::StripTrailingAsciiWhitespace(line);
    if (line.empty() || line[0] == '#' || line.substr(0, 2) == "\"#") continue;
    if (order.empty()) {
      order = ReadHeader(line, Place(file, number), columns, errors);
      if (!errors->empty()) break;
      continue;
    }
    table.push_back({std::vector<std::string>(columns.size()), Place(file, number)});
    size_t index = 0;
    for (const absl::string_view cell : absl::StrSplit(line, '\t')) {
      if (index == order.size()) {
        errors->Add(table.back().place, "the row has more cells than the header");
        break;
      }
      table.back().value[order[index++]] = Unquoted(cell);
    }
    if (table.back()->front().empty()) {
      errors->Add(table.back().place, "the cell '", columns[0], "' is empty");
    }
  }
  return table;
}

}  // namespace lastmile
