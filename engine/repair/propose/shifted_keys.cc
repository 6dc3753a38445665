#include <algorithm>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "engine/repair/propose/proposers.h"
#include "engine/repair/propose/witnesses.h"
#include "engine/syntax/area.h"
#include "engine/syntax/edit_words.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

// What one key of a US keyboard gives without Shift and with it.
constexpr absl::string_view kPlainKeys = "1234567890;-";
constexpr absl::string_view kShiftedKeys = "!@#$%^&*():_";
// Where the decimal mark is a comma, most keyboards share only these with it.
constexpr absl::string_view kWidespreadKeys = "145!$%";

// How far from the fault, in bytes, a slip is sought.
constexpr uint32_t kShiftReach = 12;
// Shift may be held for the rest of a reference.
constexpr uint32_t kHeldShiftReach = 6;
constexpr uint32_t kLongestShiftedWord = 64;
constexpr size_t kMostShiftProposals = 3;
// ZZ. Three letters are likelier a word.
constexpr uint32_t kLastUsualColumn = 702;

char OtherOnKey(char c) {
  if (const size_t key = kPlainKeys.find(c); key != absl::string_view::npos)
    return kShiftedKeys[key];
  const size_t key = kShiftedKeys.find(c);
  return key == absl::string_view::npos ? '\0' : kPlainKeys[key];
}

bool IsOfWord(char c) { return absl::ascii_isalnum(c) || c == '_' || c == '$' || c == kLetterByte; }

class KeyShifter {
 public:
  KeyShifter(Budget& budget, const Formula& formula, RuleId rule)
      : budget_(budget), formula_(formula), rule_(rule), witnesses_(formula) {}

  Proposals Run() {
    const Span fault = formula_.has_meaning_fault()
                           ? formula_.TokenOf(formula_.binding().faults[0].node).span
                           : formula_.tokens[formula_.fault_token].span;
    std::vector<uint32_t> keys;
    const size_t end = std::min<size_t>(text_.size(), fault.start + kShiftReach);
    for (uint32_t at = fault.start - std::min(fault.start, kShiftReach); at < end; ++at) {
      if (MayBeSlip(at, !keys.empty() && keys.back() + 1 == at)) keys.push_back(at);
    }
    for (size_t i = 0; i < keys.size(); ++i) {
      const size_t before = proposals_.size();
      Try({keys[i]}, fault, false);
      const bool is_enough = proposals_.size() > before;
      for (size_t j = i + 1; j < keys.size() && keys[j] - keys[i] <= kHeldShiftReach; ++j) {
        if (!IsInOrder(keys[i])) Try({keys[i], keys[j]}, fault, is_enough);
      }
    }
    absl::c_stable_sort(proposals_,
                        [](const Proposal& a, const Proposal& b) { return a.cost < b.cost; });
    if (proposals_.size() > kMostShiftProposals) proposals_.resize(kMostShiftProposals);
    return std::move(proposals_);
  }

 private:
  bool IsCell(absl::string_view text) const {
    return language_.family == LanguageFamily::kGrid && Area::Parse(text);
  }

  // A quick look at the characters beside it.
  bool MayBeSlip(uint32_t at, bool follows_slip) const {
    const char meant = OtherOnKey(text_[at]);
    const bool is_abroad = formula_.setting().locale().separators.decimal != '.';
    if (meant == '\0' || (is_abroad && !absl::StrContains(kWidespreadKeys, text_[at])))
      return false;
    const char before = at > 0 ? shadow_[at - 1] : ' ';
    const char after = shadow_[at + 1];
    const bool starts_reference = absl::ascii_isalpha(after) || after == '$';
    bool fits = false;
    if (absl::ascii_isdigit(meant)) {
      fits =
          (IsOfWord(before) || follows_slip) && (text_[at] != '$' || !absl::ascii_isalnum(after));
    } else if (meant == '$') {
      fits = IsOfWord(before) ? absl::ascii_isalpha(before) && absl::ascii_isdigit(after)
                              : absl::ascii_isalpha(after);
    } else if (meant == '!') {
      fits = IsOfWord(before) && starts_reference;
    } else if (meant == ':' || meant == '_') {
      fits = (IsOfWord(before) || follows_slip) && IsOfWord(after);
    }
    if (!fits) return false;
    const Token& token = formula_.tokens[formula_.TokenAt(at)];
    return token.span.start <= at && !QuotedPart(language_, formula_.source, token);
  }

  // Whether the character is part of a sound token that is no name, or follows one, or follows a
  // name that is known. It then reads well as it is.
  bool IsInOrder(uint32_t at) const {
    const size_t index = formula_.TokenAt(at);
    const Token& own = formula_.tokens[index];
    const bool is_inside = own.span.start < at;
    if (!is_inside && (index == 0 || own.spaced || absl::ascii_isdigit(text_[at]))) return false;
    const Token& word = is_inside ? own : formula_.tokens[index - 1];
    const TerminalInfo& info = language_.terminals[word.terminal];
    if (info.literal || word.terminal == kStray || !info.fault.code.empty() ||
        word.fault != NameFault::kNone)
      return false;
    if (word.called && word.function != kUnknownFunction) return true;
    // A lone letter or two are likelier a column that lacks its row.
    return info.names == NameKind::kNone || IsCell(Span{word.span.start, at}.In(text_)) ||
           (word.span.size() > 2 && witnesses_.Knows(word.span.In(text_), word.span));
  }

  void Try(const std::vector<uint32_t>& keys, Span fault, bool needs_support) {
    const auto goes_on = [&](uint32_t at) { return IsOfWord(shadow_[at]) || shadow_[at] == ':'; };
    Span piece = {keys.front(), keys.back() + 1};
    while (piece.start > 0 && goes_on(piece.start - 1) && piece.size() < kLongestShiftedWord)
      --piece.start;
    while (piece.end < text_.size() && goes_on(piece.end) && piece.size() < kLongestShiftedWord)
      ++piece.end;
    if (piece.size() >= kLongestShiftedWord) return;
    std::string retyped(piece.In(text_));
    for (const uint32_t at : keys) retyped[at - piece.start] = OtherOnKey(text_[at]);

    const Source source = formula_.setting().Read(retyped);
    Lexer lexer(language_, formula_.setting().classifier(), source);
    Token token = lexer.Next();
    while (token.terminal != kEnd && piece.start + token.span.end <= keys.front())
      token = lexer.Next();
    const Span typed = {piece.start + token.span.start, piece.start + token.span.end};
    const TerminalInfo& info = language_.terminals[token.terminal];
    if (info.literal || !info.fault.code.empty() || token.terminal == language_.syntax.number ||
        typed.size() < 2 || typed.end <= keys.back())
      return;
    const absl::string_view word = token.span.In(retyped);
    const std::optional<float> doubt = DoubtOf(word, info, typed, keys);
    if (!doubt || (needs_support && *doubt > kKindredWordCost)) return;

    Proposal proposal{{}, language_.rules[rule_].cost + *doubt, *doubt >= kUnknownWordCost};
    if (keys.size() > 1) proposal.cost += kHeldShiftCost;
    for (const uint32_t at : keys) {
      proposal.edits.push_back(
          language_.MakeEdit(rule_, {at, at + 1}, {OtherOnKey(text_[at])},
                             SayWriteAs(Excerpt(typed.In(text_)), Excerpt(word))));
    }
    if (ParsesPast(budget_, formula_, proposal.edits, std::max(typed.end, fault.start)))
      proposals_.push_back(std::move(proposal));
  }

  // Nothing if what was typed is likelier than the word.
  std::optional<float> DoubtOf(absl::string_view word, const TerminalInfo& info, Span typed,
                               const std::vector<uint32_t>& keys) const {
    const bool is_name = info.names != NameKind::kNone;
    const uint32_t key = keys.back();
    if (witnesses_.Knows(word, typed))
      return IsInOrder(key) && text_[key] != ';' ? kSoundWordCost : 0;
    if (text_[key] == ';' && !is_name) return DoubtOfRange(word, typed);
    // A bracket or an operator after a word is nothing strange, but other marks are.
    const TerminalInfo& mark = language_.terminals[formula_.tokens[formula_.TokenAt(key)].terminal];
    const bool is_usual = mark.nesting != 0 || mark.infix != 0 || absl::ascii_isdigit(text_[key]);
    if (is_usual && (is_name || IsInOrder(keys.front()))) return std::nullopt;
    const Area area = Area::Parse(is_name ? "" : word).value_or(Area());
    const bool is_kindred = witnesses_.Of(word, typed) == Support::kKindred;
    if (!is_kindred && (is_name ? keys.size() > 1 : area.first.column > kLastUsualColumn))
      return std::nullopt;
    // The mark is as likely a mistyped dollar, which the range's other end has.
    if (area.is_range && area.first.fixed_column == area.last.fixed_column &&
        area.first.fixed_row != area.last.fixed_row)
      return kUnknownWordCost;
    if (IsInOrder(keys.front())) return kUnknownWordCost + (is_kindred ? 0 : kSoundWordCost);
    // The mark is part of a longer token, such as a sheet's name.
    if (is_name && !is_kindred && formula_.tokens[formula_.TokenAt(key)].span.size() > 1)
      return std::nullopt;
    if (is_name) return is_kindred ? kLoneReferenceCost : kUnknownWordCost;
    return is_kindred ? kKindredWordCost : kLoneReferenceCost;
  }

  // A semicolon between two cells is likelier another locale's separator, unless the formula has
  // this locale's too.
  std::optional<float> DoubtOfRange(absl::string_view word, Span typed) const {
    const std::optional<Area> area = Area::Parse(word);
    const bool has_separator = absl::c_any_of(formula_.tokens, [&](const Token& token) {
      return token.terminal == language_.syntax.list && token.span.In(text_) != ";";
    });
    if (!area) return std::nullopt;
    if (witnesses_.Of(word, typed) == Support::kKindred) return kKindredWordCost;
    const bool is_line = area->first.row != 0 && area->first.column != 0 &&
                         std::min(area->rows(), area->columns()) == 1 &&
                         std::max(area->rows(), area->columns()) > 2;
    return has_separator && is_line ? std::optional(kLoneReferenceCost) : std::nullopt;
  }

  Budget& budget_;
  const Formula& formula_;
  const Language& language_ = formula_.language();
  const std::string& text_ = formula_.source.text;
  const std::string& shadow_ = formula_.source.shadow;
  const RuleId rule_;
  const Witnesses witnesses_;
  Proposals proposals_;
};

}  // namespace

Proposals ProposeShiftedKeys(Budget& budget, const Formula& formula) {
  const std::optional<RuleId> rule = formula.setting().BuiltIn(kShiftKey);
  return rule ? KeyShifter(budget, formula, *rule).Run() : Proposals();
}

}  // namespace lastmile
