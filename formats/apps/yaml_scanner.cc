#include "formats/apps/yaml_scanner.h"

#include <yaml.h>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "engine/repair/safety/risks.h"
#include "engine/text/unicode.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

// libyaml's time grows with the square of the depth.
constexpr int kDeepestYaml = 1000;

// Calls `take` with each scalar.
template <typename Take>
std::optional<YamlProblem> ParseYaml(absl::string_view text, Take take) {
  yaml_parser_t parser;
  yaml_parser_initialize(&parser);
  yaml_parser_set_input_string(&parser, reinterpret_cast<const unsigned char*>(text.data()),
                               text.size());
  std::optional<YamlProblem> problem;
  int depth = 0;
  for (yaml_event_type_t type = YAML_NO_EVENT;
       type != YAML_STREAM_END_EVENT && !problem && depth < kDeepestYaml;) {
    yaml_event_t event;
    if (yaml_parser_parse(&parser, &event) == 0) {
      problem = {{static_cast<uint32_t>(parser.problem_mark.line + 1),
                  static_cast<uint32_t>(parser.problem_mark.column + 1)},
                 parser.problem == nullptr ? "" : parser.problem};
      break;
    }
    type = event.type;
    depth += type == YAML_SEQUENCE_START_EVENT || type == YAML_MAPPING_START_EVENT ? 1 : 0;
    depth -= type == YAML_SEQUENCE_END_EVENT || type == YAML_MAPPING_END_EVENT ? 1 : 0;
    if (type == YAML_SCALAR_EVENT)
      take(absl::string_view(reinterpret_cast<char*>(event.data.scalar.value),
                             event.data.scalar.length));
    yaml_event_delete(&event);
  }
  yaml_parser_delete(&parser);
  return problem;
}

std::string Unquoted(absl::string_view scalar) {
  if (!absl::StartsWith(scalar, "\"") && !absl::StartsWith(scalar, "'")) return std::string(scalar);
  std::string text;
  return ParseYaml(scalar, [&](absl::string_view value) { text = std::string(value); }) ? "" : text;
}

// The text of a quoted scalar keeps step with the file only up to an escape or a folded line.
std::vector<YamlFormula::Stretch> StretchesOfQuoted(absl::string_view scalar, uint32_t start,
                                                    absl::string_view text) {
  std::vector<YamlFormula::Stretch> stretches = {{0, start + 1}};
  const bool is_double = scalar[0] == '"';
  for (size_t raw = 1, meant = 0; raw + 1 < scalar.size() && meant < text.size();) {
    const bool is_escape = scalar[raw] == (is_double ? '\\' : '\'');
    const size_t first = is_escape ? raw + 1 : raw;
    const absl::string_view space =
        scalar.substr(first, scalar.find_first_not_of(" \t\r\n", first) - first);
    size_t breaks = 0;
    for (size_t i = 0; i < space.size(); ++i)
      breaks += space[i] == '\n' || (space[i] == '\r' && scalar[first + i + 1] != '\n') ? 1 : 0;
    if (is_escape && scalar[first] != '\r' && scalar[first] != '\n') {
      const char kind = scalar[first];
      raw = first + 1 + (kind == 'x' ? 2 : kind == 'u' ? 4 : kind == 'U' ? 8 : 0);
      NextCharacter(text, &meant);
    } else if (breaks > 0) {
      // The first break is dropped. If it is alone and not escaped, a space takes its place.
      raw = first + space.size();
      meant += breaks == 1 && !is_escape ? 1 : breaks - 1;
    } else {
      const size_t same = std::max<size_t>(space.size(), 1);
      raw += same;
      meant += same;
      continue;
    }
    stretches.push_back({static_cast<uint32_t>(meant), static_cast<uint32_t>(start + raw)});
  }
  return stretches;
}

// A line of a record, such as `Size: 5})`, reads as an entry. No real one has brackets or a comma,
// unless it is a whole call that lacks its "=", and follows a whole formula.
bool LooksLikeField(const std::string& key, const std::string& value, absl::string_view before) {
  static const RE2 kKey(R"re(^[^'"]*(?:[{}]|[(,;][^)]*$))re");
  static const RE2 kValue(R"re(^(?:[^=|>#'"]|"[^=]|'[^=]).*[,;(){}]\s*$)re");
  const bool is_whole = absl::EndsWith(absl::StripTrailingAsciiWhitespace(value), ")") &&
                        !HasLoneBracket(value) && !HasLoneBracket(before);
  return RE2::PartialMatch(key, kKey) || (!is_whole && RE2::PartialMatch(value, kValue));
}

// Where a mark first stands outside the formula's own quotes, or else the line's end.
size_t FindOutsideQuotes(absl::string_view line, absl::Span<const absl::string_view> marks) {
  char quote = 0;
  for (size_t at = 0; at < line.size(); ++at) {
    const char c = line[at];
    if (c == '"' || c == '\'') quote = quote == 0 ? c : quote == c ? '\0' : quote;
    const auto starts = [&](absl::string_view mark) {
      return absl::StartsWith(line.substr(at), mark);
    };
    if (quote == 0 && absl::c_any_of(marks, starts)) return at;
  }
  return line.size();
}

// YAML joins two lines of a folded block if neither is indented further.
bool FoldsComment(absl::string_view block) {
  bool ends_in_comment = false;
  for (const absl::string_view line : absl::StrSplit(block, '\n')) {
    const bool folds = !line.empty() && line[0] != ' ' && line[0] != '\t';
    if (folds && ends_in_comment && !absl::StartsWith(line, "//")) return true;
    ends_in_comment = folds && FindOutsideQuotes(line, {"//"}) < line.size();
  }
  return false;
}

class Scanner {
 public:
  Scanner(const TextFile& file, SourceFormat format)
      : text_(file.text()), lines_(file.lines()), format_(format) {}

  YamlOutline Run() {
    while (next_ < lines_.size()) ReadLine(lines_[next_++]);
    return std::move(outline_);
  }

 private:
  // Nothing for a blank line.
  std::optional<uint32_t> IndentOf(Span line) const {
    const size_t indent = line.In(text_).find_first_not_of(" \t");
    if (indent == absl::string_view::npos) return std::nullopt;
    return std::min(indent, line.In(text_).find('\t'));
  }

  static bool IsNothing(re2::StringPiece line) {
    const size_t first =
        std::min(std::string_view(line.data(), line.size()).find_first_not_of(" \t"), line.size());
    return first == line.size() || line[first] == '#' || line.starts_with("---");
  }

  void ReadLine(Span line) {
    static const RE2 kEntry(
        R"re(([ \t]*(?:- +)*)("(?:[^"\\]|\\.)*"|[^\s#"=].*?) *:([ \t]+|\x{A0}[ \x{A0}]*|$))re");
    static const RE2 kItem(R"re((\s*- +)(.*?)\s*$)re");
    static const RE2 kAnchor(R"(&\S+\s*)");
    re2::StringPiece rest(text_.data() + line.start, line.size());
    if (IsNothing(rest)) return;
    re2::StringPiece lead;
    re2::StringPiece key;
    re2::StringPiece gap;
    const bool follows_formula = std::exchange(follows_formula_, false);
    const bool is_entry = RE2::Consume(&rest, kEntry, &lead, &key, &gap);
    if (follows_formula && (!is_entry || LooksLikeField(key.as_string(), rest.as_string(),
                                                        outline_.formulas.back().text)))
      outline_.formulas.back().may_be_cut = true;
    if (!is_entry && !RE2::Consume(&rest, kItem, &lead, &key)) return;
    AddEntry(lead, key);
    if (!is_entry) return;
    if (gap.starts_with("\u00A0") && format_ != SourceFormat::kOther)
      outline_.marks.push_back({YamlMark::kHardSpace, SpanOf(gap)});
    if (is_old_ && lead.find("\t") != re2::StringPiece::npos && !std::exchange(has_tab_, true))
      outline_.marks.push_back({YamlMark::kTab, SpanOf(lead)});
    if (rest.starts_with("&")) RE2::Consume(&rest, kAnchor);
    if (!rest.empty() && rest[0] != '#') {
      ReadValue(line.start, lead.size(), SpanOf(rest));
    } else if (const std::optional<Span> below = FormulaBelow(lead.size())) {
      ReadValue(line.start, lead.size(), *below);
    } else {
      parents_.emplace_back(lead.size(), outline_.entries.size() - 1);
    }
  }

  Span SpanOf(re2::StringPiece piece) const {
    const auto start = static_cast<uint32_t>(piece.data() - text_.data());
    return {start, start + static_cast<uint32_t>(piece.size())};
  }

  void AddEntry(re2::StringPiece lead, re2::StringPiece key) {
    while (!parents_.empty() && parents_.back().first >= lead.size()) parents_.pop_back();
    // In the old format, single quotes are those of a name.
    const bool is_quoted = key.size() > 1 && (key[0] == '"' || (key[0] == '\'' && !is_old_));
    const Span span = SpanOf(is_quoted ? key.substr(1, key.size() - 2) : key);
    outline_.entries.push_back(
        {is_quoted ? Unquoted(key.as_string()) : key.as_string(), span,
         parents_.empty() ? std::nullopt : std::optional(parents_.back().second),
         lead.find("-") != re2::StringPiece::npos});
    outline_.entries.back().is_flow = key.starts_with("{");
  }

  // Comments may stand before it.
  std::optional<Span> FormulaBelow(uint32_t key_indent) {
    size_t below = next_;
    while (below < lines_.size() &&
           IsNothing({text_.data() + lines_[below].start, lines_[below].size()}))
      ++below;
    if (below == lines_.size()) return std::nullopt;
    const Span line = lines_[below];
    const uint32_t indent = IndentOf(line).value_or(0);
    if (indent <= key_indent || text_[line.start + indent] != '=') return std::nullopt;
    next_ = below + 1;
    return Span{line.start + indent, line.end};
  }

  // Those that are indented further than the key, and the blank ones between them.
  absl::Span<const Span> TakeInnerLines(uint32_t key_indent) {
    const size_t first = next_;
    for (size_t i = first; i < lines_.size(); ++i) {
      const std::optional<uint32_t> indent = IndentOf(lines_[i]);
      if (indent && *indent <= key_indent) break;
      if (indent) next_ = i + 1;
    }
    return {lines_.data() + first, next_ - first};
  }

  bool HoldsFormula(const YamlEntry& entry) const {
    if (!entry.parent) return true;
    const std::string& parent = outline_.entries[*entry.parent].key;
    // Studio writes the name of a test step's screen without its quotes.
    if (is_old_) return entry.key != "Screen" || !absl::EndsWith(parent, " As TestStep");
    return parent == "Properties" || entry.key == "Default";
  }

  void ReadValue(uint32_t line_start, uint32_t key_indent, Span value) {
    static const RE2 kFlow(R"(^[{\[]\s*(?:$|[^\s}\]]))");
    YamlEntry& entry = outline_.entries.back();
    YamlFormula formula{entry.key, "", YamlFormula::kPlain, value, key_indent + 2, {}, line_start};
    const char first = text_[value.start];
    if (first == '|' || first == '>') {
      ReadBlock(TakeInnerLines(key_indent), &formula);
    } else if (first == '"' || first == '\'') {
      ReadQuoted(TakeInnerLines(key_indent), &formula);
    } else if (first != '*') {
      ReadPlain(key_indent, &formula);
    }
    const size_t sign = formula.text.find_first_not_of(" \n");
    if (sign == std::string::npos) return;
    if (!HoldsFormula(entry) ||
        (formula.text[sign] != '=' && (!entry.parent || format_ == SourceFormat::kOther))) {
      entry.is_flow |= (first == '{' || first == '[') && RE2::PartialMatch(formula.text, kFlow);
      entry.value_span = {formula.InFile(0),
                          formula.InFile(std::min(formula.text.find('@'), formula.text.size()))};
      entry.value = std::move(formula.text);
      return;
    }
    formula.lacks_sign = formula.text[sign] != '=';
    // YAML has its own words for a merge, and for no value.
    if (formula.lacks_sign && (entry.key == "<<" || formula.text == "null" || formula.text == "~"))
      return;
    if (first == '>' && FoldsComment(formula.text))
      outline_.marks.push_back({YamlMark::kFold, {value.start, value.start + 1}});
    const size_t skipped = formula.lacks_sign ? sign : sign + 1;
    const uint32_t start = formula.InFile(skipped);
    formula.text.erase(0, skipped);
    std::erase_if(formula.stretches,
                  [&](const auto& stretch) { return stretch.in_formula <= sign; });
    for (auto& stretch : formula.stretches) stretch.in_formula -= skipped;
    formula.stretches.insert(formula.stretches.begin(), {0, start});
    follows_formula_ = !absl::StripAsciiWhitespace(formula.text).empty();
    if (!follows_formula_) return;
    entry.formula = outline_.formulas.size();
    outline_.formulas.push_back(std::move(formula));
  }

  void Append(Span stretch, const char* joint, YamlFormula* formula) const {
    if (!formula->stretches.empty()) formula->text += joint;
    formula->stretches.push_back({static_cast<uint32_t>(formula->text.size()), stretch.start});
    absl::StrAppend(&formula->text, stretch.In(text_));
    formula->value.end = stretch.end;
  }

  void ReadBlock(absl::Span<const Span> lines, YamlFormula* formula) const {
    formula->style = YamlFormula::kBlock;
    std::optional<uint32_t> indent;
    for (const Span line : lines) {
      const std::optional<uint32_t> own = IndentOf(line);
      if (!indent) indent = own;
      // A line that is indented less than the block can only be a comment.
      if (own && indent && *own < *indent && text_[line.start + *own] == '#') break;
      Append(
          {std::min(line.start + std::min(indent.value_or(line.size()), own.value_or(line.size())),
                    line.end),
           line.end},
          "\n", formula);
    }
    formula->indent = indent.value_or(0);
  }

  void ReadQuoted(absl::Span<const Span> more, YamlFormula* formula) const {
    static const RE2 kQuoted(R"re((?s)("(?:[^"\\]|\\.)*"|'(?:[^']|'')*'))re");
    const uint32_t start = formula->value.start;
    re2::StringPiece rest(text_.data() + start,
                          (more.empty() ? formula->value : more.back()).end - start);
    std::string scalar;
    if (!RE2::Consume(&rest, kQuoted, &scalar)) return;
    formula->style = YamlFormula::kQuoted;
    formula->value.end = start + scalar.size();
    formula->text = Unquoted(scalar);
    formula->stretches = StretchesOfQuoted(scalar, start, formula->text);
  }

  void ReadPlain(uint32_t key_indent, YamlFormula* formula) {
    const char* joint = " ";
    const auto append = [&](Span line) {
      const absl::string_view text = absl::StripLeadingAsciiWhitespace(line.In(text_));
      const uint32_t start = line.end - text.size();
      const absl::string_view own = absl::StripTrailingAsciiWhitespace(
          text.substr(0, FindOutsideQuotes(text, {" #", "\t#"})));
      if (own.empty() || text[0] == '#') return;
      const size_t mark = text.find('#', own.size());
      if (mark != absl::string_view::npos)
        formula->comment = {start + static_cast<uint32_t>(mark), line.end};
      // What YAML takes for a comment may be the formula's own end, as in `Id #1, Name)`.
      static const RE2 kLikeCode(R"(^\s*#\S|[(){}\[\],;"&])");
      formula->may_be_cut |= RE2::PartialMatch(std::string(text.substr(own.size())), kLikeCode);
      // And where a quote is not closed, a real comment may have been taken for text.
      formula->may_be_cut |= absl::StrContains(own, " #") && absl::c_count(own, '"') % 2 != 0;
      Append({start, start + static_cast<uint32_t>(own.size())}, joint, formula);
      // YAML would join the next line into the formula's comment, which the author did not mean.
      joint = FindOutsideQuotes(own, {"//"}) < own.size() ? "\n" : " ";
    };
    append(formula->value);
    // A property that is indented too far is not more of this formula.
    static const RE2 kProperty(R"(^\s*[\w.]+:\s+[=|])");
    // A line with a key is no more of a value that is no formula, as YAML would refuse it.
    static const RE2 kKey(R"(:(?:[ \t]|$))");
    const char opener = text_[formula->value.start];
    const RE2& stop = opener == '=' || opener == '{' || opener == '[' ? kProperty : kKey;
    const size_t first = next_;
    const absl::Span<const Span> more = TakeInnerLines(key_indent);
    for (size_t i = 0; i < more.size(); ++i) {
      if (RE2::PartialMatch(std::string(more[i].In(text_)), stop)) {
        next_ = first + i;
        break;
      }
      append(more[i]);
    }
  }

  const std::string& text_;
  const std::vector<Span>& lines_;
  const SourceFormat format_;
  const bool is_old_ = format_ == SourceFormat::kOld;
  bool has_tab_ = false;
  size_t next_ = 0;
  bool follows_formula_ = false;
  std::vector<std::pair<size_t, uint32_t>> parents_;  // Each one's indent, and its entry.
  YamlOutline outline_;
};

}  // namespace

uint32_t YamlFormula::InFile(uint32_t offset) const {
  const Stretch& stretch =
      *(absl::c_upper_bound(stretches, offset,
                            [](uint32_t at, const Stretch& each) { return at < each.in_formula; }) -
        1);
  return std::min(stretch.in_file + offset - stretch.in_formula, value.end);
}

YamlOutline ScanYaml(const TextFile& file, SourceFormat format) {
  return Scanner(file, format).Run();
}

bool FitsOnLine(absl::string_view formula, bool is_old) {
  if (is_old && absl::StrContains(formula, '#')) return false;
  static const RE2 kBreaks(R"(:([ \t]|$)|[ \t]#|[\r\n]|[ \t]$)");
  return !RE2::PartialMatch({formula.data(), formula.size()}, kBreaks);
}

std::optional<YamlProblem> FindYamlProblem(absl::string_view text) {
  return ParseYaml(text, [](absl::string_view) {});
}

}  // namespace lastmile
