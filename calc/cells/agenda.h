// Which formulas are still to be calculated, found by the cells that they will fill.
#pragma once

#include <optional>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/types/span.h"
#include "calc/values/place.h"

namespace lastmile::calc {

// It lists no edges between formulas. A question takes a step or two for each column, however many
// rows it covers, since what is done is jumped over.
class Agenda {
 public:
  enum State : uint8_t { kWaiting, kRunning, kDone };

  // By formula, the cells that it is expected to fill. Where two expect one cell, the one that
  // starts further down has it.
  explicit Agenda(absl::Span<const Rect> expected);

  State state(uint32_t formula) const { return states_[formula]; }
  void Set(uint32_t formula, State state) { states_[formula] = state; }

  // A formula that is expected to fill some of the cells, and is not done. The columns before its
  // own are taken off `cells`.
  std::optional<uint32_t> FirstUndone(Rect* cells);
  // Whether all who read these cells wait for this formula.
  bool Expects(uint32_t formula, const Rect& cells) const;

 private:
  struct Entry {
    uint32_t top;
    uint32_t bottom;
    uint32_t formula;
    uint32_t next;  // Once it is done: all before this one are too.
  };
  using Lane = std::vector<Entry>;

  static size_t From(const Lane& lane, uint32_t row);
  size_t SkipDone(Lane& lane, size_t index) const;

  std::vector<State> states_;
  std::vector<std::vector<Lane>> lanes_;  // By sheet and column.
  // Wide ranges that are all done, as a timeline's rows are asked about for each of its columns.
  absl::flat_hash_set<Rect> done_;
};

}  // namespace lastmile::calc
