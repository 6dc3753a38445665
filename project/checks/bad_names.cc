// Names that Excel would not let anybody give, and that keep a file from opening.

#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "engine/overseer.h"
#include "engine/text/unicode.h"
#include "project/checks/written.h"
#include "project/codes.h"
#include "project/problems.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

// Each gives what is wrong, or nothing.
Wording FaultOfSheetName(const std::string& name) {
  constexpr size_t kLongest = 31;
  if (CountUtf16Units(name) > kLongest)
    return Say("bad-name.sheet-length", "A sheet's name may have at most {most} characters",
               {{"most", kLongest}});
  if (name.find_first_of("[]:*?/\\") != std::string::npos)
    return Say("bad-name.sheet-mark", "A sheet's name cannot hold any of [ ] : * ? / \\");
  if (name.empty() || name.front() == '\'' || name.back() == '\'')
    return Say("bad-name.sheet-apostrophe",
               "A sheet's name cannot be empty, nor start or end with an apostrophe");
  return {};
}

// Beyond ASCII, Excel takes more marks than it documents.
Wording FaultOfName(const std::string& name) {
  constexpr size_t kLongest = 255;
  static const RE2 kRowAndColumn("(?i)R[0-9]*|C[0-9]*|R[0-9]*C[0-9]*");
  const std::optional<Area> cell = Area::Parse(name);
  if (name.empty() || CountUtf16Units(name) > kLongest)
    return Say("bad-name.length", "A name must have from 1 to {most} characters",
               {{"most", kLongest}});
  if ((cell && cell->last.column <= Area::kLastColumn && cell->last.row <= Area::kLastRow) ||
      RE2::FullMatch(name, kRowAndColumn))
    return Say("bad-name.like-cell", "A name cannot look like a cell");
  if (absl::EqualsIgnoreCase(name, "TRUE") || absl::EqualsIgnoreCase(name, "FALSE"))
    return Say("bad-name.logical", "A name cannot be TRUE or FALSE");
  if (absl::ascii_isdigit(name[0]) || name[0] == '.' || name[0] == '?')
    return Say("bad-name.start", "A name must start with a letter or '_'");
  for (const char c : name) {
    if (absl::ascii_isascii(c) && !absl::ascii_isalnum(c) && !absl::StrContains("_.?\\", c))
      return c == ' ' ? Say("bad-name.space", "A name cannot hold a space")
                      : Say("bad-name.mark", "A name cannot hold '{mark}'",
                            {{"mark", std::string(1, c)}});
  }
  return {};
}

}  // namespace

// There is no fix, as the formulas that use such a name cannot be told from those that do not.
std::vector<Problem> FindBadNames(const Document& book) {
  std::vector<Problem> problems;
  const std::vector<Symbol>& symbols = book.names.symbols;
  absl::flat_hash_set<std::pair<std::string, std::optional<uint32_t>>> names;
  absl::flat_hash_set<std::string> sheets;
  for (const Symbol& symbol : symbols) {
    if (Oversight::Halted()) break;
    if (symbol.kind == Symbol::kFunction ||
        (symbol.owner && symbols[*symbol.owner].kind == Symbol::kTable))
      continue;
    const bool is_sheet = symbol.kind == Symbol::kSheet;
    Wording fault = is_sheet ? FaultOfSheetName(symbol.name) : FaultOfName(symbol.name);
    const std::string key = FoldCase(symbol.name);
    if (!(is_sheet ? sheets.insert(key).second : names.emplace(key, symbol.owner).second))
      fault = is_sheet ? Say("bad-name.sheet-twice",
                             "A sheet's name cannot be given twice, even in another letter case")
                       : Say("bad-name.twice",
                             "A name cannot be given twice, even in another letter case");
    if (fault.empty()) continue;
    const char* noun = is_sheet ? "sheet" : symbol.kind == Symbol::kTable ? "table" : "name";
    problems.push_back(
        ProblemWith(absl::StrCat(noun, " ", symbol.name), symbol.name, kBadName, std::move(fault)));
  }
  return problems;
}

}  // namespace lastmile
