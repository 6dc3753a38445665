#include "engine/repair/safety/safety.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "engine/repair/rank/rank.h"
#include "engine/repair/safety/risks.h"
#include "engine/syntax/edit_filter.h"
#include "engine/syntax/meaning.h"
#include "engine/tuning.h"

namespace lastmile {
namespace {

// Each keystroke takes a parse. Past this many tokens in all, a repair is left to its author.
constexpr size_t kMostTokensRetyped = 200'000;
// Each subset of them takes a parse too. More edits than these mend a habit.
constexpr size_t kMostEditsParted = 5;

// Those that stand once in the formula, and are not in its context.
int CountLoneNames(const Formula& formula) {
  const Language& language = formula.language();
  absl::flat_hash_map<std::string, int> counts;
  for (const Token& token : formula.tokens) {
    if (token.terminal == language.syntax.name && token.word == token.terminal)
      ++counts[NameOf(language, formula.source, token).name];
  }
  return static_cast<int>(absl::c_count_if(counts, [&](const auto& each) {
    return each.second == 1 && !formula.names().symbols().Find(SymbolIndex::kValues, each.first);
  }));
}

// A rival is less reasonable than its rank says if it needs more slips, or if it takes a quote for
// a stray and so makes a name of what follows it.
float HandicapOf(const Formula& typed, const Found& rival, const Found& best) {
  const Edits& edits = rival.candidate.edits;
  if (edits.size() > best.candidate.edits.size()) return kRivalsFurtherSlipCost;
  const bool unquotes = edits.size() == 1 && edits[0].replacement.empty() &&
                        edits[0].span.In(typed.source.text) == "\"" &&
                        CountLoneNames(rival.formula) > CountLoneNames(best.formula);
  return unquotes ? kLoneNameCost : 0;
}

float LeadInSearch(const Formula& typed, const std::vector<Found>& found, uint64_t meaning) {
  const Found& best = found[0];
  float lead = kScoreMargin;
  for (size_t i = 1; i < found.size(); ++i) {
    // The ranker may be sure of what it has never met, so the search must agree with it.
    const float excess = found[i].correction - best.correction - kMostLeadFromRanker;
    const float gap = found[i].score - best.score - std::max(excess, 0.0F);
    if (gap >= lead || HashMeaning(found[i].formula) == meaning) continue;
    lead = std::min(lead, gap + HandicapOf(typed, found[i], best));
  }
  return lead;
}

// Whether a pack's rule knows the typed operator as another language's, such as == or !=.
bool MendsHabit(const Formula& typed, const Edits& edits) {
  return absl::c_all_of(edits, [&](const Edit& edit) {
    return typed.language().FindRule(edit.rule).value_or(kInsertRule) > kReplaceRule &&
           edit.span.In(typed.source.text).find_first_of("=<>!") != absl::string_view::npos;
  });
}

// Only who asks for evidence needs to know how unsafe a repair is.
bool IsTooClose(const Formula& typed, float lead) {
  return lead < typed.language().limits.safe_lead && !typed.setting().request().explain;
}

// These rivals have no clues, so both sides are scored by cost, prior and names alone.
float LeadOverKeystrokes(const LocalPrior& prior, const Formula& typed, const Found& best,
                         uint64_t meaning) {
  const Proposals keystrokes = KeystrokesNear(typed, best.candidate.edits);
  if (keystrokes.size() * typed.tokens.size() > kMostTokensRetyped) return 0;
  const Language& language = typed.language();
  const float cost = static_cast<float>(best.candidate.cost) -
                     (MendsHabit(typed, best.candidate.edits) ? kHabitCredit : 0);
  float lead = kScoreMargin;
  std::optional<EditFilter> filter;
  for (const Proposal& keystroke : keystrokes) {
    if (IsTooClose(typed, lead)) break;
    if (ApplyEdits(typed.source.text, keystroke.edits) == best.formula.source.text) continue;
    if (!filter) filter.emplace(typed);
    if (!filter->MayParse(keystroke.edits[0])) continue;
    const Formula rival = typed.Edited(keystroke.edits);
    if (!rival.valid() || HashMeaning(rival) == meaning) continue;
    const float nats = prior.Surprise(rival) - best.surprise;
    const int names = CountLoneNames(rival) - CountLoneNames(best.formula);
    lead = std::min(lead, keystroke.cost - cost + language.limits.prior_weight * nats +
                              kLoneNameCost * static_cast<float>(names));
  }
  return lead;
}

// Whether some of its edits mend the formula by themselves, and the others then change its meaning.
// The search may have lost that rival, since it keeps only the likelier of two paths that meet.
bool HasSpareEdits(const Formula& typed, const Edits& edits, uint64_t meaning) {
  const auto is_of_reading = [&](const Edit& edit) { return typed.language().IsOfReading(edit); };
  if (edits.size() > kMostEditsParted || absl::c_any_of(edits, is_of_reading)) return false;
  for (uint32_t kept = 1; kept + 1 < 1U << edits.size(); ++kept) {
    Edits fewer;
    for (size_t i = 0; i < edits.size(); ++i) {
      if ((kept >> i & 1U) != 0) fewer.push_back(edits[i]);
    }
    const Formula rival = typed.Edited(fewer);
    if (rival.valid() && HashMeaning(rival) != meaning) return true;
  }
  return false;
}

// Whether a comma that the repair makes a separator may as well stay the author's decimal mark.
bool PartsNumber(const Formula& typed, const Edits& edits) {
  if (typed.setting().locale().separators.decimal != ',') return false;
  const std::string& text = typed.source.text;
  size_t tried = 0;
  for (size_t i = 0; i < edits.size(); ++i) {
    const Span span = edits[i].span;
    if (span.In(text) != "," || span.start == 0 || !absl::ascii_isdigit(text[span.end]) ||
        typed.tokens[typed.TokenAt(span.start - 1)].terminal != typed.language().syntax.number)
      continue;
    Edits others = edits;
    others.erase(others.begin() + static_cast<ptrdiff_t>(i));
    if (++tried > kMostEditsParted || typed.Edited(others).valid()) return true;
  }
  return false;
}

}  // namespace

Safety JudgeSafety(const Budget& budget, const LocalPrior& prior, const Formula& typed,
                   const std::vector<Found>& found) {
  const Found& best = found[0];
  // Neither has seen all the rivals.
  if (budget.spent() || typed.setting().request().preset == Preset::kPaper) return {"search"};
  if (IsGuess(typed, best)) return {"guess"};
  if (Trust(budget, typed, best) < kLeastSafeTrust) return {"strange"};

  const uint64_t meaning = HashMeaning(best.formula);
  const float lead = LeadInSearch(typed, found, meaning);
  // The rest takes long.
  if (IsTooClose(typed, lead)) return {"", lead};
  if (HasSpareEdits(typed, best.candidate.edits, meaning)) return {"spare"};
  if (PartsNumber(typed, best.candidate.edits)) return {"locale"};
  if (const char* risk = RiskOf(budget, typed, best); *risk != '\0') return {risk};
  return {"", std::min(lead, LeadOverKeystrokes(prior, typed, best, meaning))};
}

bool IsSafe(const Language& language, const Safety& safety) {
  return *safety.risk == '\0' && safety.lead >= language.limits.safe_lead;
}

}  // namespace lastmile
