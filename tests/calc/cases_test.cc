// Runs the files in cases/. Its README.md explains their lines.
#include <gtest/gtest.h>

#include <filesystem>
#include <set>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "calc/functions/library.h"
#include "engine/text/file.h"
#include "re2/re2.h"
#include "tests/calc/support.h"

namespace lastmile::calc {
namespace {

std::vector<std::string> CaseFiles() {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(SourcePath("tests/calc/cases"))) {
    if (entry.path().extension() == ".txt") names.push_back(entry.path().stem());
  }
  return names;
}

std::string TextOfCases(const std::string& name) {
  return ReadBytes(SourcePath("tests/calc/cases/" + name + ".txt")).value();
}

// After "≈", each number need only have nine digits right.
bool IsNear(const std::string& found, const std::string& wanted) {
  const std::vector<std::string> ours = absl::StrSplit(found, absl::ByAnyChar("{,;}"));
  const std::vector<std::string> theirs = absl::StrSplit(wanted, absl::ByAnyChar("{,;}"));
  return std::equal(ours.begin(), ours.end(), theirs.begin(), theirs.end(),
                    [](const std::string& a, const std::string& b) {
                      double x = 0;
                      double y = 0;
                      return a == b || (absl::SimpleAtod(a, &x) && absl::SimpleAtod(b, &y) &&
                                        std::abs(x - y) <= 1e-9 * std::abs(y));
                    });
}

// What the lines so far have set up.
class Stage {
 public:
  void Take(const std::string& line) {
    std::string first;
    std::string second;
    if (RE2::FullMatch(line, R"(name (\S+) (.+))", &first, &second)) {
      names_.push_back({first, second});
    } else if (RE2::FullMatch(line, R"(table (\w+) (\S+))", &first, &second)) {
      tables_.emplace_back(first, second);
    } else if (uint32_t row = 0; RE2::FullMatch(line, R"(hide (\d+))", &row)) {
      hidden_rows_.push_back(row);
    } else if (line == "filter" || line == "1904") {
      (line == "filter" ? is_filtered_ : from_1904_) = true;
    } else {
      std::string sheet;
      ASSERT_TRUE(RE2::FullMatch(line, R"((.+!)?(\w+): (.*))", &sheet, &first, &second)) << line;
      Corner cell = Area::Parse(first).value_or(Area()).first;
      for (const absl::string_view text : absl::StrSplit(second, " | ")) {
        entries_.push_back({sheet + cell.Text(), text == "_" ? "" : std::string(text)});
        ++cell.column;
      }
    }
  }

  std::string ValueOf(const std::string& style, const std::string& address,
                      const std::string& formula) const {
    Book book = Typed(entries_);
    book.names = names_;
    book.from_1904 = from_1904_;
    book.sheets[0].hidden_rows = hidden_rows_;
    book.sheets[0].is_filtered = is_filtered_;
    for (const auto& [name, cells] : tables_) {
      Book::Table table = {name, CellsAt(book, cells), {}, true, true};
      for (uint32_t i = 0; i < table.cells.columns(); ++i)
        table.columns.push_back(Shown(book.constants.At(table.cells.Part(0, i, 1, 1).corner())));
      book.tables.push_back(table);
    }
    FillWith(&book, address, formula,
             style == "old"     ? FormulaCell::kPlain
             : style == "array" ? FormulaCell::kArray
                                : FormulaCell::kDynamic);
    const Rect cells = CellsAt(book, address);
    const Calculation calculation(Pack("excel"), std::move(book), AtNoon());
    return ValuesIn(calculation,
                    cells.is_cell()
                        ? calculation.ExtentOf(*calculation.book().FormulaAt(cells.corner()))
                        : cells);
  }

 private:
  std::vector<Entry> entries_ = {{"A1", ""}};
  std::vector<Book::Name> names_;
  std::vector<std::pair<std::string, std::string>> tables_;
  std::vector<uint32_t> hidden_rows_;
  bool is_filtered_ = false;
  bool from_1904_ = false;
};

class Cases : public testing::TestWithParam<std::string> {};

TEST_P(Cases, GiveTheirValues) {
  Stage stage;
  for (const absl::string_view each :
       absl::StrSplit(TextOfCases(GetParam()), '\n', absl::SkipEmpty())) {
    const std::string line(each);
    std::string style, address, formula, sign, wanted;
    if (line == "---") {
      stage = {};
    } else if (RE2::FullMatch(line, R"((?:(old|array) )?(?:in (\S+) )?(=.*) (→|≈) (.*))", &style,
                              &address, &formula, &sign, &wanted)) {
      const std::string found = stage.ValueOf(style, address.empty() ? "T20" : address, formula);
      EXPECT_TRUE(sign == "≈" ? IsNear(found, wanted) : found == wanted)
          << line << " but gave " << found;
    } else if (line[0] != '#') {
      stage.Take(line);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Calc, Cases, testing::ValuesIn(CaseFiles()),
                         [](const auto& info) { return info.param; });

TEST(Library, HasACaseForEachFunction) {
  std::string all;
  for (const std::string& name : CaseFiles()) all += TextOfCases(name);
  std::set<const Function*> called;
  re2::StringPiece rest(all);
  for (std::string name; RE2::FindAndConsume(&rest, R"(([A-Z][A-Z0-9.]*)\()", &name);)
    called.insert(FindFunction(name));
  for (const Family& family : absl::MakeSpan(Families()).subspan(1)) {
    for (const Function& function : family.functions)
      EXPECT_TRUE(called.contains(&function)) << function.names;
  }
}

// The pack says which arguments take one value, and `check --fix` marks arrays by that.
TEST(Library, TakesOneValueWhereThePackDoes) {
  for (const lastmile::Function& facts : Pack("excel").functions) {
    const Function* function = FindFunction(facts.name);
    for (size_t i = 0; function != nullptr && i < std::min(facts.max_arguments, 8U); ++i) {
      if (facts.arrays.At(i) != Takes::kEach || IsSingle(function->At(i))) continue;
      // These need the cells themselves, and go through them on their own.
      EXPECT_TRUE(facts.name == "ISFORMULA" || facts.name == "FORMULATEXT")
          << facts.name << " " << i;
    }
  }
}

}  // namespace
}  // namespace lastmile::calc
