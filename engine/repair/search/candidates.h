// Turns what a search believes into candidates that are known to be valid.
#pragma once

#include <vector>

#include "absl/container/flat_hash_set.h"
#include "engine/repair/prior/prior.h"
#include "engine/repair/propose/drafts.h"
#include "engine/repair/search/found.h"
#include "engine/repair/search/path.h"

namespace lastmile {

// A draft, and a way through its lattice.
struct Lead {
  float cost() const { return draft->cost() + path.cost; }
  bool IsGuess() const;

  const Draft* draft;
  const Lattice* lattice;  // Null if the draft is valid as it stands.
  Path path;
  float score;
};

// Verifying a lead takes a parse, so it waits until something depends on it, and the best go first.
// All that it is given must outlive it.
class Candidates {
 public:
  // It wants `count`, from the leads within `margin` of the best, and always the cheapest.
  Candidates(Budget& budget, const LocalPrior& prior, const Formula& typed, size_t count,
             float margin)
      : budget_(budget), prior_(prior), typed_(typed), count_(count), margin_(margin) {}

  void Offer(Lead lead);

  // The least that a lead costs, or infinity while none is valid.
  float Cheapest();
  // Null if there is none.
  const Found* Leader();
  // The leads since the last call that the binder has refused, though a search let them pass.
  std::vector<Lead> TakeRefused() { return std::exchange(refused_, {}); }

  // Distinct, best first. None has a change that it would be valid without.
  std::vector<Found> Take();

 private:
  void VerifyBest(size_t count);
  std::optional<Found> Verify(const Lead& lead);
  void Keep(Found found);
  bool IsWanted(const Lead& lead, size_t count) const;

  Budget& budget_;
  const LocalPrior& prior_;
  const Formula& typed_;
  const size_t count_;
  const float margin_;

  std::vector<Lead> waiting_;
  float cheapest_ = std::numeric_limits<float>::infinity();
  absl::flat_hash_set<uint64_t> tried_;  // A wider search finds the same leads again.
  std::vector<Found> found_;

  std::vector<Lead> refused_;
};

}  // namespace lastmile
