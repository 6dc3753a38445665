// Text that is cut at its delimiters, or by a regular expression.
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "calc/functions/families/families.h"
#include "calc/values/coercion.h"
#include "calc/values/text.h"
#include "calc/values/why_unknown.h"
#include "engine/text/unicode.h"
#include "re2/re2.h"

namespace lastmile::calc {
namespace {

// Where any of the delimiters stands, from the left and without overlaps. Gives an error, or a
// blank.
Value FindDelimiters(Call& call, Text text, const Range& given, bool ignores_case,
                     std::vector<Span>* found) {
  const std::string searched = ignores_case ? ToLower(text) : text;
  if (searched.size() != text.size()) return Value::Unknown(why::kCaseLength);
  if (!call.Spend(8 * static_cast<double>(given.size() * (text.size() + 1)))) return {};
  std::vector<std::string> delimiters;
  for (uint64_t i = 0; i < given.size(); ++i) {
    if (given[i].is_error()) return given[i];
    delimiters.push_back(ignores_case ? ToLower(Shown(given[i])) : Shown(given[i]));
  }
  for (uint32_t at = 0; at <= text.size();) {
    std::optional<uint32_t> size;
    for (const std::string& delimiter : delimiters) {
      if (!size && searched.compare(at, delimiter.size(), delimiter) == 0) size = delimiter.size();
    }
    if (size && IsCharacterBoundary(text, at)) found->push_back({at, at + *size});
    at += std::max(size.value_or(0), 1U);
  }
  return {};
}

Value TextBeside(Call& call, Text text, bool is_after) {
  const double which = std::floor(call.NumberOr(2, 1));
  if (which == 0 || (call.Has(2) && !text.empty() &&
                     std::abs(which) > static_cast<double>(CountUtf16Units(text))))
    return Error::kValue;
  std::vector<Span> found;
  Value failure = FindDelimiters(call, text, call.RangeAt(1), call[3].number() != 0, &found);
  if (!failure.is_blank()) return failure;
  const auto end = static_cast<uint32_t>(text.size());
  // An empty delimiter matches at once.
  if (!found.empty() && found[0].size() == 0) return is_after == (which > 0) ? text : "";
  if (which < 0) std::reverse(found.begin(), found.end());
  if (call[4].number() != 0) found.push_back(which > 0 ? Span{end, end} : Span{});
  if (std::abs(which) > static_cast<double>(found.size()))
    return call.Has(5) ? call[5] : Error::kNA;
  const Span span = found[static_cast<size_t>(std::abs(which)) - 1];
  return is_after ? text.substr(span.end) : text.substr(0, span.start);
}

Value SplitAt(Call& call, Text text, size_t argument, std::vector<Value>* parts) {
  std::vector<Span> found;
  if (call.Has(argument)) {
    Value failure =
        FindDelimiters(call, text, call.RangeAt(argument), call[4].number() != 0, &found);
    if (!failure.is_blank()) return failure;
    if (!found.empty() && found.back().size() == 0) return Error::kValue;
  }
  found.push_back({static_cast<uint32_t>(text.size()), 0});
  uint32_t start = 0;
  for (const Span delimiter : found) {
    if (delimiter.start > start || call[3].number() == 0)
      parts->emplace_back(text.substr(start, delimiter.start - start));
    start = delimiter.end;
  }
  return {};
}

Value TextSplit(Call& call, Text text) {
  if (text.empty() || (!call.Has(1) && !call.Has(2))) return Error::kValue;
  std::vector<Value> lines;
  if (Value failure = SplitAt(call, text, 2, &lines); !failure.is_blank()) return failure;
  std::vector<std::vector<Value>> rows;
  size_t columns = 0;
  for (const Value& line : lines) {
    std::vector<Value> row;
    if (Value failure = SplitAt(call, line.text(), 1, &row); !failure.is_blank()) return failure;
    columns = std::max(columns, row.size());
    if (!row.empty()) rows.push_back(std::move(row));
  }
  return call.Make(
      static_cast<double>(rows.size()), static_cast<double>(columns),
      [&](uint32_t row, uint32_t column) {
        return column < rows[row].size() ? rows[row][column] : call.Has(5) ? call[5] : Error::kNA;
      });
}

using Groups = std::vector<re2::StringPiece>;

// Gives what `of` makes of all the matches. Excel has PCRE2, of which RE2 knows the most.
template <typename Of>
Value OverMatches(Call& call, double ignores_case, Of of) {
  const std::string& text = call[0].text();
  if (ignores_case != 0 && ignores_case != 1) return Error::kValue;
  RE2::Options options(RE2::Quiet);
  options.set_case_sensitive(ignores_case == 0);
  const RE2 pattern(call[1].text(), options);
  static const RE2 kClass(R"(\\[wWdDsSbB]|\[:)");
  if (!pattern.ok() || (!IsAscii(text) && RE2::PartialMatch(call[1].text(), kClass)) ||
      (text.ends_with('\n') && absl::StrContains(call[1].text(), '$')))
    return Value::Unknown(why::kRegex);
  std::vector<Groups> matches;
  for (size_t at = 0; at <= text.size();) {
    if (!call.Spend(2000 + static_cast<double>(text.size() - at) * pattern.ProgramSize() / 2))
      return {};
    Groups groups(pattern.NumberOfCapturingGroups() + 1);
    if (!pattern.Match(text, at, text.size(), RE2::UNANCHORED, groups.data(),
                       static_cast<int>(groups.size())))
      break;
    at = groups[0].end() - text.data() + (groups[0].empty() ? 1 : 0);
    while (!IsCharacterBoundary(text, at)) ++at;
    matches.push_back(std::move(groups));
  }
  return of(matches);
}

Value Extract(const std::vector<Groups>& matches, double mode) {
  if (mode != 0 && mode != 1 && mode != 2) return Error::kValue;
  if (matches.empty()) return Error::kNA;
  if (mode == 0 || (mode == 2 && matches[0].size() == 1)) return std::string(matches[0][0]);
  std::vector<Value> found;
  for (size_t i = 0; i < (mode == 1 ? matches.size() : matches[0].size() - 1); ++i)
    found.emplace_back(std::string(mode == 1 ? matches[i][0] : matches[0][i + 1]));
  return RowOf(std::move(found));
}

Value ReplaceMatches(const std::vector<Groups>& matches, Text text, Text with, double which) {
  std::string changed;
  const char* copied = text.data();
  const auto count = static_cast<double>(matches.size());
  for (size_t i = 0; i < matches.size(); ++i) {
    if (which != 0 && static_cast<double>(i) != (which > 0 ? which - 1 : count + which)) continue;
    changed.append(copied, matches[i][0].data());
    copied = matches[i][0].end();
    for (size_t at = 0; at < with.size(); ++at) {
      const bool is_group = with[at] == '$' && absl::ascii_isdigit(with[at + 1]) &&
                            !absl::ascii_isdigit(with[at + 2]);
      if (changed.size() > kMostTextBytes) return Error::kValue;
      if (!is_group && (with[at] == '$' || with[at] == '\\')) return Value::Unknown(why::kRegex);
      if (!is_group) {
        changed += with[at];
        continue;
      }
      const size_t group = with[++at] - '0';
      if (group >= matches[i].size()) return Error::kValue;
      changed += std::string(matches[i][group]);
    }
  }
  return changed.append(copied, text.data() + text.size());
}

}  // namespace

Functions Delimited() {
  return {
      {"TEXTBEFORE", "swobbx", [](Call& call, Text text) { return TextBeside(call, text, false); }},
      {"TEXTAFTER", "swobbx", [](Call& call, Text text) { return TextBeside(call, text, true); }},
      {"TEXTSPLIT", "swwbbx", [](Call& call, Text text) { return TextSplit(call, text); }},
      {"REGEXTEST", "ssn",
       [](Call& call) {
         return OverMatches(call, call[2].number(),
                            [](const auto& matches) { return !matches.empty(); });
       }},
      {"REGEXEXTRACT", "ssn",
       [](Call& call) {
         return OverMatches(call, call[3].number(), [&](const auto& matches) {
           return Extract(matches, call[2].number());
         });
       }},
      {"REGEXREPLACE", "sssn",
       [](Call& call, Text text, Text, Text with, double which) {
         return OverMatches(call, call[4].number(), [&](const auto& matches) {
           return ReplaceMatches(matches, text, with, std::trunc(which));
         });
       }},
  };
}

}  // namespace lastmile::calc
