#include "engine/evaluation.h"

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "engine/evaluator.h"
#include "engine/stored/localize.h"
#include "engine/tuning.h"

namespace lastmile {
namespace {

// A request that has only a trial's budget gets about as long as that takes.
constexpr std::chrono::milliseconds kTimeOnTrial{5};

bool HasCells(const Formula& typed) {
  const Form& form = typed.names().form();
  return typed.setting().request().evaluator != nullptr && !typed.names().context().cells.empty() &&
         (form.stored || &form == typed.language().forms.data());
}

bool IsLocal(const Formula& typed) {
  const std::string& tag = typed.setting().request().locale;
  return typed.notation().locale().separators != Separators() ||
         !(tag.empty() || absl::EqualsIgnoreCase(tag, "en") ||
           absl::EqualsIgnoreCase(tag, "en-US"));
}

std::string InEnglish(const Formula& formula) {
  return ApplyEdits(formula.source.text, ToLocale(formula, {}));
}

Evaluator::Answer AskEvaluator(Budget& budget, const Formula& typed,
                               std::vector<std::string> formulas, bool check) {
  const Request& request = typed.setting().request();
  const Request::Clock::time_point deadline =
      request.max_states == 0 ? request.deadline
                              : std::min(request.deadline, Request::Clock::now() + kTimeOnTrial);
  Evaluator::Answer answer =
      request.evaluator->Evaluate({typed.language(), typed.names().context(), std::move(formulas),
                                   check, IsLocal(typed), deadline});
  if (answer.is_late) budget.Spend(std::numeric_limits<uint32_t>::max());
  return answer;
}

// The two spellings have the same tokens.
void Translate(const Formula& typed, Finding* finding) {
  if (!IsLocal(typed)) return;
  const std::string english = InEnglish(typed);
  const Setting setting(typed.language(), typed.setting().request());
  const Formula own(setting, english);
  finding->span = {typed.tokens[own.TokenAt(finding->span.start)].span.start,
                   typed.tokens[own.TokenAt(finding->span.end - 1)].span.end};
  for (Candidate& fix : finding->fixes) {
    fix.formula =
        ApplyEdits(fix.formula, ToLocale(Formula(setting, fix.formula), typed.notation().locale()));
    fix.edits = {{{0, static_cast<uint32_t>(typed.source.text.size())},
                  fix.formula,
                  fix.edits[0].rule,
                  fix.edits[0].message,
                  fix.edits[0].wording}};
    ShrinkEdits(typed.source.text, &fix.edits);
  }
}

}  // namespace

void PreferValues(std::vector<Candidate>* candidates) {
  const auto fails = [](const Candidate& each) { return each.value.type == CellValue::kError; };
  const auto works = [&](const Candidate& each) {
    return each.value.type != CellValue::kUnknown && !fails(each);
  };
  if (absl::c_none_of(*candidates, fails) || absl::c_none_of(*candidates, works) ||
      candidates->front().safe)
    return;
  const double most = candidates->front().confidence;
  double before = 0;
  double after = 0;
  for (Candidate& each : *candidates) {
    before += each.confidence;
    if (fails(each)) each.confidence *= kOddsOfError;
    after += each.confidence;
  }
  for (Candidate& each : *candidates)
    each.confidence = after > 0 ? std::min(each.confidence * before / after, most) : 0;
  absl::c_stable_sort(*candidates, [](const Candidate& a, const Candidate& b) {
    return a.confidence > b.confidence;
  });
}

void EvaluateRepairs(Budget& budget, const Formula& typed, std::vector<Found>* found) {
  if (found->empty() || !HasCells(typed)) return;
  std::vector<std::string> formulas;
  for (size_t i = 0; i < std::min(found->size(), kMaxCandidates); ++i)
    formulas.push_back(InEnglish((*found)[i].formula));
  std::vector<CellValue> values = AskEvaluator(budget, typed, std::move(formulas), false).values;
  for (size_t i = 0; i < values.size(); ++i) (*found)[i].candidate.value = std::move(values[i]);
}

void EvaluateValid(Budget& budget, const Formula& typed, Result* result) {
  if (!HasCells(typed)) return;
  const Request& request = typed.setting().request();
  std::vector<std::string> formulas = {InEnglish(typed)};
  for (const Finding& finding : result->findings) {
    for (const Candidate& fix : finding.fixes)
      formulas.push_back(InEnglish(Formula(typed.setting(), fix.formula)));
  }
  Evaluator::Answer answer = AskEvaluator(budget, typed, std::move(formulas), request.check);
  auto value = answer.values.begin();
  result->value = *value++;
  result->truncated = answer.is_late;
  for (Finding& finding : result->findings) {
    for (Candidate& fix : finding.fixes) fix.value = *value++;
    PreferValues(&finding.fixes);
  }
  for (Finding& finding : answer.findings) {
    Translate(typed, &finding);
    // What the text shows there is the cause already.
    const auto is_there = [&](const Finding& other) {
      return other.span.start < finding.span.end && finding.span.start < other.span.end;
    };
    if (absl::c_linear_search(request.disabled_rules, finding.code) ||
        absl::c_any_of(result->findings, is_there))
      continue;
    const auto next = absl::c_find_if(result->findings, [&](const Finding& other) {
      return other.span.start > finding.span.start;
    });
    result->findings.insert(next, std::move(finding));
  }
}

}  // namespace lastmile
