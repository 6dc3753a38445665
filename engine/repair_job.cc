#include "engine/repair_job.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "engine/checks/findings.h"
#include "engine/evaluation.h"
#include "engine/evaluator.h"
#include "engine/in_project.h"
#include "engine/pack/check.h"
#include "engine/repair/diagnose/diagnostics.h"
#include "engine/repair/paper/paper_search.h"
#include "engine/repair/rank/features.h"
#include "engine/repair/rank/parts.h"
#include "engine/repair/rank/rank.h"
#include "engine/repair/safety/safety.h"
#include "engine/repair/search/queue.h"
#include "engine/result_messages.h"
#include "engine/status_macros.h"
#include "engine/stored/convert.h"
#include "engine/stored/to_stored.h"
#include "engine/syntax/abridgement.h"
#include "engine/text/unicode.h"
#include "engine/tuning.h"

namespace lastmile {
namespace {

// The paper tries the localizer's best five places.
constexpr size_t kSuspectedPlaces = 5;

absl::Status CheckLimits(const Request& request) {
  if (request.formula.size() > kMaxFormulaBytes) {
    return absl::InvalidArgumentError(absl::StrCat("the formula has ", request.formula.size(),
                                                   " bytes; the limit is ", kMaxFormulaBytes,
                                                   " (2 MiB)"));
  }
  if (!IsUtf8(request.formula)) return absl::InvalidArgumentError("the formula is not UTF-8");
  return absl::OkStatus();
}

absl::StatusOr<std::vector<bool>> DisabledRules(const Language& language, const Request& request) {
  std::vector<bool> disabled;
  if (request.use_strategies && request.disabled_rules.empty()) return disabled;
  disabled.assign(language.rules.size() + language.rewrites.size(), !request.use_strategies);
  disabled[kInsertRule] = disabled[kDeleteRule] = disabled[kReplaceRule] = false;
  for (const std::string& id : request.disabled_rules) {
    std::optional<size_t> rule = language.FindRule(id);
    for (size_t i = 0; i < language.rewrites.size() && !id.empty(); ++i) {
      if (language.rewrites[i].name == id) rule = language.rules.size() + i;
    }
    const auto is_named = [&](const Check& check) { return check.code == id || check.name == id; };
    if (!rule && (absl::c_any_of(language.checks->all, is_named) ||
                  absl::c_linear_search(language.retired, id) ||
                  (request.evaluator != nullptr && request.evaluator->Finds(id))))
      continue;
    if (!rule) {
      return absl::InvalidArgumentError(
          absl::StrCat("the language ", language.id, " has no rule '", Excerpt(id), "'"));
    }
    disabled[*rule] = true;
  }
  return disabled;
}

absl::StatusOr<size_t> FormNamed(const Language& language, const std::string& name) {
  if (const std::optional<size_t> form = language.FindForm(name)) return *form;
  std::vector<absl::string_view> names;
  for (const Form& form : language.forms) {
    if (!form.name.empty()) names.emplace_back(form.name);
  }
  return absl::InvalidArgumentError(
      absl::StrCat("the language ", language.id, " has no form '", Excerpt(name), "'",
                   names.empty() ? "" : "; use one of: ", absl::StrJoin(names, ", ")));
}

bool IsConvertible(const Language& language, size_t form) {
  return form == 0 || language.forms[form].stored;
}

absl::Status CheckConversion(const Language& language, const Request& request, size_t from) {
  if (request.convert_to.empty()) return absl::OkStatus();
  LASTMILE_ASSIGN_OR_RETURN(const size_t to, FormNamed(language, request.convert_to));
  if (!request.table.empty() &&
      !IsPlainWord(absl::StrReplaceAll(request.table, {{".", "_"}, {"\\", "_"}})))
    return absl::InvalidArgumentError(
        absl::StrCat("'", Excerpt(request.table), "' cannot be the name of a table"));
  if (IsConvertible(language, from) && IsConvertible(language, to)) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat("formulas are converted only between the form '",
                                                 language.forms[0].name, "' and a stored one"));
}

// The shadow with each string's text, and each comment, blanked out.
std::string WithoutStrings(const Language& language, const Formula& formula) {
  std::string text;
  for (const Token& token : formula.tokens) {
    const absl::string_view shadow = token.span.In(formula.source.shadow);
    const bool is_string =
        language.terminals[token.terminal].hidden_symbol_cost > 0 && absl::EndsWith(shadow, "\"");
    absl::StrAppend(&text, token.spaced ? " " : "", is_string ? "\"\"" : shadow);
  }
  return text;
}

float Sum(const std::vector<float>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0F);
}

class Job final : public RepairJob {
 public:
  Job(const Language& language, Request request, const Locale& locale, std::vector<bool> disabled,
      size_t form, bool has_model, Task ranker)
      : language_(language),
        request_(std::move(request)),
        locale_(locale),
        disabled_(std::move(disabled)),
        has_model_(has_model),
        ranker_(ranker),
        budget_(request_, language.limits.max_states),
        settings_(language.forms.size()),
        form_(form),
        typed_(SettingOf(form), request_.formula) {
    if (request_.form.empty() && !typed_.valid()) ChooseForm();
    request_.max_candidates = std::clamp<size_t>(request_.max_candidates, 1, kMaxCandidates);
  }

  size_t nesting() const { return typed_.Nesting(); }

  std::optional<Query> Start() override {
    if (typed_.valid()) {
      JudgeValid();
      return std::nullopt;
    }
    // No edit or two bring a formula back inside such a limit.
    if (typed_.fault == Fault::kTooDeep) return std::nullopt;
    // A search takes a state for each token at the very least.
    if (typed_.tokens.size() > language_.limits.max_states / 2) {
      budget_.Spend(std::numeric_limits<uint32_t>::max());
      return std::nullopt;
    }
    abridgement_ = Abridgement::Of(language_, typed_.source, typed_.tokens);
    if (abridgement_) ReadAs(form_);
    FindRepairs();
    // The sign of a form may have been a mistake in the usual one.
    if (found_.empty() && request_.form.empty() && form_ != 0 && !typed_.well_formed() &&
        !budget_.spent()) {
      const size_t signed_form = form_;
      ReadAs(0);
      FindRepairs();
      if (found_.empty()) ReadAs(signed_form);
    }
    if (!abridgement_) EvaluateRepairs(budget_, typed_, &found_);
    if (request_.preset == Preset::kDefault) {
      if (found_.size() > 1 || request_.explain) GatherClues(budget_, typed_, &found_);
      return AskRanker();
    }
    if (!found_.empty()) return AskToBreakTies();
    if (!has_model_ || !request_.use_localizer || budget_.spent()) return std::nullopt;
    LocatorInput input = DescribeBroken(typed_);
    first_located_token_ = input.first_token;
    return Ask(Task::kLocate, {std::move(input.row)});
  }

  std::optional<Query> Resume(const absl::StatusOr<Scores>& scores) override {
    if (!scores.ok() || !IsSound(*scores)) {
      degraded_ = true;
      SortByScore(&found_);
      return std::nullopt;
    }
    if (task_ == Task::kLocate) return SearchAtSuspects(scores->front());
    task_ == Task::kCloze ? BreakTies(*scores) : ApplyRanker(*scores);
    SortByScore(&found_);
    return std::nullopt;
  }

  Result TakeResult() override {
    Result result = typed_.valid() && !abridgement_ ? std::move(of_valid_) : TakeRepairs();
    WriteMessages(language_, typed_.notation().locale(), &result);
    return result;
  }

  bool truncated() const override { return budget_.spent(); }
  void LiftStateBudget() override { request_.max_states = 0; }

  void ExtendDeadline(Request::Clock::duration extra) override {
    if (request_.deadline < Request::Clock::time_point::max() - extra) request_.deadline += extra;
  }

 private:
  Result TakeRepairs() {
    Result result;
    WeighClues();
    AssignConfidence(budget_, typed_, &found_);
    if (!found_.empty()) {
      result.safety = JudgeSafety(budget_, *prior_, typed_, found_);
      found_[0].candidate.safe = IsSafe(language_, result.safety);
    }
    if (request_.explain && !abridgement_) result.evidence = GatherEvidence();
    if (abridgement_) Unabridge();
    result.truncated = budget_.spent();
    result.degraded = degraded_;
    result.candidates.reserve(found_.size());
    for (Found& each : found_) result.candidates.push_back(std::move(each.candidate));
    PreferValues(&result.candidates);
    // Values may have put another in the lead.
    const auto leads = [&](const Found& each) {
      return each.formula.source.text == result.candidates[0].formula;
    };
    const auto leader = absl::c_find_if(found_, leads);
    result.guess = !found_.empty() && (leader != found_.end() ? *leader : found_[0]).guess;
    result.candidates.resize(std::min(found_.size(), request_.max_candidates));
    result.diagnostics = Diagnose(typed_, found_.empty() ? Edits() : result.candidates[0].edits);
    if (IsStrict()) WriteAsStored(typed_, &result.candidates);
    result.outcome = result.candidates.empty() ? Outcome::kNoRepair : Outcome::kRepaired;
    return result;
  }

  const Setting& SettingOf(size_t form) {
    std::unique_ptr<Setting>& setting = settings_[form];
    if (!setting)
      setting = std::make_unique<Setting>(language_, request_, locale_, form, disabled_);
    return *setting;
  }

  // The search takes either spelling, but a request that names a stored form gets only that.
  bool IsStrict() const {
    return !request_.form.empty() && typed_.names().form().stored &&
           typed_.setting().BuiltIn(kScreenForm);
  }

  void JudgeValid() {
    if (!request_.convert_to.empty()) {
      const size_t form = language_.FindForm(request_.convert_to).value_or(0);
      of_valid_.conversion = form == 0
                                 ? ConvertToScreen(typed_, Setting(language_, request_), locale_)
                                 : ConvertToStored(typed_, SettingOf(form), &of_valid_.diagnostics);
    } else if (IsStrict()) {
      of_valid_ = RefuseScreenForm(typed_);
    }
    if (!of_valid_.diagnostics.empty()) {
      of_valid_.outcome = of_valid_.candidates.empty() ? Outcome::kNoRepair : Outcome::kRepaired;
    } else {
      if (request_.check) {
        of_valid_.findings = request_.surroundings
                                 ? FindingsIn(*request_.surroundings, budget_, typed_)
                                 : FindingsOf(budget_, typed_);
      }
      EvaluateValid(budget_, typed_, &of_valid_);
      for (Finding& finding : of_valid_.findings) {
        if (IsStrict()) WriteAsStored(typed_, &finding.fixes);
      }
    }
  }

  void ReadAs(size_t form) {
    form_ = form;
    typed_ = Formula(SettingOf(form), abridgement_ ? abridgement_->text() : request_.formula);
  }

  // A form in which the formula is valid, or else the first that it shows a sign of.
  void ChooseForm() {
    const Language& language = language_;
    if (language.forms.size() < 2) return;
    const std::string text = WithoutStrings(language, typed_);
    // What parses but does not bind may be right in another form, with no sign of it.
    const bool parses = typed_.well_formed();
    size_t chosen = 0;
    for (size_t form = 1; form < language.forms.size(); ++form) {
      if (!language.forms[form].sign ||
          (!request_.convert_to.empty() && !IsConvertible(language, form)))
        continue;
      const bool has_sign = RE2::PartialMatch(text, *language.forms[form].sign);
      if (!has_sign && !parses) continue;
      ReadAs(form);
      if (typed_.valid()) return;
      if (chosen == 0 && has_sign) chosen = form;
    }
    if (form_ != chosen) ReadAs(chosen);
  }

  void WeighClues() {
    for (Found& each : found_) {
      each.score += language_.costs->Score(each.clues);
      each.correction *= 1 + language_.costs->weights[kRankerClue];
    }
    SortByScore(&found_);
  }

  std::vector<Evidence> GatherEvidence() const {
    std::vector<Evidence> evidence;
    for (size_t i = 0; i < std::min(found_.size(), request_.max_candidates); ++i) {
      const Found& each = found_[i];
      evidence.push_back({each.score - language_.costs->Score(each.clues),
                          Trust(budget_, typed_, each),
                          IsGuess(typed_, each),
                          {each.clues.begin(), each.clues.end()}});
    }
    return evidence;
  }

  void Unabridge() {
    const Abridgement abridgement =
        std::exchange(abridgement_, std::nullopt).value_or(Abridgement());
    while (found_.size() > request_.max_candidates) found_.pop_back();
    std::erase_if(found_, [&](Found& found) {
      std::optional<Edits> edits = abridgement.Restore(std::move(found.candidate.edits));
      if (!edits) return true;
      found.candidate.formula = ApplyEdits(request_.formula, *edits);
      found.candidate.edits = *std::move(edits);
      return found.candidate.formula.size() > kMaxFormulaBytes ||
             !Formula(typed_.setting(), found.candidate.formula).valid();
    });
    ReadAs(form_);
  }

  void FindRepairs() {
    prior_.emplace(typed_.setting());
    found_ = request_.preset == Preset::kDefault
                 ? Search(budget_, *prior_, typed_, request_.max_candidates)
                 : SearchAsPaper(budget_, *prior_, typed_, request_.max_candidates, {});
  }

  Query Ask(Task task, std::vector<Row> rows) {
    task_ = task;
    asked_ = rows;
    return {task, std::move(rows), request_.deadline, request_.cancelled};
  }

  bool IsSound(const Scores& scores) const {
    return absl::c_equal(scores, asked_, [](const std::vector<float>& row, const Row& asked) {
      return row.size() == asked.size() && std::isfinite(Sum(row));
    });
  }

  // The ranker has not practised on formulas from another locale.
  std::optional<Query> AskRanker() {
    if (!has_model_ || !request_.use_ranker) return std::nullopt;
    const auto translates = [](const Edit& edit) { return edit.rule == kTranslate; };
    if (found_.empty() || absl::c_any_of(found_[0].candidate.edits, translates))
      return std::nullopt;
    const size_t count = CountRivals(found_, language_.limits.ranker_margin);
    RankerInput input = DescribeRivals(ranker_, typed_, {found_.data(), count});
    if (input.rows.empty()) return std::nullopt;
    rows_of_ = std::move(input.rows_of);
    return Ask(ranker_, std::move(input.rows));
  }

  // The ranked candidates share the probability that they had, so the rest keep theirs.
  void ApplyRanker(const Scores& scores) {
    const Limits& limits = language_.limits;
    const size_t count = rows_of_.size();
    const float weight = limits.ranker_weight * ShareOfStatistics(typed_);
    const auto joint_score = [&] {
      float best = found_[0].score;
      for (size_t i = 0; i < count; ++i) best = std::min(best, found_[i].score);
      float total = 0;
      for (size_t i = 0; i < count; ++i)
        total += std::exp(limits.confidence_sharpness * (best - found_[i].score));
      return best - std::log(total) / limits.confidence_sharpness;
    };
    const float before = joint_score();
    for (size_t i = 0; i < count; ++i) {
      for (const uint32_t row : rows_of_[i]) found_[i].correction += weight * Sum(scores[row]);
      found_[i].score += found_[i].correction;
    }
    const float shift = before - joint_score();
    for (size_t i = 0; i < count; ++i) {
      found_[i].score += shift;
      found_[i].correction += shift;
      found_[i].clues.emplace_back(kRankerClue, found_[i].correction);
    }
  }

  // Only ties that reach into the list that is returned are worth breaking.
  std::optional<Query> AskToBreakTies() {
    const float last_shown = found_[std::min(found_.size(), request_.max_candidates) - 1].score;
    size_t tied = 0;
    for (size_t i = 1; i < found_.size() && found_[i].score <= last_shown; ++i) {
      if (found_[i].score == found_[i - 1].score) tied = i + 1;
    }
    if (tied < 2 || !has_model_ || !request_.use_ranker) return std::nullopt;
    return Ask(Task::kCloze, DescribeCandidates(Task::kCloze, typed_, {found_.data(), tied}));
  }

  void BreakTies(const Scores& scores) {
    float least_surprise = found_[0].surprise;
    for (const Found& each : found_) least_surprise = std::min(least_surprise, each.surprise);
    for (size_t i = 0; i < scores.size(); ++i) {
      // As in the paper, only unreliable tokens count.
      float nats = 0;
      for (size_t j = 0; j < scores[i].size(); ++j)
        nats += asked_[i][j][kTaskFeature] != 0 ? scores[i][j] : 0;
      // A mark that is gone surprises nobody, but that the author typed it does.
      for (const Edit& edit : found_[i].candidate.edits)
        nats += edit.span.size() > 0 ? kNatsPerDroppedMark : 0;
      // The network sees only the marks, and the prior also what a repair makes text or a name.
      if (request_.use_prior) nats += found_[i].surprise - least_surprise;
      found_[i].score += std::clamp(kTieBreakPerNat * nats, 0.0F, kMostTieBreak);
    }
  }

  std::optional<Query> SearchAtSuspects(const std::vector<float>& logits) {
    std::vector<uint32_t> suspects(logits.size());
    std::iota(suspects.begin(), suspects.end(), 0);
    absl::c_stable_sort(suspects, [&](uint32_t a, uint32_t b) { return logits[a] > logits[b]; });
    suspects.resize(std::min(suspects.size(), kSuspectedPlaces));
    for (uint32_t& place : suspects) place = typed_.tokens[first_located_token_ + place].span.start;
    found_ = SearchAsPaper(budget_, *prior_, typed_, request_.max_candidates, suspects);
    return found_.empty() ? std::nullopt : AskToBreakTies();
  }

  const Language& language_;
  Request request_;
  const Locale locale_;
  const std::vector<bool> disabled_;
  const bool has_model_;
  const Task ranker_;
  Budget budget_;
  std::vector<std::unique_ptr<Setting>> settings_;  // By form, as each is needed.
  size_t form_;
  std::optional<Abridgement> abridgement_;
  Formula typed_;  // Of the abridgement, while there is one.
  std::optional<LocalPrior> prior_;
  std::vector<Found> found_;
  Result of_valid_;
  bool degraded_ = false;

  // Of the query that is out.
  Task task_ = Task::kRank;
  std::vector<Row> asked_;
  std::vector<std::vector<uint32_t>> rows_of_;  // By ranked candidate.
  size_t first_located_token_ = 0;
};

}  // namespace

absl::StatusOr<std::unique_ptr<RepairJob>> RepairJob::Create(const Language& language,
                                                             Request request, bool has_model) {
  return Create(language, std::move(request), has_model, Task::kRank);
}

absl::StatusOr<std::unique_ptr<RepairJob>> RepairJob::Create(const Language& language,
                                                             Request request, bool has_model,
                                                             Task ranker) {
  LASTMILE_RETURN_IF_ERROR(CheckLimits(request));
  if (!request.indexed_context) {
    LASTMILE_ASSIGN_OR_RETURN(request.indexed_context,
                              IndexContext(language, std::exchange(request.context, {})));
  }
  if (&request.indexed_context->language() != &language) {
    return absl::InvalidArgumentError("the context was indexed for another language");
  }
  LASTMILE_ASSIGN_OR_RETURN(
      const Locale locale,
      ResolveLocale(language, request.locale, request.list_separator, request.decimal_separator));
  LASTMILE_ASSIGN_OR_RETURN(std::vector<bool> disabled, DisabledRules(language, request));
  LASTMILE_ASSIGN_OR_RETURN(const size_t form, FormNamed(language, request.form));
  LASTMILE_RETURN_IF_ERROR(CheckConversion(language, request, form));
  auto job = std::make_unique<Job>(language, std::move(request), locale, std::move(disabled), form,
                                   has_model, ranker);
  if (const size_t nesting = job->nesting(); nesting > kMaxNesting) {
    return absl::InvalidArgumentError(
        absl::StrCat("the brackets are nested ", nesting, " deep; the limit is ", kMaxNesting));
  }
  return job;
}

}  // namespace lastmile
