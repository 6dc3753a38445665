#include "audit/watch/survey.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "audit/watch/texts.h"
#include "calc/functions/search.h"
#include "calc/values/decimal.h"
#include "calc/values/text.h"
#include "engine/text/speller.h"

namespace lastmile::audit {
namespace {

constexpr uint64_t kMostValuesRead = 20'000'000;
// Of the cells that share a key. A twin that comes after so many exact copies is missed.
constexpr size_t kMostCopies = 64;

bool IsColumn(const Range& line) { return line.is_reference() && line.rect().columns() == 1; }

bool DifferBySpaces(const Value& a, const Value& b) {
  return a.is_text() && b.is_text() && !calc::SameKey(a, b) &&
         calc::SameText(Tidied(a.text()), Tidied(b.text()));
}

}  // namespace

Survey::ColumnFacts& Survey::FactsOf(uint16_t sheet, uint32_t column) {
  if (sheet >= columns_.size()) columns_.resize(sheet + 1);
  if (column >= columns_[sheet].size()) columns_[sheet].resize(column + 1);
  std::unique_ptr<ColumnFacts>& facts = columns_[sheet][column];
  if (facts != nullptr) return *facts;
  facts = std::make_unique<ColumnFacts>();
  const calc::Column& cells = calculation_.cells().ColumnAt(sheet, column);
  for (size_t i = 0; i < cells.rows.size(); ++i) {
    const Value& value = cells.values[i];
    if (value.is_number()) facts->numbers.push_back(cells.rows[i]);
    if (!value.is_text() || value.text().empty()) continue;
    facts->texts.push_back(cells.rows[i]);
    if (BlemishesOf(value) != 0) facts->blemished.push_back(cells.rows[i]);
    if (NumberSpelt(value, calculation_.calendar()) && !IsCode(value.text()))
      facts->numbers_as_text.push_back(cells.rows[i]);
  }
  return *facts;
}

std::vector<Datum> Survey::Listed(const Rect& cells, Rows ColumnFacts::*list, size_t most) {
  std::vector<Datum> found;
  const uint32_t right =
      std::min<uint32_t>(cells.right, calculation_.cells().LastColumn(cells.sheet));
  for (uint16_t column = cells.left; column <= right && found.size() < most; ++column) {
    const Rows& rows = FactsOf(cells.sheet, column).*list;
    for (auto row = absl::c_lower_bound(rows, cells.top);
         row != rows.end() && *row <= cells.bottom && found.size() < most; ++row) {
      const Place place = {cells.sheet, column, *row};
      found.push_back({calculation_.cells().At(place), place});
    }
  }
  return found;
}

std::vector<Datum> Survey::NumbersAsText(const Rect& cells, size_t most) {
  if (cells.is_wide() && without_numbers_as_text_.contains(cells)) return {};
  std::vector<Datum> found = Listed(cells, &ColumnFacts::numbers_as_text, most + 1);
  if (cells.is_wide() && found.empty()) without_numbers_as_text_.insert(cells);
  // A year or a date over a column is its heading, where a range takes in the sheet's first rows.
  std::erase_if(found, [&](const Datum& each) {
    const ColumnFacts& facts = FactsOf(cells.sheet, each.place.column);
    return cells.rows() > 1 && each.place.row == facts.numbers_as_text[0] &&
           (facts.numbers.empty() || facts.numbers[0] > each.place.row) &&
           (IsYear(NumberSpelt(each.value, calculation_.calendar()).value_or(0)) ||
            (!IsPlainNumber(each.value.text()) && each.place.row == facts.texts[0]));
  });
  if (found.size() > most) found.resize(most);
  return found;
}

std::vector<Datum> Survey::Blemished(const Rect& cells, size_t most) {
  return Listed(cells, &ColumnFacts::blemished, most);
}

bool Survey::Holds(const Rect& cells, Value::Type type) {
  return !Listed(cells, type == Value::kNumber ? &ColumnFacts::numbers : &ColumnFacts::texts, 1)
              .empty();
}

uint64_t Survey::LooseKey(const Value& value) const {
  constexpr int kDigits = 12;
  const std::optional<double> number =
      value.is_number() ? value.number() : NumberSpelt(value, calculation_.calendar());
  if (number && *number == std::trunc(*number)) return calc::HashKey(*number);
  if (number)
    return calc::HashKey(calc::Round(*number, kDigits - calc::Decimal::Of(*number).point));
  return calc::HashKey(BlemishesOf(value) != 0 ? Tidied(value.text()) : value);
}

bool Survey::MayRead(uint64_t values) { return (values_read_ += values) <= kMostValuesRead; }

std::optional<Datum> Survey::Search(const Range& line, const Value& key, bool only_blemished,
                                    absl::FunctionRef<bool(const Value&)> fits) {
  if (!IsColumn(line)) {
    const uint32_t rows = line.HeldRows();
    if (!MayRead(rows)) return std::nullopt;
    const uint64_t wanted = LooseKey(key);
    for (uint32_t row = 0; row < rows; ++row) {
      const Value& value = line.At(row);
      if (!value.is_blank() && fits(value) && LooseKey(value) == wanted) return DatumIn(line, row);
    }
    return std::nullopt;
  }
  const Rect cells = line.rect();
  const calc::Column& column = calculation_.cells().ColumnAt(cells.sheet, cells.left);
  ColumnFacts& facts = FactsOf(cells.sheet, cells.left);
  const Rows& indexed = only_blemished ? facts.blemished : column.rows;
  if (indexed.empty()) return std::nullopt;
  auto& index = only_blemished ? facts.blemished_by_key : facts.all_by_key;
  if (index.empty()) {
    for (const uint32_t row : indexed) index[LooseKey(column.At(row))].push_back(row);
  }
  const auto like = index.find(LooseKey(key));
  if (like == index.end()) return std::nullopt;
  auto row = absl::c_lower_bound(like->second, cells.top);
  for (size_t i = 0; i < kMostCopies && row != like->second.end() && *row <= cells.bottom;
       ++i, ++row) {
    if (fits(column.At(*row))) return Datum{column.At(*row), {cells.sheet, cells.left, *row}};
  }
  return std::nullopt;
}

std::optional<Datum> Survey::Twin(const Range& line, const Value& key) {
  return Search(line, key, false, [&](const Value& value) {
    if (value.is_text() && key.is_text()) return DifferBySpaces(value, key);
    if (value.is_number() && key.is_number()) return !calc::SameKey(value, key);
    return Spells(value, key, calculation_.calendar()) ||
           Spells(key, value, calculation_.calendar());
  });
}

std::optional<Datum> Survey::TwinBySpaces(const Range& line, const Value& key) {
  if (!key.is_text()) return std::nullopt;
  const bool is_tidy = BlemishesOf(key) == 0;
  return Search(line, key, is_tidy, [&](const Value& value) {
    return (!is_tidy || BlemishesOf(value) != 0) && DifferBySpaces(value, key);
  });
}

std::optional<Datum> Survey::Find(const Range& line, const Value& key) {
  return Search(line, key, false, [&](const Value& value) { return calc::SameKey(value, key); });
}

std::optional<Datum> Survey::SpeltLike(const Range& line, const std::string& word) {
  // Short words are all near one another.
  constexpr size_t kLeastLetters = 4;
  const auto letters = [](std::string text) {
    std::erase_if(text, [](char c) { return c == ' ' || c == '-' || c == '_' || c == '.'; });
    return text;
  };
  std::optional<Datum> found;
  if (word.size() < kLeastLetters || !MayRead(line.CountHeld())) return found;
  const bool has_digits = absl::c_any_of(word, absl::ascii_isdigit);
  line.ForEach([&](const Value& value, uint32_t row, uint32_t) {
    if (found || !value.is_text() || value.text().size() > word.size() + 2 ||
        value.text().size() + 2 < word.size())
      return;
    const NameSlip slip = CompareNames(word, value.text());
    if (slip == NameSlip::kSwap ||
        (slip == NameSlip::kInnerLetter && word.size() > kLeastLetters) ||
        (!has_digits && calc::SameText(letters(word), letters(value.text()))))
      found = DatumIn(line, row);
  });
  return found;
}

const Survey::Order& Survey::OrderOf(const Range& line, Value::Type type) {
  static const Order kNotKnown;
  if (!line.is_reference() && !MayRead(line.HeldRows())) return kNotKnown;
  std::string key = absl::StrCat(type, " ", line.rows(), " ");
  line.AppendStart(&key);
  if (const auto known = orders_.find(key); known != orders_.end()) return known->second;
  constexpr uint64_t kValuesForEntry = 32;
  if (!MayRead(line.CountHeld() + kValuesForEntry)) return kNotKnown;
  Order& order = orders_[key];
  std::optional<uint32_t> last;
  line.ForEach([&](const Value& value, uint32_t row, uint32_t) {
    if (value.type() != type || (value.is_text() && value.text().empty())) return;
    if (!last || calc::CompareKeys(value, order.least.value) < 0) order.least = DatumIn(line, row);
    if (!last || calc::CompareKeys(value, order.most.value) > 0) order.most = DatumIn(line, row);
    if (const int step = last ? calc::CompareKeys(value, line.At(*last)) : 0; step != 0) {
      auto& first = step < 0 ? order.fall : order.rise;
      if (!first) first = {DatumIn(line, last.value_or(0)), DatumIn(line, row)};
    }
    last = row;
  });
  return order;
}

bool Survey::IsHeading(Place place) const {
  const auto at = [&](uint32_t row) -> const Value& {
    return calculation_.cells().At({place.sheet, place.column, row});
  };
  return place.exists() && at(place.row).is_text() && at(place.row + 1).is_number() &&
         !at(place.row - 1).is_number() && !Tidied(at(place.row).text()).empty() &&
         absl::c_none_of(at(place.row).text().substr(0, 1), absl::ascii_isdigit);
}

bool Survey::IsYearHeading(Place place) const {
  const calc::Cells& cells = calculation_.cells();
  const Value& own = cells.At(place);
  if (!own.is_number() || !IsYear(own.number()) ||
      !cells.At({place.sheet, place.column, place.row - 1}).is_blank())
    return false;
  const Value& below = cells.At({place.sheet, place.column, place.row + 1});
  constexpr double kNearYears = 20;
  if (below.is_number() && std::abs(below.number() - own.number()) < kNearYears) return false;
  return absl::c_any_of(std::array{-1, 1}, [&](int side) {
    if (place.column + side == 0) return false;
    const Value& beside =
        cells.At({place.sheet, static_cast<uint16_t>(place.column + side), place.row});
    return beside.is_number() && std::abs(beside.number() - own.number()) == 1;
  });
}

const std::vector<calc::Read>& Survey::Reads() {
  if (!reads_) reads_ = calculation_.AllThatIsRead();
  return *reads_;
}

bool Survey::IsRead(Place place) {
  return !MayRead(Reads().size()) || absl::c_any_of(Reads(), [&](const calc::Read& read) {
    return read.cells.Holds(Rect::Of(place));
  });
}

std::optional<std::vector<uint32_t>> Survey::ReadersOf(absl::Span<const Place> cells) {
  if (!MayRead(Reads().size())) return std::nullopt;
  std::vector<uint32_t> fills;
  for (const auto& [fill, read] : Reads()) {
    if (!fill || (!fills.empty() && fills.back() == *fill)) continue;
    const Place last = {read.sheet, read.right, read.bottom};
    for (const Place* cell = absl::c_lower_bound(cells, read.corner());
         cell != cells.end() && !(last < *cell); ++cell) {
      if (!MayRead(1)) return std::nullopt;
      if (!read.Holds(Rect::Of(*cell))) continue;
      fills.push_back(*fill);
      break;
    }
  }
  return fills;
}

}  // namespace lastmile::audit
