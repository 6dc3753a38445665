#include "formats/csv.h"

#include <map>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/overseer.h"
#include "engine/status_macros.h"
#include "formats/stretches.h"
#include "formats/text_file.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

struct Field {
  Span span;  // Without its quotes, or the spaces before it.
  bool quoted = false;
};

class Splitter {
 public:
  Splitter(absl::string_view text, char separator) : text_(text), separator_(separator) {}

  bool done() const { return at_ >= text_.size(); }

  std::vector<Field> NextRow() {
    std::vector<Field> row;
    for (bool more = true; more; ++at_) {
      while (Peek() == ' ') ++at_;
      row.push_back(Peek() == '"' ? TakeQuoted() : TakePlain());
      more = Peek() == separator_ && !done();
    }
    while (!done() && AtLineEnd()) ++at_;
    return row;
  }

 private:
  char Peek() const { return done() ? '\n' : text_[at_]; }
  bool AtLineEnd() const { return Peek() == '\n' || Peek() == '\r'; }

  void SkipField() {
    while (!AtLineEnd() && Peek() != separator_) ++at_;
  }

  Field TakeQuoted() {
    const uint32_t start = at_;
    size_t end = at_;
    while (end < text_.size() && text_[end] == '"')
      end = std::min(text_.find('"', end + 1), text_.size()) + 1;
    // A quote that is never closed would take the rest of the file with it.
    if (end > text_.size()) return TakePlain();
    at_ = end;
    SkipField();
    return {{start + 1, static_cast<uint32_t>(end - 1)}, true};
  }

  // A program that forgot to quote a formula did not mean its separators to end the cell.
  Field TakePlain() {
    const uint32_t start = at_;
    if (Peek() == '=' && start >= unbalanced_until_) {
      int depth = 0;
      bool in_string = false;
      for (; !AtLineEnd() && (depth > 0 || in_string || Peek() != separator_); ++at_) {
        in_string ^= Peek() == '"';
        if (!in_string)
          depth += absl::StrContains("({[", Peek()) ? 1 : absl::StrContains(")}]", Peek()) ? -1 : 0;
      }
      if (depth <= 0 && !in_string) return {{start, at_}};
      unbalanced_until_ = std::exchange(at_, start);
    }
    SkipField();
    return {{start, at_}};
  }

  const absl::string_view text_;
  const char separator_;
  uint32_t at_ = 0;
  uint32_t unbalanced_until_ = 0;
};

struct Layout {
  char separator;
  size_t width = 1;  // Of most rows.
};

// The separator that gives the most rows one width.
Layout FindLayout(const std::string& text, char usual) {
  constexpr int kRowsSampled = 200;
  std::string named;
  const bool is_named =
      RE2::PartialMatch(text.substr(0, 16), R"re((?i)^"?sep=([ -~\t])"?[\r\n])re", &named);
  Layout best{usual};
  size_t most = 0;
  for (const char separator : is_named ? named : std::string{usual, '\t', ';', ',', '|'}) {
    std::map<size_t, size_t> rows;
    Splitter splitter(text, separator);
    for (int i = 0; i < kRowsSampled && !splitter.done(); ++i) ++rows[splitter.NextRow().size()];
    for (const auto& [width, count] : rows) {
      if (width == 1 || count <= most) continue;
      most = count;
      best = {separator, width};
    }
  }
  return best;
}

class Table final : public Document {
 public:
  Table(TextFile file, char usual, Dialect given)
      : file_(std::move(file)), layout_(FindLayout(file_.text(), usual)) {
    dialect = std::move(given);
    dialect.maybe_semicolons = dialect.locale.empty() && layout_.separator == ';';
    // With a formula a line and nothing beside, a separator in a broken one is its own.
    const bool is_list = absl::c_all_of(file_.lines(), [&](Span line) {
      return line.size() == 0 || file_.text()[line.start] == '=';
    });
    for (Splitter splitter(file_.text(), layout_.separator);
         !splitter.done() && !Oversight::Halted();)
      AddRow(splitter.NextRow(), is_list);
  }

  absl::StatusOr<std::string> Rewrite(Mend mend) const override {
    Edits edits;
    for (size_t site = 0; site < sites.size(); ++site) {
      const std::optional<Change> change = mend({site, sites[site].place, sites[site].formula});
      if (!change) continue;
      const std::string formula = ApplyEdits(sites[site].formula, change->edits);
      const bool adds_quotes =
          !fields_[site].quoted &&
          (absl::StrContains(formula, layout_.separator) || absl::StrContains(formula, '\n'));
      const char* quote = adds_quotes ? "\"" : "";
      edits.push_back({fields_[site].span,
                       absl::StrCat(quote,
                                    adds_quotes || fields_[site].quoted
                                        ? absl::StrReplaceAll(formula, {{"\"", "\"\""}})
                                        : formula,
                                    quote),
                       "", ""});
    }
    return file_.Encode(edits);
  }

  Position Locate(size_t site, uint32_t offset) const override {
    const absl::string_view before = Span{0, offset}.In(sites[site].formula);
    return file_.PositionOf(fields_[site].span.start + offset +
                            (fields_[site].quoted ? absl::c_count(before, '"') : 0));
  }

 private:
  void AddRow(const std::vector<Field>& row, bool is_list) {
    size_t surplus = row.size() - std::min(row.size(), is_list ? 1 : layout_.width);
    for (size_t i = 0; i < row.size() && !Oversight::Halted(); ++i) {
      Field field = row[i];
      const absl::string_view text = field.span.In(file_.text());
      if (!absl::StartsWith(text, "=")) continue;
      // A row that is too wide has most likely been split inside this broken formula.
      if (!field.quoted && absl::c_count(text, '(') > absl::c_count(text, ')')) {
        for (; surplus > 0 && i + 1 < row.size() &&
               !absl::StartsWith(row[i + 1].span.In(file_.text()), "=");
             --surplus) {
          ++i;
          field.span.end = row[i].span.end + (row[i].quoted ? 1 : 0);
        }
      }
      // Another cell after it may be more of it, if the row has fewer cells than it should.
      const absl::string_view whole = field.span.In(file_.text());
      const bool is_open = absl::c_count(whole, '(') > absl::c_count(whole, ')') ||
                           absl::c_count(whole, '"') % 2 != 0;
      Add(field, !field.quoted && is_open && i + 1 < row.size() && layout_.separator != '\t');
    }
  }

  void Add(Field field, bool may_be_cut) {
    const absl::string_view text = field.span.In(file_.text());
    // Not a ruled line or an arrow.
    if (absl::c_none_of(text, absl::ascii_isalnum) || absl::StartsWith(text, "===") ||
        absl::StartsWith(text, "=>"))
      return;
    const Position position = file_.PositionOf(field.span.start);
    sites.push_back(
        {absl::StrReplaceAll(text, {{field.quoted ? "\"\"" : "\"", "\""}}), PlaceOf(position)});
    sites.back().may_be_cut = may_be_cut;
    fields_.push_back(field);
    if (field.quoted || layout_.width == 1 || !absl::StrContains(text, layout_.separator)) return;
    const Site& site = sites.back();
    problems.push_back({.place = site.place,
                        .formula = site.formula,
                        .code = kUnquotedCell,
                        .wording = Say("unquoted-cell",
                                       "This formula holds the file's separator, so a spreadsheet "
                                       "would split it. Put the cell in double quotes"),
                        .span = {0, static_cast<uint32_t>(site.formula.size())},
                        .fixes = {{site.formula, {}, 0, 0.95, !may_be_cut}},
                        .site = sites.size() - 1});
  }

  const TextFile file_;
  const Layout layout_;
  std::vector<Field> fields_;  // By site.
};

}  // namespace

absl::StatusOr<std::unique_ptr<Document>> OpenTable(absl::string_view bytes, char usual,
                                                    Dialect dialect) {
  LASTMILE_ASSIGN_OR_RETURN(TextFile file, TextFile::Decode(bytes, dialect.locale));
  return std::make_unique<Table>(std::move(file), usual, std::move(dialect));
}

}  // namespace lastmile
