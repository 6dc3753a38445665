#include "audit/signs/errors.h"

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "audit/signs/lookups.h"
#include "audit/watch/texts.h"

namespace lastmile::audit {
namespace {

using calc::Wants;

bool WantsNumber(Wants wants) {
  return wants == Wants::kNumber || wants == Wants::kNumberOrNothing ||
         wants == Wants::kStrictNumber;
}

class Tracer {
 public:
  Tracer(const Probe& probe, Error error, Survey& survey)
      : probe_(probe), error_(error), survey_(survey) {}

  // The innermost part that has the error.
  NodeIndex Descend(NodeIndex node) const {
    for (NodeIndex inner = node; inner != kNoNode; inner = InnerWithError(node)) node = inner;
    return node;
  }

  Sign Why(NodeIndex node) const {
    if (probe_.IsLiteral(node))
      return {error_ == Error::kRef ? Sign::kLostReference : Sign::kAsked, node};
    if (probe_.NameAt(node) == "NA") return {Sign::kAsked, node};
    // 1/0 is how one writes that error.
    if (probe_.NameAt(node) == "/" && absl::c_all_of(probe_.OperandsOf(node), [&](NodeIndex each) {
          return probe_.IsLiteral(each);
        }))
      return {Sign::kAsked, node};
    if (error_ == Error::kName) return {Sign::kUnknownName, node};
    for (const auto why : {&Tracer::OutOfLine, &Tracer::NoNumber, &Tracer::InLookup,
                           &Tracer::UnequalSizes, &Tracer::ByError}) {
      if (std::optional<Sign> sign = (this->*why)(node)) return *sign;
    }
    return {Sign::kRefused, node};
  }

 private:
  bool HasError(NodeIndex node) const {
    if (!probe_.HasRun(node)) return false;
    const Value& value = probe_.ValueOf(node);
    const auto is_it = [&](const Value& each) { return each.Is(error_); };
    return is_it(value) || (value.is_array() && value.array().Holds(Value::kError) &&
                            absl::c_any_of(value.array().items(), is_it));
  }

  NodeIndex InnerWithError(NodeIndex node) const {
    const Tree& tree = probe_.tree();
    const Value& value = probe_.ValueOf(node);
    // One that LET has named began where its value is given.
    const NodeIndex declaration = probe_.formula().FactsOf(node).declaration;
    if (tree[node].kind == Node::kLeaf && declaration != kNoNode && declaration < node) {
      const NodeIndex given = tree[declaration].next_sibling;
      if (given != kNoNode && given < node && HasError(tree.Ungrouped(given)))
        return tree.Ungrouped(given);
    }
    NodeIndex found = kNoNode;
    for (NodeIndex child = tree[node].first_child; child != kNoNode;
         child = tree[child].next_sibling) {
      const NodeIndex inner = tree.Ungrouped(child);
      if (!HasError(inner)) continue;
      // A single error knows its span, which tells it from one that a guard has caught.
      if (value.is_error() && probe_.ValueOf(inner).is_error() &&
          probe_.ValueOf(inner).origin_span() == value.origin_span())
        return inner;
      if (found == kNoNode &&
          (!probe_.ValueOf(inner).is_error() || probe_.IsLiteral(inner) || !value.is_error()))
        found = inner;
    }
    return found;
  }

  // The operands that ran, with what the function wants of each.
  std::vector<std::pair<NodeIndex, Wants>> Given(NodeIndex node) const {
    std::vector<std::pair<NodeIndex, Wants>> given;
    const absl::Span<const NodeIndex> operands = probe_.OperandsOf(node);
    for (size_t i = 0; i < operands.size(); ++i) {
      if (probe_.HasRun(operands[i]))
        given.emplace_back(operands[i], probe_.FunctionAt(node)->At(i));
    }
    return given;
  }

  // The one cell that an old-style formula takes of a range.
  std::optional<Rect> InLine(Rect cells) const {
    if (cells.rows() > 1 && cells.top <= probe_.cell().row && probe_.cell().row <= cells.bottom)
      cells.top = cells.bottom = probe_.cell().row;
    if (cells.left <= probe_.cell().column && probe_.cell().column <= cells.right)
      cells.left = cells.right = probe_.cell().column;
    return cells.is_cell() ? std::optional(cells) : std::nullopt;
  }

  std::optional<Sign> OutOfLine(NodeIndex node) const {
    if (error_ != Error::kValue) return std::nullopt;
    // A table's column in this row, or the whole formula.
    if (probe_.FunctionAt(node) == nullptr || probe_.ValueOf(node).is_reference()) {
      const bool is_cells = probe_.ValueOf(node).is_reference() ||
                            absl::StrContains(probe_.formula().TextOf(node), '[');
      return is_cells ? std::optional(Sign{Sign::kNotInLine, node, node}) : std::nullopt;
    }
    for (const auto& [operand, wants] : Given(node)) {
      const Value& value = probe_.ValueOf(operand);
      if (calc::IsSingle(wants) && !probe_.TakesArrays(node) && value.is_reference() &&
          !InLine(value.rect()))
        return Sign{Sign::kNotInLine, node, operand};
    }
    return std::nullopt;
  }

  std::optional<Sign> NoNumber(NodeIndex node) const {
    if (error_ != Error::kValue) return std::nullopt;
    const bool converts = probe_.NameAt(node) == "VALUE";
    for (const auto& [operand, wants] : Given(node)) {
      const Value& value = probe_.ValueOf(operand);
      const bool is_added = wants == Wants::kTallied && value.is_text();
      if (!WantsNumber(wants) && !converts && !is_added) continue;
      const std::optional<Rect> cell =
          value.is_reference() && !probe_.TakesArrays(node) ? InLine(value.rect()) : std::nullopt;
      const Range range =
          cell ? Range(*cell, probe_.calculation().cells()) : probe_.RangeOf(operand);
      std::optional<Datum> text;
      range.ForEach([&](const Value& each, uint32_t row, uint32_t column) {
        if (!text && each.is_text() &&
            calc::ToNumber(each, probe_.calculation().calendar()).is_error())
          text = DatumIn(range, row, column);
      });
      if (!text) continue;
      Sign sign = {Sign::kNotNumber, node, operand, kNoNode, *text};
      if (survey_.IsHeading(text->place)) sign.other = *text;
      return sign;
    }
    return std::nullopt;
  }

  std::optional<Sign> InLookup(NodeIndex node) const {
    const std::optional<Lookup> lookup = Lookup::At(probe_, node);
    if (lookup && error_ == Error::kNA) return WhyMissed(probe_, *lookup, survey_);
    if (error_ != Error::kRef) return std::nullopt;
    const absl::Span<const NodeIndex> operands = probe_.OperandsOf(node);
    const auto past = [&](NodeIndex index, NodeIndex table, uint32_t size) -> std::optional<Sign> {
      const std::optional<Datum> place = probe_.OneOf(index);
      if (!place || !place->value.is_number() || place->value.number() < size + 1.0)
        return std::nullopt;
      return Sign{Sign::kPastTable, node, index, table, *place};
    };
    if (lookup && lookup->index != kNoNode) {
      const Range table = probe_.RangeOf(lookup->table);
      return past(lookup->index, lookup->table,
                  lookup->keys == Lookup::kFirstColumn ? table.columns() : table.rows());
    }
    if (probe_.NameAt(node) != "INDEX" || operands.size() < 2) return std::nullopt;
    const Range table = probe_.RangeOf(operands[0]);
    if (operands.size() == 2) return past(operands[1], operands[0], table.Upright().rows());
    const std::optional<Sign> row = past(operands[1], operands[0], table.rows());
    return row ? row : past(operands[2], operands[0], table.columns());
  }

  std::optional<Sign> UnequalSizes(NodeIndex node) const {
    if (error_ != Error::kValue && error_ != Error::kNA) return std::nullopt;
    // A line goes with a block that is as long, unless the function pairs cells one by one.
    const bool pairs =
        absl::EndsWith(probe_.NameAt(node), "IFS") || probe_.NameAt(node) == "SUMPRODUCT";
    const bool aligns =
        pairs || probe_.NameAt(node) == "FILTER" || probe_.NameAt(node) == "XLOOKUP";
    NodeIndex first = kNoNode;
    for (const auto& [operand, wants] : Given(node)) {
      if (!aligns && !calc::IsSingle(wants)) continue;
      const Range b = probe_.RangeOf(operand);
      if (b.size() == 1 && (!pairs || calc::IsSingle(wants))) continue;
      if (first == kNoNode) first = operand;
      const Range a = probe_.RangeOf(first);
      const auto clash = [&](uint32_t x, uint32_t y) {
        return x != y && (pairs || (x > 1 && y > 1));
      };
      if (clash(a.rows(), b.rows()) || clash(a.columns(), b.columns()))
        return Sign{Sign::kSizes, node, first, operand};
    }
    return std::nullopt;
  }

  std::optional<Sign> ByError(NodeIndex node) const {
    const absl::string_view name = probe_.NameAt(node);
    const absl::Span<const NodeIndex> operands = probe_.OperandsOf(node);
    if (error_ == Error::kRef) {
      const std::optional<Datum> text =
          name == "INDIRECT" ? probe_.OneOf(operands[0]) : std::nullopt;
      return Sign{Sign::kLostReference, node, kNoNode, kNoNode, text.value_or(Datum())};
    }
    if (error_ == Error::kCalc && name == "FILTER") return Sign{Sign::kNothingKept, node};
    if (error_ == Error::kDiv0 && (name == "/" || name == "MOD" || name == "QUOTIENT"))
      return Sign{Sign::kZero, node, operands[1], kNoNode,
                  probe_.OneOf(operands[1]).value_or(Datum{0})};
    if (error_ == Error::kValue && (name == "FIND" || name == "SEARCH")) {
      const std::optional<Datum> sought = probe_.OneOf(operands[0]);
      const std::optional<Datum> text = probe_.OneOf(operands[1]);
      if (!sought || !text) return std::nullopt;
      return Sign{Sign::kNotFound, node,    operands[0],
                  operands[1],     *sought, {calc::ToText(text->value), text->place}};
    }
    const bool gathers = absl::c_any_of(Given(node), [](const auto& each) {
      return !calc::IsSingle(each.second) && each.second != Wants::kResult;
    });
    if (gathers &&
        (error_ == Error::kDiv0 || name == "SMALL" || name == "LARGE" || name == "MEDIAN"))
      return Sign{Sign::kNoNumbers, node};
    return std::nullopt;
  }

  const Probe& probe_;
  const Error error_;
  Survey& survey_;
};

}  // namespace

Sign TraceError(const Probe& probe, NodeIndex node, Error error, Survey& survey) {
  const Tracer tracer(probe, error, survey);
  return tracer.Why(tracer.Descend(node));
}

Sign WhyBlocked(const Probe& probe, const calc::Outcome& outcome) {
  const Place own = probe.cell();
  Sign sign = {Sign::kBlocked, probe.top()};
  sign.among =
      Rect::At(own.sheet, own.row, own.column, outcome.rows, outcome.columns).value_or(Rect());
  if (sign.among.top == 0) return sign;
  const Range needed(sign.among, probe.calculation().cells());
  needed.ForEach([&](const Value&, uint32_t row, uint32_t column) {
    if (row + column > 0 && !sign.culprit.place.exists())
      sign.culprit = DatumIn(needed, row, column);
  });
  return sign;
}

}  // namespace lastmile::audit
