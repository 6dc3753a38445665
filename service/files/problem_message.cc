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

v1::Problem ToMessage(const std::string& path, const Problem& problem, v1::OffsetUnit unit) {
  v1::Problem message;
  message.set_path(path);
  message.set_place(problem.place);
  message.set_formula(problem.formula);
  message.set_code(problem.code);
  message.set_severity(ToMessage(problem.severity));
  message.set_message(problem.message);
  *message.mutable_span() = ToMessage(problem.span, problem.formula, unit);
  for (const Candidate& fix : problem.fixes) {
    v1::Candidate& added = *message.add_fixes() = ToMessage(fix, problem.formula, unit);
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

}  // namespace lastmile
