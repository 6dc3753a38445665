#include "project/examiner.h"

#include "absl/algorithm/container.h"
#include "engine/overseer.h"
#include "engine/pack/language.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"
#include "project/checks/model_fixes.h"
#include "project/codes.h"
#include "project/misread.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

constexpr double kLeastShown = 0.02;

// A text is taken for a formula only if it has a call, and one repair stands out.
bool IsRefusedFormula(const std::string& text, const Result& result) {
  constexpr double kLeastConfidence = 0.5;
  static const RE2 kCall(R"(^=[^=]*\w\()");
  return !result.candidates.empty() && result.candidates[0].confidence >= kLeastConfidence &&
         RE2::PartialMatch(text, kCall);
}

// Nothing can have calculated such a formula, so a value that is stored with it is stale.
bool IsUnbalanced(const std::string& code) {
  return code == "unclosed-call" || code == "unclosed-bracket" || code == "unopened-bracket";
}

// If the formula has been calculated all the same, an add-in most likely defines the function.
bool IsAboutFunction(const std::string& code) {
  return code == "unknown-function" || code == "foreign-name";
}

// Excel 2007 wrote a table's own columns without its name, and programs still write totals so.
bool IsUsual(const Site& site, const std::string& code) {
  return code == "unqualified-column" && (site.calculates || site.role == Site::kTotal);
}

// A table with semicolons and no given locale was most likely written for another one.
bool MayWorkAsItIs(const Dialect& dialect, const Candidate& fix) {
  return dialect.maybe_semicolons &&
         absl::c_any_of(fix.edits, [](const Edit& edit) { return edit.rule == kTranslate; });
}

}  // namespace

bool Examiner::Wants(const std::string& code) const {
  return filter_.Allows(code) && !absl::c_linear_search(document_.dialect.unwanted_codes, code);
}

absl::StatusOr<Result> Examiner::Ask(size_t site, const std::string& formula) const {
  Request request = project_.RequestFor(file_, site, formula);
  request.marks_arrays = Wants(kUnmarkedArray);
  if (!document_.dialect.maybe_semicolons)
    return Repair(project_.language(), std::move(request), project_.model());
  // The separators under which it is valid, or else is repaired with less.
  LASTMILE_ASSIGN_OR_RETURN(Result usual, Repair(project_.language(), request, project_.model()));
  if (usual.outcome == Outcome::kValid) return usual;
  request.list_separator = ";";
  request.decimal_separator = ",";
  LASTMILE_ASSIGN_OR_RETURN(Result other,
                            Repair(project_.language(), std::move(request), project_.model()));
  const bool is_closer =
      !other.candidates.empty() &&
      (usual.candidates.empty() || other.candidates[0].cost < usual.candidates[0].cost);
  return other.outcome == Outcome::kValid || is_closer ? other : usual;
}

std::vector<Problem> Examiner::Examine(size_t site, const std::string& formula) const {
  const Site& where = document_.sites[site];
  std::vector<Problem> problems;
  if (where.lacks_sign || Oversight::Halted()) return problems;
  const size_t longest = std::max(document_.dialect.longest_formula, CountUtf16Units(formula));
  const auto add = [&](const std::string& code, Severity severity, const Wording& message,
                       Span span, std::vector<Candidate> fixes) {
    if (!Wants(code) || IsUsual(where, code)) return;
    // Repairs that are all but surely wrong would only distract.
    std::erase_if(fixes, [&](const Candidate& fix) {
      return fix.confidence < kLeastShown || CountUtf16Units(fix.formula) > longest;
    });
    const bool works = where.calculates && !IsUnbalanced(code);
    if (works && IsAboutFunction(code)) severity = Severity::kWarning;
    if (!fixes.empty() &&
        (works || where.may_be_cut || where.is_text || MayWorkAsItIs(document_.dialect, fixes[0])))
      fixes[0].safe = false;
    problems.push_back({where.place, formula, code, severity, message, span, std::move(fixes),
                        where.count, document_.writable && !where.is_text, site});
    if (project_.links() != nullptr) WeighModelFixes(project_, file_, &problems.back());
  };
  const absl::StatusOr<Result> result = Ask(site, formula);
  const auto add_own = [&](const Problem& own) {
    if (!Wants(own.code)) return;
    add(own.code, own.severity, own.wording, own.span, own.fixes);
    Problem& added = problems.back();
    std::tie(added.formula, added.origin, added.holding) =
        std::tie(own.formula, own.origin, own.holding);
  };
  const auto misread = result.ok() ? FindMisread(project_, site, formula, *result) : std::nullopt;
  if (misread && Wants(misread->code)) {
    add_own(*misread);
    return problems;
  }
  if (!result.ok()) {
    add(kTooLarge, Severity::kWarning,
        Say("too-large.formula", "This was not checked: {cause}",
            {{"cause", result.status().message()}}),
        {}, {});
  } else if (where.is_text) {
    if (!IsRefusedFormula(formula, *result)) return {};
    add(kFormulaAsText, Severity::kWarning,
        Say("formula-as-text", "This cell holds a refused formula as text. {fault}",
            {{"fault", result->diagnostics[0].wording}}),
        result->diagnostics[0].span, result->candidates);
  } else {
    const auto is_told = [&](const Wording& message) {
      return absl::c_any_of(problems,
                            [&](const Problem& earlier) { return earlier.wording == message; });
    };
    for (const Diagnostic& fault : result->diagnostics) {
      if (is_told(fault.wording)) continue;
      // A repair mends all the faults at once, so it is given only once.
      add(fault.code, Severity::kError, fault.wording, fault.span,
          problems.empty() ? result->candidates : std::vector<Candidate>());
    }
    for (const Finding& finding : result->findings) {
      if (!finding.fixes.empty() || !is_told(finding.wording))
        add(finding.code, finding.severity, finding.wording, finding.span, finding.fixes);
    }
  }
  const bool is_valid = result.ok() && result->outcome == Outcome::kValid;
  for (Problem& problem : problems) {
    problem.origin = is_valid ? Problem::kFinding : Problem::kFault;
    // What may be no formula at all has no safe repair.
    if (misread && !problem.fixes.empty()) problem.fixes[0].safe = false;
  }
  if (is_valid && where.has_sign) add_own(ExtraEqualsOf(where, formula));
  return problems;
}

}  // namespace lastmile
