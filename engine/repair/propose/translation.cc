#include <algorithm>
#include <optional>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "engine/repair/propose/proposers.h"
#include "engine/syntax/terms.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

Wording SayCalledHere(absl::string_view typed, absl::string_view meant) {
  // TRANSLATORS: "Here" is the author's locale, and both are names of one function.
  return Say("edit.called-here", "{typed} is called {meant} here",
             {{"typed", typed}, {"meant", meant}});
}

struct TranslatedNames {
  Edits edits;
  size_t translation = 0;
  bool guess = false;
};

FunctionId Find(const Translation& translation, const std::string& folded) {
  const auto found = translation.by_name.find(folded);
  return found == translation.by_name.end() ? kNoFunction : found->second;
}

// The translation that knows the most of the formula's names.
size_t Likeliest(const Language& language, const std::vector<std::string>& names) {
  size_t best = 0;
  ptrdiff_t most = 0;
  for (size_t i = 0; i < language.translations.size(); ++i) {
    const ptrdiff_t known = absl::c_count_if(names, [&](const std::string& name) {
      return Find(language.translations[i], name) != kNoFunction;
    });
    if (known > most) std::tie(best, most) = std::pair(i, known);
  }
  return best;
}

Edits Merge(Edits edits, const Edits& more) {
  edits.insert(edits.end(), more.begin(), more.end());
  absl::c_stable_sort(edits,
                      [](const Edit& a, const Edit& b) { return a.span.start < b.span.start; });
  const auto overlap = [](const Edit& a, const Edit& b) { return a.span.end > b.span.start; };
  edits.erase(std::unique(edits.begin(), edits.end(), overlap), edits.end());
  return edits;
}

Edits TranslateTerms(RuleId rule, const Formula& formula) {
  const Translation& own = formula.names().translation();
  Edits edits;
  for (const Token& token : formula.tokens) {
    if (token.fault != NameFault::kForeignTerm && token.fault != NameFault::kUnknownTerm) continue;
    for (const WrongTerm& term : FindWrongTerms(formula.language(), own, formula.source, token)) {
      if (!term.foreign || !term.meant) continue;
      const std::string& meant = own.terms[*term.meant];
      edits.push_back(formula.language().MakeEdit(
          rule, term.span, meant, SayCalledHere(term.span.In(formula.source.text), meant)));
    }
  }
  return edits;
}

std::optional<TranslatedNames> TranslateNames(RuleId rule, const Formula& formula) {
  const auto is_foreign = [](const Token& token) { return token.fault == NameFault::kForeignName; };
  Edits terms = TranslateTerms(rule, formula);
  if (terms.empty() && absl::c_none_of(formula.tokens, is_foreign)) return std::nullopt;
  const Language& language = formula.language();
  std::vector<const Token*> tokens;
  std::vector<std::string> names;
  for (const Token& token : formula.tokens) {
    if (!is_foreign(token) && !(token.called && token.function >= kFirstBuiltIn)) continue;
    tokens.push_back(&token);
    names.push_back(FoldCase(token.span.In(formula.source.text)));
  }
  TranslatedNames translated{{}, Likeliest(language, names)};
  const Translation& from = language.translations[translated.translation];
  // One name may mean two things (TRIM, DIAS, FIND), and then its company decides.
  const bool is_whole = absl::c_all_of(
      names, [&](const std::string& name) { return Find(from, name) != kNoFunction; });
  for (size_t i = 0; i < tokens.size(); ++i) {
    if (!is_whole && !is_foreign(*tokens[i])) continue;
    FunctionId id = Find(from, names[i]);
    if (id == kNoFunction)
      id = Find(language.translations[Likeliest(language, {names[i]})], names[i]);
    const std::string meant = formula.names().WrittenName(id);
    if (FoldCase(meant) == names[i]) continue;
    translated.edits.push_back(
        formula.language().MakeEdit(rule, tokens[i]->span, meant,
                                    SayCalledHere(tokens[i]->span.In(formula.source.text), meant)));
  }
  // A lone letter is as likely a slip, or a name of the author's.
  translated.guess = terms.empty() && absl::c_all_of(translated.edits, [](const Edit& edit) {
                       return edit.span.size() == 1;
                     });
  translated.edits = Merge(std::move(translated.edits), terms);
  return translated;
}

// Nothing unless more of the formula's separators fit `from` than do not. With `wholly`, all must.
Edits TranslateSeparators(const Setting& setting, RuleId rule, const std::string& text,
                          const Separators& from, bool wholly) {
  const Language& language = setting.language();
  const Separators& to = setting.locale().separators;
  const Source source = Source::Read(language, from, text);
  const std::vector<Span> arrays = FindArrays(language, source.shadow);
  Edits edits;
  size_t misfits = 0;
  const std::vector<Token> tokens = Lex(language, setting.classifier(), source);
  // Where some commas can only be separators, so can those between digits.
  const bool mixed = from.decimal == ',' && absl::c_any_of(tokens, [&](const Token& token) {
                       return token.terminal == kForeign && text[token.span.start] == ',';
                     });
  const auto write = [&](Span span, std::string meant) {
    if (span.In(text) == meant) return;
    edits.push_back(WriteSeparator(language, rule, text, span, std::move(meant)));
  };
  for (const Token& token : tokens) {
    const TerminalInfo& info = language.terminals[token.terminal];
    const bool in_array = IsInside(arrays, token.span.start);
    const absl::string_view shadow = token.span.In(source.shadow);
    if (token.terminal == language.syntax.list || token.terminal == language.syntax.chain ||
        (shadow == ";" && in_array)) {
      write(token.span, Localize(language, to, info.name, in_array));
    } else if (token.terminal == kForeign || shadow == ";") {
      ++misfits;
    } else if (token.terminal == language.syntax.number || info.holds_lists) {
      for (uint32_t at = token.span.start; at < token.span.end; ++at) {
        if (!info.holds_lists && source.shadow[at] == '.') {
          const bool is_spare = at + 1 == token.span.end && to.decimal != '.';
          write({at, at + 1}, is_spare ? "" : std::string{mixed ? to.list : to.decimal});
        }
        if (info.holds_lists && source.shadow[at] == ',' && at > 0 &&
            source.shadow[at - 1] == ']') {
          write({at, at + 1}, {to.list});
        }
      }
    }
  }
  return edits.size() > misfits && (!wholly || misfits == 0) ? edits : Edits();
}

// Lexing again for each convention is slow, and most formulas rule them out at a glance.
bool MayBeWrittenIn(const Separators& from, const Separators& to, const Formula& formula) {
  if (from == to) return false;
  size_t lists = 0;
  size_t misfits = 0;
  const std::string& text = formula.source.text;
  for (const Token& token : formula.tokens) {
    if (token.span.size() != 1) continue;
    const uint32_t at = token.span.start;
    const bool before_digit = at + 1 < text.size() && text[at + 1] >= '0' && text[at + 1] <= '9';
    if (text[at] == from.list || text[at] == '\\') ++lists;
    if (text[at] == ',' && from.list != ',')
      ++(before_digit && from.decimal == ',' ? lists : misfits);
  }
  return to != Separators() || lists > misfits || text.find("];") != std::string::npos;
}

}  // namespace

Proposals ProposeTranslations(const Formula& formula) {
  const std::optional<RuleId> enabled = formula.setting().BuiltIn(kTranslate);
  if (!enabled) return {};
  const RuleId rule = *enabled;
  const Language& language = formula.language();
  const Separators& own = formula.setting().locale().separators;
  const float cost = language.rules[rule].cost;
  const std::optional<TranslatedNames> names = TranslateNames(rule, formula);

  Proposals proposals;
  std::vector<Separators> conventions = {Separators(), Separators::For(','),
                                         Separators::For('.', ';')};
  std::optional<Separators> native;
  if (names) {
    proposals.push_back({names->edits, cost, names->guess, true});
    const std::string& tag = language.translations[names->translation].tag;
    native = ResolveLocale(language, tag).value_or(Locale()).separators;
    std::erase(conventions, *native);
    conventions.insert(conventions.begin(), *native);
  }
  if (!language.syntax.localized) return proposals;
  if (!FindArrays(language, formula.source.shadow).empty()) {
    for (const LocaleRow& row : language.locales) {
      if (!absl::c_linear_search(conventions, row.separators))
        conventions.push_back(row.separators);
    }
  }
  std::vector<Edits> unmixed = UnmixSeparators(formula, rule);
  for (const Separators& from : conventions) {
    if (!MayBeWrittenIn(from, own, formula)) continue;
    Edits edits =
        TranslateSeparators(formula.setting(), rule, formula.source.text, from, !unmixed.empty());
    if (edits.empty()) continue;
    const float share = !names ? 1 : from == native ? kWholeLocaleShare : kMixedLocaleShare;
    proposals.push_back(
        {names ? Merge(std::move(edits), names->edits) : edits, cost * share, false, true});
  }
  // Only the author knows whether such a comma is a decimal mark.
  const bool is_guess = unmixed.size() > 1 && ApplyEdits(formula.source.text, unmixed[0]) !=
                                                  ApplyEdits(formula.source.text, unmixed[1]);
  for (Edits& edits : unmixed) {
    proposals.push_back(
        {names ? Merge(std::move(edits), names->edits) : edits, cost, is_guess, true});
  }
  return proposals;
}

}  // namespace lastmile
