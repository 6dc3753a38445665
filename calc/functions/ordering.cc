#include "calc/functions/ordering.h"

#include "absl/algorithm/container.h"
#include "calc/functions/search.h"
#include "calc/values/coercion.h"
#include "engine/text/hash.h"

namespace lastmile::calc {

std::vector<uint32_t> SortedRows(Call& call, const std::vector<SortKey>& keys) {
  const size_t count = keys[0].column.rows();
  if (!call.Spend(64 * static_cast<double>(count * keys.size()))) return {};
  std::vector<uint32_t> rows(count);
  absl::c_iota(rows, 0);
  absl::c_stable_sort(rows, [&](uint32_t a, uint32_t b) {
    for (const SortKey& key : keys) {
      const Value& x = key.column.At(a);
      const Value& y = key.column.At(b);
      if (!call.Spend(1) || !call.SpendOn(x, 1)) return false;
      if (const int order = CompareKeys(x, y); order != 0)
        return (x.is_blank() || y.is_blank() ? order : order * key.order) < 0;
    }
    return false;
  });
  return rows;
}

std::vector<std::vector<uint32_t>> GroupRows(Call& call, const Range& range) {
  std::vector<std::vector<uint32_t>> groups;
  if (!call.Affords(static_cast<double>(range.size()))) return groups;
  absl::flat_hash_map<uint64_t, size_t> by_hash;
  for (uint32_t row = 0; row < range.rows(); ++row) {
    uint64_t hash = 0;
    for (uint32_t column = 0; column < range.columns(); ++column) {
      const Value& value = range.At(row, column);
      if (!call.Spend(16) || !call.SpendOn(value, 1)) return {};
      hash = MixHash(hash, HashKey(value));
    }
    const auto is_like = [&](uint32_t other) {
      for (uint32_t column = 0; column < range.columns(); ++column) {
        if (!SameKey(range.At(row, column), range.At(other, column))) return false;
      }
      return true;
    };
    // Rows that only share a hash go on to the next one.
    for (;; ++hash) {
      const auto [group, is_new] = by_hash.try_emplace(hash, groups.size());
      if (is_new) groups.emplace_back();
      if (!is_new && !is_like(groups[group->second][0]) && call.Spend(16)) continue;
      groups[group->second].push_back(row);
      break;
    }
  }
  return groups;
}

Value PickRows(Call& call, const Range& range, const std::vector<uint32_t>& rows, bool turn) {
  const auto count = static_cast<double>(rows.size());
  if (turn) {
    return call.Make(range.columns(), count,
                     [&](uint32_t row, uint32_t column) { return range.At(rows[column], row); });
  }
  return call.Make(count, range.columns(),
                   [&](uint32_t row, uint32_t column) { return range.At(rows[row], column); });
}

}  // namespace lastmile::calc
