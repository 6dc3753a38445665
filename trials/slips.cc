#include "trials/slips.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

// A token that a slip may befall.
struct Victim {
  bool IsOneOf(absl::string_view marks) const {
    return text.size() == 1 && absl::StrContains(marks, text[0]);
  }
  const TerminalInfo& info() const { return language.terminals[token.terminal]; }
  bool IsOperator() const { return info().infix != 0 && !IsOneOf(",:") && token.span.start > 0; }
  bool IsText() const { return text.size() > 1 && text.front() == '"' && text.back() == '"'; }
  bool IsQuotedName() const { return text.starts_with('\''); }
  bool IsOperand() const { return !info().literal && !token.called; }
  bool IsWord() const { return text.size() > 2 && IsAscii(text) && IsPlainWord(text); }
  bool IsFunction() const { return token.called && IsWord(); }
  bool IsSpelt() const { return IsOperand() && !IsText() && text.size() > 2 && IsAscii(text); }

  bool IsCloser() const { return info().nesting < 0; }
  bool EndsOperand() const { return IsOperand() || IsCloser(); }
  bool IsBeforeCloser() const {
    return EndsOperand() && language.terminals[next().terminal].nesting < 0;
  }
  // It is the last of the formula, or of one of its statements.
  bool IsAtEnd() const {
    return next().terminal == kEnd || language.terminals[next().terminal].terminator;
  }
  // No member is taken from it.
  bool EndsPath() const { return EndsOperand() && next().terminal != language.syntax.member; }
  bool StartsOperand() const { return !info().literal && !follows_member; }
  const Token& next() const { return (&token)[1]; }

  // Calls `change` with the text, and a place in it that is not the last.
  template <typename Change>
  std::string Anywhere(Change change) const {
    std::string changed = text;
    change(changed, random() % (text.size() - 1));
    return changed;
  }
  std::string OneOf(absl::string_view marks) const { return {marks[random() % marks.size()]}; }

  const Language& language;
  const Token& token;
  std::string text;
  bool is_last;
  bool follows_member;
  Random& random;
};

using V = const Victim&;

std::string Lost(V) { return ""; }
std::string Blanked(V) { return " "; }
std::string Doubled(V v) { return v.text + v.text; }
std::string WithoutFirst(V v) { return v.text.substr(1); }
std::string Swapped(V v) {
  return v.Anywhere([](std::string& text, size_t at) { std::swap(text[at], text[at + 1]); });
}
std::string LetterLost(V v) {
  return v.Anywhere([&](std::string& text, size_t at) { text.erase(at + v.random() % 2, 1); });
}
std::string LetterDoubled(V v) {
  return v.Anywhere([](std::string& text, size_t at) { text.insert(at, 1, text[at]); });
}
std::string LetterMistyped(V v) {
  return v.Anywhere([&](std::string& text, size_t at) {
    text[at] = static_cast<char>((absl::ascii_isupper(text[at]) ? 'A' : 'a') + v.random() % 26);
  });
}
// What the same key gives with or without Shift, on a US keyboard.
std::string Unshifted(V v) {
  constexpr absl::string_view kShifted = "()&*+:<>{}";
  constexpr absl::string_view kPlain = "9078=;,.[]";
  return {kPlain[kShifted.find(v.text[0])]};
}

std::string Shifted(V v) {
  constexpr absl::string_view kOverDigits = ")!@#$%^&*(";
  std::string text = v.text;
  size_t at = v.random() % text.size();
  while (!absl::ascii_isdigit(text[at])) ++at;
  text[at] = kOverDigits[text[at] - '0'];
  return text;
}

// What else a slip does.
enum class Besides : uint8_t {
  kNothing,
  kPutAfterNext,  // The mark that was lost comes one character later,
  kPutAtEnd,      // or at the end, where an editor or the author made up for it.
  kLoseNextCloser,
};

struct SlipKind {
  const char* name;
  int weight;
  bool (*befalls)(V);
  std::string (*leaves)(V);
  Besides besides = Besides::kNothing;
};

// The weights follow the kinds of mistake in LaMirage's cases, as a model counted them. Kinds
// that those lack have a little weight all the same.
constexpr SlipKind kSlipKinds[] = {
    {"last mark lost", 44, [](V v) { return v.is_last && v.IsOneOf(")}];"); }, Lost},
    {"last closer doubled", 24, [](V v) { return v.IsAtEnd() && v.IsOneOf(")"); }, Doubled},
    {"closer lost", 46, [](V v) { return v.IsOneOf(")}]") && v.EndsPath(); }, Lost},
    {"closer lost before a dot", 1, [](V v) { return v.IsOneOf(")}]") && !v.EndsPath(); }, Lost},
    {"statement's closer lost", 8, [](V v) { return v.IsAtEnd() && v.IsOneOf(")}]"); }, Lost},
    {"closer doubled", 14, [](V v) { return v.IsOneOf(")}]"); }, Doubled},
    {"closer added", 6, [](V v) { return v.IsOperand() && v.EndsPath(); },
     [](V v) { return v.text + ")"; }},
    {"closer too late", 6, [](V v) { return v.IsOneOf(")") && v.EndsPath() && !v.is_last; }, Lost,
     Besides::kPutAtEnd},
    {"closer too early", 3, [](V v) { return v.EndsPath() && !v.IsBeforeCloser(); },
     [](V v) { return v.text + ")"; }, Besides::kLoseNextCloser},
    {"opener lost", 6, [](V v) { return v.IsOneOf("({["); }, Lost},
    {"opener doubled", 2, [](V v) { return v.IsOneOf("({["); }, Doubled},
    {"opener added", 3, [](V v) { return v.StartsOperand(); }, [](V v) { return "(" + v.text; }},
    {"wrong closer", 7, [](V v) { return v.IsOneOf(")}]"); }, [](V v) { return v.OneOf(")}]"); }},
    {"wrong opener", 3, [](V v) { return v.IsOneOf("({["); }, [](V v) { return v.OneOf("({["); }},
    {"separator lost", 8, [](V v) { return v.IsOneOf(",;"); }, Lost},
    {"separator blanked", 8, [](V v) { return v.IsOneOf(",;"); }, Blanked},
    {"separator doubled", 3, [](V v) { return v.IsOneOf(",;"); }, Doubled},
    {"separator mistyped", 12, [](V v) { return v.IsOneOf(",;"); },
     [](V v) { return v.OneOf(",,;;;;.:"); }},
    {"separator left over", 12, [](V v) { return v.IsBeforeCloser() || v.is_last; },
     [](V v) { return v.text + v.OneOf(",,,,;"); }},
    {"dot left over", 8, [](V v) { return v.EndsPath() && !v.IsText(); },
     [](V v) { return v.text + "."; }},
    {"operator left over", 3, [](V v) { return v.IsBeforeCloser() || v.is_last; },
     [](V v) { return v.text + v.OneOf("&&++*-/"); }},
    {"operand left over", 1, [](V v) { return v.IsCloser() && v.EndsPath(); },
     [](V v) { return v.text + (v.random() % 2 == 0 ? "\"\"" : v.OneOf("01")); }},
    {"colon or equals mistyped", 3, [](V v) { return v.IsOneOf(":=") && v.token.span.start > 0; },
     [](V v) { return v.OneOf(":=,;"); }},
    {"closing quote lost", 12, [](V v) { return v.IsText(); },
     [](V v) { return v.text.substr(0, v.text.size() - 1); }},
    {"opening quote lost", 4, [](V v) { return v.IsText(); }, WithoutFirst},
    {"quote doubled", 2, [](V v) { return v.IsText(); },
     [](V v) { return v.random() % 2 == 0 ? v.text + '"' : '"' + v.text; }},
    {"quotes curled", 2, [](V v) { return v.IsText(); },
     [](V v) { return absl::StrCat("“", v.text.substr(1, v.text.size() - 2), "”"); }},
    {"name's quote lost", 1, [](V v) { return v.IsQuotedName(); },
     [](V v) {
       return std::string(v.text).erase(v.random() % 2 == 0 ? 0 : v.text.rfind('\''), 1);
     }},
    {"name's quotes lost", 8, [](V v) { return v.IsQuotedName() && v.text.ends_with('\''); },
     [](V v) { return v.text.substr(1, v.text.size() - 2); }},
    {"shift held", 2,
     [](V v) { return v.IsOperand() && v.text.size() > 1 && absl::ascii_isdigit(v.text.back()); },
     Shifted},
    {"join lost", 6, [](V v) { return v.IsOneOf("&"); }, Blanked},
    {"operator lost", 3, [](V v) { return v.IsOperator(); },
     [](V v) { return v.random() % 2 == 0 ? Lost(v) : Blanked(v); }},
    {"operator doubled", 2, [](V v) { return v.IsOperator(); }, Doubled},
    {"operand lost", 2, [](V v) { return v.IsOperand(); }, Lost},
    {"dot or colon lost", 7, [](V v) { return v.IsOneOf(".:"); },
     [](V v) { return v.random() % 2 == 0 ? Lost(v) : Blanked(v); }},
    {"shift missed", 2, [](V v) { return v.IsOneOf("()&*+:<>{}"); }, Unshifted},
    {"stray key", 3, [](V) { return true; }, [](V v) { return v.text + v.OneOf(".,;'\\]/`"); }},
    {"marks swapped", 3, [](V v) { return v.IsOneOf("(),}") && !v.is_last; }, Lost,
     Besides::kPutAfterNext},
    {"function's letters swapped", 6, [](V v) { return v.IsFunction(); }, Swapped},
    {"function's letter lost", 1, [](V v) { return v.IsFunction(); }, LetterLost},
    {"function's letter doubled", 1, [](V v) { return v.IsFunction(); }, LetterDoubled},
    {"function's letter mistyped", 1, [](V v) { return v.IsFunction(); }, LetterMistyped},
    {"operand's letters swapped", 2, [](V v) { return v.IsSpelt(); }, Swapped},
    {"operand's letter lost", 2, [](V v) { return v.IsSpelt(); }, LetterLost},
};

const SlipKind& DrawKind(Random& random) {
  int total = 0;
  for (const SlipKind& kind : kSlipKinds) total += kind.weight;
  const SlipKind* kind = kSlipKinds;
  for (auto point = static_cast<int>(random() % total); point >= kind->weight; ++kind)
    point -= kind->weight;
  return *kind;
}

}  // namespace

std::optional<Slip> MakeSlip(const Language& language, const Formula& formula, Random& random,
                             const Slip* again) {
  const SlipKind& kind =
      again == nullptr ? DrawKind(random) : *absl::c_find_if(kSlipKinds, [&](const SlipKind& each) {
        return each.name == again->kind;
      });
  const std::string& text = formula.source.text;
  const std::vector<Token>& tokens = formula.tokens;
  std::vector<Victim> victims;
  for (size_t i = 0; i + 1 < tokens.size(); ++i) {
    Victim victim{language,
                  tokens[i],
                  std::string(tokens[i].span.In(text)),
                  i + 2 == tokens.size(),
                  i > 0 && tokens[i - 1].terminal == language.syntax.member,
                  random};
    if (kind.befalls(victim)) victims.push_back(std::move(victim));
  }
  if (victims.empty()) return std::nullopt;
  const Victim& victim = victims[random() % victims.size()];
  Edits edits = {{victim.token.span, kind.leaves(victim)}};
  if (kind.besides == Besides::kLoseNextCloser) {
    const uint32_t opener = formula.brackets()[&victim.next() - tokens.data()].opener;
    const uint32_t closer = opener == kNoToken ? kNoToken : formula.brackets()[opener].partner;
    if (closer == kNoToken) return std::nullopt;
    edits.push_back({tokens[closer].span, ""});
  } else if (kind.besides != Besides::kNothing) {
    size_t end = victim.next().span.start;
    NextCharacter(text, &end);
    const uint32_t at =
        kind.besides == Besides::kPutAtEnd ? tokens[tokens.size() - 2].span.end : end;
    edits.push_back({{at, at}, victim.text});
  }
  ShrinkEdits(text, &edits);
  return Slip{kind.name, ApplyEdits(text, edits), edits};
}

}  // namespace lastmile
