#include "audit/evaluator.h"

#include "absl/algorithm/container.h"
#include "audit/codes.h"
#include "audit/shown.h"
#include "calc/addresses.h"
#include "calc/values/why_unknown.h"
#include "re2/re2.h"

namespace lastmile::audit {
namespace {

constexpr int64_t kStepsForRequest = 20'000'000;
// For a formula whose place is not given: where it has room to spill, and nothing is likely to be.
constexpr char kAnywhere[] = "WAA500000";

Value ValueOf(const ContextCell& cell) {
  switch (cell.content) {
    case ContextCell::kNumber:
      return cell.number;
    case ContextCell::kLogical:
      return cell.number != 0;
    case ContextCell::kText:
      return cell.text;
    case ContextCell::kError:
      return calc::WrittenError(cell.text);
    default:
      return {};
  }
}

bool MayReadOtherwise(const Value& value) {
  static const RE2 kMarks(R"(\d[.,/ -]+\d)");
  return value.is_text() && RE2::PartialMatch(value.text(), kMarks);
}

// By what the request does not say: where the formula stands, or how its locale reads text.
bool IsInDoubt(const Probe& probe, const Evaluator::Question& question) {
  for (NodeIndex node = 0; probe.parses() && node < probe.tree().root(); ++node) {
    const absl::string_view name = probe.NameAt(node);
    const bool asks_place =
        name == "SINGLE" || ((name == "ROW" || name == "COLUMN") && probe.OperandsOf(node).empty());
    if (asks_place && question.context.cell.empty()) return true;
    if (!question.is_local) continue;
    const FunctionId callee =
        probe.tree()[node].kind == Node::kCall ? probe.formula().CalleeOf(node) : kNoFunction;
    if ((probe.IsLiteral(node) && MayReadOtherwise(probe.ValueOf(node))) ||
        (callee >= kFirstBuiltIn &&
         (probe.formula().names().function(callee).tags & question.language.local_tag) != 0))
      return true;
  }
  return false;
}

class CellEvaluator final : public Evaluator {
 public:
  bool Finds(const std::string& code) const override { return IsValueCode(code); }

  Answer Evaluate(const Question& question) const override {
    Answer answer = {std::vector<CellValue>(question.formulas.size())};
    const Context& context = question.context;
    const std::string own = context.cell.empty() ? kAnywhere : context.cell;
    // The first entry's sheet is that of all which name none, and the last entry for a cell counts.
    std::vector<calc::Content> contents = {{own, {}}};
    for (const ContextCell& cell : context.cells) {
      Value value = ValueOf(cell);
      if (question.is_local && MayReadOtherwise(value))
        value = Value::Unknown(calc::why::kLocalNumber);
      contents.push_back(
          {cell.address, std::move(value), cell.content == ContextCell::kFormula ? cell.text : ""});
    }
    contents.push_back(
        {own, Value::Unknown(calc::why::kCircle), question.check ? question.formulas[0] : ""});
    absl::StatusOr<calc::Book> book = calc::BookOfContents(contents);
    if (!book.ok()) return answer;
    book->is_partial = true;
    const Rect cells = calc::FindCells(question.language, *book, own).value_or(Rect());
    calc::Calculation calculation(
        question.language, *std::move(book),
        OptionsToCheck(std::min<Request::Clock::duration>(question.deadline - Request::Clock::now(),
                                                          std::chrono::minutes(1)),
                       kStepsForRequest));
    const FormulaCell* checked = calculation.book().FormulaAt(cells.corner());
    for (size_t i = 0; i < question.formulas.size(); ++i) {
      Probe probe(calculation, {question.formulas[i], cells.corner()}, cells,
                  FormulaCell::kDynamic);
      if (IsInDoubt(probe, question)) {
        if (i == 0) checked = nullptr;
        continue;
      }
      // Each is charged to a fill of its own, should it run away.
      const auto fill = static_cast<uint32_t>(calculation.book().fills.size() + i);
      answer.values[i] = ShownValue(i == 0 && checked != nullptr
                                        ? calculation.At(cells.corner())
                                        : probe.Run({cells, fill, FormulaCell::kDynamic}).value);
    }
    if (checked != nullptr) {
      for (const Cause& cause : FindCauses(calculation, checked->fill)) {
        Finding& finding = answer.findings.emplace_back(Finding{
            cause.span, cause.code, cause.message.Text(), Severity::kWarning, {}, cause.message});
        for (const Remedy& remedy : cause.remedies)
          finding.fixes.push_back(
              CandidateOf(question.formulas[0], remedy.edits, cause.code, remedy));
      }
    }
    answer.is_late = calculation.is_late();
    return answer;
  }
};

}  // namespace

const Evaluator* EvaluatorOf(const Language& language) {
  static const CellEvaluator kEvaluator;
  // Sheets has the same functions, but not the same rules for arrays and for text.
  return language.id == "excel" ? &kEvaluator : nullptr;
}

}  // namespace lastmile::audit
