// Loads a pack's terminals and grammar.
#include <map>

#include "absl/algorithm/container.h"
#include "engine/load/loader.h"
#include "engine/pack/grammar/compiler.h"

namespace lastmile {
namespace {

template <typename Named>
std::vector<std::string> NamesOf(const std::vector<Named>& list) {
  std::vector<std::string> names;
  names.reserve(list.size());
  for (const Named& item : list) names.push_back(item.name);
  return names;
}

void Declare(Loader& loader, const std::string& name, bool literal, const std::string& place) {
  std::vector<TerminalInfo>& terminals = loader.language.terminals;
  if (absl::c_any_of(terminals, [&](const TerminalInfo& known) { return known.name == name; }))
    return;
  if (name.empty()) {
    loader.errors.Add(place, "a token needs a name");
  } else if (terminals.size() == kNoTerminal) {
    loader.errors.Add(place, "a language has at most ", size_t{kNoTerminal}, " terminals");
  } else {
    terminals.emplace_back().name = name;
    terminals.back().literal = literal;
  }
}

void DeclareTerminals(Loader& loader) {
  const PackSource& source = loader.source;
  for (const char* name : {"START", "END", "STRAY", "FOREIGN"}) Declare(loader, name, false, "");
  for (const auto& token : loader.Each(source.tokens)) {
    if (!token.skip() && !token.pattern().empty())
      Declare(loader, token.name(), false, loader.place());
  }
  for (const std::string& name : {source.syntax->space(), source.syntax->constant()}) {
    if (!name.empty()) Declare(loader, name, false, source.syntax.place);
  }
  // Sorted, so that rearranging a grammar keeps the ids that its weights count on.
  std::map<std::string, std::string> literals;
  for (const EbnfRule& rule : source.grammar) {
    for (const EbnfItem& item : rule.body) {
      if (item.kind == EbnfItem::kLiteral) literals.emplace(item.text, item.place);
    }
  }
  for (const auto& [text, place] : literals) Declare(loader, text, true, place);
  // A literal that the grammar never takes can still be removed or replaced.
  for (const auto& token : loader.Each(source.tokens)) {
    if (token.pattern().empty()) Declare(loader, token.name(), true, loader.place());
  }
  loader.language.words = NamesOf(loader.language.terminals);
}

void DescribeToken(Loader& loader, const pack::v1::Token& token) {
  Language& language = loader.language;
  const Terminal terminal = loader.TerminalNamed(token.name());
  if (terminal == kNoTerminal) return;
  TerminalInfo& info = language.terminals[terminal];
  info.type = loader.TypeNamed(token.type());
  info.names = static_cast<NameKind>(std::clamp<int>(token.names(), 0, pack::v1::Token::Names_MAX));
  info.name_pattern = loader.CompileGiven(token.name_pattern());
  info.term_pattern = loader.CompileGiven(token.term_pattern());
  for (const std::string& word : token.words()) {
    info.words.emplace(word, language.words.size());
    language.words.push_back(absl::StrCat(info.name, " ", word));
  }
  info.fault = {token.fault().code(), loader.Message({"fault", token.fault().code(), token.name()},
                                                     token.fault().message())};
  info.push_mode = loader.ModeNamed(token.push_mode());
  info.pop_mode = token.pop_mode();
  info.holds_lists = token.holds_lists();
  info.max_length = token.max_length() == 0 ? 0 : std::max(token.max_length(), 2U);
  if (token.hidden_symbol_cost() != 0)
    info.hidden_symbol_cost = loader.Cost(token.hidden_symbol_cost());
}

void NoteOperators(Language& language) {
  for (const Automaton::State& state : language.automaton.states) {
    for (const auto& [terminal, move] : state.arcs) {
      if (move.kind == Move::kShift && move.role == Role::kInfix) {
        language.terminals[terminal].infix = move.argument;
      }
    }
  }
}

LanguageFamily FamilyOf(const PackSource& source) {
  const auto names_sheets = [](const auto& token) {
    return token->names() == pack::v1::Token::NAMES_SHEET;
  };
  const pack::v1::Family given = source.syntax->family();
  if (given == pack::v1::FAMILY_GRID) return LanguageFamily::kGrid;
  if (given == pack::v1::FAMILY_RECORDS) return LanguageFamily::kRecords;
  if (given == pack::v1::FAMILY_TABULAR) return LanguageFamily::kTabular;
  if (!source.signatures.empty()) return LanguageFamily::kRecords;
  if (source.syntax->bare_members()) return LanguageFamily::kTabular;
  return absl::c_any_of(source.tokens, names_sheets) ? LanguageFamily::kGrid
                                                     : LanguageFamily::kPlain;
}

void LoadRoles(Loader& loader) {
  const pack::v1::Syntax& given = loader.At(loader.source.syntax);
  Language& language = loader.language;
  Syntax& syntax = language.syntax;
  const auto if_known = [&](const std::string& name) {
    return absl::c_linear_search(language.words, name) ? loader.TerminalNamed(name) : kNoTerminal;
  };
  syntax.name = loader.TerminalNamed(given.name());
  syntax.call = given.call().empty() ? if_known("(") : loader.TerminalNamed(given.call());
  syntax.list = if_known(",");
  syntax.member = loader.TerminalNamed(given.member());
  for (const std::string& name : given.associative())
    syntax.associative.set(loader.TerminalNamed(name));
  syntax.space = loader.TerminalNamed(given.space());
  syntax.chain = loader.TerminalNamed(given.chain());
  syntax.number = loader.TerminalNamed(given.number());
  syntax.constant = loader.TerminalNamed(given.constant());
  for (const std::string& name : given.declared_after())
    syntax.declared_after.set(loader.TerminalNamed(name));
  for (const std::string& name : given.declared_before())
    syntax.declared_before.set(loader.TerminalNamed(name));
  syntax.array_pattern = loader.CompileGiven(given.array_pattern());
  syntax.join = loader.TerminalNamed(given.join());
  syntax.measure = loader.TerminalNamed(given.measure());
  language.family = FamilyOf(loader.source);
  language.plain_signatures = loader.source.signatures.empty();
  if (language.plain_signatures == (language.family == LanguageFamily::kRecords))
    loader.Error("a pack has signatures.tsv if, and only if, its family is FAMILY_RECORDS");
  for (const std::string& prefix : given.prefixes()) {
    if (!prefix.empty()) syntax.prefixes.push_back(prefix);
  }
  syntax.unjudged = loader.CompileGiven(given.unjudged());
  syntax.own_names_everywhere = given.own_names_everywhere();
  syntax.name_quote = given.name_quote();
  syntax.typed_names = given.typed_names();
  syntax.localized = given.localized();
  if (syntax.name != kNoTerminal) language.terminals[syntax.name].names = NameKind::kVariable;
  if (!given.constants().empty() && syntax.constant == kNoTerminal) {
    loader.Error("constants need a terminal, given as `constant`");
  }
}

}  // namespace

void LoadSyntax(Loader& loader) {
  Language& language = loader.language;
  language.syntax.case_sensitive = loader.source.syntax->case_sensitive();
  DeclareTerminals(loader);
  if (loader.failed()) return;
  for (const auto& token : loader.Each(loader.source.tokens)) {
    if (!token.skip()) DescribeToken(loader, token);
  }
  language.forms.emplace_back().lexicon = LoadLexicon(loader, {});
  if (loader.failed()) return;
  LoadRoles(loader);
  language.automaton = CompileGrammar(
      loader.source.grammar,
      {NamesOf(language.terminals), NamesOf(language.operators), NamesOf(language.types)},
      &loader.errors);
  if (!loader.failed()) NoteOperators(language);
}

}  // namespace lastmile
