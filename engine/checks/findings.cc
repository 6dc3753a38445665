#include "engine/checks/findings.h"

#include <absl/algorithm/container.h>
#include <absl/container/flat_hash_map.h>
#include <absl/strings/str_cat.h>

#include <cmath>

#include "engine/checks/computed.h"
#include "engine/checks/predicates.h"
#include "engine/syntax/patterns/fix.h"
#include "engine/syntax/patterns/tree_matcher.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

constexpr size_t kMostFindings = 50;
constexpr NodeIndex kNodesPerClockCheck = 512;

struct Caught {
  Suspicion suspicion;
  PatternMatch match;
  Span whole;  // All that the check looked at, of which it may mark a part.
};

class Inspection {
 public:
  explicit Inspection(const Subject& subject)
      : subject_(subject), checks_(*subject.language.checks) {}

  std::vector<Caught> Run() {
    const Tree& tree = subject_.tree;
    sketch_ = SketchOf(subject_.workspace, subject_.analysis);
    for (NodeIndex node = 0; node < tree.root() && caught_.size() < kMostFindings; ++node) {
      if ((node + 1) % kNodesPerClockCheck == 0 && subject_.workspace.IsOutOfTime()) break;
      if (tree[node].kind == Node::kCall) {
        const FunctionId callee = CalleeOf(tree, subject_.analysis, node);
        Try(checks_.by_function[callee < checks_.by_function.size() ? callee : kNoFunction], node);
      } else if (tree[node].kind <= Node::kInfix &&
                 !(tree[node].kind == Node::kLeaf && subject_.TokenOf(node).called)) {
        Try(checks_.by_terminal[subject_.TokenOf(node).terminal], node);
      }
    }
    std::vector<Suspicion> computed;
    for (const uint16_t index : checks_.computed) {
      const Check& check = checks_.all[index];
      if (IsEnabled(check)) check.computed->find(subject_, check, &computed);
    }
    for (Suspicion& suspicion : computed) {
      const Span span = suspicion.span;
      if (caught_.size() < kMostFindings) caught_.push_back({std::move(suspicion), {}, span});
    }
    return std::move(caught_);
  }

 private:
  bool IsEnabled(const Check& check) const {
    const std::vector<std::string>& off = subject_.workspace.request().disabled_rules;
    return !absl::c_linear_search(off, check.code) && !absl::c_linear_search(off, check.name);
  }

  void Try(const std::vector<uint16_t>& candidates, NodeIndex node) {
    for (const uint16_t index : candidates) {
      const auto is_there = [&](const Sketch& need) { return (need & sketch_).any(); };
      if (!absl::c_all_of(checks_.needs[index], is_there)) continue;
      const Check& check = checks_.all[index];
      MatchTree(subject_.text(), subject_.tree, *check.tree, node, [&](const TreeMatch& match) {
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
          condition.predicate->holds({subject_, condition, a, b, groups}) == condition.negated) {
        return false;
      }
    }
    const NodeIndex marked = node_of(check.at);
    if (marked == kNoNode || !IsEnabled(check)) return false;
    const Span span = subject_.SpanOf(marked);
    // The first entry that fits a place speaks for it.
    const auto is_same = [&](const Caught& other) { return other.suspicion.span == span; };
    if (caught_.size() < kMostFindings && absl::c_none_of(caught_, is_same)) {
      caught_.push_back({{&check, span, groups},
                         {subject_.tree[marked].tokens, match.captures, groups},
                         subject_.SpanOf(whole)});
    }
    return true;
  }

  const Subject& subject_;
  const Checks& checks_;
  Sketch sketch_;
  std::vector<Caught> caught_;
};

std::string MessageOf(const Subject& subject, const Caught& caught) {
  std::string message;
  const std::vector<std::string>& groups = caught.suspicion.groups;
  for (const Fix::Part& part : caught.suspicion.check->message.parts) {
    message += part.text;
    if (part.kind == Fix::Part::kGroup && part.index < groups.size())
      message += Excerpt(groups[part.index]);
    for (const Capture& capture : caught.match.captures) {
      if (part.kind != Fix::Part::kHole || capture.hole != part.index) continue;
      message +=
          Excerpt(capture.tokens.In(subject.analysis.tokens).In(subject.analysis.source.text));
    }
  }
  return message;
}

using CountsByCode = absl::flat_hash_map<std::string, size_t>;

CountsByCode CountByCode(const std::vector<Caught>& all) {
  CountsByCode counts;
  for (const Caught& caught : all) ++counts[caught.suspicion.check->code];
  return counts;
}

bool IsValidAndNoWorse(Workspace& workspace, const std::string& formula, CountsByCode before) {
  const Analysis analysis = workspace.Analyze(formula);
  if (!analysis.valid()) return false;
  const Tree tree = workspace.TreeOfLast(analysis);
  const Subject subject(workspace, analysis, tree);
  return absl::c_all_of(CountByCode(Inspection(subject).Run()),
                        [&](const auto& after) { return after.second <= before[after.first]; });
}

Finding Explain(Workspace& workspace, const Subject& subject, Caught caught,
                const CountsByCode& counts) {
  const Check& check = *caught.suspicion.check;
  const std::string& text = subject.analysis.source.text;
  Finding finding{
      caught.suspicion.span, check.code, MessageOf(subject, caught), check.severity, {}};
  std::vector<Suspicion::Remedy>& remedies = caught.suspicion.remedies;
  for (const Check::Remedy& remedy : check.remedies) {
    remedies.push_back(
        {ApplyTreeFix(workspace, subject.text(), remedy.fix, caught.match, {}), remedy.confidence});
  }
  for (Suspicion::Remedy& remedy : remedies) {
    ShrinkEdits(text, &remedy.edits);
    for (Edit& edit : remedy.edits) {
      edit.rule = check.code;
      edit.message = check.advice;
    }
    std::string formula = ApplyEdits(text, remedy.edits);
    const auto is_same = [&](const Candidate& other) { return other.formula == formula; };
    if (formula == text || formula.size() > kMaxFormulaBytes ||
        absl::c_any_of(finding.fixes, is_same) || workspace.IsOutOfTime() ||
        !IsValidAndNoWorse(workspace, formula, counts)) {
      continue;
    }
    // A pack's confidences are short decimals, and are shown as such.
    constexpr double kSteps = 1000;
    finding.fixes.push_back({std::move(formula), std::move(remedy.edits), 0,
                             std::round(remedy.confidence * kSteps) / kSteps, remedy.safe});
  }
  return finding;
}

}  // namespace

std::vector<Finding> FindDoubts(Workspace& workspace, const Analysis& analysis, const Tree& tree) {
  const Subject subject(workspace, analysis, tree);
  std::vector<Finding> findings;
  std::vector<Caught> all = Inspection(subject).Run();
  const CountsByCode counts = CountByCode(all);
  findings.reserve(all.size());
  for (Caught& caught : all)
    findings.push_back(Explain(workspace, subject, std::move(caught), counts));
  absl::c_stable_sort(
      findings, [](const Finding& a, const Finding& b) { return a.span.start < b.span.start; });
  return findings;
}

bool HasDoubtAt(const Workspace& workspace, const Analysis& analysis, const Tree& tree,
                const std::vector<Span>& places) {
  const Subject subject(workspace, analysis, tree);
  return absl::c_any_of(Inspection(subject).Run(), [&](const Caught& caught) {
    const std::vector<Suspicion::Remedy>& remedies = caught.suspicion.remedies;
    return (remedies.empty() || !remedies[0].safe) && absl::c_any_of(places, [&](Span place) {
             return place.start <= caught.whole.end && caught.whole.start <= place.end;
           });
  });
}

DoubtCount CountDoubts(const Workspace& workspace, const Analysis& analysis, const Tree& tree) {
  const Subject subject(workspace, analysis, tree);
  DoubtCount count;
  for (const Caught& caught : Inspection(subject).Run()) {
    ++(caught.suspicion.check->severity == Severity::kError ? count.errors : count.warnings);
  }
  return count;
}

}  // namespace lastmile
