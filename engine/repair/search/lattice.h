// Every way to read a formula's text as tokens: plain tokens are free edges, and
// rewrites are priced ones.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "engine/fixers/proposal.h"
#include "engine/semantics/formula.h"
#include "engine/syntax/patterns/token_matcher.h"

namespace lastmile {

using NodeId = uint32_t;

// Nodes and edges are made when a search first asks for them. For one thread.
class Lattice {
 public:
  // A gap between tokens.
  struct Node {
    uint32_t offset = 0;  // Where the previous token ends.
    Token token;          // The plain token that comes next.
    NodeId next = 0;
    float hidden_cost = 0;

    // Of the plain tokens from here to the end:
    std::array<uint16_t, kMaxBrackets> unopened = {};  // Closers with no opener among them.
    float owed = 0;       // The least that their open brackets and bad tokens will cost.
    bool at_end = false;  // Only closers come before the next terminator, or the end.
    uint8_t bad_tokens = 0;

    int32_t offers = -1;  // An index into offers_, once they are known.
  };

  struct Edge : Proposal {
    NodeId to = 0;
    std::vector<Token> tokens = {};
    float hidden_cost = 0;
  };

  // A rewrite whose trigger fits at a node. Its edges are dear to make, so they wait
  // until some state meets its conditions and can afford it.
  struct Offer {
    const Rewrite* rewrite = nullptr;  // Null for a name's corrections.
    float least_cost = 0;
    bool expanded = false;
    uint32_t match_end = 0;  // The token after what a token pattern has matched.
    std::vector<const Edge*> edges = {};
  };

  static constexpr NodeId kFirstNode = 0;

  // Both must outlive the lattice.
  Lattice(Budget& budget, const Formula& formula);

  const Source& source() const { return formula_.source; }
  const Setting& setting() const { return setting_; }
  size_t plain_tokens() const { return formula_.tokens.size(); }
  // EdgesOf may move the nodes.
  const Node& node(NodeId id) const { return nodes_[id]; }

  std::vector<Offer>& OffersAt(NodeId id);
  // Empty unless the offer's conditions hold in `frame`.
  absl::Span<const Edge* const> EdgesOf(NodeId id, Offer& offer, const Frame& frame);

  // An estimate of what a parser in this state must still pay. It is a lower bound
  // unless a rewrite mends several faults at once.
  float Owed(const Frame& frame, const Node& node) const {
    float owed = node.owed;
    for (size_t i = 0; i < kMaxBrackets; ++i) {
      const int imbalance = frame.open[i] - node.unopened[i];
      owed += static_cast<float>(imbalance < 0 ? -imbalance : imbalance) *
              language_.least_bracket_cost[i];
    }
    return owed;
  }

 private:
  using Place = std::pair<uint32_t, uint8_t>;  // An offset, and the lexer's mode there.

  void AddChain(uint32_t offset, absl::Span<const Token> tokens, std::optional<NodeId> joins);
  Place PlaceOf(uint32_t offset, uint8_t mode) const;
  std::optional<NodeId> Find(uint32_t offset, uint8_t mode) const;
  NodeId NodeAt(uint32_t offset, uint8_t mode);

  bool MayHideOpener(const Node& node) const;
  void AddEdge(NodeId from, Proposal proposal, Offer* offer);
  void ExpandPattern(NodeId id, const PatternMatch& match, Offer* offer);
  void ExpandRewrite(NodeId id, Offer* offer);
  void ExpandCorrections(NodeId id, Offer* offer);

  const Setting& setting_;
  Budget& budget_;
  const Language& language_;
  const Formula& formula_;
  std::vector<Node> nodes_;  // The plain lexing's come first, in order.
  absl::flat_hash_map<Place, NodeId> other_nodes_;
  std::deque<std::vector<Offer>> offers_;  // The first is empty.
  std::deque<Edge> edges_;

  std::vector<int> triggered_;
  std::vector<Offer> gathered_;
  std::optional<TokenMatcher> matcher_;
  std::vector<const Rewrite*> live_;  // Beside those that the language's triggers find.
};

}  // namespace lastmile
