#include "project/regions/pattern.h"

#include "absl/algorithm/container.h"
#include "absl/container/inlined_vector.h"
#include "absl/numeric/int128.h"
#include "absl/strings/match.h"
#include "calc/values/decimal.h"
#include "calc/values/text.h"
#include "engine/reads.h"
#include "engine/syntax/leaves.h"
#include "engine/text/hash.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

using Fraction = Pattern::Meaning;

// Numbers are fractions of whole numbers modulo this prime.
constexpr uint64_t kPrime = (uint64_t{1} << 61) - 1;

uint64_t Plus(uint64_t a, uint64_t b) { return (a + b) % kPrime; }
uint64_t Times(uint64_t a, uint64_t b) {
  const absl::uint128 product = absl::uint128(a) * b;
  return Plus(absl::Uint128Low64(product) & kPrime, absl::Uint128Low64(product >> 61));
}
uint64_t Raised(uint64_t base, uint64_t exponent) {
  uint64_t result = 1;
  for (; exponent > 0; exponent /= 2, base = Times(base, base)) {
    if (exponent % 2 == 1) result = Times(result, base);
  }
  return result;
}
Fraction Sum(const Fraction& a, const Fraction& b) {
  return {Plus(Times(a.over, b.under), Times(b.over, a.under)), Times(a.under, b.under)};
}
uint64_t Reduced(const Fraction& a) {
  return a.under == 1 ? a.over : Times(a.over, Raised(a.under, kPrime - 2));
}

Fraction FractionOf(double number) {
  const calc::Decimal decimal = calc::Decimal::Of(number);
  uint64_t digits = 0;
  for (const char digit : decimal.digits) digits = 10 * digits + (digit - '0');
  const int zeros = decimal.point - static_cast<int>(decimal.digits.size());
  return {Times(digits, Raised(10, std::max(zeros, 0))), Raised(10, std::max(-zeros, 0))};
}

// The total of all the cells up to a corner is drawn at random, so that of any range takes four.
uint64_t TotalOf(const calc::Rect& cells, uint64_t seed) {
  const auto up_to = [&](uint32_t row, uint32_t column) {
    return MixHash(MixHash(MixHash(MixHash(seed, cells.sheet), row), column), 0) % kPrime;
  };
  return Plus(
      Plus(up_to(cells.bottom, cells.right), up_to(cells.top - 1, cells.left - 1)),
      kPrime - Plus(up_to(cells.top - 1, cells.right), up_to(cells.bottom, cells.left - 1)));
}

}  // namespace

bool Fraction::operator==(const Meaning& other) const {
  return Times(over, other.under) == Times(other.over, under);
}
Fraction Fraction::operator-(const Meaning& other) const {
  return Sum(*this, {(kPrime - other.over) % kPrime, other.under});
}
Fraction Fraction::operator/(const Meaning& other) const {
  return {Times(over, other.under), Times(under, other.over)};
}

class Pattern::Maker {
 public:
  Maker(const Formula& formula, const Grid& grid, Pattern* pattern)
      : formula_(formula), grid_(grid), pattern_(*pattern) {}

  void Run() {
    for (NodeIndex node = 0; node < tree_.root(); ++node) {
      const bool is_callee = tree_[tree_[node].parent].kind == Node::kCall &&
                             tree_[tree_[node].parent].first_child == node && tree_[node].size == 1;
      if (!is_callee && tree_.Ungrouped(node) == node && !IsIdle(node)) Add(node);
    }
    if (only_adds_ && !pattern_.references.empty() &&
        (pattern_.references.size() > 1 || pattern_.references[0].area.is_range))
      pattern_.total = total_;
  }

 private:
  std::string NameAt(NodeIndex node) const {
    if (tree_[node].kind != Node::kCall)
      return std::string(formula_.TokenOf(node).span.In(formula_.source.text));
    const FunctionId callee = formula_.CalleeOf(node);
    return callee >= kFirstBuiltIn ? formula_.names().function(callee).name
                                   : FoldCase(formula_.TextOf(tree_[node].first_child));
  }
  NodeIndex ParentOf(NodeIndex node) const { return tree_[tree_.Grouped(node)].parent; }
  bool IsIdle(NodeIndex node) const {
    return tree_[node].kind == Node::kPrefix && NameAt(node) == "+";
  }
  bool IsWhole(NodeIndex node) const {
    const NodeIndex parent = ParentOf(node);
    return parent == tree_.root() || (IsIdle(parent) && ParentOf(parent) == tree_.root());
  }

  void Mark(uint64_t shape, uint64_t literal = 0) {
    pattern_.frame = MixHash(pattern_.frame, shape);
    pattern_.skeleton = MixHash(MixHash(pattern_.skeleton, shape), literal);
  }

  std::optional<uint16_t> SheetOf(NodeIndex node) const {
    const Token& first = formula_.tokens[tree_[node].tokens.first];
    if (&first == &formula_.TokenOf(node)) return pattern_.origin_.sheet;
    const std::string name = NameOf(formula_.language(), formula_.source, first).name;
    for (size_t sheet = 0; sheet < grid_.sheets.size(); ++sheet) {
      if (calc::SameText(grid_.sheets[sheet].name, name)) return sheet;
    }
    return std::nullopt;
  }

  Reference::Use UseOf(NodeIndex node, const Area& area) const {
    const NodeIndex parent = ParentOf(node);
    const std::string name = parent == tree_.root() ? "" : NameAt(parent);
    if (tree_[parent].kind == Node::kCall) {
      const std::string& kind = formula_.ParameterOf(node).name;
      if (IsOnlyLocated(formula_, node)) return Reference::kPlace;
      if (kind == "criterion" ||
          (kind == "scalar" && (name.ends_with("LOOKUP") || name.ends_with("MATCH"))))
        return Reference::kKey;
      return area.is_range && (kind == "table" || kind == "criteria_range" || kind == "reference")
                 ? Reference::kTable
             : kind == "number" ? Reference::kTerm
                                : Reference::kOther;
    }
    if (name == "*" || name == "/" || name == "^") return Reference::kFactor;
    return tree_[parent].kind == Node::kInfix && name != "&" && name != ":" ? Reference::kTerm
                                                                            : Reference::kOther;
  }

  void AddLeaf(NodeIndex node) {
    const std::optional<Area> area = AreaAt(formula_, node);
    if (const std::optional<uint16_t> sheet =
            area && calc::IsOnSheet(*area) ? SheetOf(node) : std::nullopt) {
      const NodeIndex parent = ParentOf(node);
      const bool is_added =
          !area->is_range || (tree_[parent].kind == Node::kCall && NameAt(parent) == "SUM");
      pattern_.steps_.push_back({is_added ? Step::kCell : Step::kCells,
                                 static_cast<uint32_t>(pattern_.references.size())});
      pattern_.references.push_back({formula_.TokenOf(node).span, *area, *sheet, UseOf(node, *area),
                                     tree_[parent].kind == Node::kCall});
      only_adds_ &= !area->is_range || tree_[parent].kind == Node::kCall;
      return Mark(1);
    }
    const std::optional<double> number = NumberAt(formula_, node);
    const absl::string_view text = formula_.TextOf(node);
    const uint64_t hash = HashText(IsText(formula_, node) ? std::string(text) : FoldCase(text));
    const bool is_logical =
        absl::EqualsIgnoreCase(text, "TRUE") || absl::EqualsIgnoreCase(text, "FALSE");
    pattern_.steps_.push_back({Step::kConstant, 0,
                               number && std::isfinite(*number) ? FractionOf(*number)
                               : is_logical ? Fraction{text.size() == 4 ? 1U : 0U}
                                            : Fraction{hash % kPrime}});
    // The first argument of SUBTOTAL only says which total it is.
    only_adds_ &= formula_.FactsOf(node).argument == 1 && NameAt(ParentOf(node)) == "SUBTOTAL" &&
                  std::fmod(number.value_or(0), 100) == 9;
    if (number || IsText(formula_, node)) return Mark(2, hash);
    // What a fill does to a reference into another workbook is not followed.
    Mark(area ? 1 : hash);
    pattern_.is_opaque |= area.has_value();
  }

  void Add(NodeIndex node) {
    if (tree_[node].first_child == kNoNode) return AddLeaf(node);
    const bool is_call = tree_[node].kind == Node::kCall;
    const std::string name = NameAt(node);
    const uint32_t count = tree_.ChildrenOf(node).size() -
                           (is_call && tree_[tree_[node].first_child].size == 1 ? 1 : 0);
    const bool is_infix = tree_[node].kind == Node::kInfix;
    Step step = {Step::kApply, count, {HashText(name, tree_[node].op) % kPrime}};
    if ((is_infix && name == "+") || (is_call && name == "SUM")) {
      step.op = Step::kAdd;
    } else if (IsWhole(node) && (name == "SUBTOTAL" || name == "AVERAGE")) {
      total_ = name == "AVERAGE" ? kAverage : kSubtotal;
    } else {
      only_adds_ = false;
    }
    if (is_infix && name == "-") step.op = Step::kSubtract;
    if (is_infix && name == "*") step.op = Step::kMultiply;
    if (is_infix && name == "/") step.op = Step::kDivide;
    if (tree_[node].kind == Node::kPrefix && name == "-") step.op = Step::kNegate;
    if (tree_[node].kind == Node::kPostfix && name == "%") {
      pattern_.steps_.push_back({Step::kConstant, 0, {100}});
      step = {Step::kDivide, 2};
    }
    pattern_.steps_.push_back(step);
    Mark(HashText(name, count));
  }

  const Formula& formula_;
  const Grid& grid_;
  Pattern& pattern_;
  const Tree& tree_ = formula_.tree();
  bool only_adds_ = true;
  Total total_ = kSum;
};

std::optional<Pattern> Pattern::Of(const Formula& formula, const Grid& grid, calc::Place origin) {
  if (!formula.has_tree() || formula.tree().ChildrenOf(formula.tree().root()).size() != 1)
    return std::nullopt;
  Pattern pattern;
  pattern.origin_ = origin;
  Maker(formula, grid, &pattern).Run();
  return pattern;
}

Offset Pattern::OffsetTo(calc::Place cell) const {
  return {int64_t{cell.row} - origin_.row, int64_t{cell.column} - origin_.column};
}

std::optional<calc::Rect> Pattern::CellsAt(const Reference& reference, calc::Place cell) const {
  const std::optional<Area> area = Shifted(reference.area, OffsetTo(cell));
  return area ? std::optional(calc::Rect::Of(reference.sheet, *area)) : std::nullopt;
}

Fraction Pattern::MeaningAt(calc::Place cell, uint64_t seed) const {
  absl::InlinedVector<Fraction, 16> stack;
  for (const Step& step : steps_) {
    if (step.op == Step::kConstant) {
      stack.push_back(step.constant);
      continue;
    }
    if (step.op == Step::kCell || step.op == Step::kCells) {
      const std::optional<calc::Rect> cells = CellsAt(references[step.count], cell);
      const uint64_t total = cells ? TotalOf(*cells, seed) : 0;
      stack.push_back({step.op == Step::kCell ? total : MixHash(total, 1) % kPrime});
      continue;
    }
    const absl::Span<const Fraction> given = absl::MakeSpan(stack).last(step.count);
    Fraction result = step.op == Step::kApply ? step.constant : Fraction();
    if (step.op == Step::kSubtract) result = given[0] - given[1];
    if (step.op == Step::kNegate) result = result - given[0];
    if (step.op == Step::kMultiply) result = given[0] / Fraction{given[1].under, given[1].over};
    if (step.op == Step::kDivide) result = given[0] / given[1];
    for (const Fraction& each : given) {
      if (step.op == Step::kAdd) result = Sum(result, each);
      if (step.op == Step::kApply) result.over = MixHash(result.over, Reduced(each)) % kPrime;
    }
    stack.resize(stack.size() - step.count);
    stack.push_back(result);
  }
  return stack.back();
}

}  // namespace lastmile
