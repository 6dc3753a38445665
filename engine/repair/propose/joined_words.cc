#include <algorithm>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "engine/repair/propose/proposers.h"
#include "engine/repair/propose/witnesses.h"
#include "engine/syntax/edit_filter.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

constexpr size_t kLongestJoinedWord = 80;
constexpr size_t kShortestJoinedNumber = 3;
constexpr size_t kMostWordsParted = 8;
// Each of these takes a parse for each mark.
constexpr size_t kMostCuts = 4;
constexpr size_t kMostPartings = 5;

struct Cut {
  uint32_t at;
  float cost;
  bool guess;
};

// A word is wrong in itself, or leaves its call an argument short, or hides what the next token
// belongs to.
std::vector<uint32_t> WordsToPart(const Formula& formula) {
  std::vector<uint32_t> words;
  uint32_t at = formula.fault_token;
  if (formula.has_meaning_fault()) at = formula.tree()[formula.binding().faults[0].node].token + 1;
  if (formula.fault == Fault::kTooFewArguments) {
    const BracketIndex& brackets = formula.brackets();
    const uint32_t opener = brackets[formula.fault_token].opener;
    for (uint32_t i = opener == kNoToken ? at : opener + 1; i < formula.fault_token; ++i) {
      if (brackets[i].opener == opener &&
          !formula.language().terminals[formula.tokens[i].terminal].literal)
        words.push_back(i);
    }
    if (words.size() > kMostWordsParted) words.erase(words.begin(), words.end() - kMostWordsParted);
  } else if (formula.fault != Fault::kUnexpected ||
             (formula.tokens[at].terminal != kEnd &&
              formula.language().terminals[formula.tokens[at].terminal].nesting == 0)) {
    const uint32_t before = formula.fault == Fault::kUnexpected ? 1 : 2;
    for (uint32_t i = at - std::min(at, before); i <= at && i < formula.tokens.size(); ++i)
      words.push_back(i);
  }
  return words;
}

// As between the words of varTotal, or the parts of B2.
bool IsSeam(char before, char after) {
  return (absl::ascii_islower(before) && absl::ascii_isupper(after)) ||
         absl::ascii_isdigit(before) != absl::ascii_isdigit(after);
}

class WordParter {
 public:
  WordParter(Budget& budget, const Formula& formula, RuleId rule)
      : budget_(budget), formula_(formula), rule_(rule), witnesses_(formula) {}

  Proposals Run() {
    for (const uint32_t word : WordsToPart(formula_)) AddCuts(formula_.tokens[word]);
    absl::c_stable_sort(cuts_, [](const Cut& a, const Cut& b) { return a.cost < b.cost; });
    if (cuts_.size() > kMostCuts) cuts_.resize(kMostCuts);
    for (const Cut& cut : cuts_) TryMarks(cut);
    absl::c_stable_sort(proposals_,
                        [](const Proposal& a, const Proposal& b) { return a.cost < b.cost; });
    if (proposals_.size() > kMostPartings) proposals_.resize(kMostPartings);
    return std::move(proposals_);
  }

 private:
  void AddCuts(const Token& token) {
    const Span span = token.span;
    const absl::string_view text = span.In(formula_.source.text);
    const bool is_name = token.terminal == language_.syntax.name;
    if (language_.terminals[token.terminal].literal || text.size() < 2 ||
        text.size() > kLongestJoinedWord || (token.called && token.function != kUnknownFunction) ||
        QuotedPart(language_, formula_.source, token) ||
        (token.fault == NameFault::kNone && witnesses_.Knows(text, span)))
      return;
    // Only a missing argument makes a sound number or reference suspect.
    const bool lacks_argument = formula_.fault == Fault::kTooFewArguments;
    const bool is_sound = !is_name && token.fault == NameFault::kNone &&
                          language_.terminals[token.terminal].fault.code.empty();
    const bool is_number = token.terminal == language_.syntax.number;
    if ((is_sound && !lacks_argument) || (is_number && text.size() < kShortestJoinedNumber)) return;
    const auto first = std::ssize(cuts_);
    // A pack's own rules know more of the tokens that it has named as faults.
    float extra = language_.terminals[token.terminal].fault.code.empty() ? 0 : kSeamlessCutCost;
    // Any number can be parted.
    if (is_number) extra = kSoundWordCost;
    float most = lacks_argument ? kMostDoubtOfCut : kUnknownWordCost + kSeamlessCutCost;
    // A misspelt name often starts or ends as another does.
    if (token.fault != NameFault::kNone) most = kLoneNumberCost;
    for (uint32_t size = 1; size < text.size(); ++size) {
      if (!IsCharacterBoundary(text, size)) continue;
      const Span left = {span.start, span.start + size};
      const Span right = {left.end, span.end};
      const bool is_call = token.called && formula_.names().IsFunction(text.substr(size));
      const bool is_seam = IsSeam(text[size - 1], text[size]);
      const bool knows_left = witnesses_.Knows(text.substr(0, size), span) || IsSheet(left, span);
      const bool knows_right =
          is_call || (!token.called && witnesses_.Knows(text.substr(size), span));
      if ((token.called && !is_call) || !(is_seam || is_sound || knows_left || knows_right))
        continue;
      float doubt =
          (knows_left ? 0 : DoubtOf(left, token)) + (knows_right ? 0 : DoubtOf(right, token));
      // The halves of varAvarB speak for each other.
      if (is_name && is_seam && absl::ascii_islower(text[size]) && SharePrefix(text, size))
        doubt = std::min(doubt, kKindredWordCost);
      if (!is_seam && !(knows_left && knows_right)) doubt += kSeamlessCutCost;
      if (doubt <= most) cuts_.push_back({left.end, doubt + extra, doubt >= kUnknownWordCost});
    }
    // A prefix that comes again starts a name, though nothing else may show the place.
    for (uint32_t size = 2; is_name && !token.called && size < text.size(); ++size) {
      if (!IsSeam(text[size - 1], text[size]) && SharePrefix(text, size))
        cuts_.push_back({span.start + size, kKindredWordCost, false});
    }
    // The prior knows no names, and would as soon make two of them up.
    const auto is_guess = [](const Cut& cut) { return cut.guess; };
    if (!std::all_of(cuts_.begin() + first, cuts_.end(), is_guess))
      cuts_.erase(std::remove_if(cuts_.begin() + first, cuts_.end(), is_guess), cuts_.end());
  }

  // Whether the lower-case letters that the word starts with stand at `size` too, before a capital.
  static bool SharePrefix(absl::string_view text, size_t size) {
    const size_t prefix = absl::c_find_if_not(text, absl::ascii_islower) - text.begin();
    return prefix > 1 && prefix < size && size + prefix < text.size() &&
           text.substr(size, prefix) == text.substr(0, prefix) &&
           !absl::ascii_islower(text[size + prefix]);
  }

  bool IsSheet(Span part, Span whole) const {
    const absl::string_view name = part.In(formula_.source.text);
    return language_.family == LanguageFamily::kGrid &&
           (formula_.names().symbols().Find(SymbolIndex::kSheets, name) ||
            witnesses_.Knows(absl::StrCat(name, "!"), whole));
  }

  // For a part that is not known.
  float DoubtOf(Span part, const Token& whole) const {
    const absl::string_view shadow = part.In(formula_.source.shadow);
    const Terminal terminal =
        formula_.setting().classifier().TerminalOf(shadow).value_or(kNoTerminal);
    if (terminal == kNoTerminal || !language_.terminals[terminal].fault.code.empty() ||
        (terminal == language_.syntax.number &&
         (shadow.back() == '.' || shadow[0] == '.' ||
          (shadow.size() > 1 && shadow[0] == '0' && shadow[1] != '.'))))
      return kNeverCut;
    if (terminal == language_.syntax.number) return kLoneNumberCost;
    if (witnesses_.Of(part.In(formula_.source.text), whole.span) == Support::kKindred)
      return kKindredWordCost;
    if (terminal != language_.syntax.name) return kLoneReferenceCost;
    if (whole.terminal != language_.syntax.name) return kNeverCut;
    // Few names are so short, and many end or start that way.
    return kUnknownWordCost + (shadow.size() < 3 ? kSeamlessCutCost : 0);
  }

  void TryMarks(const Cut& cut) {
    const Span word = formula_.tokens[formula_.TokenAt(cut.at)].span;
    if (IsSheet({word.start, cut.at}, word)) return Try(cut, "!", 0);
    Try(cut, " ", 0);
    for (const Terminal terminal : language_.insertable) {
      const TerminalInfo& info = language_.terminals[terminal];
      if (info.nesting != 0 || info.invents) continue;
      Try(cut,
          Localize(language_, formula_.setting().locale().separators, info.name,
                   formula_.source.InArray(cut.at)),
          std::max(0.0F, info.insert_cost - 1));
    }
  }

  void Try(const Cut& cut, const std::string& mark, float extra) {
    const bool is_likely = cut.cost <= kKindredWordCost;
    if (!is_likely && formula_.fault == Fault::kUnexpected) {
      if (!filter_) filter_.emplace(formula_);
      if (!filter_->MayParse({{cut.at, cut.at}, mark})) return;
    }
    if (!budget_.Spend(formula_.tokens.size())) return;
    const Span word = formula_.tokens[formula_.TokenAt(cut.at)].span;
    const std::string& text = formula_.source.text;
    const Phrase phrase =
        mark == " " ? Phrase("edit.put-space", "Put a space between {before} and {after}")
                    : Phrase("edit.put-mark", "Put '{mark}' between {before} and {after}");
    Edits edits = {
        language_.MakeEdit(rule_, {cut.at, cut.at}, mark,
                           Say(phrase, {{"mark", mark},
                                        {"before", Excerpt(Span{word.start, cut.at}.In(text))},
                                        {"after", Excerpt(Span{cut.at, word.end}.In(text))}}))};
    const Formula after = formula_.Edited(edits);
    // Where another fault is left, each draft takes a search of its own.
    const bool leads_on = is_likely && !after.well_formed() && !formula_.well_formed() &&
                          after.fault_token > formula_.fault_token + 3;
    if (after.valid() || leads_on)
      proposals_.push_back(
          {std::move(edits), language_.rules[rule_].cost + cut.cost + extra, cut.guess});
  }

  Budget& budget_;
  const Formula& formula_;
  const Language& language_ = formula_.language();
  const RuleId rule_;
  const Witnesses witnesses_;
  std::optional<EditFilter> filter_;
  std::vector<Cut> cuts_;
  Proposals proposals_;
};

}  // namespace

Proposals ProposePartedWords(Budget& budget, const Formula& formula) {
  const std::optional<RuleId> rule = formula.setting().BuiltIn(kJoinedWords);
  if (!rule || formula.fault == Fault::kTooManyArguments) return {};
  return WordParter(budget, formula, *rule).Run();
}

}  // namespace lastmile
