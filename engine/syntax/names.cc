#include "engine/syntax/names.h"

#include <algorithm>
#include <array>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/syntax/brackets.h"
#include "engine/syntax/declarations.h"
#include "engine/syntax/terms.h"
#include "engine/text/slip.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

constexpr size_t kMostSuggestions = 4;

// A member's owner is an enumeration from here up, and a symbol of the context below.
constexpr uint16_t kFirstEnumeration = 0x8000;

// How many slips still leave a name recognisable. Authors have short names of their
// own, and those are all near some built-in.
int Tolerance(absl::string_view name, bool surely_wrong) {
  const size_t length = CountCodePoints(name) + (surely_wrong ? 2 : 0);
  return length >= 7 ? 2 : length >= 3 ? 1 : 0;
}

FunctionId FindIn(const Translation& translation, absl::string_view folded) {
  const auto found = translation.by_name.find(folded);
  return found == translation.by_name.end() ? kUnknownFunction : found->second;
}

// Whether a name with one slip could hardly be anything but the other.
bool IsPlainSlip(const std::string& typed, const std::string& meant, bool is_closed_list) {
  constexpr size_t kShortestDistinctive = 4;
  if (CompareNames(typed, meant) == NameSlip::kSibling) return false;
  const std::string left = FoldCase(typed);
  const std::string right = FoldCase(meant);
  if (std::is_permutation(left.begin(), left.end(), right.begin(), right.end())) return true;
  return is_closed_list && CountCodePoints(typed) >= kShortestDistinctive;
}

// The length of a string's text, in which a doubled quote is one character.
size_t LengthOfText(absl::string_view quoted) {
  return CountUtf16Units(quoted) - 1 - absl::c_count(quoted, quoted[0]) / 2;
}

// The string as several, joined, so that none is too long.
std::string SplitText(absl::string_view quoted, size_t most, absl::string_view join) {
  const char quote = quoted[0];
  std::string split(1, quote);
  size_t length = 0;
  for (size_t at = 1; at + 1 < quoted.size();) {
    const size_t start = at;
    if (NextCharacter(quoted, &at) == static_cast<char32_t>(quote)) ++at;
    const absl::string_view character = quoted.substr(start, at - start);
    const size_t units = character[0] == quote ? 1 : CountUtf16Units(character);
    if (length + units > most) {
      absl::StrAppend(&split, quoted.substr(0, 1), join, quoted.substr(0, 1));
      length = 0;
    }
    absl::StrAppend(&split, character);
    length += units;
  }
  return split + quote;
}

// Where case means nothing, the letters that the author typed stay as they were.
std::string InAuthorsCase(absl::string_view typed, const std::string& meant) {
  if (typed == LowerCase(typed)) return LowerCase(meant);
  if (typed == FoldCase(typed) || !IsAscii(typed) || meant != FoldCase(meant)) return meant;
  std::string cased = LowerCase(meant);
  for (size_t i = 0; i < cased.size(); ++i) {
    if (i < typed.size() && absl::ascii_toupper(typed[i]) == meant[i]) {
      cased[i] = typed[i];
    } else {
      if (i == 0) cased[0] = absl::ascii_toupper(cased[0]);
      break;
    }
  }
  return cased;
}

}  // namespace

NameInToken NameOf(const Language& language, const Source& source, const Token& token) {
  const RE2* pattern = language.terminals[token.terminal].name_pattern.get();
  NameInToken found{token.span, std::string(token.span.In(source.text))};
  for (const std::string& prefix : language.syntax.prefixes) {
    if (found.name.size() <= prefix.size() || found.name[0] != prefix[0] ||
        !absl::StartsWithIgnoreCase(found.name, prefix)) {
      continue;
    }
    found.name.erase(0, prefix.size());
    found.span.start += prefix.size();
    found.prefixed = true;
  }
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
    const std::string& quote = language.syntax.name_quote;
    found.name = absl::StrReplaceAll(found.span.In(source.text), {{quote + quote, quote}});
    break;
  }
  return found;
}

Names::Names(const Language& language, const Form& form, const Locale& locale,
             const ContextIndex& context)
    : language_(language),
      form_(form),
      translation_(language.translations[locale.translation]),
      context_(context) {}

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
         context_.Find(ContextIndex::kFunctions, name);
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

void Names::Resolve(const Source& source, absl::Span<Token> tokens, bool before_call) {
  const Syntax& syntax = language_.syntax;
  bool any_doubt = false;
  std::optional<uint32_t> last_symbol;
  for (size_t i = 0; i < tokens.size(); ++i) {
    Token& token = tokens[i];
    const bool is_last = i + 1 == tokens.size();
    token.called = is_last ? before_call : tokens[i + 1].terminal == syntax.call;
    if (token.called && token.terminal != syntax.name && (is_last || !tokens[i + 1].spaced)) {
      PromoteToName(source, &token);
    }
    if (!language_.terminals[token.terminal].fault.code.empty() && syntax.name != kNoTerminal &&
        context_.Find(ContextIndex::kValues, token.span.In(source.text))) {
      token.word = token.terminal = syntax.name;
    }
    ResolveLiteral(source, &token);
    any_doubt |= token.doubt != Doubt::kNone;
    const NameKind kind = language_.terminals[token.terminal].names;
    if (kind == NameKind::kNone || (kind != NameKind::kVariable && !context_.complete())) {
      if (token.terminal != syntax.member) last_symbol.reset();
      continue;
    }
    const NameInToken name = NameOf(language_, source, token);
    const Terminal before = i > 0 ? tokens[i - 1].terminal : kStart;
    if (name.name.empty()) {
      last_symbol.reset();
    } else if (kind == NameKind::kSheet) {
      ResolveSheet(name.name, &token);
    } else if (kind == NameKind::kMember || before == syntax.member) {
      const bool has_owner = before == syntax.member && i >= 2;
      const Owner owner{has_owner ? &tokens[i - 2] : nullptr, last_symbol};
      last_symbol = ResolveMember(source, name.name, owner, &token);
      any_doubt |= has_owner && tokens[i - 2].doubt != Doubt::kNone;
    } else if (token.called && !name.quoted) {
      ResolveCallee(name, &token);
    } else {
      last_symbol = ResolveValue(name, &token);
    }
    any_doubt |= token.doubt != Doubt::kNone;
  }
  if (any_doubt) ClearExcusedDoubts(source, tokens);
}

void Names::ResolveLiteral(const Source& source, Token* token) const {
  const TerminalInfo& info = language_.terminals[token->terminal];
  if (info.max_length != 0 && token->span.size() > info.max_length &&
      LengthOfText(token->span.In(source.text)) > info.max_length) {
    token->doubt = Doubt::kTooLong;
  }
  if (!info.term_pattern) return;
  for (const WrongTerm& term : FindWrongTerms(language_, translation_, source, *token)) {
    token->doubt = term.foreign ? Doubt::kForeignTerm : Doubt::kUnknownTerm;
  }
}

// A name is no fault if the formula declares it, or if it belongs to something out of sight.
void Names::ClearExcusedDoubts(const Source& source, absl::Span<Token> tokens) const {
  const Syntax& syntax = language_.syntax;
  const absl::flat_hash_set<std::string> declared = DeclaredNames(language_, *this, source, tokens);
  const auto is_unjudged = [&](const Token& token) {
    return syntax.unjudged && syntax.unjudged->Match(source.shadow, token.span.start,
                                                     token.span.end, RE2::ANCHOR_BOTH, nullptr, 0);
  };
  const Token* sheet = nullptr;
  for (Token& token : tokens) {
    const NameKind kind = language_.terminals[token.terminal].names;
    if (kind == NameKind::kNone) sheet = nullptr;
    if (kind == NameKind::kSheet) sheet = &token;
    if (token.doubt == Doubt::kNone || token.doubt >= Doubt::kForeignTerm ||
        token.owner >= kFirstEnumeration) {
      continue;
    }
    // A record's field `sum` does not make `sum(…)` a function of the author's.
    if (token.called && token.doubt == Doubt::kLetterCase && !form_.declares) continue;
    const std::string name = NameOf(language_, source, token).name;
    if (declared.contains(syntax.case_sensitive ? name : FoldCase(name)) ||
        is_unjudged(sheet != nullptr ? *sheet : token)) {
      token.doubt = Doubt::kNone;
    }
  }
  // A function's bare name is a column wherever a table's rows are in scope.
  std::optional<BracketIndex> brackets;
  for (size_t i = 0; i < tokens.size(); ++i) {
    Token& token = tokens[i];
    if (token.doubt != Doubt::kBareFunction ||
        (function(token.function).tags & language_.noun_tag) == 0)
      continue;
    if (!brackets) brackets.emplace(language_, tokens);
    for (uint32_t at = i; at != kNoToken; at = (*brackets)[at].opener) {
      const BracketIndex::Place& place = (*brackets)[at];
      if (place.argument > 0 && (function(place.callee).tags & language_.rows_tag) != 0)
        token.doubt = Doubt::kNone;
    }
  }
}

// In a stored form, a newer function's name without its prefix is free for the author's own. No
// macro can declare names, though.
bool Names::IsHidden(const NameInToken& typed, const Function& function) const {
  if (!form_.stored || typed.prefixed || function.prefix.empty()) return false;
  const std::optional<uint32_t> own = context_.Find(ContextIndex::kValues, typed.name);
  if (own && context_.symbol(*own).kind == Symbol::kVariable && !context_.symbol(*own).owner)
    return true;
  return context_.context().has_macros && !language_.parameters[function.ParameterAt(0)].declares;
}

void Names::ResolveCallee(const NameInToken& typed, Token* token) {
  const std::string& name = typed.name;
  if (const auto symbol = context_.Find(ContextIndex::kFunctions, name)) {
    token->function = context_.FunctionOf(*symbol);
    token->type = kAnyType;
    return;
  }
  const std::string folded = FoldCase(name);
  const FunctionId id =
      typed.prefixed ? FindIn(language_.translations[0], folded) : FindBuiltIn(folded);
  if (IsHidden(typed, language_.functions[id])) {
    token->type = kAnyType;
    return;
  }
  const bool exact = !language_.syntax.case_sensitive || name == translation_.names[id];
  if (id == kUnknownFunction || !exact) {
    // A name of no known type may hold a function.
    const auto value = context_.Find(ContextIndex::kValues, name);
    if (value && (!context_.has_all_functions() || context_.TypeOf(*value) == kAnyType)) {
      token->type = kAnyType;
      return;
    }
  }
  if (id != kUnknownFunction) {
    token->function = id;
    token->word = language_.functions[id].word;
    if (!exact) token->doubt = Doubt::kLetterCase;
  } else if (IsForeign(folded, false)) {
    token->doubt = Doubt::kForeignName;
  } else if (language_.syntax.case_sensitive && language_.keywords.contains(folded)) {
    token->doubt = Doubt::kLetterCase;
  } else if (context_.context().has_macros) {
    token->type = kAnyType;
  } else if (context_.has_all_functions() || language_.synonyms.contains(folded) ||
             !FunctionsLike(name).empty() || (!IsAscii(name) && IsFunction(Narrowed(name)))) {
    token->doubt = Doubt::kUnknownFunction;
  }
}

std::optional<uint32_t> Names::ResolveValue(const NameInToken& name, Token* token) const {
  const Syntax& syntax = language_.syntax;
  if (const auto symbol = context_.Find(ContextIndex::kValues, name.name)) {
    // A column's type holds only where its table is in scope, which is not tracked.
    token->type = context_.symbol(*symbol).owner ? kAnyType : context_.TypeOf(*symbol);
    return symbol;
  }
  const std::string folded = FoldCase(name.name);
  const std::string& key = syntax.case_sensitive ? name.name : folded;
  SetBuiltInWord(key, token);
  const FunctionId id = name.quoted ? kUnknownFunction : FindBuiltIn(folded);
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
    token->doubt = Doubt::kLetterCase;
  } else if (token->function == id && function.max_arguments == 0 &&
             !language_.built_in_names.contains(key)) {
    token->doubt = Doubt::kBareFunction;
  } else if (syntax.constant != kNoTerminal && IsForeign(folded, true)) {
    token->doubt = Doubt::kForeignName;
  } else if (context_.complete() && !language_.built_in_names.contains(key) &&
             !context_.Find(ContextIndex::kSheets, name.name) &&
             !context_.Find(ContextIndex::kFunctions, name.name) &&
             // Functions are values where they can be passed to others.
             token->function == kUnknownFunction) {
    token->doubt = Doubt::kUnknownName;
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
    const auto member = context_.Find(*owner.symbol, name);
    if (member) token->type = context_.TypeOf(*member);
    // Controls have more properties than a context is likely to list.
    if (!member && context_.complete() && context_.HasNames(*owner.symbol) && !token->called &&
        !language_.built_in_names.contains(name)) {
      token->doubt = Doubt::kUnknownMember;
      token->owner = *owner.symbol;
    }
    return member;
  }
  if (language_.syntax.bare_members && context_.complete() &&
      !context_.Find(ContextIndex::kValues, name) &&
      !language_.built_in_names.contains(FoldCase(name))) {
    token->doubt = Doubt::kUnknownName;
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
  if (right_case && enumeration.member_set.contains(name)) return std::nullopt;
  if (enumeration.spelling.Near(name, right_case ? Tolerance(name, false) : 0).empty()) {
    return std::nullopt;
  }
  if (right_case) {
    token->doubt = Doubt::kMisspeltMember;
    token->owner = kFirstEnumeration + found->second;
  } else {
    owner.token->doubt = Doubt::kLetterCase;
  }
  return std::nullopt;
}

void Names::ResolveSheet(const std::string& name, Token* token) const {
  if (!context_.Find(ContextIndex::kSheets, name)) token->doubt = Doubt::kUnknownSheet;
}

const std::vector<Names::Suggestion>& Names::FunctionsLike(const std::string& name) const {
  const auto [entry, is_new] = functions_like_.try_emplace(name);
  std::vector<Suggestion>& suggestions = entry->second;
  if (!is_new) return suggestions;

  const std::string folded = FoldCase(name);
  if (const auto found = language_.synonyms.find(folded); found != language_.synonyms.end()) {
    for (const FunctionId id : found->second) {
      suggestions.push_back({Correction::kSynonym, translation_.names[id], 1});
    }
  }
  const int tolerance = Tolerance(name, context_.has_all_functions());
  if (tolerance == 0) return suggestions;
  for (const auto [id, distance] : translation_.spelling->Near(name, tolerance)) {
    // Two slips, one of them in the first letter, make another word: MYLOOKUP is no VLOOKUP.
    if (distance > 1 && FoldCase(translation_.names[id])[0] != folded[0]) continue;
    suggestions.push_back({Correction::kSpelling, translation_.names[id], distance});
  }
  if (context_.complete()) {
    for (const auto [symbol, distance] : context_.Near(ContextIndex::kFunctions, name, tolerance)) {
      suggestions.push_back({Correction::kSpelling, context_.symbol(symbol).name, distance});
    }
  }
  return suggestions;
}

std::vector<Names::Suggestion> Names::SuggestionsFor(const std::string& name,
                                                     const Token& token) const {
  // Another locale's name may as well be a slip in this one's: SUMM, or SOMME for SUMME.
  if (token.called) return FunctionsLike(name);
  std::vector<Suggestion> suggestions;
  if (token.owner >= kFirstEnumeration) {
    const Enumeration& enumeration = language_.enumerations[token.owner - kFirstEnumeration];
    for (const auto [member, distance] : enumeration.spelling.Near(name, Tolerance(name, true))) {
      suggestions.push_back({Correction::kSpelling, enumeration.members[member], distance});
    }
    return suggestions;
  }
  const ContextIndex::Scope scope = token.doubt == Doubt::kUnknownMember  ? token.owner
                                    : token.doubt == Doubt::kUnknownSheet ? ContextIndex::kSheets
                                                                          : ContextIndex::kValues;
  for (const auto [symbol, distance] : context_.Near(scope, name, Tolerance(name, true))) {
    suggestions.push_back({Correction::kSpelling, context_.symbol(symbol).name, distance});
  }
  if (scope != ContextIndex::kValues) return suggestions;
  // TRUE and FALSE need no brackets.
  for (const Suggestion& like : FunctionsLike(name)) {
    if (like.kind == Correction::kSpelling && function(FindBuiltIn(FoldCase(like.name))).constant)
      suggestions.push_back(like);
  }
  return suggestions;
}

std::vector<Correction> Names::Corrections(const Source& source, const Token& token) const {
  if (token.doubt == Doubt::kBareFunction) {
    return {{Correction::kBrackets, {token.span.end, token.span.end}, "()"}};
  }
  if (token.doubt == Doubt::kTooLong) {
    if (language_.syntax.join == kNoTerminal) return {};
    return {{Correction::kSplit, token.span,
             SplitText(token.span.In(source.text), language_.terminals[token.terminal].max_length,
                       language_.terminals[language_.syntax.join].name)}};
  }
  if (token.doubt == Doubt::kUnknownTerm || token.doubt == Doubt::kForeignTerm) {
    for (const WrongTerm& term : FindWrongTerms(language_, translation_, source, token)) {
      if (term.meant && !term.foreign)
        return {{Correction::kSpelling, term.span, translation_.terms[*term.meant]}};
    }
    return {};
  }
  const NameInToken typed = NameOf(language_, source, token);
  std::vector<Suggestion> suggestions = SuggestionsFor(typed.name, token);
  std::stable_sort(
      suggestions.begin(), suggestions.end(),
      [](const Suggestion& a, const Suggestion& b) { return a.distance < b.distance; });
  if (suggestions.size() > kMostSuggestions) suggestions.resize(kMostSuggestions);

  const std::string& quote = language_.syntax.name_quote;
  std::vector<Correction> corrections;
  for (const auto& [kind, name, distance] : suggestions) {
    std::string text = absl::StrReplaceAll(name, {{quote, quote + quote}});
    if (token.called) {
      if (!language_.syntax.case_sensitive) text = InAuthorsCase(typed.name, name);
      if (form_.stored && !typed.prefixed)
        text.insert(0, function(FindBuiltIn(FoldCase(name))).prefix);
    } else if (!typed.quoted && !IsPlainWord(name)) {
      text = absl::StrCat(quote, text, quote);
    }
    // An enumeration may have members that the pack does not list.
    const bool guess =
        kind == Correction::kSpelling &&
        (distance > 1 || !IsPlainSlip(typed.name, name, token.owner < kFirstEnumeration));
    corrections.push_back({kind, typed.span, std::move(text), distance, guess});
  }
  return corrections;
}

}  // namespace lastmile
