// All that a function's body sees: its arguments, the cells, the clock, and what it may spend.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/types/span.h"
#include "calc/cells/results.h"
#include "calc/functions/allowance.h"
#include "calc/functions/memos.h"
#include "calc/values/dates.h"

namespace lastmile::calc {

class Call;

// What MAP and its kin give back instead of calling a lambda, so that nothing recurses.
struct Loop {
  size_t count = 0;
  // Adds the function and then the arguments of one call. `last` is what the one before gave.
  std::function<void(size_t index, const Value& last, std::vector<Value>* call)> next;
  std::function<Value(Call& call, std::vector<Value> results)> finish;
  bool keeps_only_last = false;
};

// What differs from one calculation to the next. Without it, what needs it is unknown.
struct Chance {
  double now = 0;  // A serial number.
  std::optional<uint64_t> seed = 0;
};

// One serves a whole pass.
class Call {
 public:
  // That which is being calculated.
  struct Cell {
    const FormulaCell* formula = nullptr;
    uint64_t draws = 0;  // Of random numbers.
  };

  Call(const Book& of_book, Results& in_pass, Allowance& to_spend, const Calendar& of_days,
       std::optional<Chance> chance)
      : book(of_book), results(in_pass), allowance(to_spend), calendar(of_days), chance_(chance) {}

  size_t size() const { return arguments.size(); }
  // One that is not there is omitted.
  const Value& operator[](size_t index) const {
    return index < arguments.size() ? arguments[index] : kOmitted;
  }
  bool Has(size_t index) const { return !(*this)[index].is_omitted(); }
  double NumberOr(size_t index, double usual) const {
    return Has(index) ? arguments[index].number() : usual;
  }
  Range RangeOf(const Value& value) const { return {value, results.cells()}; }
  Range RangeAt(size_t index) const { return RangeOf((*this)[index]); }

  // If any of these says no, the body may give anything. It is run again later, or is unknown.
  bool Sees(const Rect& cells);
  bool Sees(const Value& value);
  bool Sees(const Range& range) { return !range.is_reference() || Sees(range.rect()); }
  bool Spend(double steps) {
    return allowance.Spend(static_cast<int64_t>(std::min(steps, 1e15))) ||
           Refuse(allowance.refusal());
  }
  // For reading a value, beyond the few steps that pay for a short one.
  bool SpendOn(const Value& value, double for_byte = 4) {
    return !IsLongText(value) || Spend(for_byte * static_cast<double>(value.text().size()));
  }
  static bool IsLongText(const Value& value) { return value.is_text() && value.text().size() > 32; }

  bool Affords(double values) { return allowance.Affords(values) || Refuse(allowance.refusal()); }
  bool is_stopped() const { return !needs.empty() || obstacle.is_unknown(); }

  // An array of `item(row, column)`. With `held_rows`, the last of so many stands for the rest.
  template <typename Item>
  Value Make(double rows, double columns, Item item, double held_rows = HUGE_VAL) {
    held_rows = std::min(rows, held_rows);
    if (rows < 1 || columns < 1) return Error::kCalc;
    if (!Affords(std::max(rows, held_rows * columns))) return {};
    std::vector<Value> items;
    items.reserve(static_cast<size_t>(held_rows * columns));
    for (uint32_t row = 0; row < held_rows; ++row) {
      for (uint32_t column = 0; column < columns; ++column) items.emplace_back(item(row, column));
    }
    return ArrayOf(static_cast<size_t>(rows), static_cast<size_t>(columns), std::move(items));
  }
  Value Copy(const Range& range);
  // With the cells' values in the place of a reference.
  Value ValuesOf(const Value& value);
  // A cell itself, or the one that a range has in the formula's row or column.
  std::optional<Place> CellInLine(const Rect& cells);
  // Its value, or #VALUE! if there is none.
  Value Intersect(const Rect& cells);

  // Of the formula, or of an array formula's cells.
  Rect OwnCells();
  // Marks the result as one that another cell would not get.
  void DependOnPlace() { ++place_uses; }
  std::optional<double> Now();
  // From 0 up to 1. It depends only on the seed, the cell and how many that has drawn.
  std::optional<double> Draw();

  const Book& book;
  Results& results;
  Allowance& allowance;
  const Calendar calendar;
  Memos memos;
  // The reference that a name or a table's columns stand for. Anything else is #REF!.
  std::function<Value(const std::string& text)> resolve;

  // Whether a cell's formula calls the function anywhere.
  std::function<bool(const FormulaCell& formula, absl::string_view function)> calls;

  // The rest is between the body and whoever runs it.
  absl::Span<const Value> arguments;
  Cell cell;
  std::vector<Rect> needs;  // Cells that must be calculated first.
  Value obstacle;
  std::optional<Loop> loop;
  uint64_t place_uses = 0;
  bool lacked_chance = false;

 private:
  static const Value kOmitted;

  bool Refuse(const Value& unknown) {
    obstacle = unknown;
    return false;
  }
  bool HasChance();

  const std::optional<Chance> chance_;
};

// Calls `take` with each area of an argument, or with the argument itself.
template <typename Take>
void ForEachArea(const Call& call, const Value& argument, Take take) {
  if (argument.type() != Value::kAreas) return take(call.RangeOf(argument));
  for (const Value& area : argument.array().items()) take(call.RangeOf(area));
}

}  // namespace lastmile::calc
