// Runs programs. A formula that needs a cell which has no value yet is set aside where it stands,
// and goes on once that cell has one. So the order follows from what is read, and nothing recurses.
#pragma once

#include <functional>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "calc/program/programs.h"

namespace lastmile::calc {

// What a formula gives, before any cell takes it.
struct Outcome {
  Value value;  // The first, as a cell would hold it.
  uint32_t rows = 1;
  uint32_t columns = 1;
  Value all = {};  // An array or a reference, if there are several.
};

class Machine {
 public:
  // Hears a kNote. A value that `is_recalled` was made in another cell, with all its parts.
  using Note = std::function<void(const Step& step, const Value& value, bool is_recalled)>;

  // All must outlive it.
  Machine(Programs& programs, Call& call);

  // And all that it needs. It does nothing if the formula is done.
  void Calculate(uint32_t formula);
  // Once all formulas are done: runs any program in a cell, and records nothing.
  Outcome Try(const Program& program, const FormulaCell& cell, const Note& note);
  // The values of the parts that are the same in every cell. They are kept by their program's
  // address, and hold only while no cell changes.
  void ForgetParts();

 private:
  struct Frame {
    const Program* program;
    uint32_t next;
    uint32_t slots;  // Where they start on the stack.
  };
  // A cell whose formula has begun. It knows where its part of each stack starts.
  struct Task {
    Call::Cell cell;
    int64_t spent;
    uint32_t stack;
    uint32_t frames;
    uint32_t loops;
    uint32_t needs;
  };
  struct RunningLoop {
    Loop loop;
    Span span;
    size_t done = 0;
    std::vector<Value> results = {};
  };

  void BeginFormula(uint32_t formula);
  void Begin(const FormulaCell& cell, const Program& program);
  void RunTasks();
  // Until the last task ends or must wait.
  void Resume();
  // Each of these gives false if the task must wait. The step is then run again.
  bool Execute(const Step& step, Frame& frame);
  bool Give(Value value, size_t taken, Span span);
  bool RunCall(const Function& function, size_t count, size_t taken, bool in_array, Span span);
  bool Apply(const Step& step);
  bool Finish(const Step& step);
  void NextOfLoop(Frame& frame);
  bool Enter(const Program& program, uint32_t step, size_t slots, Span span);
  void End(const Range& result);
  Value Locate(const Program& program, const Reference& reference);

  Programs& programs_;
  Call& call_;
  // While a program is tried.
  const Note* note_ = nullptr;
  bool is_recalled_ = false;
  Outcome outcome_;
  std::vector<Value> stack_;
  std::vector<Frame> frames_;
  std::vector<Task> tasks_;
  std::vector<RunningLoop> loops_;
  std::vector<Rect> needs_;
  absl::flat_hash_map<std::pair<const Program*, uint32_t>, Value> cache_;
  size_t cached_values_ = 0;
  absl::flat_hash_map<uint32_t, uint32_t> overspent_;  // How often, by fill.
};

}  // namespace lastmile::calc
