#include "calc/calculation.h"

#include <map>

#include "absl/functional/bind_front.h"
#include "calc/run/reviewer.h"
#include "calc/values/why_unknown.h"

namespace lastmile::calc {
namespace {

// Each pass learns of at least one more spill. Few workbooks need a second.
constexpr int kMostPasses = 16;

Allowance::Clock::time_point DeadlineIn(std::chrono::duration<double> time) {
  return Allowance::Clock::now() + std::chrono::duration_cast<Allowance::Clock::duration>(time);
}

}  // namespace

struct Calculation::State {
  // One turn for each formula.
  struct Pass {
    Pass(State& state, const Results* before)
        : results(state.book, before, absl::bind_front(&Reviewer::Review, &state.reviewer)),
          call(state.book, results, state.allowance, state.calendar, state.chance),
          machine(*state.programs, call) {}

    Results results;
    Call call;
    Machine machine;
  };

  State(Book own, const Options& options)
      : book(std::move(own)),
        calendar{book.from_1904, static_cast<int>(options.now.year())},
        allowance(DeadlineIn(options.time_limit),
                  options.steps_for_formula.value_or(Allowance::kStepsForFormula)) {}

  void RunPass(const Options& options) {
    pass = std::make_unique<Pass>(*this, pass == nullptr ? nullptr : &pass->results);
    reviewer.BeginPass();
    size_t done = 0;
    uint64_t checks = 0;
    // Spills go first, so that few cells are read before they are filled.
    for (const bool spills : {true, false}) {
      for (uint32_t formula = 0; formula < book.formulas.size(); ++formula) {
        if ((book.formulas[formula].style == FormulaCell::kDynamic) != spills) continue;
        pass->machine.Calculate(formula);
        if (options.on_progress && allowance.checks() != checks)
          options.on_progress(done, book.formulas.size());
        checks = allowance.checks();
        ++done;
      }
    }
  }

  void Settle(const Language& language, const Options& options) {
    pass.reset();
    programs.emplace(language, book);
    for (int passes = 1;; ++passes) {
      RunPass(options);
      if (pass->results.late().empty()) return;
      if (passes < kMostPasses) continue;
      for (const uint32_t formula : pass->results.late())
        reviewer.Distrust(book.formulas[formula].place(), Value::Unknown(why::kUnsettledSpill));
    }
  }

  Outcome Try(const Program& program, const FormulaCell& cell, const Machine::Note& note) {
    Outcome outcome = pass->machine.Try(program, cell, note);
    steps_tried += allowance.spent;
    return outcome;
  }

  Book book;
  const Calendar calendar;
  Allowance allowance;
  Reviewer reviewer{book};
  std::optional<Chance> chance;
  std::optional<Programs> programs;
  std::unique_ptr<Pass> pass;
  int64_t steps_tried = 0;
};

Calculation::Calculation(const Language& language, Book book, const Options& options)
    : state_(std::make_unique<State>(std::move(book), options)) {
  State& state = *state_;
  // First the workbook as Excel had it, but for the clock, to learn where we can be trusted.
  if (!state.book.excels_values.empty()) {
    state.Settle(language, options);
    if (options.inputs.empty() && !state.pass->call.lacked_chance) return;
    state.reviewer.KeepVerdicts();
    state.book.excels_values.clear();
  }
  for (const auto& [place, value] : options.inputs) state.book.Enter(place, value);
  const absl::CivilDay today(options.now);
  state.chance = {state.calendar.SerialOf(today.year(), today.month(), today.day()) +
                      static_cast<double>(options.now - absl::CivilSecond(today)) / kSecondsInDay,
                  options.seed};
  state.Settle(language, options);
}

Calculation::Calculation(Calculation&&) noexcept = default;
Calculation::~Calculation() = default;

const Book& Calculation::book() const { return state_->book; }
const Cells& Calculation::cells() const { return state_->pass->results.cells(); }
const Value& Calculation::At(Place place) const { return state_->pass->results.At(place); }

const Rect& Calculation::ExtentOf(const FormulaCell& formula) const {
  return state_->pass->results.ExtentOf(&formula - book().formulas.data());
}

std::vector<Part> Calculation::Explain(const FormulaCell& formula) {
  std::map<std::pair<uint32_t, uint32_t>, Part> by_span;
  state_->Try(
      state_->programs->WithNotes(formula), formula,
      [&](const Step& step, const Value& value, bool) {
        const Span span = step.span;
        const auto [part, is_new] = by_span.try_emplace({span.start, ~span.end}, Part{span, value});
        if (!is_new) ++part->second.times;
      });
  std::vector<Part> parts;
  parts.reserve(by_span.size());
  for (auto& [span, part] : by_span) parts.push_back(std::move(part));
  return parts;
}

std::vector<Read> Calculation::AllThatIsRead() const { return state_->programs->AllThatIsRead(); }

bool Calculation::is_late() const { return state_->allowance.is_late(); }

void Calculation::Allow(std::chrono::duration<double> time) {
  state_->allowance.Extend(DeadlineIn(time));
}

const Calendar& Calculation::calendar() const { return state_->calendar; }
const Rect& Calculation::CellsOf(uint32_t fill) const { return state_->programs->CellsOf(fill); }

uint32_t Calculation::TurnOf(const FormulaCell& formula) const {
  return state_->pass->results.TurnOf(&formula - book().formulas.data());
}

Draft Calculation::Prepare(const Fill& fill, const Rect& cells, FormulaCell::Style style) {
  // It may get the address of one that is gone.
  state_->pass->machine.ForgetParts();
  return state_->programs->DraftOf(fill, cells, style);
}

bool Calculation::MakesCircle(const Draft& draft, Place cell) {
  const FormulaCell* own = book().FormulaAt(cell);
  return RefersToItself(draft.program, cell) &&
         (own == nullptr || !RefersToItself(state_->programs->Of(*own), cell));
}

Outcome Calculation::Try(const Draft& draft, const FormulaCell& cell, const Machine::Note& note) {
  return state_->Try(draft.program, cell, note);
}

Outcome Calculation::Rerun(const FormulaCell& formula) {
  return state_->Try(state_->programs->Of(formula), formula, {});
}

int64_t Calculation::steps_tried() const { return state_->steps_tried; }

Calculation::Supposition::Supposition(Calculation& calculation) : calculation_(calculation) {
  State::Pass& pass = *calculation_.state_->pass;
  std::swap(memos_, pass.call.memos);
  pass.machine.ForgetParts();
}

Calculation::Supposition::~Supposition() {
  State::Pass& pass = *calculation_.state_->pass;
  for (; !before_.empty(); before_.pop_back())
    pass.results.Exchange(before_.back().first, std::move(before_.back().second));
  std::swap(memos_, pass.call.memos);
  pass.machine.ForgetParts();
}

void Calculation::Supposition::Put(Place place, Value value) {
  before_.emplace_back(place, calculation_.state_->pass->results.Exchange(place, std::move(value)));
}

}  // namespace lastmile::calc
