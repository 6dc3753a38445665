#include "calc/cells/results.h"

#include "absl/algorithm/container.h"
#include "calc/values/why_unknown.h"

namespace lastmile::calc {
namespace {

// Beyond this many on a sheet, the last one grows instead.
constexpr size_t kMostShadows = 64;

std::vector<Rect> ExpectedExtents(const Book& book, const Results* before) {
  std::vector<Rect> extents;
  extents.reserve(book.formulas.size());
  uint64_t spilled = 0;
  for (const FormulaCell& formula : book.formulas) {
    const Rect& cells = before != nullptr ? before->ExtentOf(extents.size()) : formula.cells;
    const bool fits = spilled + cells.size() - 1 <= kMostSpilledCells;
    extents.push_back(fits ? cells : Rect::Of(formula.place()));
    spilled += extents.back().size() - 1;
  }
  return extents;
}

// The constants, and an empty cell for each formula.
Cells WithRoomForFormulas(const Book& book) {
  Cells cells = book.constants;
  for (auto formula = book.formulas.begin(); formula != book.formulas.end();) {
    const Place first = formula->place();
    const Column& constants = book.constants.ColumnAt(first.sheet, first.column);
    Column merged;
    size_t next = 0;
    const auto copy_above = [&](uint32_t row) {
      for (; next < constants.rows.size() && constants.rows[next] <= row; ++next) {
        if (constants.rows[next] == row) continue;
        merged.rows.push_back(constants.rows[next]);
        merged.values.push_back(constants.values[next]);
      }
    };
    for (; formula != book.formulas.end() && formula->cells.sheet == first.sheet &&
           formula->cells.left == first.column;
         ++formula) {
      copy_above(formula->cells.top);
      merged.rows.push_back(formula->cells.top);
      merged.values.emplace_back();
    }
    copy_above(Area::kLastRow + 1);
    cells.OpenColumn(first.sheet, first.column) = std::move(merged);
  }
  return cells;
}

}  // namespace

Results::Results(const Book& book, const Results* before, Review review)
    : book_(book),
      review_(std::move(review)),
      cells_(WithRoomForFormulas(book)),
      extents_(ExpectedExtents(book, before)),
      turns_(extents_.size()),
      agenda_(extents_),
      lanes_(book.sheets.size()),
      shadows_(before != nullptr ? before->shadows_ : decltype(shadows_)(book.sheets.size())) {
  for (const FormulaCell& formula : book.formulas)
    dynamic_left_ += formula.style == FormulaCell::kDynamic ? 1 : 0;
  for (size_t sheet = 0; sheet < book.sheets.size(); ++sheet) {
    if (book.is_partial && before == nullptr) {
      shadows_[sheet].push_back({Rect::Of(sheet, Area()), Value::Unknown(why::kCellNotGiven)});
    }
    for (uint32_t at = 1; at <= cells_.LastColumn(sheet); ++at) {
      const Column& column = cells_.ColumnAt(sheet, at);
      for (size_t i = 0; i < column.rows.size(); ++i) {
        if (column.values[i].is_unknown()) LaneAt(sheet, at).unknown_rows.insert(column.rows[i]);
      }
    }
  }
}

Results::Lane& Results::LaneAt(uint16_t sheet, uint32_t column) {
  if (column >= lanes_[sheet].size()) lanes_[sheet].resize(column + 1);
  return lanes_[sheet][column];
}

const Value* Results::UnknownIn(const Rect& cells) const {
  const std::vector<Lane>& lanes = lanes_[cells.sheet];
  for (uint16_t column = cells.left; column <= cells.right && column < lanes.size(); ++column) {
    const absl::btree_set<uint32_t>& rows = lanes[column].unknown_rows;
    if (const auto row = rows.lower_bound(cells.top); row != rows.end() && *row <= cells.bottom)
      return &cells_.At({cells.sheet, column, *row});
  }
  for (const Shadow& shadow : shadows_[cells.sheet]) {
    const std::optional<Rect> both = shadow.cells.Overlap(cells);
    if (both && cells_.CountUsed(*both) < both->size()) return &shadow.unknown;
  }
  return nullptr;
}

Results::Sight Results::Look(const Rect& cells) {
  if (const Value* unknown = UnknownIn(cells)) return {false, *unknown};
  Rect rest = cells;
  if (const std::optional<uint32_t> formula = agenda_.FirstUndone(&rest)) {
    if (agenda_.state(*formula) == Agenda::kWaiting) return {true};
    return {false, Value::Unknown(why::kCircle)};
  }
  for (uint32_t column = cells.right; dynamic_left_ > 0 && column >= cells.left; --column) {
    Lane& lane = LaneAt(cells.sheet, column);
    lane.first_read = std::min(lane.first_read, cells.top);
    lane.last_read = std::max(lane.last_read, cells.bottom);
  }
  return {};
}

const Value& Results::At(Place place) const {
  const Value* unknown = UnknownIn(Rect::Of(place));
  return unknown != nullptr ? *unknown : cells_.At(place);
}

bool Results::WasRead(const Rect& cells) {
  const std::vector<Lane>& lanes = lanes_[cells.sheet];
  for (uint32_t column = cells.left; column <= cells.right && column < lanes.size(); ++column) {
    const uint32_t top = cells.top + (column == cells.left ? 1 : 0);
    if (top <= cells.bottom && lanes[column].first_read <= cells.bottom &&
        lanes[column].last_read >= top)
      return true;
  }
  return false;
}

bool Results::IsFree(const Rect& cells) const {
  const auto meets = [&](const Rect& other) { return other.Overlap(cells).has_value(); };
  if (absl::c_any_of(book_.sheets[cells.sheet].merged, meets) ||
      absl::c_any_of(book_.tables, [&](const Book::Table& table) { return meets(table.cells); }))
    return false;
  if (cells_.CountUsed(cells) == 1) return true;
  // An input that was set to nothing is in use, and is empty all the same.
  for (uint16_t at = cells.left; at <= cells.right; ++at) {
    const Column& column = cells_.ColumnAt(cells.sheet, at);
    for (size_t i = column.From(cells.top); i < column.From(cells.bottom + 1); ++i) {
      const Place place = {cells.sheet, at, column.rows[i]};
      if (place != cells.corner() &&
          (!column.values[i].is_blank() || book_.FormulaAt(place) != nullptr))
        return false;
    }
  }
  return true;
}

// A spill that went past the next cell in its column or its row would fill nothing.
Rect Results::RoomAround(Place corner, Reach reach) const {
  Rect room = {corner.sheet, corner.column, Area::kLastColumn, corner.row, Area::kLastRow};
  const Column& own = cells_.ColumnAt(corner.sheet, corner.column);
  if (const size_t below = own.From(corner.row + 1); below < own.rows.size())
    room.bottom = own.rows[below] - 1;
  for (uint16_t column = corner.column + 1;
       reach.columns != 1 && column <= cells_.LastColumn(corner.sheet); ++column) {
    if (cells_.CountUsed(Rect::Of({corner.sheet, column, corner.row})) == 0) continue;
    room.right = column - 1;
    break;
  }
  if (reach.rows != 0) room.bottom = std::min(room.bottom, room.top + reach.rows - 1);
  if (reach.columns != 0)
    room.right = std::min<uint32_t>(room.right, room.left + reach.columns - 1);
  return room;
}

void Results::RecordUnknown(uint32_t formula, Value unknown, absl::FunctionRef<Reach()> reach) {
  const FormulaCell& cell = book_.formulas[formula];
  unknown.BeginAt(cell.place(), {});
  LaneAt(cell.cells.sheet, cell.cells.left).unknown_rows.insert(cell.cells.top);
  cells_.Put(cell.place(), unknown);
  // One that Excel has calculated is taken to fill what it did then.
  const bool is_open = cell.style == FormulaCell::kDynamic && book_.excels_values.empty();
  const Rect doubtful = is_open ? RoomAround(cell.place(), reach()).Around(cell.cells) : cell.cells;
  std::vector<Shadow>& shadows = shadows_[doubtful.sheet];
  if (doubtful.is_cell() ||
      absl::c_any_of(shadows, [&](const Shadow& each) { return each.cells.Holds(doubtful); }))
    return;
  if (!agenda_.Expects(formula, doubtful) && WasRead(doubtful)) late_.push_back(formula);
  if (shadows.size() < kMostShadows) return shadows.push_back({doubtful, unknown});
  shadows.back().cells = shadows.back().cells.Around(doubtful);
}

Value Results::PutOne(uint32_t formula, Value value) {
  if (value.is_unknown()) return value;
  const Place place = book_.formulas[formula].place();
  value.BeginAt(place, {});
  Value unknown = review_(formula, Rect::Of(place), {&value, 1});
  if (!unknown.is_unknown()) cells_.Put(place, std::move(value));
  return unknown;
}

// A line is repeated across the cells, and those beyond any other result are #N/A.
Value Results::Spread(uint32_t formula, const Rect& target, const Range& result) {
  // The result may be a view of the columns that are about to move.
  std::vector<Value> values;
  values.reserve(target.size());
  for (uint32_t column = 0; column < target.columns(); ++column) {
    for (uint32_t row = 0; row < target.rows(); ++row) {
      const uint32_t r = result.rows() == 1 ? 0 : row;
      const uint32_t c = result.columns() == 1 ? 0 : column;
      values.push_back(r < result.rows() && c < result.columns() ? AsResult(result.At(r, c))
                                                                 : Error::kNA);
      values.back().BeginAt(target.corner(), {});
    }
  }
  if (Value unknown = review_(formula, target, absl::MakeSpan(values)); unknown.is_unknown())
    return unknown;
  if (!agenda_.Expects(formula, target) && WasRead(target)) late_.push_back(formula);
  for (uint32_t at = 0; at < target.columns(); ++at) {
    Column& column = cells_.OpenColumn(target.sheet, target.left + at);
    const size_t first = column.Open(target.top, target.bottom);
    const auto own = values.begin() + size_t{at} * target.rows();
    std::move(own, own + target.rows(), column.values.begin() + first);
  }
  spilled_ += target.size() - 1;
  extents_[formula] = target;
  return {};
}

void Results::Record(uint32_t formula, const Range& result, absl::FunctionRef<Reach()> reach) {
  const FormulaCell& cell = book_.formulas[formula];
  const Place place = cell.place();

  extents_[formula] = Rect::Of(place);
  const bool is_dynamic = cell.style == FormulaCell::kDynamic;
  const std::optional<Rect> target =
      is_dynamic ? Rect::At(place.sheet, place.row, place.column, result.rows(), result.columns())
                 : cell.cells;
  Value unknown;
  if (result.At(0, 0).is_unknown() || (target && target->is_cell())) {
    unknown = PutOne(formula, AsResult(result.At(0, 0)));
  } else if (!target || (is_dynamic && !IsFree(*target))) {
    unknown = PutOne(formula, Error::kSpill);
  } else if (spilled_ + target->size() > kMostSpilledCells) {
    RecordUnknown(formula, Value::Unknown(why::kTooManySpills), [&] {
      return Reach{result.rows(), result.columns()};
    });
  } else {
    unknown = Spread(formula, *target, result);
  }
  if (unknown.is_unknown()) RecordUnknown(formula, std::move(unknown), reach);
  agenda_.Set(formula, Agenda::kDone);
  turns_[formula] = done_++;
  dynamic_left_ -= is_dynamic ? 1 : 0;
}

Value Results::Exchange(Place place, Value value) {
  Value before = cells_.At(place);
  cells_.Put(place, std::move(value));
  return before;
}

}  // namespace lastmile::calc
