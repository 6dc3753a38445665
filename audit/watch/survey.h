// What is odd in the data. Each column is gone through once, for all the formulas that read it.
#pragma once

#include <optional>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/container/node_hash_map.h"
#include "audit/watch/probe.h"

namespace lastmile::audit {

// It is of the values as they were calculated, and must not be asked during a Supposition. A line
// is a range with one column, or one that is turned so. Once it has read too much, it finds nothing
// more in lines that no column's index covers.
class Survey {
 public:
  explicit Survey(const calc::Calculation& calculation) : calculation_(calculation) {}

  // The first few cells whose text spells a number or a date, and that are no heading.
  std::vector<Datum> NumbersAsText(const Rect& cells, size_t most);
  // The first few whose text has a blemish.
  std::vector<Datum> Blemished(const Rect& cells, size_t most);
  // Whether any of the cells has a number, or a text that is not empty.
  bool Holds(const Rect& cells, Value::Type type);

  // A value of the line that is not the key, but would be without blemishes, or as the other type,
  // or to twelve digits.
  std::optional<Datum> Twin(const Range& line, const Value& key);
  // The same, but only by blemishes. It is far quicker where there are none.
  std::optional<Datum> TwinBySpaces(const Range& line, const Value& key);
  // The first that a look-up would take for the key.
  std::optional<Datum> Find(const Range& line, const Value& key);
  // A text that is a word but for one slip of the keys, or for its spaces and marks.
  std::optional<Datum> SpeltLike(const Range& line, const std::string& word);

  // Of the line's values of one type.
  struct Order {
    // The first two that are not rising, and not falling.
    std::optional<std::pair<Datum, Datum>> fall;
    std::optional<std::pair<Datum, Datum>> rise;
    Datum least;  // Blank if there are none.
    Datum most;
  };
  const Order& OrderOf(const Range& line, Value::Type type);

  // Text over a number, and not under one.
  bool IsHeading(Place place) const;
  // One of a row of years that follow one another, with nothing above.
  bool IsYearHeading(Place place) const;
  // Whether a formula or a name may read the cell.
  bool IsRead(Place place);
  // The fills that may read one of the cells, which are in order. Nothing if that is not known.
  std::optional<std::vector<uint32_t>> ReadersOf(absl::Span<const Place> cells);

 private:
  using Rows = std::vector<uint32_t>;
  struct ColumnFacts {
    Rows numbers;
    Rows texts;
    Rows numbers_as_text;
    Rows blemished;
    // Both by LooseKey, on first need.
    absl::flat_hash_map<uint64_t, Rows> all_by_key;
    absl::flat_hash_map<uint64_t, Rows> blemished_by_key;
  };

  ColumnFacts& FactsOf(uint16_t sheet, uint32_t column);
  std::vector<Datum> Listed(const Rect& cells, Rows ColumnFacts::*list, size_t most);
  // Equal for twins.
  uint64_t LooseKey(const Value& value) const;
  std::optional<Datum> Search(const Range& line, const Value& key, bool only_blemished,
                              absl::FunctionRef<bool(const Value&)> fits);
  bool MayRead(uint64_t values);
  const std::vector<calc::Read>& Reads();

  const calc::Calculation& calculation_;
  std::vector<std::vector<std::unique_ptr<ColumnFacts>>> columns_;  // By sheet.
  absl::flat_hash_set<Rect> without_numbers_as_text_;               // Of the wide ranges.
  absl::node_hash_map<std::string, Order> orders_;
  std::optional<std::vector<calc::Read>> reads_;
  uint64_t values_read_ = 0;
};

}  // namespace lastmile::audit
