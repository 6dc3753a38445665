// Loads which tokens a search may insert, remove and replace, and at what cost.

#include <algorithm>
#include <cmath>

#include "absl/strings/numbers.h"
#include "engine/load/loader.h"
#include "engine/pack/cost_model.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

void LoadBrackets(Loader& loader) {
  Language& language = loader.language;
  uint8_t index = 0;
  for (const auto& bracket : loader.Each(loader.source.brackets)) {
    if (index == kMaxBrackets)
      return loader.Error("a language has at most ", kMaxBrackets, " sorts of bracket");
    const auto mark = [&](const std::string& name, int8_t nesting) {
      TerminalInfo& info = language.terminals[loader.RequiredTerminal(name)];
      info.bracket = index;
      info.nesting = nesting;
    };
    for (const std::string& open : bracket.open()) mark(open, 1);
    mark(bracket.close(), -1);
    ++index;
  }
}

Terminal Literal(Loader& loader, const std::string& name) {
  const Terminal terminal = loader.RequiredTerminal(name);
  if (!loader.language.terminals[terminal].literal && !loader.failed()) {
    loader.Error("only a literal can be inserted, and ", name, " is a token");
  }
  return terminal;
}

void LoadUnreliable(Loader& loader) {
  Language& language = loader.language;
  TerminalSet skipped_in_paper;
  for (const auto& entry : loader.Each(loader.source.unreliable)) {
    const auto cost = [&](float given) { return given == 0 ? 0 : loader.Cost(given); };
    const Terminal terminal = entry.insert() != 0 || entry.terminal().empty()
                                  ? Literal(loader, entry.terminal())
                                  : loader.TerminalNamed(entry.terminal());
    if (terminal == kStart || terminal == kEnd) loader.Error("this terminal is never typed");
    TerminalInfo& info = language.terminals[terminal];
    info.insert_cost = cost(entry.insert());
    info.remove_cost = cost(entry.remove());
    info.end_cost =
        entry.at_end() != 0 ? cost(entry.at_end()) : std::max(info.insert_cost, info.remove_cost);
    info.terminator = entry.terminator();
    info.joins = entry.joins();
    info.invents = entry.invents();
    info.drops = entry.drops();
    info.unreliable_in_paper = !entry.extended();
    skipped_in_paper[terminal] = info.unreliable_in_paper;
    if (info.insert_cost > 0) language.insertable.push_back(terminal);
  }
  language.insertable_at.resize(language.automaton.states.size());
  for (size_t state = 0; state < language.insertable_at.size(); ++state) {
    for (size_t i = 0; i < language.insertable.size(); ++i) {
      if (language.automaton.At(state, language.insertable[i]).kind != Move::kError)
        language.insertable_at[state].push_back(i);
    }
  }
  language.reliable_lookahead = Lookahead::Compute(language.automaton, skipped_in_paper);
  for (const auto& entry : loader.Each(loader.source.confusions)) {
    const Terminal typed = loader.RequiredTerminal(entry.typed());
    language.terminals[typed].confusions.push_back(
        {Literal(loader, entry.meant()), loader.Cost(entry.cost()), entry.guess()});
  }
}

// What one unbalanced bracket costs at the least. A replacement may settle two.
void FindLeastBracketCosts(Language& language) {
  std::array<float, kMaxBrackets>& least = language.least_bracket_cost;
  least.fill(1);
  const auto lower = [&least](const TerminalInfo& info, float cost) {
    if (info.nesting != 0 && cost > 0) least[info.bracket] = std::min(least[info.bracket], cost);
  };
  for (const TerminalInfo& info : language.terminals) {
    for (const float cost : {info.insert_cost, info.remove_cost, info.end_cost}) lower(info, cost);
    for (const auto& [meant, cost, guess] : info.confusions) {
      const TerminalInfo& other = language.terminals[meant];
      const float each = info.nesting != 0 && other.nesting != 0 ? cost / 2 : cost;
      lower(info, each);
      lower(other, each);
    }
  }
}

void LoadLimits(Loader& loader) {
  constexpr float kGreatest = 20;
  constexpr uint32_t kWidestBeam = 4096;
  const pack::v1::Limits& given = loader.At(loader.source.limits);
  Limits& limits = loader.language.limits;
  const auto set = [&](float value, float* limit) {
    if (!std::isfinite(value) || value < 0 || value > kGreatest) {
      loader.Error("costs and weights in limits must be between 0 and ", kGreatest);
    }
    if (value != 0) *limit = value;
  };
  set(given.max_cost(), &limits.max_cost);
  set(given.cost_slack(), &limits.cost_slack);
  set(given.prior_weight(), &limits.prior_weight);
  set(given.paper_local_cost(), &limits.paper_local_cost);
  set(given.paper_global_cost(), &limits.paper_global_cost);
  set(given.ranker_weight(), &limits.ranker_weight);
  set(given.ranker_margin(), &limits.ranker_margin);
  set(given.confidence_sharpness(), &limits.confidence_sharpness);
  set(given.doubtful_cost(), &limits.doubtful_cost);
  set(given.safe_lead(), &limits.safe_lead);
  if (given.beam_width() > kWidestBeam) loader.Error("beam_width is at most ", kWidestBeam);
  if (given.beam_width() != 0) limits.beam_width = given.beam_width();
  if (given.max_states() != 0) limits.max_states = given.max_states();
  if (given.backtrack_depth() != 0) limits.backtrack_depth = given.backtrack_depth();
  limits.call_nesting = given.call_nesting();
  limits.bracket_nesting = given.bracket_nesting();
}

}  // namespace

void LoadEdits(Loader& loader) {
  LoadBrackets(loader);
  LoadUnreliable(loader);
  FindLeastBracketCosts(loader.language);
  LoadLimits(loader);
}

// Loads what `lastmile train costs` has learned.
void LoadCosts(Loader& loader) {
  constexpr double kLargest = 100;
  auto costs = std::make_shared<CostModel>(loader.language);
  for (const auto& row : loader.Each(loader.source.costs)) {
    double value = 0;
    if (!absl::SimpleAtod(row[1], &value) || !(std::abs(value) <= kLargest)) {
      loader.Error("'", Excerpt(row[1]), "' is not a number from -100 to 100");
    } else if (!costs->Set(loader.language, row[0], value)) {
      loader.Error("there is no cost named '", Excerpt(row[0]), "'");
    }
  }
  loader.language.costs = std::move(costs);
}

}  // namespace lastmile
