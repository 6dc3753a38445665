#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/fixers/fixer.h"
#include "engine/fixers/fixers.h"
#include "engine/syntax/model_names.h"
#include "engine/syntax/terms.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

constexpr size_t kMostRespellings = 4;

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
  size_t i = 0;
  for (; i < std::min(cased.size(), typed.size()) && absl::ascii_toupper(typed[i]) == meant[i]; ++i)
    cased[i] = typed[i];
  if (i == 0) cased[0] = absl::ascii_toupper(cased[0]);
  return cased;
}

class TokenFixer {
 public:
  TokenFixer(const Setting& setting, const Source& source, const Token& token)
      : setting_(setting),

        source_(source),
        token_(token) {}

  Proposals Run() {
    const Terminal join = language_.syntax.join;
    if (token_.fault == NameFault::kBareFunction) {
      Add(kCallBrackets, {token_.span.end, token_.span.end}, "()");
    } else if (token_.fault == NameFault::kTooLong && join != kNoTerminal) {
      Add(kSplitText, token_.span,
          SplitText(token_.span.In(source_.text), language_.terminals[token_.terminal].max_length,
                    language_.terminals[join].name));
    } else if (token_.fault == NameFault::kUnknownTerm || token_.fault == NameFault::kForeignTerm) {
      RespellTerm();
    } else if (token_.fault != NameFault::kLetterCase && token_.fault != NameFault::kTooLong) {
      RespellName(NameOf(language_, source_, token_));
    }
    return std::move(proposals_);
  }

 private:
  void Add(absl::string_view id, Span span, std::string text, float distance = 1,
           bool guess = false) {
    const std::optional<RuleId> rule = setting_.BuiltIn(id);
    if (!rule || proposals_.size() == kMostRespellings) return;
    Wording message = MessageFor(id, span.In(source_.text), text);
    proposals_.push_back(
        {{language_.MakeEdit(*rule, span, std::move(text), std::move(message))},
         language_.rules[*rule].cost + kFurtherSlipCost * std::max(distance - 1, 0.0F),
         guess});
  }

  void RespellTerm() {
    const Translation& own = names_.translation();
    for (const WrongTerm& term : FindWrongTerms(language_, own, source_, token_)) {
      if (term.meant && !term.foreign) return Add(kSpelling, term.span, own.terms[*term.meant]);
    }
  }

  std::vector<Speller::Match> NamesLike(const std::string& name) const {
    // Another locale's name may as well be a slip in this one's: SUMM, or SOMME for SUMME.
    if (token_.called) return names_.FunctionsLike(name);
    if (token_.owner >= kFirstEnumeration) {
      return language_.enumerations[token_.owner - kFirstEnumeration].speller->Like(
          name, Speller::kMoreSlips);
    }
    if (token_.fault == NameFault::kUnknownMember) return names_.symbols().Like(token_.owner, name);
    if (token_.fault == NameFault::kUnknownSheet)
      return names_.symbols().Like(SymbolIndex::kSheets, name);
    std::vector<Speller::Match> like = names_.symbols().Like(SymbolIndex::kValues, name);
    if (language_.family == LanguageFamily::kTabular) {
      // Tables have a namespace of their own.
      const bool is_member = language_.terminals[token_.terminal].names == NameKind::kMember;
      std::erase_if(like, [&](const Speller::Match& match) {
        return is_member ? FindInModel(names_.symbols(), {}, match.name) == InModel::kNothing
                         : token_.terminal != language_.syntax.name &&
                               !names_.symbols().FindTable(match.name);
      });
    }
    // TRUE and FALSE need no brackets.
    for (const Speller::Match& match : names_.FunctionsLike(name)) {
      if (names_.function(names_.FindBuiltIn(FoldCase(match.name))).constant) like.push_back(match);
    }
    return like;
  }

  std::string Written(const NameInToken& typed, const std::string& name) const {
    if (token_.called) {
      const bool lacks_prefix = names_.form().stored && typed.prefix == NamePrefix::kNone;
      return (lacks_prefix ? names_.function(names_.FindBuiltIn(FoldCase(name))).prefix : "") +
             (language_.syntax.case_sensitive ? name : InAuthorsCase(typed.name, name));
    }
    const std::string quote = QuoteOf(language_, source_, token_);
    const std::string text = absl::StrReplaceAll(name, {{quote, quote + quote}});
    return typed.quoted || IsPlainWord(name) ? text : absl::StrCat(quote, text, quote);
  }

  void RespellName(const NameInToken& typed) {
    const auto synonyms = language_.synonyms.find(FoldCase(typed.name));
    if (token_.called && synonyms != language_.synonyms.end()) {
      for (const FunctionId id : synonyms->second)
        Add(kSynonym, typed.span, Written(typed, names_.FunctionName(id)));
    }
    if (token_.called && language_.family == LanguageFamily::kTabular) {
      // A function of the model's, without what comes before its last dot.
      const std::string end = "." + typed.name;
      for (const Function& own : names_.symbols().own_functions()) {
        if (absl::EndsWithIgnoreCase(own.name, end)) Add(kQualifyName, typed.span, own.name);
      }
      if (!proposals_.empty() && synonyms == language_.synonyms.end()) return;
    }
    std::vector<Speller::Match> like = NamesLike(typed.name);
    absl::c_stable_sort(like, [](const Speller::Match& a, const Speller::Match& b) {
      return a.distance < b.distance;
    });
    for (const Speller::Match& match : like) {
      // An enumeration may have members that the pack does not list.
      const bool is_plain = token_.owner < kFirstEnumeration ? match.plain : match.plain_anywhere;
      Add(kSpelling, typed.span, Written(typed, std::string(match.name)), match.distance,
          !is_plain);
    }
  }

  const Setting& setting_;
  const Language& language_ = setting_.language();
  const Names& names_ = setting_.names();
  const Source& source_;
  const Token& token_;
  Proposals proposals_;
};

}  // namespace

Proposals ProposeForToken(const Setting& setting, const Source& source, const Token& token) {
  return TokenFixer(setting, source, token).Run();
}

}  // namespace lastmile
