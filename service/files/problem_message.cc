#include "service/files/problem_message.h"

#include <algorithm>
#include <limits>

#include "service/api.h"

namespace lastmile {
namespace {

uint32_t Capped(size_t count) {
  return std::min<size_t>(count, std::numeric_limits<int32_t>::max());
}

v1::DataFix DataFixMessage(const DataFix& fix) {
  v1::DataFix message;
  for (const CellFix& cell : fix.cells) {
    v1::CellFix& added = *message.add_cells();
    added.set_place(cell.place);
    added.set_before(Written(cell.before));
    added.set_after(Written(cell.after));
  }
  message.set_value(fix.value.shown);
  message.set_mends(Capped(fix.mends));
  return message;
}

}  // namespace

v1::Problem ToMessage(const std::string& path, const Problem& problem, v1::OffsetUnit unit,
                      const Translator& translator) {
  v1::Problem message;
  message.set_path(path);
  message.set_place(problem.place);
  message.set_formula(problem.formula);
  message.set_code(problem.code);
  message.set_severity(ToMessage(problem.severity));
  translator.Fill(problem.wording, message);
  *message.mutable_span() = ToMessage(problem.span, problem.formula, unit);
  for (const Candidate& fix : problem.fixes) {
    v1::Candidate& added = *message.add_fixes() = ToMessage(fix, problem.formula, unit, translator);
    added.set_mends(Capped(fix.mends));
  }
  message.set_count(Capped(problem.count));
  message.mutable_cells()->Add(problem.ranges.begin(), problem.ranges.end());
  message.set_spoils(Capped(problem.spoils));
  message.set_value(problem.value.shown);
  if (!problem.data_fix.cells.empty())
    *message.mutable_data_fix() = DataFixMessage(problem.data_fix);
  return message;
}

v1::ProblemView ToMessage(const Problem& problem, const ProblemView& view,
                          const Translator& translator) {
  v1::ProblemView message;
  message.set_cause(view.cause);
  message.mutable_cells()->Add(view.cells.begin(), view.cells.end());
  message.mutable_spoiled()->Add(view.spoiled.begin(), view.spoiled.end());
  for (const ProblemView::Step& step : view.steps) {
    v1::Step& added = *message.add_steps();
    added.set_source(step.source);
    added.set_target(step.target);
  }
  message.set_note(translator.Text(SayHolding(problem.holding)));
  return message;
}

v1::SheetView ToMessage(const std::string& path, const SheetView& sheet) {
  v1::SheetView message;
  message.set_path(path);
  message.set_name(sheet.name);
  message.mutable_rows()->Add(sheet.rows.begin(), sheet.rows.end());
  message.mutable_columns()->Add(sheet.columns.begin(), sheet.columns.end());
  for (const CellView& cell : sheet.cells) {
    v1::CellView& added = *message.add_cells();
    added.set_row(cell.row);
    added.set_column(cell.column);
    added.set_value(cell.value);
    added.set_formula(cell.formula);
  }
  return message;
}

}  // namespace lastmile
