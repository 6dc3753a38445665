#include "audit/signs/watcher.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "audit/watch/texts.h"
#include "calc/values/text.h"
#include "engine/syntax/leaves.h"

namespace lastmile::audit {
namespace {

bool IsAmong(absl::string_view name, std::initializer_list<absl::string_view> names) {
  return absl::c_linear_search(names, name);
}

// COUNT and its kin are left out, as telling text from numbers is what they are for.
bool PassesOverText(absl::string_view name) {
  return IsAmong(name, {"SUM", "AVERAGE", "MIN", "MAX", "MEDIAN", "PRODUCT", "SUMPRODUCT", "LARGE",
                        "SMALL", "STDEV", "STDEV.S", "STDEV.P", "SUBTOTAL", "NPV", "IRR"});
}

bool IsOrdering(absl::string_view mark) { return IsAmong(mark, {"<", "<=", ">", ">="}); }

// A criterion, taken apart.
struct Wanted {
  Wanted(const Value& criterion, const calc::Calendar& calendar) : value(criterion) {
    if (!criterion.is_text()) return;
    absl::string_view text = criterion.text();
    for (const char* each : {"<>", "<=", ">=", "<", ">", "="}) {
      if (mark.empty() && absl::ConsumePrefix(&text, each)) mark = each;
    }
    const std::optional<double> number = calc::ParseNumber(text, calendar);
    value = number ? Value(*number) : Value(std::string(text));
  }

  absl::string_view mark;
  Value value;
};

}  // namespace

std::vector<std::pair<NodeIndex, NodeIndex>> CriteriaAt(const Probe& probe, NodeIndex node) {
  std::vector<std::pair<NodeIndex, NodeIndex>> criteria;
  const absl::Span<const NodeIndex> operands = probe.OperandsOf(node);
  for (size_t i = 1; i < operands.size(); ++i) {
    if (probe.FunctionAt(node)->At(i - 1) == calc::Wants::kCells &&
        probe.FunctionAt(node)->At(i) == calc::Wants::kValueOrError)
      criteria.emplace_back(operands[i - 1], operands[i]);
  }
  return criteria;
}

Watcher::Watcher(Probe& probe, Survey& survey)
    : probe_(probe), survey_(survey), nodes_(probe.tree().size()) {
  for (NodeIndex node = 0; node < nodes_.size(); ++node) {
    nodes_[node] = Plan(node);
    has_work_ |= nodes_[node].role != kNone;
    watches_each_ |= nodes_[node].role != kNone && nodes_[node].role != kFactor;
    matches_keys_ |= nodes_[node].role == kLookup || !nodes_[node].criteria.empty() ||
                     IsAmong(probe.NameAt(node), {"=", "<>", "EXACT", "SWITCH"});
  }
}

Watcher::Watched Watcher::Plan(NodeIndex node) const {
  const absl::string_view name = probe_.NameAt(node);
  const absl::Span<const NodeIndex> operands = probe_.OperandsOf(node);
  if (operands.empty()) return {};
  if (std::optional<Lookup> lookup = Lookup::At(probe_, node)) return {kLookup, lookup};
  if (IsOrdering(name) || name == "=" || name == "<>") return {kComparison};
  if (IsAmong(name, {"*", "/", "^"})) return {kFactor};
  if (IsAmong(name, {"IFERROR", "IFNA", "ISERROR", "ISERR", "ISNA", "ISNUMBER", "AGGREGATE"}))
    return {kGuard};
  Watched total = {kTotal, {}, {}, CriteriaAt(probe_, node)};
  if (!total.criteria.empty() && !absl::StartsWith(name, "COUNT")) {
    total.numbers = {absl::EndsWith(name, "IF") && operands.size() > 2 ? operands[2] : operands[0]};
  } else if (PassesOverText(name)) {
    // Its ways 2 and 3 count.
    const int way = static_cast<int>(NumberAt(probe_.formula(), operands[0]).value_or(2)) % 100;
    if (name != "SUBTOTAL" || (way != 2 && way != 3))
      total.numbers.assign(operands.begin(), operands.end());
  }
  return total.numbers.empty() && total.criteria.empty() ? Watched() : total;
}

const Watcher::Sighting& Watcher::Run(const FormulaCell& cell) {
  sighting_.signs.clear();
  sighting_.guarded.clear();
  sighting_.tested.clear();
  sighting_.outcome = probe_.Run(cell, [this](NodeIndex node, bool is_recalled) {
    if (!is_recalled && nodes_[node].role == kNone) return;
    if (!is_recalled) nodes_[node].last = Inspect(node);
    for (NodeIndex part = is_recalled ? node + 1 - probe_.tree()[node].size : node; part <= node;
         ++part) {
      const Watched& watched = nodes_[part];
      if (watched.role == kNone || !probe_.HasRun(part)) continue;
      if (watched.role == kGuard) NoteGuard(part);
      // A lambda's body runs many times.
      const auto is_same = [&](const Sign& sign) { return sign.node == part; };
      if (watched.last && absl::c_none_of(sighting_.signs, is_same))
        sighting_.signs.push_back(*watched.last);
    }
  });
  return sighting_;
}

std::optional<Sign> Watcher::Inspect(NodeIndex node) {
  if (probe_.ValueOf(node).is_unknown()) return std::nullopt;
  const Watched& watched = nodes_[node];
  if (watched.lookup) return InspectLookup(probe_, *watched.lookup, survey_);
  if (watched.role == kTotal) return InspectTotal(node);
  if (watched.role == kComparison) return InspectComparison(node);
  return watched.role == kFactor ? InspectFactor(node) : std::nullopt;
}

void Watcher::NoteGuard(NodeIndex node) {
  constexpr size_t kMostNoted = 256;
  const absl::Span<const NodeIndex> operands = probe_.OperandsOf(node);
  const absl::string_view name = probe_.NameAt(node);
  const NodeIndex first = operands[name == "AGGREGATE" && operands.size() > 2 ? 2 : 0];
  if (sighting_.guarded.size() + sighting_.tested.size() > kMostNoted) return;
  const Value& value = probe_.ValueOf(first);
  if (value.is_reference()) sighting_.tested.push_back(value.rect());
  if (value.is_error() && value.origin() != probe_.cell())
    sighting_.tested.push_back(Rect::Of(value.origin()));
  if (!absl::StartsWith(name, "IF") || value.is_unknown()) return;
  sighting_.guarded.push_back({first, value.is_error() && value.origin() == probe_.cell() &&
                                          !probe_.ValueOf(node).is_error()});
}

std::optional<Sign> Watcher::FindNumberAsText(NodeIndex node, NodeIndex range) {
  const Value& cells = probe_.ValueOf(range);
  if (!cells.is_reference()) return std::nullopt;
  const std::vector<Datum> texts = survey_.NumbersAsText(cells.rect(), 1);
  if (texts.empty()) return std::nullopt;
  return Sign{Sign::kNumberAsText, node, range, kNoNode, texts[0], {}, cells.rect()};
}

std::optional<Sign> Watcher::InspectTotal(NodeIndex node) {
  for (const NodeIndex range : nodes_[node].numbers) {
    if (std::optional<Sign> sign = FindNumberAsText(node, range)) return sign;
    const Value& cells = probe_.ValueOf(range);
    if (nodes_[node].criteria.empty() && cells.is_reference() && cells.rect().rows() > 2 &&
        survey_.IsYearHeading(cells.rect().corner()))
      return Sign{Sign::kYearInTotal, node, range, kNoNode, DatumIn(probe_.RangeOf(range), 0)};
  }
  for (const auto& [range, criterion] : nodes_[node].criteria) {
    if (std::optional<Sign> sign = InspectCriterion(node, range, criterion)) return sign;
  }
  return std::nullopt;
}

std::optional<Sign> Watcher::InspectCriterion(NodeIndex node, NodeIndex range,
                                              NodeIndex criterion) {
  const std::optional<Datum> given = probe_.OneOf(criterion);
  const Range cells = probe_.RangeOf(range);
  if (!given || !cells.is_reference() || (!given->value.is_text() && !given->value.is_number()))
    return std::nullopt;
  const Wanted wanted(given->value, probe_.calculation().calendar());
  const Value& result = probe_.ValueOf(node);
  const bool is_nothing = result.Is(Error::kDiv0) || (result.is_number() && result.number() == 0);
  Sign sign = {Sign::kNeverMatches,          node, criterion,   range,
               {wanted.value, given->place}, {},   cells.rect()};
  if (wanted.value.is_number()) {
    if (!IsOrdering(wanted.mark)) return std::nullopt;
    if (std::optional<Sign> text = FindNumberAsText(node, range)) return text;
    // A heading alone is a list that is still to be filled in.
    const bool has_only_text = is_nothing && cells.rect().rows() > 2 &&
                               !survey_.Holds(cells.rect(), Value::kNumber) &&
                               survey_.Holds(cells.From(2).rect(), Value::kText);
    return has_only_text ? std::optional(sign) : std::nullopt;
  }
  const std::string& text = wanted.value.text();
  if (text.empty() || IsOrdering(wanted.mark) || calc::Wildcard::IsIn(text) || !cells.is_line())
    return std::nullopt;
  const Range line = cells.Upright();
  if (const std::optional<Datum> twin = survey_.TwinBySpaces(line, wanted.value)) {
    sign.kind = Sign::kKeyBySpaces;
    sign.other = *twin;
    return sign;
  }
  const bool has_quote = text.front() == '"';
  if (!probe_.IsLiteral(criterion) || !(has_quote || is_nothing) ||
      survey_.Find(line, wanted.value))
    return std::nullopt;
  if (has_quote) return sign;
  // That nothing matches today is no mistake, unless the data shows what was meant.
  sign.other = survey_.SpeltLike(line, text).value_or(Datum());
  return sign.other.place.exists() ? std::optional(sign) : std::nullopt;
}

std::optional<Sign> Watcher::InspectComparison(NodeIndex node) {
  const bool is_ordering = IsOrdering(probe_.NameAt(node));
  for (const size_t side : {0, 1}) {
    const NodeIndex own = probe_.OperandsOf(node)[side];
    const NodeIndex other = probe_.OperandsOf(node)[1 - side];
    const std::optional<Datum> b = probe_.OneOf(other);
    if (!b) continue;
    const std::optional<Datum> a = probe_.OneOf(own);
    if (!a) {
      const Range cells = probe_.RangeOf(own);
      if (!cells.is_reference() || !probe_.TakesArrays(node)) continue;
      if (b->value.is_number()) return FindNumberAsText(node, own);
      if (is_ordering || !cells.is_line() || !b->value.is_text() || Tidied(b->value.text()).empty())
        continue;
      if (const std::optional<Datum> twin = survey_.TwinBySpaces(cells.Upright(), b->value))
        return Sign{Sign::kKeyBySpaces, node, other, own, *b, *twin, cells.rect()};
    } else if (a->value.is_text() && b->value.is_number()) {
      const std::optional<double> number = NumberSpelt(a->value, probe_.calculation().calendar());
      // Words are expected to fail a test of numbers. "More than 0" is a common way to ask whether
      // a cell is filled, and a running formula's first cell reads the heading.
      const bool is_meant =
          probe_.ValueOf(node).number() == 0 ||
          (b->value.number() == 0 && probe_.IsLiteral(other) && !Tidied(a->value.text()).empty()) ||
          survey_.IsHeading(a->place);
      if (is_ordering ? number || !is_meant
                      : Spells(a->value, b->value, probe_.calculation().calendar()))
        return Sign{Sign::kTextCompared, node, own, other, *a, *b};
    } else if (!is_ordering && BlemishesOf(a->value) != 0 && b->value.is_text() &&
               BlemishesOf(b->value) == 0 && !b->value.text().empty() &&
               calc::SameText(Tidied(a->value.text()), b->value.text())) {
      return Sign{Sign::kKeyBySpaces, node, own, other, *a, *b};
    }
  }
  return std::nullopt;
}

// An empty cell is usual, as an input that is still to come. It is doubtful only as what all of a
// fill reads, right beside a number that is there for no other reason.
std::optional<Sign> Watcher::InspectFactor(NodeIndex node) {
  const calc::Calculation& calculation = probe_.calculation();
  for (const NodeIndex operand : probe_.OperandsOf(node)) {
    if (!probe_.ValueOf(operand).is_reference()) continue;
    const std::optional<Datum> cell = probe_.OneOf(operand);
    if (!cell || !cell->value.is_blank()) continue;
    const std::optional<Area> area = AreaAt(probe_.formula(), operand);
    if (!area || !area->first.fixed_row || !area->first.fixed_column) continue;
    std::vector<Datum> unread;
    for (const auto& [down, across] : {std::pair(-1, 0), {1, 0}, {0, -1}, {0, 1}}) {
      const std::optional<Rect> beside = Rect::At(cell->place.sheet, 1.0 * cell->place.row + down,
                                                  cell->place.column + across, 1, 1);
      if (!beside) continue;
      const Value& value = calculation.book().constants.At(beside->corner());
      if (value.is_number() && !survey_.IsRead(beside->corner()))
        unread.push_back({value, beside->corner()});
    }
    if (unread.size() == 1)
      return Sign{Sign::kEmptyFactor, node, operand, kNoNode, *cell, unread[0]};
  }
  return std::nullopt;
}

}  // namespace lastmile::audit
