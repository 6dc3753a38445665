#include <optional>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "engine/repair/propose/proposers.h"
#include "engine/syntax/area.h"
#include "engine/syntax/edit_words.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

// Tries the substitutions at each token's start. A string is one token, so its
// text is passed over.
Edits Substituted(Budget& budget, const Formula& formula, const Reading& reading) {
  const Setting& setting = formula.setting();
  const Source& source = formula.source;
  if (!setting.IsEnabled(reading.rule) || !RE2::PartialMatch(source.shadow, *reading.anywhere))
    return {};
  Edits edits;
  std::optional<Lexer> lexer(std::in_place, setting.language(), setting.classifier(), source);
  for (Token token = lexer->Next(); token.terminal != kEnd; token = lexer->Next()) {
    if (!budget.Spend(1)) return {};
    for (const Substitution& substitution : reading.substitutions) {
      const Proposals found =
          Substitute(setting, source, substitution, reading.rule, token.span.start);
      if (found.empty()) continue;
      edits.insert(edits.end(), found[0].edits.begin(), found[0].edits.end());
      lexer.emplace(setting.language(), setting.classifier(), source, found[0].end, token.mode);
      break;
    }
  }
  return edits;
}

// Writes full-width letters and digits as ASCII, but for those in names that exist or of sheets.
Edits NarrowWords(const Formula& formula, RuleId rule) {
  const Language& language = formula.language();
  Edits edits;
  for (const Token& token : formula.tokens) {
    const absl::string_view text = token.span.In(formula.source.text);
    if (IsAscii(text) || QuotedPart(language, formula.source, token) ||
        (token.terminal != language.syntax.name && token.terminal != kStray) ||
        formula.names().symbols().Find(SymbolIndex::kValues, text))
      continue;
    if (std::string narrow = Narrowed(text); IsAscii(narrow))
      edits.push_back(language.MakeEdit(rule, token.span, std::move(narrow)));
  }
  return edits;
}

// For cells in R1C1 notation, in a form that has none. Only absolute ones, as the others depend on
// where the formula stands.
Edits LetterCells(const Formula& formula, RuleId rule) {
  static const RE2 kCell("R([1-9][0-9]{0,6})C([1-9][0-9]{0,4})");
  const Language& language = formula.language();
  Edits edits;
  for (const Token& token : formula.tokens) {
    const absl::string_view text = token.span.In(formula.source.text);
    Corner cell{.fixed_column = true, .fixed_row = true};
    if (!language.terminals[token.terminal].fault.code.empty() &&
        RE2::FullMatch({text.data(), text.size()}, kCell, &cell.row, &cell.column))
      edits.push_back(language.MakeEdit(rule, token.span, cell.Text()));
  }
  return edits;
}

// The quotes around the longest name of a sheet that ends at a "!", whatever marks it holds.
Edits QuoteKnownSheets(const Formula& formula, RuleId rule) {
  constexpr uint32_t kLongestSheetBytes = 4 * 31;
  const Language& language = formula.language();
  const SymbolIndex& symbols = formula.names().symbols();
  const std::string& text = formula.source.text;
  const std::string& quote = language.syntax.name_quote;
  const auto can_follow = [&](uint32_t start) {
    return start == 0 || absl::StrContains("=<>+-*/^&(,;:@ \n", text[start - 1]);
  };
  Edits edits;
  if (!symbols.HasNames(SymbolIndex::kSheets)) return edits;
  uint32_t free = 0;  // No name starts before here.
  bool in_text = false;
  for (uint32_t end = 1; end < text.size(); ++end) {
    in_text ^= text[end] == '"';
    if (text[end] != '!' || in_text) continue;
    const Token& token = formula.tokens[formula.TokenAt(end)];
    const bool is_read = language.terminals[token.terminal].names == NameKind::kSheet;
    const uint32_t last = is_read ? token.span.start : end;
    for (uint32_t start = std::max(free, end - std::min(end, kLongestSheetBytes)); start < last;
         ++start) {
      const Span name = {start, end};
      if (!can_follow(start) || !symbols.Find(SymbolIndex::kSheets, name.In(text))) continue;
      edits.push_back(language.MakeEdit(rule, {start, start}, quote));
      for (uint32_t at = start; at <= end; ++at) {
        if (at == end || text[at] == quote[0])
          edits.push_back(language.MakeEdit(rule, {at, at}, quote));
      }
      break;
    }
    free = end + 1;
  }
  return edits;
}

Edits FixLetterCase(const Formula& formula, RuleId rule) {
  const Language& language = formula.language();
  Edits edits;
  for (const Token& token : formula.tokens) {
    if (token.fault != NameFault::kLetterCase) continue;
    const std::string typed = NameOf(language, formula.source, token).name;
    const std::string folded = FoldCase(typed);
    const auto keyword = language.keywords.find(folded);
    const auto enumeration = language.enumeration_by_name.find(folded);
    std::string meant = formula.names().FunctionName(token.function);
    if (keyword != language.keywords.end()) {
      meant = keyword->second;
    } else if (!token.called && enumeration != language.enumeration_by_name.end()) {
      meant = language.enumerations[enumeration->second].name;
    }
    edits.push_back(language.MakeEdit(rule, NameOf(language, formula.source, token).span, meant,
                                      SayWriteAs(Excerpt(typed), meant)));
  }
  return edits;
}

constexpr std::pair<absl::string_view, Edits (*)(const Formula&, RuleId)> kCertainReadings[] = {
    {kFullWidth, NarrowWords},
    {kR1c1Cell, LetterCells},
    {kKnownSheet, QuoteKnownSheets},
    {kLetterCase, FixLetterCase}};

Proposals AsReading(Edits edits, const RuleInfo& rule, bool certain) {
  if (edits.empty()) return {};
  return {{.edits = std::move(edits), .cost = rule.cost, .is_reading = true, .certain = certain}};
}

}  // namespace

size_t CountReadings(const Language& language) {
  return language.readings.size() + std::size(kCertainReadings) + 1;
}

Proposals ProposeReading(Budget& budget, const Formula& formula, size_t index) {
  const Language& language = formula.language();
  if (index < language.readings.size()) {
    const Reading& reading = language.readings[index];
    return AsReading(Substituted(budget, formula, reading), language.rules[reading.rule],
                     reading.certain);
  }
  index -= language.readings.size();
  if (index == std::size(kCertainReadings)) return ProposeTranslations(formula);
  const auto& [id, read] = kCertainReadings[index];
  const std::optional<RuleId> rule = formula.setting().BuiltIn(id);
  return rule ? AsReading(read(formula, *rule), language.rules[*rule], true) : Proposals();
}

}  // namespace lastmile
