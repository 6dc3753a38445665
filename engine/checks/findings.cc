#include "engine/checks/findings.h"

#include <cmath>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "engine/checks/computed.h"
#include "engine/syntax/patterns/fix.h"
#include "engine/syntax/patterns/tree_matcher.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

constexpr size_t kMostFindings = 50;
constexpr NodeIndex kNodesPerClockCheck = 512;

bool Touches(Span span, const std::vector<Span>& places) {
  return absl::c_any_of(
      places, [&](Span place) { return place.start <= span.end && span.start <= place.end; });
}

class Inspection {
 public:
  Inspection(const Budget& budget, const Formula& formula) : budget_(budget), formula_(formula) {}

  enum Purpose : uint8_t { kToReport, kToJudgeRepair };

  // With `places`, patterns are tried only on the nodes that touch one.
  std::vector<RawFinding> Run(Purpose purpose, const std::vector<Span>* places = nullptr) {
    for (NodeIndex node = 0; node < tree_.root() && caught_.size() < kMostFindings; ++node) {
      if ((node + 1) % kNodesPerClockCheck == 0 && budget_.IsOutOfTime()) break;
      if (places != nullptr && !Touches(formula_.SpanOf(node), *places)) continue;
      if (tree_[node].kind == Node::kCall) {
        const FunctionId callee = formula_.CalleeOf(node);
        Try(checks_.by_function[callee < checks_.by_function.size() ? callee : kNoFunction], node);
      } else if (tree_[node].kind <= Node::kInfix &&
                 !(tree_[node].kind == Node::kLeaf && formula_.TokenOf(node).called)) {
        Try(checks_.by_terminal[formula_.TokenOf(node).terminal], node);
      }
    }

    for (const uint16_t index : checks_.computed) {
      const Check& check = checks_.all[index];
      if (IsEnabled(check) && (purpose == kToReport || !check.computed->is_of_version))
        check.computed->find(formula_, check, &caught_);
    }
    if (caught_.size() > kMostFindings) caught_.resize(kMostFindings);
    return std::move(caught_);
  }

 private:
  bool IsEnabled(const Check& check) const {
    const std::vector<std::string>& off = formula_.setting().request().disabled_rules;
    return (check.forms.empty() ||
            absl::c_linear_search(check.forms, formula_.names().form().name)) &&
           !absl::c_linear_search(off, check.code) && !absl::c_linear_search(off, check.name);
  }

  void Try(const std::vector<uint16_t>& candidates, NodeIndex node) {
    for (const uint16_t index : candidates) {
      const auto is_there = [&](const Sketch& need) { return (need & sketch_).any(); };
      if (!absl::c_all_of(checks_.needs[index], is_there)) continue;
      const Check& check = checks_.all[index];
      MatchTree(PatternText(formula_), *check.tree, node, [&](const TreeMatch& match) {
        // A check that marks a part may find several in one call.
        return Take(check, match, node) && check.at == kUnnamedHole;
      });
    }
  }

  bool Take(const Check& check, const TreeMatch& match, NodeIndex whole) {
    const auto node_of = [&](uint8_t hole) {
      for (size_t i = 0; i < match.captures.size(); ++i) {
        if (match.captures[i].hole == hole) return match.nodes[i];
      }
      return whole;
    };
    std::vector<std::string> groups;
    for (const Condition& condition : check.conditions) {
      const NodeIndex a = node_of(condition.holes.front());
      const NodeIndex b = node_of(condition.holes.back());
      if (a == kNoNode || b == kNoNode ||
          condition.predicate->holds({formula_, tree_, condition, a, b, groups}) ==
              condition.negated) {
        return false;
      }
    }
    const NodeIndex marked = node_of(check.at);
    if (marked == kNoNode || !IsEnabled(check)) return false;
    const Span span = formula_.SpanOf(marked);
    // The first entry that fits a place speaks for it.
    const auto is_same = [&](const RawFinding& other) { return other.span == span; };
    if (caught_.size() < kMostFindings && absl::c_none_of(caught_, is_same)) {
      const PatternMatch found = {tree_[marked].tokens, match.captures, groups};
      caught_.push_back({&check, span, groups, {}, found, formula_.SpanOf(whole)});
    }
    return true;
  }

  const Budget& budget_;
  const Formula& formula_;
  const Checks& checks_ = *formula_.language().checks;
  const Tree& tree_ = formula_.tree();
  const Sketch sketch_ = SketchOf(formula_);
  std::vector<RawFinding> caught_;
};

Wording MessageOf(const Formula& formula, const RawFinding& caught) {
  const std::vector<Fix::Part>& parts = caught.check->fillings;
  std::vector<std::string> texts(parts.size());
  std::vector<Filling> fillings;
  for (size_t i = 0; i < parts.size(); ++i) {
    if (parts[i].kind == Fix::Part::kGroup && parts[i].index < caught.groups.size())
      texts[i] = Excerpt(caught.groups[parts[i].index]);
    for (const Capture& capture : caught.match.captures) {
      if (parts[i].kind != Fix::Part::kHole || capture.hole != parts[i].index) continue;
      texts[i] += Excerpt(capture.tokens.In(formula.tokens).In(formula.source.text));
    }
    fillings.emplace_back(parts[i].text, texts[i]);
  }
  return caught.check->message.With(fillings);
}

using CountsByCode = absl::flat_hash_map<std::string, size_t>;

CountsByCode CountByCode(const std::vector<RawFinding>& all) {
  CountsByCode counts;
  for (const RawFinding& caught : all) ++counts[caught.check->code];
  return counts;
}

bool IsValidAndNoWorse(const Budget& budget, const Formula& formula, CountsByCode before) {
  if (!formula.valid()) return false;
  return absl::c_all_of(CountByCode(Inspection(budget, formula).Run(Inspection::kToReport)),
                        [&](const auto& after) { return after.second <= before[after.first]; });
}

Finding Explain(const Budget& budget, const Formula& formula, RawFinding caught,
                const CountsByCode& counts) {
  const Check& check = *caught.check;
  const std::string& text = formula.source.text;
  Finding finding{caught.span, check.code, "", caught.severity(), {}};
  Reword(&finding, MessageOf(formula, caught));
  Proposals& remedies = caught.fixes;
  for (const Check::Remedy& remedy : check.remedies) {
    if (budget.IsOutOfTime()) break;
    const auto apply = check.tree ? ApplyTreeFix : ApplyFix;
    remedies.push_back({.edits = apply(PatternText(formula), remedy.fix, caught.match, {}),
                        .confidence = remedy.confidence,
                        .safe = remedy.safe});
  }
  for (Proposal& remedy : remedies) {
    ShrinkEdits(text, &remedy.edits);
    for (Edit& edit : remedy.edits) {
      edit.rule = check.code;
      edit.wording = check.advice;
    }
    std::string fixed = ApplyEdits(text, remedy.edits);
    const auto is_same = [&](const Candidate& other) { return other.formula == fixed; };
    if (fixed == text || fixed.size() > kMaxFormulaBytes ||
        absl::c_any_of(finding.fixes, is_same) || budget.IsOutOfTime() ||
        !IsValidAndNoWorse(budget, formula.Edited(remedy.edits), counts)) {
      continue;
    }
    // A pack's confidences are short decimals, and are shown as such.
    constexpr double kSteps = 1000;
    finding.fixes.push_back({std::move(fixed), std::move(remedy.edits), 0,
                             std::round(remedy.confidence * kSteps) / kSteps, remedy.safe});
  }
  return finding;
}

}  // namespace

std::vector<Finding> FindingsOf(const Budget& budget, const Formula& formula) {
  std::vector<Finding> findings;
  std::vector<RawFinding> all = Inspection(budget, formula).Run(Inspection::kToReport);
  const CountsByCode counts = CountByCode(all);
  findings.reserve(all.size());
  for (RawFinding& caught : all)
    findings.push_back(Explain(budget, formula, std::move(caught), counts));
  absl::c_stable_sort(
      findings, [](const Finding& a, const Finding& b) { return a.span.start < b.span.start; });
  return findings;
}

bool HasFindingAt(const Budget& budget, const Formula& formula, const std::vector<Span>& places) {
  return absl::c_any_of(Inspection(budget, formula).Run(Inspection::kToReport, &places),
                        [&](const RawFinding& caught) {
                          return (caught.fixes.empty() || !caught.fixes[0].safe) &&
                                 Touches(caught.whole, places);
                        });
}

FindingCount CountFindings(const Budget& budget, const Formula& formula) {
  FindingCount count;
  for (const RawFinding& caught : Inspection(budget, formula).Run(Inspection::kToJudgeRepair)) {
    ++(caught.severity() == Severity::kError ? count.errors : count.warnings);
  }
  return count;
}

}  // namespace lastmile
