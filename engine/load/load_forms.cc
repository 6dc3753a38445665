// Loads a pack's forms, each with its lexicon, and how its stored ones are written.
#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "engine/load/loader.h"

namespace lastmile {
namespace {

void IndexLiterals(const Language& language, Lexicon* lexicon) {
  auto& literals = lexicon->literals;
  for (size_t terminal = 0; terminal < language.terminals.size(); ++terminal) {
    if (!language.terminals[terminal].literal) continue;
    const auto first = static_cast<uint8_t>(language.terminals[terminal].name[0]);
    literals[first].push_back(terminal);
    if (!language.syntax.case_sensitive && absl::ascii_isalpha(first)) {
      literals[first ^ ('a' ^ 'A')].push_back(terminal);
    }
  }
  for (std::vector<Terminal>& list : literals) {
    absl::c_stable_sort(list, [&](Terminal a, Terminal b) {
      return language.terminals[a].name.size() > language.terminals[b].name.size();
    });
  }
}

// A literal wins against a pattern that is no longer, as keywords must. A form's own pattern wins
// against a mark, or it could give that mark no other use.
void YieldMarksTo(const RE2& pattern, const Language& language, Lexicon* lexicon) {
  for (std::vector<Terminal>& list : lexicon->literals) {
    std::erase_if(list, [&](Terminal literal) {
      const std::string& mark = language.terminals[literal].name;
      return mark.size() == 1 && absl::ascii_ispunct(mark[0]) && RE2::FullMatch(mark, pattern);
    });
  }
}

void LoadStorage(Loader& loader) {
  const pack::v1::Storage& given = loader.At(loader.source.storage);
  Storage& storage = loader.language.storage;
  storage.local_prefix = given.local_prefix();
  storage.optional_prefix = given.optional_prefix();
  storage.passed_prefix = given.passed_prefix();
  storage.custom_prefix = given.custom_prefix();
  storage.this_row = given.this_row();
  storage.single_rows.assign(given.single_rows().begin(), given.single_rows().end());
  for (const pack::v1::Storage::Wrapper& each : given.wrappers()) {
    const std::array marks = {each.before(), each.between(), each.after()};
    if (each.function().empty() || absl::c_count(marks, "") != 2)
      loader.Error("a wrapper needs a function, and one of before, between and after");
    storage.wrappers.push_back({each.function(), marks[0], marks[1], marks[2]});
  }
}

}  // namespace

std::shared_ptr<const Lexicon> LoadLexicon(Loader& loader, const pack::v1::Form& form) {
  auto lexicon = std::make_shared<Lexicon>();
  lexicon->which_pattern = std::make_unique<RE2::Set>(loader.PatternOptions(), RE2::ANCHOR_BOTH);
  std::vector<std::string> everywhere;
  std::vector<const RE2*> own_patterns;
  for (const auto& token : loader.Each(loader.source.tokens)) {
    const auto own = absl::c_find_if(
        form.tokens(), [&](const pack::v1::Token& t) { return t.name() == token.name(); });
    const std::string pattern =
        loader.ExpandMacros(own == form.tokens().end() ? token.pattern() : own->pattern());
    if (pattern.empty()) continue;
    std::unique_ptr<RE2> regex = loader.Compile(pattern, true);
    if (!regex->ok()) continue;
    if (RE2::FullMatch("", *regex)) loader.Error("the pattern matches empty text");
    if (token.mode().empty()) {
      lexicon->which_pattern->Add(pattern, nullptr);
      lexicon->pattern_in_set.push_back(lexicon->patterns.size());
      everywhere.push_back("(?:" + pattern + ")");
    }
    if (own != form.tokens().end()) own_patterns.push_back(regex.get());
    const Terminal terminal = token.skip() ? kNoTerminal : loader.TerminalNamed(token.name());
    lexicon->patterns.push_back({terminal, loader.ModeNamed(token.mode()), std::move(regex)});
  }
  if (loader.failed()) return lexicon;
  const pack::v1::Syntax& syntax = loader.At(loader.source.syntax);
  lexicon->any_pattern = loader.Compile(absl::StrJoin(everywhere, "|"), true);
  if (!lexicon->which_pattern->Compile()) loader.Error("the tokens' patterns are too large");
  IndexLiterals(loader.language, lexicon.get());
  for (const RE2* pattern : own_patterns) YieldMarksTo(*pattern, loader.language, lexicon.get());
  lexicon->may_start.set();
  for (const std::string& mark : syntax.plain_marks()) {
    if (mark.size() == 1) lexicon->may_start.reset(static_cast<uint8_t>(mark[0]));
  }
  return lexicon;
}

void LoadForms(Loader& loader) {
  LoadStorage(loader);
  Language& language = loader.language;
  const std::shared_ptr<const Lexicon> usual = language.forms[0].lexicon;
  if (!loader.source.forms.empty()) language.forms.clear();
  for (const auto& given : loader.Each(loader.source.forms)) {
    Form& form = language.forms.emplace_back();
    form.name = given.name();
    form.stored = given.stored();
    form.declares = given.declares();
    form.computes_arrays = given.computes_arrays();
    form.with_row = given.with_row();
    form.without_row = given.without_row();
    form.gives_value = given.gives_value();
    form.takes_parameters = given.takes_parameters();
    form.without_tables = given.without_tables();
    for (const pack::v1::Token& token : given.tokens()) loader.TerminalNamed(token.name());
    form.sign = loader.CompileGiven(given.when());
    if (form.name.empty()) loader.Error("a form needs a name");
    const auto& rules = language.automaton.rules;
    const auto start = absl::c_find_if(rules, [&](const Automaton::Rule& rule) {
      return rule.starts && (given.start().empty() || rule.name == given.start());
    });
    if (start == rules.end()) {
      loader.Error("the grammar has no rule '", given.start(), "' marked @start");
    }
    form.start = start - rules.begin();
    for (const std::string& id : given.without()) {
      if (const std::optional<RuleId> rule = language.FindRule(id)) {
        form.without.push_back(*rule);
      } else if (!absl::c_linear_search(loader.source.without, id)) {
        loader.Error("the pack has no rule '", id, "'");
      }
    }
    form.lexicon = given.tokens().empty() ? usual : LoadLexicon(loader, given);
  }
}

}  // namespace lastmile
