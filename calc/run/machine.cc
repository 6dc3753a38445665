#include "calc/run/machine.h"

#include "absl/algorithm/container.h"
#include "calc/values/why_unknown.h"

namespace lastmile::calc {
namespace {

constexpr int64_t kStepsForStep = 12;
// After so many of a fill's cells have run away, the others are not tried.
constexpr uint32_t kMostOverspent = 3;
constexpr size_t kMostCachedValues = 1 << 23;

const Program& LoopProgram() {
  static const Program kProgram = {
      {{Step::kNextOfLoop}, {Step::kApply}, {Step::kTakeForLoop}}, {}, {}, {}};
  return kProgram;
}

}  // namespace

Machine::Machine(Programs& programs, Call& call) : programs_(programs), call_(call) {
  call_.resolve = [this](const std::string& text) -> Value {
    const Program* program = programs_.OfReference(text, call_.OwnCells().corner());
    return program != nullptr ? Locate(*program, program->references[0]) : Error::kRef;
  };
  call_.calls = [this](const FormulaCell& formula, absl::string_view function) {
    const std::vector<Step>& steps = programs_.Of(formula).steps;
    return call_.Spend(static_cast<double>(steps.size())) &&
           absl::c_any_of(steps, [&](const Step& step) {
             return step.op == Step::kCall && step.function->names == function;
           });
  };
}

void Machine::Calculate(uint32_t formula) {
  if (call_.results.agenda().state(formula) == Agenda::kDone) return;
  BeginFormula(formula);
  RunTasks();
}

Outcome Machine::Try(const Program& program, const FormulaCell& cell, const Note& note) {
  note_ = &note;
  Begin(cell, program);
  RunTasks();
  note_ = nullptr;
  return std::exchange(outcome_, {});
}

void Machine::ForgetParts() {
  cache_.clear();
  cached_values_ = 0;
}

void Machine::BeginFormula(uint32_t formula) {
  call_.results.agenda().Set(formula, Agenda::kRunning);
  const FormulaCell& cell = call_.book.formulas[formula];
  Begin(cell, programs_.Of(cell));
}

void Machine::Begin(const FormulaCell& cell, const Program& program) {
  tasks_.push_back({{&cell},
                    0,
                    static_cast<uint32_t>(stack_.size()),
                    static_cast<uint32_t>(frames_.size()),
                    static_cast<uint32_t>(loops_.size()),
                    static_cast<uint32_t>(needs_.size())});
  frames_.push_back({&program, 0, static_cast<uint32_t>(stack_.size())});
  stack_.resize(stack_.size() + program.slots);
}

void Machine::RunTasks() {
  Agenda& agenda = call_.results.agenda();
  while (!tasks_.empty()) {
    if (needs_.size() == tasks_.back().needs) {
      Resume();
      continue;
    }
    // One that is running closes a circle, which the step finds when it is tried again.
    const std::optional<uint32_t> next = agenda.FirstUndone(&needs_.back());
    if (next && agenda.state(*next) == Agenda::kWaiting) {
      BeginFormula(*next);
    } else {
      needs_.pop_back();
    }
  }
}

void Machine::Resume() {
  const size_t depth = tasks_.size();
  Allowance& allowance = call_.allowance;
  call_.cell = tasks_.back().cell;
  allowance.spent = tasks_.back().spent;
  const uint32_t fill = call_.cell.formula->fill;
  if (!overspent_.empty() && overspent_.contains(fill) && overspent_[fill] >= kMostOverspent)
    return End(call_.RangeOf(Value::Unknown(why::kSteps)));
  while (tasks_.size() == depth) {
    if (!allowance.Spend(kStepsForStep)) {
      if (allowance.is_overspent()) ++overspent_[fill];
      return End(call_.RangeOf(allowance.refusal()));
    }
    Frame& frame = frames_.back();
    if (Execute(frame.program->steps[frame.next++], frame)) continue;
    --frames_.back().next;
    needs_.insert(needs_.end(), call_.needs.rbegin(), call_.needs.rend());
    call_.needs.clear();
    tasks_.back().cell = call_.cell;
    tasks_.back().spent = allowance.spent;
    return;
  }
}

bool Machine::Give(Value value, size_t taken, Span span) {
  if (call_.obstacle.is_unknown()) {
    value = std::exchange(call_.obstacle, {});
    call_.needs.clear();
  }
  if (!call_.needs.empty()) return false;
  if (value.is_error() || value.is_unknown()) {
    // A span in a name's formula would mean nothing in the cell's.
    const bool is_own = frames_.back().program == frames_[tasks_.back().frames].program;
    value.BeginAt(call_.cell.formula->place(), is_own ? span : Span());
  }
  stack_.resize(stack_.size() - taken);
  stack_.push_back(std::move(value));
  return true;
}

Value Machine::Locate(const Program& program, const Reference& reference) {
  const Place own = call_.cell.formula->place();
  Area area = reference.area;
  if (reference.is_in_row || Moves(area) ||
      (reference.sheet == Reference::kOwnSheet &&
       &program != frames_[tasks_.back().frames].program))
    call_.DependOnPlace();
  // What passes an edge comes in at the other, which is how a name reads the cell above.
  for (Corner* corner : {&area.first, &area.last}) {
    if (corner->row != 0 && !corner->fixed_row)
      corner->row = (corner->row + own.row - program.origin.row - 1) % Area::kLastRow + 1;
    if (corner->column != 0 && !corner->fixed_column) {
      corner->column =
          (corner->column + own.column - program.origin.column - 1) % Area::kLastColumn + 1;
    }
  }
  Rect cells =
      Rect::Of(reference.sheet == Reference::kOwnSheet ? own.sheet : reference.sheet, area);
  if (reference.is_in_row) {
    if (own.row < cells.top || own.row > cells.bottom) return Error::kValue;
    cells.top = cells.bottom = own.row;
  }
  if (reference.sheets == 1) return cells;
  std::vector<Value> areas;
  for (; areas.size() < reference.sheets; ++cells.sheet) areas.emplace_back(cells);
  return AreasOf(std::move(areas));
}

bool Machine::Execute(const Step& step, Frame& frame) {
  const Program& program = *frame.program;
  switch (step.op) {
    case Step::kConstant:
      return Give(program.constants[step.operand], 0, step.span);
    case Step::kReference:
      return Give(Locate(program, program.references[step.operand]), 0, step.span);
    case Step::kCell:
      return Give(call_.Intersect(Locate(program, program.references[step.operand]).rect()), 0,
                  step.span);
    case Step::kName: {
      const Program& name = programs_.OfName(step.operand);
      if (Enter(name, 0, stack_.size(), step.span)) stack_.resize(stack_.size() + name.slots);
      return true;
    }
    case Step::kLocal:
      return Give(stack_[frame.slots + step.operand], 0, step.span);
    case Step::kBind:
      stack_[frame.slots + step.operand] = std::move(stack_.back());
      stack_.pop_back();
      return true;
    case Step::kClosure: {
      const auto slots = stack_.begin() + frame.slots;
      auto* closure = new Closure({slots, slots + program.slots});
      closure->program = &program;
      closure->step = std::exchange(frame.next, step.end) - 1;
      closure->least = static_cast<uint32_t>(stack_.back().number());
      closure->most = step.count;
      return Give({Value::kLambda, closure}, 1, step.span);
    }
    case Step::kApply:
      return Apply(step);
    case Step::kCall:
      return RunCall(*step.function, step.count, step.count, step.in_array, step.span);
    case Step::kSingle:
      return Give(ReadSingle(call_, stack_.back(), step.in_array), 1, step.span);
    case Step::kAsk:
      if (step.function->asks(absl::MakeSpan(stack_).last(step.count))) return true;
      frame.next = step.end;
      return Give(Value::Omitted(), 0, step.span);
    case Step::kRecall: {
      const auto known = cache_.find(std::pair(&program, step.operand));
      if (known == cache_.end()) return Give(call_.place_uses, 0, step.span);
      frame.next = step.end;
      is_recalled_ = program.steps[step.end].op == Step::kNote;
      return Give(known->second, 0, step.span);
    }
    case Step::kRemember: {
      const Value value = stack_.back();
      if (stack_.end()[-2].number() == static_cast<double>(call_.place_uses) &&
          !value.is_unknown()) {
        if (cached_values_ > kMostCachedValues) ForgetParts();
        cached_values_ += value.is_array() ? value.array().items().size() : 1;
        cache_[{&program, step.operand}] = value;
      }
      return Give(value, 2, step.span);
    }
    case Step::kNote:
      if (*note_) (*note_)(step, stack_.back(), is_recalled_);
      is_recalled_ = false;
      return true;
    case Step::kNextOfLoop:
      NextOfLoop(frame);
      return true;
    case Step::kTakeForLoop: {
      if (!Give(call_.ValuesOf(stack_.back()), 1, step.span)) return false;
      RunningLoop& running = loops_.back();
      if (running.loop.keeps_only_last) running.results.clear();
      running.results.push_back(std::move(stack_.back()));
      stack_.pop_back();
      frame.next = 0;
      return true;
    }
    case Step::kReturn: {
      const size_t taken = stack_.size() - frame.slots;
      frames_.pop_back();
      return Give(stack_.back(), taken, {});
    }
    case Step::kFinish:
      return Finish(step);
  }
  return true;
}

// If calls are nested too deep, it leaves an unknown in the place of what is above `slots`.
bool Machine::Enter(const Program& program, uint32_t step, size_t slots, Span span) {
  if (frames_.size() - tasks_.back().frames > Allowance::kDeepestCalls) {
    Give(Value::Unknown(why::kDepth), stack_.size() - slots, span);
    return false;
  }
  frames_.push_back({&program, step, static_cast<uint32_t>(slots)});
  return true;
}

bool Machine::RunCall(const Function& function, size_t count, size_t taken, bool in_array,
                      Span span) {
  Value result = Invoke(call_, function, absl::MakeSpan(stack_).last(count), in_array);
  std::optional<Loop> loop = std::exchange(call_.loop, std::nullopt);
  if (!loop || call_.is_stopped()) return Give(std::move(result), taken, span);
  if (result.is_array()) return Give(Value::Unknown(why::kLiftedLambda), taken, span);
  stack_.resize(stack_.size() - taken);
  if (Enter(LoopProgram(), 0, stack_.size(), span)) loops_.push_back({*std::move(loop), span});
  return true;
}

void Machine::NextOfLoop(Frame& frame) {
  RunningLoop& running = loops_.back();
  const Value& last = running.results.empty() ? Column::kNothing : running.results.back();
  if (running.done < running.loop.count && !last.is_unknown())
    return running.loop.next(running.done++, last, &stack_);
  Value result = last.is_unknown() ? last : running.loop.finish(call_, std::move(running.results));
  const Span span = running.span;
  const size_t taken = stack_.size() - frame.slots;
  loops_.pop_back();
  frames_.pop_back();
  Give(std::move(result), taken, span);
}

bool Machine::Apply(const Step& step) {
  const Frame& frame = frames_.back();
  const size_t count =
      frame.program == &LoopProgram() ? stack_.size() - frame.slots - 1 : step.count;
  const size_t base = stack_.size() - count - 1;
  const Value callee = stack_[base];
  if (!callee.is_lambda()) {
    return Give(callee.is_error() || callee.is_unknown() ? callee
                : callee.is_reference()                  ? Error::kRef
                                                         : Error::kValue,
                count + 1, step.span);
  }
  const auto& closure = callee.As<Closure>();
  if (!closure.Takes(count)) return Give(Error::kValue, count + 1, step.span);
  if (closure.built_in != nullptr)
    return RunCall(*closure.built_in, count, count + 1, true, step.span);
  if (!Enter(*closure.program, closure.step + 1, base, step.span)) return true;

  // The slots take the place of the lambda and its arguments.
  const uint32_t first = closure.program->steps[closure.step].operand;
  stack_.insert(stack_.begin() + base, closure.slots.begin(), closure.slots.end());
  const size_t given = base + closure.slots.size() + 1;
  for (size_t i = 0; i < closure.most; ++i)
    stack_[base + first + i] = i < count ? std::move(stack_[given + i]) : Value::Omitted();
  stack_.resize(given - 1);
  call_.allowance.Spend(static_cast<int64_t>(closure.slots.size()));
  return true;
}

bool Machine::Finish(const Step& step) {
  const FormulaCell& cell = *call_.cell.formula;
  Value result = stack_.back();
  if (result.is_array() && result.array().holds_references()) {
    result = result.array().items().size() == 1 ? result.array().At(0, 0)
                                                : Value::Unknown(why::kReferencesAsValues);
  }
  if (result.is_reference() && cell.style == FormulaCell::kPlain) {
    result = call_.Intersect(result.rect());
  } else if (result.is_reference()) {
    call_.Sees(result);
  }
  if (!Give(std::move(result), 1, step.span)) return false;
  End(call_.RangeOf(stack_.back()));
  return true;
}

void Machine::End(const Range& result) {
  const Task task = tasks_.back();
  const FormulaCell& cell = *task.cell.formula;
  if (note_ == nullptr) {
    call_.results.Record(&cell - call_.book.formulas.data(), result,
                         [&] { return programs_.ReachOf(cell); });
  } else {
    outcome_ = {AsResult(result.At(0, 0)), result.rows(), result.columns()};
    outcome_.value.BeginAt(cell.place(), {});
    if (result.size() > 1) outcome_.all = result.AsArgument();
  }
  stack_.resize(task.stack);
  frames_.resize(task.frames);
  loops_.erase(loops_.begin() + task.loops, loops_.end());
  tasks_.pop_back();
}

}  // namespace lastmile::calc
