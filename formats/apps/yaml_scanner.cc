#include "formats/apps/yaml_scanner.h"

#include <yaml.h>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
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

// A line of a record, such as `Size: 5})`, reads as an entry. No real one has brackets or a comma.
bool LooksLikeField(const std::string& key, const std::string& value) {
  static const RE2 kKey(R"re(^[^'"]*(?:[{}]|[(,;][^)]*$))re");
  static const RE2 kValue(R"re(^(?:[^=|>#'"]|"[^=]|'[^=]).*[,;(){}]\s*$)re");
  return RE2::PartialMatch(key, kKey) || RE2::PartialMatch(value, kValue);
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

class Scanner {
 public:
  Scanner(const TextFile& file, bool is_old)
      : text_(file.text()), lines_(file.lines()), is_old_(is_old) {}

  YamlOutline Run() {
    static const RE2 kEntry(
        R"re(([ \t]*(?:- +)*)("(?:[^"\\]|\\.)*"|[^\s#"=].*?) *:(?:[ \t]+|$))re");
    while (next_ < lines_.size()) {
      const Span line = lines_[next_++];
      re2::StringPiece rest(text_.data() + line.start, line.size());
      re2::StringPiece lead;
      std::string key;
      static const RE2 kNothing(R"(\s*(?:#.*)?|---.*)");
      if (RE2::FullMatch(rest, kNothing)) continue;
      const bool follows_formula = std::exchange(follows_formula_, false);
      const bool is_entry = RE2::Consume(&rest, kEntry, &lead, &key);
      if (follows_formula && (!is_entry || LooksLikeField(key, rest.as_string())))
        outline_.formulas.back().may_be_cut = true;
      if (!is_entry) continue;
      while (!parents_.empty() && parents_.back().first >= lead.size()) parents_.pop_back();
      const Span value = {line.end - static_cast<uint32_t>(rest.size()), line.end};
      if (!rest.empty() && rest[0] != '#') {
        ReadValue(key, line.start, lead.size(), value);
      } else if (const std::optional<Span> below = FormulaBelow(lead.size())) {
        ReadValue(key, line.start, lead.size(), *below);
      } else {
        NoteObject(key, absl::StrContains(lead.as_string(), '-'));
        parents_.emplace_back(lead.size(), std::move(key));
      }
    }
    return std::move(outline_);
  }

 private:
  // Nothing for a blank line.
  std::optional<uint32_t> IndentOf(Span line) const {
    const size_t indent = line.In(text_).find_first_not_of(" \t");
    if (indent == absl::string_view::npos) return std::nullopt;
    return std::min(indent, line.In(text_).find('\t'));
  }

  std::optional<Span> FormulaBelow(uint32_t key_indent) {
    if (next_ == lines_.size()) return std::nullopt;
    const Span line = lines_[next_];
    const uint32_t indent = IndentOf(line).value_or(0);
    if (indent <= key_indent || text_[line.start + indent] != '=') return std::nullopt;
    ++next_;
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

  void NoteObject(const std::string& key, bool in_list) {
    static const RE2 kTyped(R"re(('(?:[^']|'')+'|[^\s(]+)(?:\(.*\))? As .*)re");
    const std::string parent = parents_.empty() ? "" : parents_.back().second;
    std::string name = key;
    if (RE2::FullMatch(key.starts_with('"') ? Unquoted(key) : key, kTyped, &name) || in_list ||
        parent == "Screens" || parent == "ComponentDefinitions" || parent == "DataSources" ||
        parent == "CustomProperties") {
      outline_.objects.push_back(Unquoted(name));
    }
  }

  bool HoldsFormula(const std::string& key) const {
    if (parents_.empty()) return true;
    const std::string parent = Unquoted(parents_.back().second);
    // Studio writes the name of a test step's screen without its quotes.
    if (is_old_) return key != "Screen" || !absl::EndsWith(parent, " As TestStep");
    return parent == "Properties" || key == "Default";
  }

  void ReadValue(const std::string& key, uint32_t entry, uint32_t key_indent, Span value) {
    YamlFormula formula{key, "", YamlFormula::kPlain, value, key_indent + 2, {}, entry};
    const char first = text_[value.start];
    if (first == '|' || first == '>') {
      ReadBlock(TakeInnerLines(key_indent), &formula);
    } else if (first == '"' || first == '\'') {
      ReadQuoted(TakeInnerLines(key_indent), &formula);
    } else if (first == '=') {
      ReadPlain(key_indent, &formula);
    }
    const size_t sign = formula.text.find_first_not_of(" \n");
    if (sign == std::string::npos || formula.text[sign] != '=' || !HoldsFormula(key)) return;
    const uint32_t start = formula.InFile(sign + 1);
    formula.text.erase(0, sign + 1);
    std::erase_if(formula.stretches,
                  [&](const auto& stretch) { return stretch.in_formula <= sign; });
    for (auto& stretch : formula.stretches) stretch.in_formula -= sign + 1;
    formula.stretches.insert(formula.stretches.begin(), {0, start});
    follows_formula_ = !absl::StripAsciiWhitespace(formula.text).empty();
    if (follows_formula_) outline_.formulas.push_back(std::move(formula));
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
    formula->stretches = {{0, start + 1}};
  }

  void ReadPlain(uint32_t key_indent, YamlFormula* formula) {
    const char* joint = " ";
    const auto append = [&](Span line) {
      const absl::string_view text = absl::StripLeadingAsciiWhitespace(line.In(text_));
      const uint32_t start = line.end - text.size();
      const absl::string_view own = absl::StripTrailingAsciiWhitespace(
          text.substr(0, FindOutsideQuotes(text, {" #", "\t#"})));
      if (own.empty() || text[0] == '#') return;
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
    const size_t first = next_;
    const absl::Span<const Span> more = TakeInnerLines(key_indent);
    for (size_t i = 0; i < more.size(); ++i) {
      if (RE2::PartialMatch(std::string(more[i].In(text_)), kProperty)) {
        next_ = first + i;
        break;
      }
      append(more[i]);
    }
  }

  const std::string& text_;
  const std::vector<Span>& lines_;
  const bool is_old_;
  size_t next_ = 0;
  bool follows_formula_ = false;
  std::vector<std::pair<size_t, std::string>> parents_;  // Each key's indent, and the key.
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

YamlOutline ScanYaml(const TextFile& file, bool is_old) { return Scanner(file, is_old).Run(); }

bool FitsOnLine(absl::string_view formula) {
  static const RE2 kBreaks(R"(:([ \t]|$)|[ \t]#|[\r\n]|[ \t]$)");
  return !RE2::PartialMatch({formula.data(), formula.size()}, kBreaks);
}

std::optional<YamlProblem> FindYamlProblem(absl::string_view text) {
  return ParseYaml(text, [](absl::string_view) {});
}

}  // namespace lastmile
