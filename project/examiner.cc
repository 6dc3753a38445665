#include "project/examiner.h"

#include <mutex>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "engine/pack/language.h"
#include "engine/repair.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"
#include "formats/codes.h"
#include "project/parallel.h"
#include "re2/re2.h"

namespace lastmile {
namespace {

constexpr size_t kFixesShown = 3;
constexpr double kLeastShown = 0.02;
constexpr size_t kNeighboursEachSide = 4;
constexpr size_t kLongestNeighbour = 1000;
constexpr int kMostFixesInFormula = 100;
constexpr size_t kSitesInStep = 64;
// The search's own budget ends it long before, so that a busy machine gives the same report.
constexpr std::chrono::seconds kTimeForFormula{10};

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

// A table with semicolons and no given locale was most likely written for another one.
bool MayWorkAsItIs(const Dialect& dialect, const Candidate& fix) {
  return dialect.maybe_semicolons &&
         absl::c_any_of(fix.edits, [](const Edit& edit) { return edit.rule == kTranslateRule; });
}

}  // namespace

bool CodeFilter::Allows(const std::string& code) const {
  return (select.empty() || absl::c_linear_search(select, code)) &&
         !absl::c_linear_search(ignore, code);
}

absl::StatusOr<Examiner> Examiner::Create(const ServedLanguage& served, const Document& document,
                                          const CodeFilter& filter) {
  LASTMILE_ASSIGN_OR_RETURN(auto context, IndexContext(*served.language, document.dialect.context));
  return Examiner(served, document, filter, std::move(context));
}

bool Examiner::Wants(const std::string& code) const {
  return filter_.Allows(code) && !absl::c_linear_search(document_.dialect.unwanted_codes, code);
}

Request Examiner::RequestFor(size_t site, std::string formula) const {
  const std::vector<Site>& sites = document_.sites;
  Request request;
  request.formula = std::move(formula);
  request.locale = document_.dialect.locale;
  const std::string& form = sites[site].form;
  request.form = served_.language->FindForm(form) ? form : document_.dialect.usual_form;
  request.indexed_context = context_;
  request.check = true;
  request.max_candidates = kFixesShown;
  request.deadline = Request::Clock::now() + kTimeForFormula;
  if (const std::optional<uint32_t> above = sites[site].above)
    request.context.nearby_formulas.push_back(sites[*above].formula);
  for (size_t i = site - std::min(site, kNeighboursEachSide);
       i < std::min(sites.size(), site + kNeighboursEachSide + 1); ++i) {
    if (i != site && sites[i].formula.size() <= kLongestNeighbour)
      request.context.nearby_formulas.push_back(sites[i].formula);
  }
  return request;
}

absl::StatusOr<Result> Examiner::Ask(size_t site, const std::string& formula) const {
  Request request = RequestFor(site, formula);
  if (!document_.dialect.maybe_semicolons)
    return Repair(*served_.language, std::move(request), served_.model.get());
  // The separators under which it is valid, or else is repaired with less.
  LASTMILE_ASSIGN_OR_RETURN(Result usual, Repair(*served_.language, request, served_.model.get()));
  if (usual.outcome == Outcome::kValid) return usual;
  request.list_separator = ";";
  request.decimal_separator = ",";
  LASTMILE_ASSIGN_OR_RETURN(Result other,
                            Repair(*served_.language, std::move(request), served_.model.get()));
  const bool is_closer =
      !other.candidates.empty() &&
      (usual.candidates.empty() || other.candidates[0].cost < usual.candidates[0].cost);
  return other.outcome == Outcome::kValid || is_closer ? other : usual;
}

std::vector<Problem> Examiner::Examine(size_t site, const std::string& formula) const {
  const Site& where = document_.sites[site];
  std::vector<Problem> problems;
  const size_t longest = std::max(document_.dialect.longest_formula, CountUtf16Units(formula));
  const auto add = [&](const std::string& code, Severity severity, const std::string& message,
                       Span span, std::vector<Candidate> fixes) {
    if (!Wants(code)) return;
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
  };
  const absl::StatusOr<Result> result = Ask(site, formula);
  if (!result.ok()) {
    add(kTooLarge, Severity::kWarning,
        absl::StrCat("This was not checked: ", result.status().message()), {}, {});
  } else if (where.is_text) {
    if (!IsRefusedFormula(formula, *result)) return {};
    add(kFormulaAsText, Severity::kWarning,
        "This cell holds a refused formula as text. " + result->diagnostics[0].message,
        result->diagnostics[0].span, result->candidates);
  } else {
    for (const Diagnostic& fault : result->diagnostics) {
      if (absl::c_any_of(problems,
                         [&](const Problem& earlier) { return earlier.message == fault.message; }))
        continue;
      // A repair mends all the faults at once, so it is given only once.
      add(fault.code, Severity::kError, fault.message, fault.span,
          problems.empty() ? result->candidates : std::vector<Candidate>());
    }
    for (const Finding& finding : result->findings)
      add(finding.code, finding.severity, finding.message, finding.span, finding.fixes);
  }
  return problems;
}

void Examiner::Locate(Problem* problem) const {
  if (problem->start.line != 0) return;
  problem->start = document_.Locate(problem->site, problem->span.start);
  problem->end = document_.Locate(problem->site, problem->span.end);
  if (problem->start.line != 0)
    problem->place = absl::StrCat(problem->start.line, ":", problem->start.column);
}

std::vector<Problem> Examiner::FindProblems(size_t threads) const {
  const std::vector<Site>& sites = document_.sites;
  std::vector<Problem> problems;
  absl::c_copy_if(document_.problems, std::back_inserter(problems),
                  [&](const Problem& problem) { return Wants(problem.code); });
  std::mutex mutex;
  InParallel((sites.size() + kSitesInStep - 1) / kSitesInStep, threads, [&](size_t step) {
    for (size_t site = step * kSitesInStep;
         site < std::min(sites.size(), (step + 1) * kSitesInStep); ++site) {
      std::vector<Problem> found = Examine(site, sites[site].formula);
      if (found.empty()) continue;
      const std::lock_guard lock(mutex);
      absl::c_move(found, std::back_inserter(problems));
    }
  });
  absl::c_stable_sort(problems, [](const Problem& a, const Problem& b) { return a.site < b.site; });
  for (Problem& problem : problems) Locate(&problem);
  return problems;
}

std::optional<Edits> Examiner::Mend(size_t site, absl::string_view formula,
                                    const FixPolicy& policy) const {
  std::optional<Edits> all;
  std::vector<std::string> seen = {std::string(formula)};
  for (int i = 0; i < kMostFixesInFormula; ++i) {
    const std::vector<Problem> problems = Examine(site, seen.back());
    const auto sure = absl::c_find_if(problems, [&](const Problem& problem) {
      return problem.IsFixable(policy) && !absl::c_linear_search(seen, problem.fixes[0].formula);
    });
    if (sure == problems.end()) break;
    all = ComposeEdits(all.value_or(Edits()), seen.back(), sure->fixes[0].edits);
    seen.push_back(sure->fixes[0].formula);
  }
  return all;
}

}  // namespace lastmile
