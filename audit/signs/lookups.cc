#include "audit/signs/lookups.h"

#include "audit/watch/texts.h"
#include "calc/functions/search.h"
#include "calc/values/decimal.h"
#include "calc/values/text.h"

namespace lastmile::audit {
namespace {

bool IsKey(const Value& value) {
  return value.is_number() || (value.is_text() && !Tidied(value.text()).empty());
}

// A key that was calculated, and that the line has with fewer places or without its time of day.
std::optional<Datum> FindRounded(const Range& line, double key, Survey& survey) {
  constexpr int kMostTypedPlaces = 4;
  for (int places = kMostTypedPlaces;
       places > 0 && calc::Decimal::Of(key).places() > kMostTypedPlaces; --places) {
    const double rounded = calc::Round(key, places);
    if (calc::Decimal::Of(rounded).places() < places) continue;
    if (std::optional<Datum> found = survey.Find(line, rounded)) return found;
  }
  const bool has_time = key != std::trunc(key) && IsRecentDay(key);
  return has_time ? survey.Find(line, std::trunc(key)) : std::nullopt;
}

std::optional<Sign> FindTwin(const Lookup& lookup, const Range& line, const Datum& key,
                             Survey& survey) {
  std::optional<Datum> twin = survey.Twin(line, key.value);
  if (!twin && key.value.is_number()) twin = FindRounded(line, key.value.number(), survey);
  if (!twin) return std::nullopt;
  const Sign::Kind kind = twin->value.type() != key.value.type() ? Sign::kKeyByType
                          : key.value.is_text()                  ? Sign::kKeyBySpaces
                                                                 : Sign::kKeyByRounding;
  return Sign{kind, lookup.node, lookup.key, lookup.table, key, *twin};
}

std::optional<Sign> FindDisorder(const Lookup& lookup, const Range& line, const Datum& key,
                                 int order, Survey& survey) {
  // A heading is no key, though the search may land on it.
  const bool skips_heading = key.value.is_text() && line.rows() > 2 && line.is_reference() &&
                             line.rect().top == 1 && line.rows() == Area::kLastRow;
  const Survey::Order& keys = survey.OrderOf(skips_heading ? line.From(1) : line, key.value.type());
  const auto& wrong = order > 0 ? keys.fall : keys.rise;
  // A key past all the others is the usual way to find the last of them.
  if (!wrong ||
      order * calc::CompareKeys(key.value, (order > 0 ? keys.most : keys.least).value) > 0)
    return std::nullopt;
  Sign sign = {Sign::kUnsorted, lookup.node, lookup.key, lookup.table, wrong->first, wrong->second};
  sign.needs_bands = key.value.is_number() && !survey.Find(line, key.value);
  return sign;
}

// Another cell that has the key, in the line's own column or row or in one near it.
std::optional<Datum> FindNear(const Range& line, const Datum& key, uint32_t width, Survey& survey,
                              const calc::Cells& cells) {
  if (!line.is_reference()) return std::nullopt;
  const Rect own = line.rect();
  const bool is_down = own.columns() == 1;
  const auto find_in = [&](std::optional<Rect> other) {
    const bool is_elsewhere = other && !(key.place.exists() && other->Holds(Rect::Of(key.place)));
    return is_elsewhere ? survey.Find(Range(*other, cells).Upright(), key.value) : std::nullopt;
  };
  // As far as the data goes on without a gap, which is how far a list has grown.
  constexpr uint32_t kMostGrowth = 1000;
  const auto grown = [&](int side) {
    uint32_t steps = 0;
    for (; steps < kMostGrowth; ++steps) {
      const double by = side < 0 ? -1.0 - steps : line.rows() + steps;
      const std::optional<Rect> next =
          Rect::At(own.sheet, own.top + (is_down ? by : 0), own.left + (is_down ? 0 : by), 1, 1);
      if (!next || cells.At(next->corner()).is_blank()) break;
    }
    return steps;
  };
  const uint32_t before = grown(-1);
  const uint32_t length = before + line.rows() + grown(1);
  if (length > line.rows()) {
    if (auto found = find_in(is_down ? Rect::At(own.sheet, own.top - before, own.left, length, 1)
                                     : Rect::At(own.sheet, own.top, own.left - before, 1, length)))
      return found;
  }
  // A small number turns up in any column by chance.
  constexpr double kLeastTellingNumber = 100;
  if (key.value.is_number() && std::abs(key.value.number()) < kLeastTellingNumber)
    return std::nullopt;
  constexpr int kMostLines = 16;
  for (int by = -1; by <= std::clamp<int>(width - 1, 1, kMostLines); ++by) {
    if (by == 0) continue;
    if (auto found = find_in(Rect::At(own.sheet, own.top + (is_down ? 0.0 : by),
                                      own.left + (is_down ? by : 0.0), own.rows(), own.columns())))
      return found;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Lookup> Lookup::At(const Probe& probe, NodeIndex node) {
  const absl::string_view name = probe.NameAt(node);
  const absl::Span<const NodeIndex> operands = probe.OperandsOf(node);
  if (operands.size() < 2) return std::nullopt;
  const auto at = [&](size_t place) { return place < operands.size() ? operands[place] : kNoNode; };
  Lookup lookup = {node, operands[0], operands[1]};
  if (name == "VLOOKUP" || name == "HLOOKUP") {
    lookup.keys = name == "VLOOKUP" ? kFirstColumn : kFirstRow;
    lookup.index = at(2);
    lookup.mode_place = 3;
  } else if (name == "MATCH" || name == "XMATCH") {
    lookup.mode_place = 2;
  } else if (name == "XLOOKUP") {
    lookup.fallback = at(3);
    lookup.mode_place = 4;
  } else if (name != "LOOKUP") {
    return std::nullopt;
  }
  if (lookup.mode_place != 0) lookup.mode = at(lookup.mode_place);
  lookup.is_modern = name[0] == 'X';
  return lookup;
}

Range Lookup::Line(const Probe& probe) const {
  const Range whole = probe.RangeOf(table);
  return whole.Turned(keys == kAll ? whole.columns() > whole.rows() : keys == kFirstRow).Column(0);
}

std::optional<int> Lookup::Order(const Probe& probe) const {
  if (mode == kNoNode) return is_modern ? 0 : 1;
  const std::optional<Datum> given = probe.OneOf(mode);
  if (!given || given->value.type() > Value::kLogical) return std::nullopt;
  const double number = given->value.number();
  if (number == 0) return 0;
  if (is_modern) return std::nullopt;
  return keys == kAll && number < 0 ? -1 : 1;
}

bool Lookup::Misses(const Probe& probe) const {
  const Value& result = probe.ValueOf(node);
  if (result.is_error()) {
    return result.Is(Error::kNA) && result.origin() == probe.cell() &&
           !probe.RangeOf(key).At(0).is_error() && !probe.ValueOf(table).is_error();
  }
  return fallback != kNoNode && !result.is_unknown() && !result.is_reference() &&
         calc::SameKey(result, probe.ValueOf(fallback));
}

std::optional<Sign> InspectLookup(const Probe& probe, const Lookup& lookup, Survey& survey) {
  const std::optional<int> order = lookup.Order(probe);
  const bool misses = lookup.Misses(probe);
  if (!order || (*order == 0 && !misses) || probe.ValueOf(lookup.node).is_unknown())
    return std::nullopt;
  const std::optional<Datum> key = probe.OneOf(lookup.key);
  const Range line = lookup.Line(probe);
  if (!key || !IsKey(key->value) || line.is_direct()) return std::nullopt;
  if (*order != 0) {
    // Nobody expects an array that was worked out to be sorted.
    if (!line.is_reference() && !probe.IsLiteral(lookup.table)) return std::nullopt;
    if (auto disorder = FindDisorder(lookup, line, *key, *order, survey)) return disorder;
  }
  if (!misses || survey.Find(line, key->value)) return std::nullopt;
  return FindTwin(lookup, line, *key, survey);
}

Sign WhyMissed(const Probe& probe, const Lookup& lookup, Survey& survey) {
  const std::optional<Datum> key = probe.OneOf(lookup.key);
  const Range line = lookup.Line(probe);
  const Range table = probe.RangeOf(lookup.table);
  const bool needs_line = lookup.keys == Lookup::kAll && lookup.mode_place != 0;
  if (!key || line.is_direct() || (needs_line && !table.is_line()))
    return {Sign::kRefused, lookup.node};
  if (std::optional<Sign> sign = InspectLookup(probe, lookup, survey)) return *sign;
  Sign sign = {Sign::kKeyMissing, lookup.node, lookup.key, lookup.table, *key};
  if (line.is_reference()) sign.among = line.rect();
  if (!IsKey(key->value)) {
    if (!key->value.is_logical()) sign.kind = Sign::kEmptyKey;
  } else if (lookup.Order(probe) == 1) {
    sign.other = survey.OrderOf(line, key->value.type()).least;
    if (!sign.other.value.is_blank()) sign.kind = Sign::kBelowKeys;
  } else if (const std::optional<Datum> near = FindNear(line, *key, table.size() / line.rows(),
                                                        survey, probe.calculation().cells());
             near && near->place != probe.cell()) {
    sign.kind = Sign::kKeyOutside;
    sign.other = *near;
  }
  return sign;
}

}  // namespace lastmile::audit
