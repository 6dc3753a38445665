// Calculates a workbook as Excel does. What cannot be calculated is unknown, and is never guessed.
#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/time/civil_time.h"
#include "calc/run/machine.h"

namespace lastmile::calc {

struct Options {
  absl::CivilSecond now;  // For NOW and TODAY, and for a date that is typed without its year.
  std::optional<uint64_t> seed = 0;  // Of RAND and its kin. Without one, they are unknown.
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

  // The cells that formulas and names refer to. INDIRECT and OFFSET may read others.
  std::vector<Read> AllThatIsRead() const;

  // Whether the time limit has passed. All that is tried from then on is unknown.
  bool is_late() const;
  // Sets a new one, from now.
  void Allow(std::chrono::duration<double> time);

  // The rest is for trying what the book does not hold.
  const Calendar& calendar() const;
  // Around a fill's cells.
  const Rect& CellsOf(uint32_t fill) const;
  // How many formulas were done before one of the book's. None of them read it.
  uint32_t TurnOf(const FormulaCell& formula) const;
  // `cells` lie around all in which it will be tried. It must not move once it has been.
  Draft Prepare(const Fill& fill, const Rect& cells, FormulaCell::Style style);
  // Whether it would refer to the cell that it stands in, which the book's formula there does not.
  bool MakesCircle(const Draft& draft, Place cell);
  // Neither changes any cell.
  Outcome Try(const Draft& draft, const FormulaCell& cell, const Machine::Note& note = {});
  Outcome Rerun(const FormulaCell& formula);
  // All the steps that those two have taken.
  int64_t steps_tried() const;

  // Other values in some cells, for as long as it lasts. No formula follows them by itself. There
  // is one at a time.
  class Supposition {
   public:
    explicit Supposition(Calculation& calculation);
    Supposition(const Supposition&) = delete;
    ~Supposition();

    // Before anything that reads the cell is tried.
    void Put(Place place, Value value);

   private:
    Calculation& calculation_;
    Memos memos_;
    std::vector<std::pair<Place, Value>> before_;
  };

 private:
  struct State;

  std::unique_ptr<State> state_;
};

}  // namespace lastmile::calc
