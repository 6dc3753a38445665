// Loads a pack's terminals, lexer and grammar.
#include <map>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "engine/grammar/compiler.h"
#include "engine/pack/loader.h"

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
  std::vector<TerminalInfo>& terminals = loader.language().terminals;
  if (absl::c_any_of(terminals, [&](const TerminalInfo& known) { return known.name == name; }))
    return;
  if (name.empty()) {
    loader.faults().Add(place, "a token needs a name");
  } else if (terminals.size() == kNoTerminal) {
    loader.faults().Add(place, "a language has at most ", size_t{kNoTerminal}, " terminals");
  } else {
    terminals.emplace_back().name = name;
    terminals.back().literal = literal;
  }
}

void DeclareTerminals(Loader& loader) {
  const PackSource& source = loader.source();
  for (const char* name : {"START", "END", "STRAY", "FOREIGN"}) Declare(loader, name, false, "");
  for (const auto& token : source.tokens) {
    if (!token->skip() && !token->pattern().empty())
      Declare(loader, token->name(), false, token.place);
  }
  if (!source.syntax->space().empty())
    Declare(loader, source.syntax->space(), false, source.syntax.place);
  if (!source.syntax->constant().empty())
    Declare(loader, source.syntax->constant(), false, source.syntax.place);
  // Sorted, so that rearranging a grammar keeps the ids that its weights count on.
  std::map<std::string, std::string> literals;
  for (const EbnfRule& rule : source.grammar) {
    for (const EbnfItem& item : rule.body) {
      if (item.kind == EbnfItem::kLiteral) literals.emplace(item.text, item.place);
    }
  }
  for (const auto& [text, place] : literals) Declare(loader, text, true, place);
  // A literal that the grammar never takes can still be removed or replaced.
  for (const auto& token : source.tokens) {
    if (token->pattern().empty()) Declare(loader, token->name(), true, token.place);
  }
  Language& language = loader.language();
  language.words = NamesOf(language.terminals);
}

class TokenLoader {
 public:
  explicit TokenLoader(Loader& loader) : loader_(loader), language_(loader.language()) {}

  void Run() {
    Lexicon& lexicon = language_.lexicon;
    lexicon.which_pattern = std::make_unique<RE2::Set>(loader_.PatternOptions(), RE2::ANCHOR_BOTH);
    for (const auto& token : loader_.source().tokens) {
      const Terminal terminal =
          token->skip() ? kNoTerminal : loader_.TerminalNamed(token->name(), token.place);
      if (terminal != kNoTerminal) Describe(token, &language_.terminals[terminal]);
      if (!token->pattern().empty()) AddPattern(token, terminal);
    }
    if (!loader_.faults().empty()) return;
    const std::string& place = loader_.source().syntax.place;
    lexicon.any_pattern = loader_.Compile(absl::StrJoin(everywhere_, "|"), place, true);
    if (!lexicon.which_pattern->Compile())
      loader_.faults().Add(place, "the tokens' patterns are too large");
    IndexLiterals();
  }

 private:
  uint8_t Mode(const std::string& name) {
    if (!absl::c_linear_search(modes_, name)) modes_.push_back(name);
    return absl::c_find(modes_, name) - modes_.begin();
  }

  void Describe(const Placed<pack::v1::Token>& token, TerminalInfo* info) {
    info->type = loader_.TypeNamed(token->type(), token.place);
    info->names =
        static_cast<NameKind>(std::clamp<int>(token->names(), 0, pack::v1::Token::Names_MAX));
    if (!token->name_pattern().empty()) {
      info->name_pattern =
          loader_.Compile(loader_.ExpandMacros(token->name_pattern()), token.place);
    }
    for (const std::string& word : token->words()) {
      info->words.emplace(word, language_.words.size());
      language_.words.push_back(absl::StrCat(info->name, " ", word));
    }
    info->fault = {token->fault().code(), token->fault().message()};
    info->push_mode = Mode(token->push_mode());
    info->pop_mode = token->pop_mode();
    info->holds_lists = token->holds_lists();
    if (token->hidden_symbol_cost() != 0)
      info->hidden_symbol_cost = loader_.Cost(token->hidden_symbol_cost(), token.place);
  }

  void AddPattern(const Placed<pack::v1::Token>& token, Terminal terminal) {
    Lexicon& lexicon = language_.lexicon;
    const std::string pattern = loader_.ExpandMacros(token->pattern());
    std::unique_ptr<RE2> regex = loader_.Compile(pattern, token.place, true);
    if (!regex->ok()) return;
    if (RE2::FullMatch("", *regex))
      loader_.faults().Add(token.place, "the pattern matches empty text");
    if (token->mode().empty()) {
      lexicon.which_pattern->Add(pattern, nullptr);
      lexicon.pattern_in_set.push_back(lexicon.patterns.size());
      everywhere_.push_back("(?:" + pattern + ")");
    }
    lexicon.patterns.push_back({terminal, Mode(token->mode()), std::move(regex)});
  }

  void IndexLiterals() {
    auto& literals = language_.lexicon.literals;
    for (size_t terminal = 0; terminal < language_.terminals.size(); ++terminal) {
      if (!language_.terminals[terminal].literal) continue;
      const auto first = static_cast<uint8_t>(language_.terminals[terminal].name[0]);
      literals[first].push_back(terminal);
      if (!language_.syntax.case_sensitive && absl::ascii_isalpha(first)) {
        literals[first ^ ('a' ^ 'A')].push_back(terminal);
      }
    }
    for (std::vector<Terminal>& list : literals) {
      absl::c_stable_sort(list, [this](Terminal a, Terminal b) {
        return language_.terminals[a].name.size() > language_.terminals[b].name.size();
      });
    }
  }

  Loader& loader_;
  Language& language_;
  std::vector<std::string> modes_ = {""};
  std::vector<std::string> everywhere_;
};

void LoadRoles(Loader& loader) {
  const Placed<pack::v1::Syntax>& given = loader.source().syntax;
  Language& language = loader.language();
  Syntax& syntax = language.syntax;
  const auto named = [&](const std::string& name) {
    return loader.TerminalNamed(name, given.place);
  };
  const auto if_known = [&](const std::string& name) {
    return absl::c_linear_search(language.words, name) ? named(name) : kNoTerminal;
  };
  syntax.name = named(given->name());
  syntax.call = given->call().empty() ? if_known("(") : named(given->call());
  syntax.list = if_known(",");
  syntax.member = named(given->member());
  syntax.space = named(given->space());
  syntax.chain = named(given->chain());
  syntax.number = named(given->number());
  syntax.constant = named(given->constant());
  for (const std::string& name : given->declared_after()) syntax.declared_after.set(named(name));
  for (const std::string& name : given->declared_before()) syntax.declared_before.set(named(name));
  if (!given->array_pattern().empty()) {
    syntax.array_pattern = loader.Compile(loader.ExpandMacros(given->array_pattern()), given.place);
  }
  syntax.name_quote = given->name_quote();
  syntax.typed_names = given->typed_names();
  syntax.localized = given->localized();
  if (syntax.name != kNoTerminal) language.terminals[syntax.name].names = NameKind::kVariable;
  if (!given->constants().empty() && syntax.constant == kNoTerminal) {
    loader.faults().Add(given.place, "constants need a terminal, given as `constant`");
  }
}

}  // namespace

void LoadSyntax(Loader& loader) {
  Language& language = loader.language();
  language.syntax.case_sensitive = loader.source().syntax->case_sensitive();
  DeclareTerminals(loader);
  if (loader.faults().empty()) TokenLoader(loader).Run();
  if (!loader.faults().empty()) return;
  LoadRoles(loader);
  language.automaton = CompileGrammar(
      loader.source().grammar,
      {NamesOf(language.terminals), NamesOf(language.operators), NamesOf(language.types)},
      &loader.faults());
}

}  // namespace lastmile
