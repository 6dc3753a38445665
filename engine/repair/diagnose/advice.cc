#include "engine/repair/diagnose/advice.h"

#include <algorithm>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "engine/repair/diagnose/explanation.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

// An insertion beside the span counts.
bool IsEditOf(const Edit& edit, Span span) {
  return edit.span.size() == 0 ? edit.span.start >= span.start && edit.span.start <= span.end
                               : edit.span.start < span.end && span.start < edit.span.end;
}

const Edit* EditOf(const Edits& repair, Span span) {
  const auto edit = absl::c_find_if(repair, [&](const Edit& each) { return IsEditOf(each, span); });
  return edit == repair.end() ? nullptr : &*edit;
}

// The edit at the fault, or else the last before the place where the parser stopped.
const Edit* CauseOf(const Formula& formula, const Edits& repair, Span fault) {
  if (const Edit* edit = EditOf(repair, fault)) return edit;
  const uint32_t stop = std::max(fault.end, formula.tokens[formula.fault_token].span.end);
  const auto after =
      absl::c_partition_point(repair, [&](const Edit& edit) { return edit.span.start <= stop; });
  // A token that lacks its end is mended further on.
  if (after == repair.begin()) return repair.empty() ? nullptr : repair.data();
  return &*(after - 1);
}

// The tokens that an edit changes, or the one beside which it inserts.
Span TokensAt(const Formula& formula, const Edit& edit) {
  size_t first = formula.TokenAt(edit.span.start);
  if (first > 0 && formula.tokens[first].terminal == kEnd) --first;
  const size_t last = edit.span.size() == 0 ? first : formula.TokenAt(edit.span.end - 1);
  return {formula.tokens[first].span.start, formula.tokens[std::max(first, last)].span.end};
}

// These say no more than that the parser cannot go on.
bool IsSymptom(const Formula& formula, const Diagnostic& fault) {
  const auto is_its = [&](const Operator& op) { return op.fault.code == fault.code; };
  return fault.code == "unexpected-token" || absl::c_any_of(formula.language().operators, is_its);
}

// For an edit of one mark.
Wording SayOfMark(const Formula& formula, const Edits& repair, const Edit& cause) {
  // A mark that is taken from one place and put in another has only strayed.
  const auto is_inserted = [&](const Edit& each) {
    return each.span.size() == 0 && each.replacement == cause.span.In(formula.source.text);
  };
  const auto moved =
      cause.replacement.empty() ? absl::c_find_if(repair, is_inserted) : repair.end();
  const Edit& edit = moved == repair.end() ? cause : *moved;
  const std::string typed = Excerpt(edit.span.In(formula.source.text));
  const size_t next = formula.TokenAt(edit.span.start);
  const auto placed = [&](const Phrase& at_start, const Phrase& after, absl::string_view mark) {
    if (next == 0) return Say(at_start, {{"mark", mark}});
    return Say(after, {{"mark", mark}, {"before", ExcerptOf(formula, formula.tokens[next - 1])}});
  };
  if (moved != repair.end()) {
    return placed(Phrase("mark.belongs-at-start", "'{mark}' belongs at the start"),
                  Phrase("mark.belongs", "'{mark}' belongs after '{before}'"),
                  Excerpt(edit.replacement));
  }
  if (typed.empty()) {
    return placed(Phrase("mark.missing-at-start", "'{mark}' is missing at the start"),
                  Phrase("mark.missing", "'{mark}' is missing after '{before}'"),
                  Excerpt(absl::StripAsciiWhitespace(edit.replacement)));
  }
  if (edit.replacement.empty()) {
    return placed(Phrase("mark.extra-at-start", "'{mark}' does not belong at the start"),
                  Phrase("mark.extra", "'{mark}' does not belong after '{before}'"), typed);
  }
  return Say("mark.wrong", "'{typed}' stands where '{meant}' belongs",
             {{"typed", typed}, {"meant", Excerpt(edit.replacement)}});
}

}  // namespace

void Advise(const Formula& formula, const Edits& repair, Diagnostic* fault) {
  const Edit* edit = CauseOf(formula, repair, fault->span);
  if (edit == nullptr || edit->wording.empty()) return;
  const Language& language = formula.language();
  const RuleId rule = language.FindRule(edit->rule).value_or(kInsertRule);
  const bool is_at_fault = IsEditOf(*edit, fault->span);
  const Token& token = formula.tokens[formula.TokenAt(fault->span.start)];
  const bool is_named = language.terminals[token.terminal].fault.code == fault->code;
  const bool is_symptom = !is_named && IsSymptom(formula, *fault);
  if (rule <= kReplaceRule) {
    if (is_symptom) {
      Reword(fault, SayOfMark(formula, repair, *edit));
      if (!is_at_fault) fault->span = TokensAt(formula, *edit);
    } else if (fault->code == "too-many-arguments" || fault->code == "too-few-arguments") {
      Reword(fault, fault->wording.Then(SayOfMark(formula, repair, *edit)));
    }
    return;
  }
  // A wrong character or name says best itself what is wrong with it.
  const RuleInfo& info = language.rules[rule];
  const bool is_in_word =
      edit->rule == kJoinedWords || edit->rule == kShiftKey || edit->rule == kOpenCall;
  if (!is_symptom && is_at_fault && !is_in_word && (is_named || info.is_reading || info.built_in))
    return;
  // A quote out of place turns all that follows inside out.
  const bool misleads = is_symptom || fault->code == "stray-character" ||
                        fault->code == "unexpected-end" || fault->code == "unopened-bracket";
  if (!misleads) {
    Reword(fault, fault->wording.Then(edit->wording));
    return;
  }
  Reword(fault, edit->wording);
  if (!is_at_fault) fault->span = TokensAt(formula, *edit);
}

void MergeFaults(const Formula& formula, const Edits& repair, std::vector<Diagnostic>* faults) {
  if (repair.empty() || faults->size() < 2) return;
  std::vector<const Edit*> causes;
  std::erase_if(*faults, [&](const Diagnostic& fault) {
    const bool is_first = causes.empty();
    const Edit* edit = is_first && !formula.well_formed() ? CauseOf(formula, repair, fault.span)
                                                          : EditOf(repair, fault.span);
    // The repair is valid, so a token that it leaves alone was wrong only through another.
    if (edit == nullptr && !is_first) return !formula.well_formed();
    const bool is_told = absl::c_any_of(causes, [&](const Edit* earlier) {
      if (earlier == nullptr || earlier->rule != edit->rule) return false;
      const RuleId rule = formula.language().FindRule(edit->rule).value_or(kInsertRule);
      const RuleInfo& info = formula.language().rules[rule];
      // One rewrite may take several edits, as a pair of quotes does.
      const bool is_one_rewrite =
          rule > kReplaceRule && !formula.well_formed() && earlier->wording == edit->wording;
      return info.is_reading || is_one_rewrite || (earlier == edit && !formula.well_formed());
    });
    causes.push_back(edit);
    return is_told;
  });
}

}  // namespace lastmile
