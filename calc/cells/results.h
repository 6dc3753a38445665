// The cells as one pass over the formulas fills them.
#pragma once

#include <functional>
#include <vector>

#include "absl/container/btree_set.h"
#include "absl/functional/function_ref.h"
#include "calc/cells/agenda.h"
#include "calc/cells/book.h"
#include "calc/cells/range.h"

namespace lastmile::calc {

// The most cells that arrays may fill in one workbook, beyond their own.
inline constexpr uint64_t kMostSpilledCells = 1 << 22;

// A cell shows 0 for a blank.
inline Value AsResult(const Value& value) {
  return value.is_blank() ? 0 : value.is_lambda() ? Error::kCalc : value;
}

// The rows and columns that a formula may fill. Zero is as far as there is room.
struct Reach {
  uint32_t rows = 1;
  uint32_t columns = 1;
};

// Empty cells that a formula of unknown value may have spilled into.
struct Shadow {
  Rect cells;
  Value unknown;
};

// How far a formula spills is known only once it has run, and by then another may have read those
// cells as empty. Such a spill is *late*, and the next pass expects it.
class Results {
 public:
  struct Sight {
    bool waits = false;  // For formulas that have not run yet.
    Value unknown = {};  // Why the cells will never be known, if that is so.
  };

  // It sees what a formula is about to put into cells, column by column, and may change that. It
  // gives an unknown to be put there instead, or a blank.
  using Review =
      std::function<Value(uint32_t formula, const Rect& cells, absl::Span<Value> values)>;

  // `before` may be null, or is the last pass.
  Results(const Book& book, const Results* before, Review review);

  const Cells& cells() const { return cells_; }
  Agenda& agenda() { return agenda_; }
  // The cells that a formula has filled.
  const Rect& ExtentOf(uint32_t formula) const { return extents_[formula]; }
  // How many formulas were done before it. None of them read it.
  uint32_t TurnOf(uint32_t formula) const { return turns_[formula]; }
  const std::vector<uint32_t>& late() const { return late_; }

  // Whoever reads cells asks first.
  Sight Look(const Rect& cells);
  // Whether the cells hold their last values, known or not.
  bool IsSettled(Rect cells) { return dynamic_left_ == 0 && !agenda_.FirstUndone(&cells); }
  // As a reader finds it once all is done.
  const Value& At(Place place) const;

  // `reach` is asked only about an unknown result.
  void Record(uint32_t formula, const Range& result, absl::FunctionRef<Reach()> reach);
  // Once all is done: puts another value in a cell, and gives the one that it had.
  Value Exchange(Place place, Value value);

 private:
  struct Lane {
    absl::btree_set<uint32_t> unknown_rows;
    uint32_t first_read = Area::kLastRow + 1;  // While spills were still to come.
    uint32_t last_read = 0;
  };

  Lane& LaneAt(uint16_t sheet, uint32_t column);
  const Value* UnknownIn(const Rect& cells) const;
  bool WasRead(const Rect& cells);
  bool IsFree(const Rect& cells) const;
  Rect RoomAround(Place corner, Reach reach) const;
  void RecordUnknown(uint32_t formula, Value unknown, absl::FunctionRef<Reach()> reach);
  // Each of these two gives the unknown that it has not put, or a blank.
  Value PutOne(uint32_t formula, Value value);
  Value Spread(uint32_t formula, const Rect& target, const Range& result);

  const Book& book_;
  const Review review_;
  Cells cells_;
  std::vector<Rect> extents_;
  std::vector<uint32_t> turns_;
  uint32_t done_ = 0;
  Agenda agenda_;
  std::vector<std::vector<Lane>> lanes_;      // By sheet and column.
  std::vector<std::vector<Shadow>> shadows_;  // By sheet.
  std::vector<uint32_t> late_;
  size_t dynamic_left_ = 0;
  uint64_t spilled_ = 0;
};

}  // namespace lastmile::calc
