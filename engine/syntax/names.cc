#include "engine/syntax/names.h"

#include <algorithm>
#include <array>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_set.h"
#include "absl/container/inlined_vector.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "engine/syntax/brackets.h"
#include "engine/syntax/model_names.h"
#include "engine/syntax/terms.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

FunctionId FindIn(const Translation& translation, absl::string_view folded) {
  const auto found = translation.by_name.find(folded);
  return found == translation.by_name.end() ? kUnknownFunction : found->second;
}

// The length of a string's text, in which a doubled quote is one character.
size_t LengthOfText(absl::string_view quoted) {
  return CountUtf16Units(quoted) - 1 - absl::c_count(quoted, quoted[0]) / 2;
}

// Takes off each prefix that a file gives names. The last says what the name is.
void StripPrefixes(const Language& language, NameInToken* name) {
  const auto strip = [name](const std::string& prefix, NamePrefix kind) {
    if (prefix.empty() || name->name.size() <= prefix.size() || name->name[0] != prefix[0] ||
        !absl::StartsWithIgnoreCase(name->name, prefix))
      return;
    name->name.erase(0, prefix.size());
    name->span.start += prefix.size();
    name->prefix = kind;
  };
  if (name->name.empty() || absl::ascii_isalpha(name->name[0])) return;
  strip(language.storage.custom_prefix, NamePrefix::kCustom);
  for (const std::string& prefix : language.syntax.prefixes) {
    // A program may add its prefix to a name that has one.
    strip(prefix, NamePrefix::kFunction);
    strip(prefix, NamePrefix::kFunction);
  }
  strip(language.storage.local_prefix, NamePrefix::kLocal);
  strip(language.storage.optional_prefix, NamePrefix::kOptional);
  strip(language.storage.passed_prefix, NamePrefix::kPassed);
}

}  // namespace

std::string QuoteOf(const Language& language, const Source& source, const Token& token) {
  const bool is_bracketed = language.family == LanguageFamily::kTabular &&
                            language.terminals[token.terminal].names == NameKind::kMember;
  return is_bracketed ? source.text.substr(token.span.end - 1, 1) : language.syntax.name_quote;
}

NameInToken NameOf(const Language& language, const Source& source, const Token& token) {
  const RE2* pattern = language.terminals[token.terminal].name_pattern.get();
  NameInToken found{token.span, std::string(token.span.In(source.text))};
  StripPrefixes(language, &found);
  // A token that starts and ends like a word has nothing around its name.
  const auto is_word = [&](uint32_t at) {
    return absl::ascii_isalnum(source.shadow[at]) || source.shadow[at] == '_';
  };
  if (pattern == nullptr || (is_word(token.span.start) && is_word(token.span.end - 1)))
    return found;

  std::array<re2::StringPiece, Substitution::kMaxGroups + 1> groups;
  const int count = std::min<int>(pattern->NumberOfCapturingGroups() + 1, groups.size());
  if (!pattern->Match(source.shadow, token.span.start, token.span.end, RE2::ANCHOR_BOTH,
                      groups.data(), count)) {
    return {};
  }
  for (int i = 1; i < count; ++i) {
    if (groups[i].data() == nullptr) continue;
    found.span.start = groups[i].data() - source.shadow.data();
    found.span.end = found.span.start + groups[i].size();
    found.quoted = found.span.start > token.span.start;
    const std::string quote = QuoteOf(language, source, token);
    found.name = absl::StrReplaceAll(found.span.In(source.text), {{quote + quote, quote}});
    break;
  }
  return found;
}

Names::Names(const Language& language, const Form& form, const Locale& locale,
             const SymbolIndex& symbols, std::string own_table, bool spells)
    : language_(language),
      form_(form),
      translation_(language.translations[locale.translation]),
      symbols_(symbols),
      own_table_(std::move(own_table)),
      spells_(spells) {}

const std::string& Names::FunctionName(FunctionId id) const {
  return id < translation_.names.size() ? translation_.names[id] : function(id).name;
}

std::string Names::WrittenName(FunctionId id) const {
  return form_.stored ? function(id).prefix + FunctionName(id) : FunctionName(id);
}

FunctionId Names::FindBuiltIn(absl::string_view folded) const {
  const FunctionId id = FindIn(translation_, folded);
  const bool falls_back = id == kUnknownFunction && language_.syntax.own_names_everywhere;
  return falls_back ? FindIn(language_.translations[0], folded) : id;
}

bool Names::IsFunction(absl::string_view name) const {
  const FunctionId id = FindBuiltIn(FoldCase(name));
  return (id != kUnknownFunction &&
          (!language_.syntax.case_sensitive || name == FunctionName(id))) ||
         symbols_.Find(SymbolIndex::kFunctions, name);
}

bool Names::IsForeign(absl::string_view folded, bool constants_only) const {
  return std::any_of(language_.translations.begin(), language_.translations.end(),
                     [&](const Translation& other) {
                       const auto found = other.by_name.find(folded);
                       return found != other.by_name.end() &&
                              (!constants_only || language_.functions[found->second].constant);
                     });
}

void Names::SetBuiltInWord(absl::string_view key, Token* token) const {
  const auto found = language_.built_in_names.find(key);
  if (found != language_.built_in_names.end()) token->word = found->second;
}

// A built-in's name may look like another token, as LOG10 looks like a cell. A file may hold a call
// of any word.
void Names::PromoteToName(const Source& source, Token* token) const {
  const absl::string_view text = token->span.In(source.text);
  if (language_.syntax.name == kNoTerminal || !absl::ascii_isalpha(text[0])) return;
  const bool is_word =
      form_.stored && IsPlainWord(text) && language_.terminals[token->terminal].fault.code.empty();
  if (!is_word && FindBuiltIn(FoldCase(text)) == kUnknownFunction) return;
  token->terminal = language_.syntax.name;
  token->word = token->terminal;
  token->type = language_.terminals[token->terminal].type;
}

void Names::Resolve(const Source& source, absl::Span<Token> tokens, bool before_call) const {
  const Syntax& syntax = language_.syntax;
  const bool is_tabular = language_.family == LanguageFamily::kTabular;
  bool any_fault = false;
  std::optional<uint32_t> last_symbol;
  for (size_t i = 0; i < tokens.size(); ++i) {
    Token& token = tokens[i];
    const bool is_last = i + 1 == tokens.size();
    token.called = is_last ? before_call : tokens[i + 1].terminal == syntax.call;
    if (token.called && token.terminal != syntax.name && (is_last || !tokens[i + 1].spaced)) {
      PromoteToName(source, &token);
    }
    if (!language_.terminals[token.terminal].fault.code.empty() && syntax.name != kNoTerminal &&
        symbols_.Find(SymbolIndex::kValues, token.span.In(source.text))) {
      token.word = token.terminal = syntax.name;
    }
    ResolveLiteral(source, &token);
    any_fault |= token.fault != NameFault::kNone;
    const NameKind kind = language_.terminals[token.terminal].names;
    if (kind == NameKind::kNone || (kind != NameKind::kVariable && !symbols_.complete())) {
      if (token.terminal != syntax.member) last_symbol.reset();
      continue;
    }
    const Terminal before = i > 0 ? tokens[i - 1].terminal : kStart;
    if (kind == NameKind::kVariable && before != syntax.member) {
      last_symbol = ResolveAlone(source, &token);
      // In Orders(Net) the fault is the bare column's, whose fixer mends the brackets.
      if (is_tabular && token.fault == NameFault::kUnknownFunction && i + 2 < tokens.size()) {
        const auto table = symbols_.FindTable(token.span.In(source.text));
        if (table && symbols_.Find(*table, tokens[i + 2].span.In(source.text)))
          token.fault = NameFault::kNone;
      }
      // Only a table stands in quotes or before a column, whatever else is named so.
      if (is_tabular && last_symbol && symbols_.symbol(*last_symbol).owner &&
          (token.terminal != syntax.name ||
           (!is_last && language_.terminals[tokens[i + 1].terminal].names == NameKind::kMember))) {
        if (symbols_.complete()) token.fault = NameFault::kUnknownName;
        last_symbol.reset();
      }
    } else if (const NameInToken name = NameOf(language_, source, token); name.name.empty()) {
      last_symbol.reset();
    } else if (kind == NameKind::kSheet) {
      ResolveSheet(name.name, &token);
    } else if (is_tabular) {
      const bool is_qualified =
          before != kStart && language_.terminals[before].names == NameKind::kVariable;
      ResolveInModel(name.name, is_qualified ? last_symbol : std::nullopt, &token);
      last_symbol.reset();
    } else {
      const bool has_owner = before == syntax.member && i >= 2;
      const bool stands_alone = before != syntax.name && !own_table_.empty();
      const Owner owner{has_owner ? &tokens[i - 2] : nullptr,
                        stands_alone ? symbols_.FindTable(own_table_) : last_symbol};
      last_symbol = ResolveMember(source, name.name, owner, &token);
      any_fault |= has_owner && tokens[i - 2].fault != NameFault::kNone;
    }
    any_fault |= token.fault != NameFault::kNone;
  }
  MarkDeclarations(tokens);
  if (any_fault) ExcuseOwnNames(source, tokens);
}

// A formula's candidates repeat nearly all of its names, so it remembers.
std::optional<uint32_t> Names::ResolveAlone(const Source& source, Token* token) const {
  const auto [entry, is_new] = resolved_[token->called ? 1 : 0].try_emplace(
      token->span.In(source.text), *token, std::nullopt);
  auto& [known, symbol] = entry->second;
  if (is_new) {
    const NameInToken name = NameOf(language_, source, *token);
    if (name.prefix == NamePrefix::kLocal || name.prefix == NamePrefix::kOptional) {
      // Only the formula can give it, whatever else is named so.
      if (token->called) known.type = kAnyType;
      if (symbols_.complete()) known.fault = NameFault::kUnknownName;
    } else if (token->called && !name.quoted && !name.name.empty()) {
      ResolveCallee(name, &known);
    } else if (!name.name.empty()) {
      symbol = ResolveValue(name, &known);
    }
  }
  std::tie(token->terminal, token->type, token->word, token->function, token->fault) =
      std::tie(known.terminal, known.type, known.word, known.function, known.fault);
  return symbol;
}

void Names::ResolveLiteral(const Source& source, Token* token) const {
  const TerminalInfo& info = language_.terminals[token->terminal];
  if (info.max_length != 0 && token->span.size() > info.max_length &&
      LengthOfText(token->span.In(source.text)) > info.max_length) {
    token->fault = NameFault::kTooLong;
  }
  if (!info.term_pattern) return;
  for (const WrongTerm& term : FindWrongTerms(language_, translation_, source, *token)) {
    token->fault = term.foreign ? NameFault::kForeignTerm : NameFault::kUnknownTerm;
  }
}

void Names::MarkDeclarations(absl::Span<Token> tokens) const {
  const Syntax& syntax = language_.syntax;
  struct Call {
    FunctionId function;
    uint32_t argument;
    bool holds_parameters = false;
  };
  absl::InlinedVector<Call, 16> calls = {{kNoFunction, 0}};
  for (size_t i = 0; i < tokens.size(); ++i) {
    const TerminalInfo& info = language_.terminals[tokens[i].terminal];
    if (info.nesting > 0) {
      calls.push_back({i > 0 && tokens[i - 1].called ? tokens[i - 1].function : kNoFunction, 0,
                       form_.takes_parameters && i <= 1});
    }
    if (info.nesting < 0 && calls.size() > 1) calls.pop_back();
    if (tokens[i].terminal == syntax.list) ++calls.back().argument;
    if (info.names != NameKind::kVariable && info.names != NameKind::kMember) continue;
    const Terminal before = i > 0 ? tokens[i - 1].terminal : kStart;
    const Terminal after = i + 1 < tokens.size() ? tokens[i + 1].terminal : kEnd;
    const auto [callee, argument, holds_parameters] = calls.back();
    const bool is_measure =
        info.names == NameKind::kMember &&
        (before == syntax.measure || (i > 1 && tokens[i - 2].terminal == syntax.measure));
    const bool is_argument =
        (before == syntax.call || before == syntax.list) && after == syntax.list;
    tokens[i].declares =
        is_measure || (holds_parameters && !tokens[i].called) || syntax.declared_after[before] ||
        syntax.declared_before[after] ||
        (is_argument && language_.parameters[function(callee).ParameterAt(argument)].declares) ||
        (form_.declares && calls.size() == 1 && (before == kStart || before == syntax.chain));
  }
}

bool Names::IsUnjudged(const Source& source, const Token& token) const {
  const RE2* unjudged = language_.syntax.unjudged.get();
  return unjudged != nullptr && unjudged->Match(source.shadow, token.span.start, token.span.end,
                                                RE2::ANCHOR_BOTH, nullptr, 0);
}

// Text that does not parse has no scopes. So that a search is not led to mend the formula's own
// names, each is let pass throughout. Names that belong to something out of sight are no fault.
void Names::ExcuseOwnNames(const Source& source, absl::Span<Token> tokens) const {
  const auto key_of = [&](const Token& token) {
    return symbols_.KeyOf(NameOf(language_, source, token).name);
  };
  absl::flat_hash_set<std::string> own;
  absl::flat_hash_set<std::string> columns;
  // A function may give a table with columns of its own, and may be given one.
  const bool is_tabular = language_.family == LanguageFamily::kTabular;
  const TagSet own_columns = is_tabular ? language_.FindTag("own_columns") : 0;
  bool has_any_columns = form_.takes_parameters;
  for (const Token& token : tokens) {
    has_any_columns |= is_tabular && token.called &&
                       (token.function >= language_.functions.size() ||
                        (function(token.function).tags & own_columns) != 0);
    if (token.declares) own.insert(key_of(token));
    // In a tabular model any text may name a new column.
    if (is_tabular && source.text[token.span.start] == '"') {
      if (const std::optional<Span> text = QuotedPart(language_, source, token))
        columns.insert(symbols_.KeyOf(text->In(source.text)));
    }
  }
  const Token* sheet = nullptr;
  for (Token& token : tokens) {
    const NameKind kind = language_.terminals[token.terminal].names;
    if (kind == NameKind::kNone) sheet = nullptr;
    if (kind == NameKind::kSheet) sheet = &token;
    if (token.fault == NameFault::kNone || token.fault >= NameFault::kForeignTerm ||
        token.owner >= kFirstEnumeration)
      continue;
    // A record's field `sum` does not make `sum(…)` a function of the author's.
    if (token.called && token.fault == NameFault::kLetterCase && !form_.declares) continue;
    if (IsUnjudged(source, sheet != nullptr ? *sheet : token) ||
        (has_any_columns && kind == NameKind::kMember && token.fault == NameFault::kUnknownName &&
         !IsSlipInModel(symbols_, NameOf(language_, source, token).name))) {
      token.fault = NameFault::kNone;
    } else if (sheet == nullptr &&
               (own.contains(key_of(token)) ||
                (kind == NameKind::kMember && columns.contains(key_of(token))))) {
      token.excused = std::exchange(token.fault, NameFault::kNone);
    }
  }
  // A function's bare name is a column wherever a table's rows are in scope.
  std::optional<BracketIndex> brackets;
  for (size_t i = 0; i < tokens.size(); ++i) {
    Token& token = tokens[i];
    if (token.fault != NameFault::kBareFunction ||
        (function(token.function).tags & language_.noun_tag) == 0)
      continue;
    if (!brackets) brackets.emplace(language_, tokens);
    for (uint32_t at = i; at != kNoToken; at = (*brackets)[at].opener) {
      const BracketIndex::Place& place = (*brackets)[at];
      if (place.argument > 0 && (function(place.callee).tags & language_.rows_tag) != 0)
        token.fault = NameFault::kNone;
    }
  }
}

// In a stored form, a newer function's name without its prefix is free for the author's own. No
// macro can declare names, though.
bool Names::IsHidden(const NameInToken& typed, const Function& function) const {
  if (typed.prefix == NamePrefix::kCustom)
    return symbols_.context().has_macros || &function == &language_.functions[kUnknownFunction];
  if (!form_.stored || typed.prefix != NamePrefix::kNone || function.prefix.empty()) return false;
  const std::optional<uint32_t> own = symbols_.Find(SymbolIndex::kValues, typed.name);
  if (own && symbols_.symbol(*own).kind == Symbol::kVariable && !symbols_.symbol(*own).owner)
    return true;
  return symbols_.context().has_macros && !language_.parameters[function.ParameterAt(0)].declares;
}

void Names::ResolveCallee(const NameInToken& typed, Token* token) const {
  const std::string& name = typed.name;
  if (const auto symbol = symbols_.Find(SymbolIndex::kFunctions, name)) {
    token->function = symbols_.FunctionOf(*symbol);
    token->type = kAnyType;
    return;
  }
  const std::string folded = FoldCase(name);
  const FunctionId id = typed.prefix != NamePrefix::kNone
                            ? FindIn(language_.translations[0], folded)
                            : FindBuiltIn(folded);
  if (IsHidden(typed, language_.functions[id]) ||
      (form_.stored && language_.storage.FindWrapper(name) != nullptr)) {
    token->type = kAnyType;
    return;
  }
  const bool exact = !language_.syntax.case_sensitive || name == translation_.names[id];
  if (id == kUnknownFunction || !exact) {
    // A name of no known type may hold a function.
    const auto value = symbols_.Find(SymbolIndex::kValues, name);
    if (value && language_.family == LanguageFamily::kTabular &&
        (symbols_.symbol(*value).owner || symbols_.FindTable(name))) {
      if (symbols_.has_all_functions() || !symbols_.symbol(*value).owner)
        token->fault = NameFault::kUnknownFunction;
      return;
    }
    if (value && (!symbols_.has_all_functions() || symbols_.TypeOf(*value) == kAnyType)) {
      token->type = kAnyType;
      return;
    }
  }
  if (id != kUnknownFunction) {
    token->function = id;
    token->word = language_.functions[id].word;
    if (!exact) token->fault = NameFault::kLetterCase;
  } else if (IsForeign(folded, false)) {
    token->fault = NameFault::kForeignName;
  } else if (language_.syntax.case_sensitive && language_.keywords.contains(folded)) {
    token->fault = NameFault::kLetterCase;
  } else if (symbols_.context().has_macros) {
    token->type = kAnyType;
  } else if (symbols_.has_all_functions() || language_.synonyms.contains(folded) ||
             !FunctionsLike(name).empty() || (!IsAscii(name) && IsFunction(Narrowed(name)))) {
    token->fault = NameFault::kUnknownFunction;
  }
}

std::optional<uint32_t> Names::ResolveValue(const NameInToken& name, Token* token) const {
  const Syntax& syntax = language_.syntax;
  if (const auto symbol = symbols_.Find(SymbolIndex::kValues, name.name);
      symbol && name.prefix != NamePrefix::kPassed) {
    // A column's type holds only where its table is in scope, which only the binder knows.
    token->type = symbols_.symbol(*symbol).owner ? kAnyType : symbols_.TypeOf(*symbol);
    return symbol;
  }
  const std::string folded = FoldCase(name.name);
  const std::string& key = syntax.case_sensitive ? name.name : folded;
  SetBuiltInWord(key, token);
  const FunctionId id = name.quoted ? kUnknownFunction
                        : name.prefix == NamePrefix::kPassed
                            ? FindIn(language_.translations[0], folded)
                            : FindBuiltIn(folded);
  const Function& function = language_.functions[id];
  if (id != kUnknownFunction && (!syntax.case_sensitive || name.name == translation_.names[id])) {
    token->function = id;
    token->word = function.word;
  }
  if (token->function == id && function.constant) {
    token->terminal = syntax.constant;
    token->type = language_.terminals[syntax.constant].type;
    return std::nullopt;
  }
  const auto keyword = name.quoted ? language_.keywords.end() : language_.keywords.find(folded);
  if (keyword != language_.keywords.end() && keyword->second != name.name) {
    token->fault = NameFault::kLetterCase;
  } else if (token->function == id && function.max_arguments == 0 &&
             !language_.built_in_names.contains(key)) {
    token->fault = NameFault::kBareFunction;
  } else if (syntax.constant != kNoTerminal && IsForeign(folded, true)) {
    token->fault = NameFault::kForeignName;
  } else if (symbols_.complete() && !language_.built_in_names.contains(key) &&
             !symbols_.Find(SymbolIndex::kSheets, name.name) &&
             !symbols_.Find(SymbolIndex::kFunctions, name.name) &&
             // Functions are values where they can be passed to others.
             token->function == kUnknownFunction) {
    token->fault = NameFault::kUnknownName;
  }
  return std::nullopt;
}

std::optional<uint32_t> Names::ResolveMember(const Source& source, const std::string& name,
                                             const Owner& owner, Token* token) const {
  SetBuiltInWord(name, token);
  // `a.Set(…)` is far rarer than other calls of members, and the prior should see that.
  if (const FunctionId id = token->called ? FindBuiltIn(FoldCase(name)) : kUnknownFunction;
      id != kUnknownFunction) {
    token->word = language_.functions[id].word;
  }
  if (owner.symbol) {
    const auto member = symbols_.Find(*owner.symbol, name);
    if (member) token->type = symbols_.TypeOf(*member);
    // Controls have more properties than a context is likely to list.
    if (!member && symbols_.complete() && symbols_.HasNames(*owner.symbol) && !token->called &&
        !language_.built_in_names.contains(name) && *owner.symbol < kFirstEnumeration) {
      token->fault = NameFault::kUnknownMember;
      token->owner = *owner.symbol;
    }
    return member;
  }
  if (owner.token == nullptr || owner.token->terminal != language_.syntax.name) return std::nullopt;
  // In `item.Color.Rad`, Color is a field and no enumeration.
  const uint32_t start = owner.token->span.start;
  if (start > 0 && source.shadow[start - 1] == '.') return std::nullopt;

  const std::string typed = NameOf(language_, source, *owner.token).name;
  const auto found = language_.enumeration_by_name.find(FoldCase(typed));
  if (found == language_.enumeration_by_name.end()) return std::nullopt;
  const Enumeration& enumeration = language_.enumerations[found->second];
  const bool right_case = !language_.syntax.case_sensitive || typed == enumeration.name;
  if (right_case && enumeration.members.contains(name)) return std::nullopt;
  const std::vector<Speller::Match> like = enumeration.speller->Like(name, Speller::kSlips);
  if (like.empty() || (!right_case && like[0].distance >= 1)) return std::nullopt;
  if (right_case) {
    token->fault = NameFault::kMisspeltMember;
    token->owner = kFirstEnumeration + found->second;
  } else {
    owner.token->fault = NameFault::kLetterCase;
  }
  return std::nullopt;
}

void Names::ResolveInModel(const std::string& name, std::optional<uint32_t> table,
                           Token* token) const {
  SetBuiltInWord(name, token);
  if (FindInModel(symbols_, table, name) != InModel::kNothing) return;
  if (table && symbols_.HasNames(*table)) {
    // A token has no room for a later owner.
    token->fault = *table < kFirstEnumeration ? NameFault::kUnknownMember : NameFault::kUnknownName;
    if (*table < kFirstEnumeration) token->owner = *table;
  } else if (!table && !language_.built_in_names.contains(FoldCase(name)) &&
             (!symbols_.has_table_without_members() || IsSlipInModel(symbols_, name))) {
    token->fault = NameFault::kUnknownName;
  }
}

void Names::ResolveSheet(const std::string& name, Token* token) const {
  if (!symbols_.Find(SymbolIndex::kSheets, name)) token->fault = NameFault::kUnknownSheet;
}

const std::vector<Speller::Match>& Names::FunctionsLike(const std::string& name) const {
  const auto [entry, is_new] = functions_like_.try_emplace(name);
  std::vector<Speller::Match>& like = entry->second;
  if (!is_new || !spells_) return like;
  like = translation_.speller->Like(
      name, symbols_.has_all_functions() ? Speller::kMoreSlips : Speller::kSlips);
  // Two slips, one of them in the first letter, make another word: MYLOOKUP is no VLOOKUP.
  std::erase_if(like, [&](const Speller::Match& match) {
    return match.distance > 1 && FoldCase(match.name)[0] != FoldCase(name)[0];
  });
  if (!symbols_.complete()) return like;
  for (const Speller::Match& own : symbols_.Like(SymbolIndex::kFunctions, name)) {
    if (own.plain || symbols_.has_all_functions()) like.push_back(own);
  }
  return like;
}

}  // namespace lastmile
