// The programs of a workbook's fills and names. Each is made once, on first need.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "calc/program/lowering.h"

namespace lastmile::calc {

// A formula that can be run in any cells, and is no part of the book. Its program has a kNote after
// each part.
struct Draft {
  Formula formula;
  Program program;
};

// Cells that a formula refers to.
struct Read {
  std::optional<uint32_t> fill;  // None for a name.
  Rect cells;
};

// Whether it would refer to a cell, if it stood there.
bool RefersToItself(const Program& program, Place cell);

class Programs {
 public:
  // Both must outlive it. The language is Excel's, or one that extends it.
  Programs(const Language& language, const Book& book);

  const Program& Of(const FormulaCell& cell);
  const Program& OfName(uint32_t name);
  // With a kNote after each part.
  Program WithNotes(const FormulaCell& cell) const;
  // `cells` lie around all in which it will be run.
  Draft DraftOf(const Fill& fill, const Rect& cells, FormulaCell::Style style) const;
  // Around a fill's cells, and its origin.
  const Rect& CellsOf(uint32_t fill) const { return cells_of_fill_[fill]; }
  // The one step of a name or a table's columns that stand for fixed cells, as INDIRECT takes them.
  const Program* OfReference(const std::string& text, Place from);

  // Of the names, and of the fills that have run. A fill also reads what its names do.
  std::vector<Read> AllThatIsRead();

  // How far a formula may spill, as far as its text tells.
  Reach ReachOf(const FormulaCell& cell);

 private:
  Program Make(const std::string& text, const Purpose& purpose) const;
  Program MakeFor(const FormulaCell& cell, bool notes) const;

  const Book& book_;
  const Resolver resolver_;
  const Request request_;
  const Setting of_cells_;
  const Setting of_names_;
  std::vector<Rect> cells_of_fill_;
  std::vector<std::array<std::unique_ptr<Program>, 2>> fills_;  // Plain, and as an array.
  std::vector<std::unique_ptr<Program>> names_;
  absl::flat_hash_map<std::tuple<uint16_t, const Book::Table*, std::string>,
                      std::unique_ptr<Program>>
      references_;
  absl::flat_hash_map<uint32_t, Reach> reaches_;
};

}  // namespace lastmile::calc
