#include "engine/repair/search/lattice.h"

#include <algorithm>

#include "absl/algorithm/container.h"
#include "engine/fixers/fixers.h"
#include "engine/repair/prior/prior.h"
#include "engine/repair/propose/proposers.h"
#include "engine/syntax/patterns/fix.h"

namespace lastmile {
namespace {

constexpr uint8_t kMostBadTokens = 2;

bool IsBad(const Language& language, const Token& token) {
  return token.fault != NameFault::kNone || token.terminal == kStray ||
         token.terminal == kForeign || !language.terminals[token.terminal].fault.code.empty();
}

}  // namespace

Lattice::Lattice(Budget& budget, const Formula& formula)
    : setting_(formula.setting()),
      budget_(budget),
      language_(formula.language()),
      formula_(formula),
      offers_(1) {
  nodes_.reserve(formula.tokens.size() + 8);
  AddChain(0, formula.tokens, std::nullopt);
}

void Lattice::AddChain(uint32_t offset, absl::Span<const Token> tokens,
                       std::optional<NodeId> joins) {
  const size_t first = nodes_.size();
  nodes_.resize(first + tokens.size());
  Node after;
  after.at_end = true;
  if (joins) after = nodes_[*joins];
  NodeId next = joins.value_or(0);
  for (size_t i = tokens.size(); i-- > 0;) {
    Node node = after;
    node.offset = i > 0 ? tokens[i - 1].span.end : offset;
    node.token = tokens[i];
    node.next = next;
    node.offers = -1;
    node.hidden_cost = HiddenSymbolCost(language_, source(), node.token);
    const TerminalInfo& info = language_.terminals[node.token.terminal];
    if (info.nesting < 0) {
      ++node.unopened[info.bracket];
    } else if (info.nesting > 0 && node.unopened[info.bracket] > 0) {
      --node.unopened[info.bracket];
    } else if (info.nesting > 0) {
      node.owed += language_.least_bracket_cost[info.bracket];
    }
    if (node.bad_tokens < kMostBadTokens && IsBad(language_, node.token)) {
      ++node.bad_tokens;
      node.owed += kLeastBadTokenCost;
    }
    node.at_end =
        node.token.terminal == kEnd || info.terminator || (info.nesting < 0 && node.at_end);
    next = first + i;
    nodes_[next] = after = node;
  }
}

// A mode with no tokens of its own lexes as the first does.
Lattice::Place Lattice::PlaceOf(uint32_t offset, uint8_t mode) const {
  const auto is_own = [mode](const Lexicon::Pattern& pattern) { return pattern.mode == mode; };
  return {offset, absl::c_any_of(setting_.classifier().lexicon().patterns, is_own) ? mode : 0};
}

std::optional<NodeId> Lattice::Find(uint32_t offset, uint8_t mode) const {
  const Place place = PlaceOf(offset, mode);
  const auto plain_end = nodes_.begin() + static_cast<ptrdiff_t>(plain_tokens());
  const auto plain = std::partition_point(
      nodes_.begin(), plain_end, [offset](const Node& node) { return node.offset < offset; });
  if (plain != plain_end && PlaceOf(plain->offset, plain->token.mode) == place) {
    return plain - nodes_.begin();
  }
  const auto other = other_nodes_.find(place);
  if (other == other_nodes_.end()) return std::nullopt;
  return other->second;
}

// Lexes from `offset` until the tokens fall in step with some that are already known.
NodeId Lattice::NodeAt(uint32_t offset, uint8_t mode) {
  std::optional<NodeId> joins = Find(offset, mode);
  if (joins) return *joins;
  std::vector<Token> tokens;
  Lexer lexer(language_, setting_.classifier(), source(), offset, mode);
  do {
    tokens.push_back(lexer.Next());
    if (tokens.back().terminal != kEnd) joins = Find(tokens.back().span.end, lexer.mode());
  } while (!joins && tokens.back().terminal != kEnd);
  const bool before_call = joins && nodes_[*joins].token.terminal == language_.syntax.call;
  setting_.names().Resolve(source(), absl::MakeSpan(tokens), before_call);
  budget_.Spend(tokens.size());

  const NodeId first = nodes_.size();
  AddChain(offset, tokens, joins);
  for (NodeId id = first; id < nodes_.size(); ++id) {
    other_nodes_[PlaceOf(nodes_[id].offset, nodes_[id].token.mode)] = id;
  }
  return first;
}

bool Lattice::MayHideOpener(const Node& node) const {
  const Terminal call = language_.syntax.call;
  return call != kNoTerminal &&
         nodes_[kFirstNode].unopened[language_.terminals[call].bracket] > 0 &&
         !language_.terminals[node.token.terminal].literal;
}

std::vector<Lattice::Offer>& Lattice::OffersAt(NodeId id) {
  Node& node = nodes_[id];
  if (node.offers >= 0) return offers_[node.offers];
  if (!matcher_) {
    live_ = LiveRewrites(setting_, matcher_.emplace(budget_, formula_));
    absl::c_stable_partition(live_, [](const Rewrite* rewrite) { return !rewrite->tokens; });
  }
  std::vector<Offer>& offers = gathered_;
  offers.clear();
  if (node.token.fault != NameFault::kNone || MayHideOpener(node)) offers.emplace_back();
  const auto offer = [&](const Rewrite& rewrite) {
    if (setting_.IsEnabled(rewrite) && (!rewrite.joins || node.token.spaced)) {
      offers.push_back({&rewrite, rewrite.cost});
    }
  };
  const absl::string_view window =
      absl::string_view(source().shadow).substr(node.token.span.start, kRuleWindow);
  const re2::StringPiece piece(window.data(), window.size());
  if (!window.empty() && !language_.rewrite_in_set.empty() &&
      language_.rewrite_triggers->Match(piece, &triggered_)) {
    std::sort(triggered_.begin(), triggered_.end());
    for (const int index : triggered_) offer(language_.rewrites[language_.rewrite_in_set[index]]);
  }
  for (const Rewrite* rewrite : live_) {
    if (!rewrite->tokens) {
      const RE2& trigger = *rewrite->substitution.trigger;
      if (trigger.Match(piece, 0, piece.size(), RE2::ANCHOR_START, nullptr, 0)) offer(*rewrite);
    } else if (id + 1 < plain_tokens() && MayMatchRule(*matcher_, *rewrite, id)) {
      // Matching waits until some state can afford the rule, and stands where it applies.
      offers.push_back({rewrite, rewrite->cost});
    }
  }
  node.offers = offers.empty() ? 0 : static_cast<int32_t>(offers_.size());
  if (!offers.empty()) offers_.push_back(offers);
  return offers_[node.offers];
}

absl::Span<const Lattice::Edge* const> Lattice::EdgesOf(NodeId id, Offer& offer,
                                                        const Frame& frame) {
  if (offer.rewrite != nullptr && !AppliesIn(setting_, *offer.rewrite, frame)) return {};
  if (!offer.expanded) {
    offer.expanded = true;
    std::optional<PatternMatch> match;
    if (offer.rewrite != nullptr && offer.rewrite->tokens && matcher_) {
      match = matcher_->MatchAt(*offer.rewrite->tokens, id);
      if (!match) return {};
    }
    // Matching and lexing take about as long as this many states.
    constexpr size_t kStatesPerExpansion = 30;
    if (!budget_.Spend(kStatesPerExpansion)) return {};
    if (match) {
      ExpandPattern(id, *match, &offer);
    } else {
      offer.rewrite != nullptr ? ExpandRewrite(id, &offer) : ExpandCorrections(id, &offer);
    }
  }
  return offer.edges;
}

void Lattice::ExpandRewrite(NodeId id, Offer* offer) {
  const Rewrite& rewrite = *offer->rewrite;
  const Span gap = {nodes_[id].offset, nodes_[id].token.span.start};
  // Comments are the author's, and stay.
  if (rewrite.joins &&
      gap.In(source().text).find_first_not_of(" \t\r\n") != absl::string_view::npos) {
    return;
  }
  for (Proposal& replaced : Substitute(setting_, source(), rewrite.substitution, rewrite.rule,
                                       gap.end, rewrite.every_end)) {
    if (rewrite.joins) {
      replaced.edits.insert(replaced.edits.begin(), language_.MakeEdit(rewrite.rule, gap, ""));
    }
    if (!rewrite.message.empty()) {
      for (Edit& edit : replaced.edits) edit.wording = rewrite.message;
    }
    AddEdge(id, std::move(replaced), offer);
  }
}

// The edge ends with the last edit, so that the search may still mend what comes after it.
void Lattice::ExpandPattern(NodeId id, const PatternMatch& match, Offer* offer) {
  if (!matcher_) return;
  offer->match_end = match.tokens.last;
  const Rewrite& rewrite = *offer->rewrite;
  Edits edits = ApplyFix(matcher_->text(), rewrite.fix, match,
                         language_.MakeEdit(rewrite.rule, {}, "", rewrite.message));
  if (edits.empty() || !budget_.Spend(match.tokens.last - id)) return;
  const uint32_t end = std::max(edits.back().span.end, nodes_[id].token.span.end);
  AddEdge(id, {.edits = std::move(edits), .end = end}, offer);
}

void Lattice::ExpandCorrections(NodeId id, Offer* offer) {
  // A search through a large context takes far longer than a match.
  constexpr size_t kSymbolsPerState = 10;
  const Token token = nodes_[id].token;
  if (token.fault != NameFault::kNone &&
      !budget_.Spend(setting_.names().context().symbols.size() / kSymbolsPerState))
    return;
  const auto add = [&](Proposals proposals) {
    for (Proposal& proposal : proposals) {
      if (proposal.end == 0) proposal.end = token.span.end;
      AddEdge(id, std::move(proposal), offer);
    }
  };
  if (token.fault != NameFault::kNone) add(ProposeForToken(setting_, source(), token));
  add(ProposeLostOpeners(setting_, source(), token));
}

void Lattice::AddEdge(NodeId from, Proposal proposal, Offer* offer) {
  if (proposal.edits.empty()) return;
  Edge edge{std::move(proposal)};
  if (const Rewrite* rewrite = offer->rewrite) {
    edge.cost = rewrite->cost;
    edge.guess = rewrite->guess;
    edge.credit = rewrite->credit;
  }
  const uint32_t start = nodes_[from].offset;
  const uint8_t mode = nodes_[from].token.mode;
  Edits shifted;
  for (const Edit& edit : edge.edits) {
    shifted.push_back({{edit.span.start - start, edit.span.end - start}, edit.replacement});
  }
  const Source piece = setting_.Read(ApplyEdits(Span{start, edge.end}.In(source().text), shifted));

  Lexer lexer(language_, setting_.classifier(), piece, 0, mode);
  Token token = lexer.Next();
  for (; token.terminal != kEnd; token = lexer.Next()) {
    edge.tokens.push_back(token);
    edge.hidden_cost += HiddenSymbolCost(language_, piece, token);
  }

  if (offer->match_end > 0 && edge.credit > 0) {
    // A long operand that is copied is no stranger for it.

    const auto added =
        static_cast<float>(edge.tokens.size()) - static_cast<float>(offer->match_end - from);
    edge.credit += kNatsPerCopiedToken * std::max(0.0F, added - kTokensCredited);
  }
  edge.to = NodeAt(edge.end, token.mode);
  const bool before_call = nodes_[edge.to].token.terminal == language_.syntax.call && !token.spaced;
  setting_.names().Resolve(piece, absl::MakeSpan(edge.tokens), before_call);
  // Out of its place a member, or a declared name, looks unknown. The whole is checked later.
  const auto is_faulty = [](const Token& kept) { return kept.fault != NameFault::kNone; };
  const auto plain = formula_.tokens.begin();
  if ((offer->rewrite == nullptr && edge.tokens.size() == 1) ||
      (offer->match_end > 0 && std::none_of(plain + from, plain + offer->match_end, is_faulty))) {
    for (Token& corrected : edge.tokens) corrected.fault = NameFault::kNone;
  }
  if (offer->rewrite != nullptr && offer->rewrite->known_call &&
      (edge.tokens.empty() || edge.tokens[0].function < kFirstBuiltIn)) {
    return;
  }
  offer->edges.push_back(&edges_.emplace_back(std::move(edge)));
}

}  // namespace lastmile
