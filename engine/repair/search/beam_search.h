// The default search: one pass from left to right, with edits open at every gap.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/repair/prior/prior.h"
#include "engine/repair/search/trellis.h"

namespace lastmile {

// One object may search many lattices, and reuses its memory. For one thread.
class BeamSearch {
 public:
  // What a path must get right.
  enum Filter : uint8_t { kSyntax, kMeaning };

  BeamSearch(const Setting& setting, Budget& budget, const LocalPrior& prior, Filter filter);

  // The best `count` paths that cost at most `bound`, and the cheapest. A spent budget gives none.
  std::vector<Path> Run(Lattice& lattice, float bound, size_t count);

  // What the lattice's formula owes before anything is read.
  float OwedAtStart(const Lattice& lattice) const;
  bool met_meaning_fault() const { return parser_.met_meaning_fault(); }

 private:
  // The states at one gap.
  struct Bucket {
    struct Entry {
      uint32_t hash;
      StateId state;
      float owed = 0;
      // With what is owed:
      float promise = 0;  // the score,
      float price = 0;    // and the cost.
    };
    NodeId node = 0;
    uint32_t offset = 0;
    std::vector<Entry> entries;
  };

  // A state about to be expanded.
  struct Origin {
    StateId id;
    Trellis::State state;
    float owed;
    bool inserted;                               // It was made by an insertion at this gap.
    mutable std::optional<Prior::Row> row = {};  // Many states lead nowhere, and never need it.
  };

  struct Insertable {
    Token token;
    float least_price;  // Wherever it goes, and with what it may take off the debt.
    float debt;         // What it adds to what a state owes, if it is left unbalanced.
  };

  void SearchGap(NodeId id, Bucket* wave);
  void Prune(const Lattice::Node& node, float* best, Bucket* bucket) const;
  void TakeToken(const Origin& from, const Lattice::Node& node);
  void TakeRewrites(const Origin& from, NodeId id, std::vector<Lattice::Offer>& offers);
  void RemoveOrReplace(const Origin& from, NodeId id, const Lattice::Node& node);
  void Insert(const Origin& from, NodeId id, const Lattice::Node& node, Bucket* next_wave);

  Change Priced(const Origin& from, Change change, uint64_t sort) const;
  float NatsOf(const Origin& from, Terminal next) const;
  float PriceOf(const Origin& from, const Change& change, uint64_t sort) const;
  bool IsUsualPlaceToClose(const Origin& from, Terminal closer, const Lattice::Node& node) const;
  bool LeavesAGap(const Origin& from, Terminal inserted, const Token& next) const;
  bool CanAfford(const Origin& from, float cost, const Frame& frame,
                 const Lattice::Node& node) const;
  void Arrive(const Origin& from, const Frame& frame, const Change& change, float nats, Bucket* at);
  Bucket* BucketOf(NodeId id);

  const Setting& setting_;
  Budget& budget_;
  const Language& language_;
  const LocalPrior& prior_;
  const float prior_weight_;
  Parser parser_;
  Trellis trellis_;
  std::vector<Insertable> insertable_;

  Lattice* lattice_ = nullptr;
  float bound_ = 0;
  size_t width_ = 0;
  StateId goal_ = Trellis::kNone;
  std::vector<Bucket> buckets_;  // The first `waiting_` are gaps not yet searched.
  size_t waiting_ = 0;
  Bucket next_wave_;
};

}  // namespace lastmile
