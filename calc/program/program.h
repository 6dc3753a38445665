// A formula as a flat list of steps for a machine with a stack.
#pragma once

#include <string>
#include <vector>

#include "calc/functions/function.h"

namespace lastmile::calc {

struct Step {
  // With what `operand` and `count` are.
  enum Op : uint8_t {
    kConstant,    // Its index.
    kReference,   // Its index.
    kCell,        // The same, for the value of one cell.
    kName,        // Its index among the book's.
    kLocal,       // Its slot.
    kBind,        // Takes a value into that slot.
    kClosure,     // The first slot of its parameters, and their number. The body follows, to `end`.
    kApply,       // Calls the lambda that lies under so many arguments.
    kCall,        // Calls `function` on so many.
    kSingle,      // Reads a test, so that a lazy function can ask for its next argument.
    kAsk,         // Goes to `end` unless `function` asks for the argument after so many.
    kRecall,      // Goes to `end` if the value for that place in the cache is there.
    kRemember,    // Puts it there, unless it came to depend on the cell.
    kNote,        // The node of the formula whose value was just made.
    kNextOfLoop,  // The next call of a Loop, or its result.
    kTakeForLoop,  // What that call gave.
    kReturn,
    kFinish,  // The formula's result goes to its cells.
  };

  Op op;
  bool in_array = false;
  uint16_t count = 0;
  uint32_t operand = 0;
  uint32_t end = 0;
  Span span = {};
  const Function* function = nullptr;
};

// Cells as a formula names them: the corners without "$" move with the cell that runs it.
struct Reference {
  static constexpr uint16_t kOwnSheet = 0xFFFF;

  Area area;
  uint16_t sheet = kOwnSheet;
  uint16_t sheets = 1;
  bool is_in_row = false;  // Only its cells in the formula's row.
  bool is_only_located = false;
};

inline bool Moves(const Area& area) {
  const auto moves = [](const Corner& corner) {
    return (corner.row != 0 && !corner.fixed_row) || (corner.column != 0 && !corner.fixed_column);
  };
  return moves(area.first) || moves(area.last);
}

struct Program {
  std::vector<Step> steps;
  std::vector<Value> constants;
  std::vector<Reference> references;
  Place origin;  // From which its references move.
  uint32_t slots = 0;
  uint32_t cached = 0;  // How many of its parts are the same in every cell.
};

// A lambda with the values of the names around it, or a built-in function that is passed.
struct Closure : Lambda {
  explicit Closure(std::vector<Value> around)
      : Lambda(sizeof(Closure) + around.size() * sizeof(Value)), slots(std::move(around)) {}

  std::vector<Value> slots;
  const Program* program = nullptr;
  uint32_t step = 0;  // Its kClosure.
  const Function* built_in = nullptr;
};

}  // namespace lastmile::calc
