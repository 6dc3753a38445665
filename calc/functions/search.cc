#include "calc/functions/search.h"

#include "absl/algorithm/container.h"
#include "calc/values/coercion.h"
#include "calc/values/text.h"
#include "calc/values/why_unknown.h"

namespace lastmile::calc {
namespace {

uint64_t IndexKey(const Call& call, const Value& value, bool is_criterion) {
  const std::optional<double> number =
      is_criterion && value.is_text() ? ParseNumber(value.text(), call.calendar) : std::nullopt;
  return number ? HashKey(*number) : HashKey(value);
}

// The nearest to the key on one side of it, in a line that need not be sorted.
std::optional<uint32_t> FindNearest(Call& call, const Range& line, const Value& key, int side,
                                    bool from_end) {
  if (const auto exact = FindExact(call, line, key, {.from_end = from_end})) return exact;
  const uint32_t rows = line.HeldRows();
  std::optional<uint32_t> best;
  if (!call.Spend(4.0 * rows)) return best;
  for (uint32_t row = 0; row < rows; ++row) {
    const Value& value = line.At(row);
    if (!call.SpendOn(value) || value.is_error() || CompareKeys(value, key) != side) continue;
    const int order = best ? CompareKeys(line.At(*best), value) : side;
    if (order == side || (order == 0 && from_end)) best = row;
  }
  return best;
}

std::optional<uint32_t> FindByHalving(const Range& line, const Value& key, int side, int order) {
  // The first row that is not before the key, or in a falling line the first that is after it.
  uint32_t low = 0;
  for (uint32_t high = line.rows(); low < high;) {
    const uint32_t middle = low + (high - low - 1) / 2;
    if (const int found = CompareKeys(line.At(middle), key); order > 0 ? found < 0 : found >= 0) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  const uint32_t not_less = order > 0 ? low : low - 1;
  const uint32_t less = order > 0 ? low - 1 : low;
  if (not_less < line.rows() && (side > 0 || SameKey(line.At(not_less), key))) return not_less;
  return side < 0 && less < line.rows() ? std::optional(less) : std::nullopt;
}

}  // namespace

int CompareKeys(const Value& a, const Value& b) {
  if (a.is_number() && b.is_number()) return (a.number() > b.number()) - (a.number() < b.number());
  if (a.is_blank() || b.is_blank()) return a.is_blank() - b.is_blank();
  return Compare(a, b);
}

std::optional<Candidates> FromIndex(Call& call, const Range& line, uint32_t first, const Value& key,
                                    bool is_criterion) {
  if (line.rows() - first < Memos::kLeastSize) return std::nullopt;
  // Ranges that start further down in each row can share the index of their whole column.
  Range indexed = line;
  if (line.is_reference() && line.rect().columns() == 1) {
    Rect column = line.rect();
    column.top = 1;
    if (call.results.IsSettled(column)) indexed = call.RangeOf(column);
  }
  std::string start(1, is_criterion ? 'c' : 'k');
  indexed.AppendStart(&start);
  Memos::Index& index = call.memos.IndexFor(std::move(start));
  if (++index.uses < 3) return std::nullopt;
  if (index.rows < indexed.rows()) {
    const Range rest = indexed.From(index.rows);
    const Range held = rest.Part(0, 0, rest.HeldRows(), 1);
    if (!call.Spend(16.0 * static_cast<double>(held.CountHeld()))) return std::nullopt;
    held.ForEach([&](const Value& value, uint32_t row, uint32_t) {
      if (!call.SpendOn(value)) return;
      index.rows_by_key[IndexKey(call, value, is_criterion)].push_back(index.rows + row);
      call.memos.Weigh(32);
    });
    index.rows = indexed.rows();
    if (call.obstacle.is_unknown()) index = {};
  }
  Candidates candidates = {{}, indexed.rows() - line.rows()};
  if (const auto found = index.rows_by_key.find(IndexKey(call, key, is_criterion));
      found != index.rows_by_key.end()) {
    const absl::Span<const uint32_t> all = found->second;
    const uint32_t* from = absl::c_lower_bound(all, candidates.base + first);
    candidates.rows = absl::MakeConstSpan(from, absl::c_lower_bound(all, indexed.rows()));
  }
  return candidates;
}

std::optional<uint32_t> FindExact(Call& call, const Range& given, const Value& key, Search search) {
  const Range line = given.Pinned();
  std::optional<Wildcard> pattern;
  if (search.wildcards && key.is_text() && Wildcard::IsIn(key.text())) pattern.emplace(key.text());
  const auto is_at = [&](uint32_t row) {
    const Value& value = line.At(row);
    if (!pattern) return call.SpendOn(value) && SameKey(value, key);
    return value.is_text() &&
           call.Spend(static_cast<double>(value.text().size() * key.text().size())) &&
           pattern->Matches(value.text());
  };
  // It stands for all the rows that are not held.
  if (search.from_end && is_at(line.rows() - 1)) return line.rows() - 1;
  const std::optional<Candidates> candidates =
      pattern || key.is_blank() ? std::nullopt : FromIndex(call, line, 0, key, false);
  const uint32_t count = candidates ? candidates->rows.size() : line.HeldRows();
  for (uint32_t i = 0; i < count && call.Spend(2); ++i) {
    const uint32_t turn = search.from_end ? count - 1 - i : i;
    const uint32_t row = candidates ? candidates->rows[turn] - candidates->base : turn;
    if (is_at(row)) return row;
  }
  return std::nullopt;
}

std::optional<uint32_t> FindSorted(Call& call, const Range& given, const Value& key, int order) {
  const Range line = given.Pinned();
  const Value wanted = key.is_blank() ? 0 : key;
  const int64_t held = line.HeldRows();
  std::optional<uint32_t> best;
  for (int64_t low = 0, high = line.rows() - 1; low <= high;) {
    const int64_t middle = (low + high) / 2;
    // Values of other types are passed over.
    int64_t row = middle;
    const int64_t last = std::min(high, std::max(middle, held));
    while (row <= last && line.At(row).type() != wanted.type()) ++row;
    if (!call.Spend(static_cast<double>(row - middle + 1))) break;
    const int found = row > last ? 1 : order * CompareKeys(line.At(row), wanted);
    if (found > 0) {
      high = middle - 1;
      continue;
    }
    best = row;
    low = row + 1;
    if (found < 0) continue;
    // Of equal values, a rising line gives the last and a falling one the first.
    for (row += order; row >= 0 && row < line.rows() && SameKey(line.At(row), wanted) &&
                       call.Spend(1) && call.SpendOn(wanted);
         row += order)
      best = row;
    break;
  }
  return best;
}

Value FindByModes(Call& call, const Range& line, const Value& key, double match, double direction) {
  match = std::trunc(match);
  direction = std::trunc(direction);
  if (match == 3) return Value::Unknown(why::kRegexLookup);
  const bool halves = std::abs(direction) == 2;
  if (match < -1 || match > 2 || (std::abs(direction) != 1 && !halves) || (halves && match == 2))
    return Error::kValue;
  const int side = static_cast<int>(match);
  const std::optional<uint32_t> row =
      halves                ? FindByHalving(line, key, side, direction > 0 ? 1 : -1)
      : std::abs(side) == 1 ? FindNearest(call, line, key, side, direction < 0)
                            : FindExact(call, line, key, {match == 2, direction < 0});
  return row ? Value(*row) : Error::kNA;
}

}  // namespace lastmile::calc
