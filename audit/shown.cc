#include "audit/shown.h"

#include "calc/values/coercion.h"

namespace lastmile::audit {

CellValue ShownValue(const Value& value) {
  if (value.is_unknown()) return {};
  return {value.is_text()    ? CellValue::kText
          : value.is_error() ? CellValue::kError
                             : CellValue::kOther,
          calc::Shown(value)};
}

Candidate CandidateOf(const std::string& formula, Edits edits, const char* code,
                      const Remedy& remedy) {
  ShrinkEdits(formula, &edits);
  for (Edit& edit : edits) {
    edit.rule = code;
    Reword(&edit, remedy.advice);
  }
  return {ApplyEdits(formula, edits), std::move(edits), 0, remedy.confidence, false,
          ShownValue(remedy.after),   remedy.mends};
}

}  // namespace lastmile::audit
