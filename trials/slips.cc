#include "trials/slips.h"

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

struct SlipKind {
  const char* name;
  int weight;
  bool (*befalls)(V);
  std::string (*leaves)(V);
  bool swaps_with_next = false;
};

// The weights are a model's estimate. In public reports, about half of all slips are in closers.
constexpr SlipKind kSlipKinds[] = {
    {"last mark lost", 16, [](V v) { return v.is_last && v.IsOneOf(")}];"); }, Lost},
    {"last closer doubled", 7, [](V v) { return v.is_last && v.IsOneOf(")"); }, Doubled},
    {"closer lost", 16, [](V v) { return v.IsOneOf(")}]"); }, Lost},
    {"closer doubled", 6, [](V v) { return v.IsOneOf(")}]"); }, Doubled},
    {"closer added", 2, [](V v) { return v.IsOperand(); }, [](V v) { return v.text + ")"; }},
    {"opener lost", 4, [](V v) { return v.IsOneOf("({["); }, Lost},
    {"opener doubled", 2, [](V v) { return v.IsOneOf("({["); }, Doubled},
    {"wrong closer", 2, [](V v) { return v.IsOneOf(")}]"); }, [](V v) { return v.OneOf(")}]"); }},
    {"wrong opener", 1, [](V v) { return v.IsOneOf("({["); }, [](V v) { return v.OneOf("({["); }},
    {"separator lost", 3, [](V v) { return v.IsOneOf(",;"); }, Lost},
    {"separator blanked", 4, [](V v) { return v.IsOneOf(",;"); }, Blanked},
    {"separator doubled", 2, [](V v) { return v.IsOneOf(",;"); }, Doubled},
    {"separator mistyped", 4, [](V v) { return v.IsOneOf(",;"); },
     [](V v) { return v.OneOf(",;;."); }},
    {"closing quote lost", 5, [](V v) { return v.IsText(); },
     [](V v) { return v.text.substr(0, v.text.size() - 1); }},
    {"opening quote lost", 2, [](V v) { return v.IsText(); }, WithoutFirst},
    {"quote doubled", 1, [](V v) { return v.IsText(); },
     [](V v) { return v.random() % 2 == 0 ? v.text + '"' : '"' + v.text; }},
    {"quotes curled", 1, [](V v) { return v.IsText(); },
     [](V v) { return absl::StrCat("“", v.text.substr(1, v.text.size() - 2), "”"); }},
    {"name's quote lost", 1, [](V v) { return v.IsQuotedName(); },
     [](V v) {
       return std::string(v.text).erase(v.random() % 2 == 0 ? 0 : v.text.rfind('\''), 1);
     }},
    {"join lost", 2, [](V v) { return v.IsOneOf("&"); }, Blanked},
    {"operator lost", 2, [](V v) { return v.IsOperator(); },
     [](V v) { return v.random() % 2 == 0 ? Lost(v) : Blanked(v); }},
    {"operator doubled", 1, [](V v) { return v.IsOperator(); }, Doubled},
    {"operand lost", 1, [](V v) { return v.IsOperand(); }, Lost},
    {"dot or colon lost", 1, [](V v) { return v.IsOneOf(".:"); },
     [](V v) { return v.random() % 2 == 0 ? Lost(v) : Blanked(v); }},
    {"shift missed", 1, [](V v) { return v.IsOneOf("()&*+:<>{}"); }, Unshifted},
    {"stray key", 1, [](V) { return true; }, [](V v) { return v.text + v.OneOf(".,;'\\]/`"); }},
    {"marks swapped", 2, [](V v) { return v.IsOneOf("(),}") && !v.is_last; }, Lost, true},
    {"function's letters swapped", 3, [](V v) { return v.IsFunction(); }, Swapped},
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

std::optional<Slip> MakeSlip(const Language& language, const Formula& valid, Random& random) {
  const SlipKind& kind = DrawKind(random);
  const std::string& text = valid.source.text;
  std::vector<Victim> victims;
  for (size_t i = 0; i + 1 < valid.tokens.size(); ++i) {
    const Token& token = valid.tokens[i];
    Victim victim{language, token, std::string(token.span.In(text)), i + 2 == valid.tokens.size(),
                  random};
    if (kind.befalls(victim)) victims.push_back(std::move(victim));
  }
  if (victims.empty()) return std::nullopt;
  const Victim& victim = victims[random() % victims.size()];
  Edits edits = {{victim.token.span, kind.leaves(victim), "", ""}};
  if (kind.swaps_with_next) {
    size_t end = (&victim.token + 1)->span.start;
    NextCharacter(text, &end);
    const auto after = static_cast<uint32_t>(end);
    edits.push_back({{after, after}, victim.text, "", ""});
  }
  return Slip{kind.name, ApplyEdits(text, edits)};
}

}  // namespace lastmile
