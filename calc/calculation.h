// Calculates a workbook as Excel does. What cannot be calculated is unknown, and is never guessed.
#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/time/civil_time.h"
#include "calc/cells/book.h"

namespace lastmile {
struct Language;
}

namespace lastmile::calc {

struct Options {
  absl::CivilSecond now;  // For NOW and TODAY, and for a date that is typed without its year.
  uint64_t seed = 0;      // Of RAND and its kin.
  // Values that take the place of what these cells hold.
  std::vector<std::pair<Place, Value>> inputs = {};
  std::chrono::duration<double> time_limit = std::chrono::minutes(2);
  std::optional<int64_t> steps_for_formula = {};  // Instead of the usual billion.
  // How many formulas have had their turn, and of how many. A later pass starts again from none.
  std::function<void(size_t done, size_t total)> on_progress = {};
};

// A part of a formula, and what it gave.
struct Part {
  Span span;    // In the text of the cell's fill.
  Value value;  // The first time. A reference stays one.
  size_t times = 1;
};

// For one thread at a time, as are the values that it gives.
class Calculation {
 public:
  // The language is Excel's, and must outlive it.
  Calculation(const Language& language, Book book, const Options& options);
  Calculation(Calculation&&) noexcept;
  ~Calculation();

  // With the inputs in it.
  const Book& book() const;
  const Cells& cells() const;
  // Unlike `cells`, it knows the empty cells into which an unknown array may have spilled.
  const Value& At(Place place) const;
  // The cells that a formula of the book fills.
  const Rect& ExtentOf(const FormulaCell& formula) const;

  // The parts that were calculated, each before those inside it.
  std::vector<Part> Explain(const FormulaCell& formula);

 private:
  struct State;

  std::unique_ptr<State> state_;
};

}  // namespace lastmile::calc
