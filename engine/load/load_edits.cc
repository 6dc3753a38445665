// Loads which tokens a search may insert, remove and replace, and at what cost.
#include <algorithm>
#include <cmath>

#include "engine/load/loader.h"

namespace lastmile {
namespace {

void LoadBrackets(Loader& loader) {
  Language& language = loader.language();
  uint8_t index = 0;
  for (const auto& bracket : loader.source().brackets) {
    if (index == kMaxBrackets) {
      loader.errors().Add(bracket.place, "a language has at most ", kMaxBrackets,
                          " sorts of bracket");
      return;
    }
    const auto mark = [&](const std::string& name, int8_t nesting) {
      TerminalInfo& info =
          language.terminals[loader.TerminalNamed(name.empty() ? " " : name, bracket.place)];
      info.bracket = index;
      info.nesting = nesting;
    };
    for (const std::string& open : bracket->open()) mark(open, 1);
    mark(bracket->close(), -1);
    ++index;
  }
}

Terminal Literal(Loader& loader, const std::string& name, const std::string& place) {
  const Terminal terminal = loader.TerminalNamed(name.empty() ? " " : name, place);
  if (!loader.language().terminals[terminal].literal && loader.errors().empty()) {
    loader.errors().Add(place, "only a literal can be inserted, and ", name, " is a token");
  }
  return terminal;
}

void LoadUnreliable(Loader& loader) {
  Language& language = loader.language();
  TerminalSet skipped_in_paper;
  for (const auto& entry : loader.source().unreliable) {
    const auto cost = [&](float given) { return given == 0 ? 0 : loader.Cost(given, entry.place); };
    const Terminal terminal = entry->insert() != 0 || entry->terminal().empty()
                                  ? Literal(loader, entry->terminal(), entry.place)
                                  : loader.TerminalNamed(entry->terminal(), entry.place);
    if (terminal == kStart || terminal == kEnd)
      loader.errors().Add(entry.place, "this terminal is never typed");
    TerminalInfo& info = language.terminals[terminal];
    info.insert_cost = cost(entry->insert());
    info.remove_cost = cost(entry->remove());
    info.end_cost =
        entry->at_end() != 0 ? cost(entry->at_end()) : std::max(info.insert_cost, info.remove_cost);
    info.terminator = entry->terminator();
    info.joins = entry->joins();
    info.invents = entry->invents();
    info.drops = entry->drops();
    info.unreliable_in_paper = !entry->extended();
    skipped_in_paper[terminal] = info.unreliable_in_paper;
    if (info.insert_cost > 0) language.insertable.push_back(terminal);
  }
  language.reliable_lookahead = Lookahead::Compute(language.automaton, skipped_in_paper);
  for (const auto& entry : loader.source().confusions) {
    const Terminal typed =
        loader.TerminalNamed(entry->typed().empty() ? " " : entry->typed(), entry.place);
    language.terminals[typed].confusions.push_back({Literal(loader, entry->meant(), entry.place),
                                                    loader.Cost(entry->cost(), entry.place),
                                                    entry->guess()});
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
  const Placed<pack::v1::Limits>& given = loader.source().limits;
  Limits& limits = loader.language().limits;
  const auto set = [&](float value, float* limit) {
    if (!std::isfinite(value) || value < 0 || value > kGreatest) {
      loader.errors().Add(given.place, "costs and weights in limits must be between 0 and ",
                          kGreatest);
    }
    if (value != 0) *limit = value;
  };
  set(given->max_cost(), &limits.max_cost);
  set(given->cost_slack(), &limits.cost_slack);
  set(given->prior_weight(), &limits.prior_weight);
  set(given->paper_local_cost(), &limits.paper_local_cost);
  set(given->paper_global_cost(), &limits.paper_global_cost);
  set(given->ranker_weight(), &limits.ranker_weight);
  set(given->ranker_margin(), &limits.ranker_margin);
  set(given->confidence_sharpness(), &limits.confidence_sharpness);
  set(given->doubtful_cost(), &limits.doubtful_cost);
  set(given->safe_lead(), &limits.safe_lead);
  if (given->beam_width() > kWidestBeam)
    loader.errors().Add(given.place, "beam_width is at most ", kWidestBeam);
  if (given->beam_width() != 0) limits.beam_width = given->beam_width();
  if (given->max_states() != 0) limits.max_states = given->max_states();
  if (given->backtrack_depth() != 0) limits.backtrack_depth = given->backtrack_depth();
  limits.call_nesting = given->call_nesting();
  limits.bracket_nesting = given->bracket_nesting();
}

}  // namespace

void LoadEdits(Loader& loader) {
  LoadBrackets(loader);
  LoadUnreliable(loader);
  FindLeastBracketCosts(loader.language());
  LoadLimits(loader);
}

}  // namespace lastmile
