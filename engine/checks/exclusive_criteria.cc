// One column that must equal two things at once, in a product of tests or among a call's criteria.
#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "engine/checks/computed.h"

namespace lastmile {
namespace {

constexpr float kEitherConfidence = 0.7;
constexpr size_t kMostTests = 64;

struct ColumnTest {
  NodeIndex whole;  // The factor, or the criterion.
  NodeIndex column;
  std::string value;  // Empty unless it asks for equality.
};

// The first column that is asked for several values, with all its tests.
std::vector<ColumnTest> Rivals(const Formula& formula, const std::vector<ColumnTest>& tests) {
  for (const ColumnTest& test : tests) {
    std::vector<ColumnTest> rivals;
    absl::c_copy_if(tests, std::back_inserter(rivals), [&](const ColumnTest& other) {
      return !other.value.empty() && formula.TextOf(other.column) == formula.TextOf(test.column);
    });
    if (absl::c_any_of(rivals,
                       [&](const ColumnTest& other) { return other.value != rivals[0].value; }))
      return rivals;
  }
  return {};
}

bool IsMark(const Formula& formula, NodeIndex node, absl::string_view mark) {
  return formula.tree()[node].kind == Node::kInfix &&
         formula.TokenOf(node).span.In(formula.source.text) == mark;
}

std::vector<ColumnTest> FactorsOf(const Formula& formula, NodeIndex product) {
  const Tree& tree = formula.tree();
  std::vector<ColumnTest> tests;
  for (NodeIndex rest = product; rest != kNoNode && tests.size() < kMostTests;) {
    const bool goes_on = IsMark(formula, rest, "*");
    const NodeIndex factor = goes_on ? rest - 1 : rest;
    rest = goes_on ? tree[rest].first_child : kNoNode;
    const NodeIndex test = tree.Ungrouped(factor);
    if (IsMark(formula, test, "=") && formula.FactsOf(tree[test].first_child).shape.is_many() &&
        formula.FactsOf(test - 1).shape.is_single())
      tests.insert(tests.begin(),
                   {factor, tree[test].first_child, std::string(formula.TextOf(test - 1))});
  }
  return tests;
}

// A cell by itself may hold any criterion, such as ">5". One after "=" is a value.
std::vector<ColumnTest> CriteriaOf(const Formula& formula, NodeIndex call) {
  const Tree::Children arguments = formula.tree().ArgumentsOf(call);
  std::vector<ColumnTest> tests;
  for (size_t i = 1; i < std::min(arguments.size(), kMostTests); ++i) {
    const NodeIndex criterion = arguments[i];
    if (formula.ParameterOf(criterion).name != "criterion") continue;
    const bool is_value = IsMark(formula, criterion, "&") &&
                          formula.TextOf(formula.tree()[criterion].first_child) == "\"=\"";
    tests.push_back(
        {criterion, arguments[i - 1], is_value ? std::string(formula.TextOf(criterion - 1)) : ""});
  }
  return tests;
}

std::string Either(const Formula& formula, const std::vector<ColumnTest>& tests) {
  const std::string sum = absl::StrJoin(tests, "+", [&](std::string* text, const ColumnTest& test) {
    absl::StrAppend(text, "(", formula.TextOf(test.column), "=", test.value, ")");
  });
  return tests.size() > 1 ? absl::StrCat("(", sum, ")") : sum;
}

// The first test takes in the others, and each of those goes with the "*" before it.
Edits JoinFactors(const Formula& formula, const std::vector<ColumnTest>& rivals) {
  Edits edits = {{formula.SpanOf(rivals[0].whole), Either(formula, rivals)}};
  for (size_t i = 1; i < rivals.size(); ++i) {
    const NodeIndex product = formula.tree()[rivals[i].whole].parent;
    edits.push_back(
        {{formula.SpanOf(formula.tree()[product].first_child).end, formula.SpanOf(product).end},
         ""});
  }
  return edits;
}

// Criteria cannot say "or", so a sum or a count by them becomes a product.
Edits AsProduct(const Formula& formula, const Check& check, NodeIndex call,
                const std::vector<ColumnTest>& tests, const std::vector<ColumnTest>& rivals) {
  std::vector<std::string> factors;
  for (const ColumnTest& test : tests) {
    if (test.value.empty()) return {};
    if (test.whole == rivals[0].whole) factors.push_back(Either(formula, rivals));
    if (formula.TextOf(test.column) != formula.TextOf(rivals[0].column))
      factors.push_back(Either(formula, {test}));
  }
  const NodeIndex first = formula.tree().ArgumentsOf(call)[0];
  const std::string added =
      first == tests[0].column
          ? ""
          : absl::StrCat(std::string(1, formula.notation().locale().separators.list),
                         formula.TextOf(first));
  return {{formula.SpanOf(call), absl::StrCat(formula.names().WrittenName(check.functions[0]), "(",
                                              absl::StrJoin(factors, "*"), added, ")")}};
}

}  // namespace

// The check's first function multiplies arrays, and the others are those that it can stand for.
void FindExclusiveCriteria(const Formula& formula, const Check& check,
                           std::vector<RawFinding>* found) {
  const Tree& tree = formula.tree();
  for (NodeIndex node = 0; node < tree.root(); ++node) {
    const bool is_product = IsMark(formula, node, "*") && !IsMark(formula, tree[node].parent, "*");
    if (!is_product && tree[node].kind != Node::kCall) continue;
    const std::vector<ColumnTest> tests =
        is_product ? FactorsOf(formula, node) : CriteriaOf(formula, node);
    const std::vector<ColumnTest> rivals = Rivals(formula, tests);
    const Span whole = formula.SpanOf(node);
    // Literals that exclude each other have a check of their own.
    const auto is_told = [&](const RawFinding& other) {
      return other.span.start >= whole.start && other.span.end <= whole.end &&
             other.check->code == "exclusive-tests";
    };
    if (rivals.empty() || absl::c_any_of(*found, is_told)) continue;
    const Edits edits = is_product ? JoinFactors(formula, rivals)
                        : absl::c_linear_search(check.functions, formula.CalleeOf(node))
                            ? AsProduct(formula, check, node, tests, rivals)
                            : Edits();
    found->push_back(
        {&check,
         whole,
         {std::string(formula.TextOf(rivals[0].column)), rivals[0].value, rivals.back().value},
         {{.edits = edits, .confidence = kEitherConfidence}}});
  }
}

}  // namespace lastmile
