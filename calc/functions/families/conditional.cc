// COUNTIFS and its kin, and the database functions.
#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "calc/functions/criterion.h"
#include "calc/functions/families/families.h"
#include "calc/functions/samples.h"
#include "calc/functions/search.h"
#include "calc/values/coercion.h"
#include "calc/values/why_unknown.h"

namespace lastmile::calc {
namespace {

bool Meets(Call& call, const Value& value, const Criterion& criterion) {
  return (!value.is_text() || call.SpendOn(value, criterion.cost() / 16 + 4)) &&
         criterion.Matches(value);
}

// The values in the places where each criterion matches its range.
class Selection {
 public:
  // `pairs` are ranges, each with its criterion. Without `values`, the places are only counted.
  Selection(Call& call, absl::Span<const Value> pairs, const std::optional<Range>& values)
      : call_(call), pairs_(pairs), turns_(call.RangeOf(pairs[0]).rows() == 1) {
    for (size_t i = 0; i < pairs.size(); i += 2)
      tests_.push_back(
          {call.RangeOf(pairs[i]).Turned(turns_).Pinned(), {pairs[i + 1], call.calendar}});
    if (values) values_ = values->Turned(turns_).Pinned();
  }

  Tally Run() {
    const Range& shape = tests_[0].range;
    const auto fits = [&](const Test& test) { return test.range.HasShapeOf(shape); };
    const auto is_areas = [](const Value& value) { return value.type() == Value::kAreas; };
    if (!absl::c_all_of(tests_, fits) || (values_ && !values_->HasShapeOf(shape)) ||
        absl::c_any_of(call_.arguments, is_areas))
      return Refusal();
    return CarryOn(call_, shape, Key(),
                   [&](uint32_t first, Tally* tally) { AddRows(first, tally); });
  }

 private:
  struct Test {
    Range range;
    Criterion criterion;
  };

  static Tally Refusal() {
    Tally tally;
    tally.error = Error::kValue;
    return tally;
  }

  std::string Key() const {
    std::string key = values_ ? "v" : "c";
    if (values_) values_->AppendStart(&key);
    for (size_t i = 0; i < tests_.size(); ++i) {
      tests_[i].range.AppendStart(&key);
      const Value& criterion = pairs_[2 * i + 1];
      const double number = criterion.is_number() ? criterion.number() : 0;
      key += static_cast<char>(criterion.type());
      key.append(reinterpret_cast<const char*>(&number), sizeof(number));
      if (!criterion.is_number()) key += Written(criterion);
    }
    return key;
  }

  bool Matches(uint32_t row, uint32_t column) const {
    for (const Test& test : tests_) {
      if (!Meets(call_, test.range.At(row, column), test.criterion)) return false;
    }
    return true;
  }

  void AddIfMatches(uint32_t row, uint32_t column, Tally* tally) const {
    if (!Matches(row, column)) return;
    if (!values_) return tally->Add(1.0);
    // SUMIF may reach cells that it was not given, and waits only for those that it takes.
    const Value& value = values_->At(row, column);
    if ((value.is_blank() || value.is_unknown()) && !call_.Sees(values_->Part(row, column, 1, 1)))
      return;
    tally->Add(value);
  }

  // The fewest rows that an index offers.
  std::optional<Candidates> Narrow(uint32_t first) const {
    std::optional<Candidates> fewest;
    for (const Test& test : tests_) {
      const Value* key = test.range.columns() == 1 ? test.criterion.key() : nullptr;
      const auto own =
          key == nullptr ? std::nullopt : FromIndex(call_, test.range, first, *key, true);
      // A later search may add to the index, and move what it gave.
      if (own && (!fewest || own->rows.size() < rows_.size())) {
        rows_.assign(own->rows.begin(), own->rows.end());
        fewest = {rows_, own->base};
      }
    }
    return fewest;
  }

  void AddRows(uint32_t first, Tally* tally) const {
    const Range& shape = tests_[0].range;
    double cost = 0;
    for (const Test& test : tests_) cost += test.criterion.cost();
    if (const std::optional<Candidates> candidates = Narrow(first)) {
      if (!call_.Spend(cost * static_cast<double>(candidates->rows.size()))) return;
      for (const uint32_t row : candidates->rows) AddIfMatches(row - candidates->base, 0, tally);
      return;
    }
    uint32_t held = std::max(first + 1, values_ ? values_->HeldRows() : 1);
    for (const Test& test : tests_) held = std::max(held, test.range.HeldRows());
    if (!call_.Spend(cost * (held - first) * shape.columns())) return;
    for (uint32_t row = first; row < held; ++row) {
      for (uint32_t column = 0; column < shape.columns(); ++column)
        AddIfMatches(row, column, tally);
    }
    // The other rows are empty, and so add only to a count, unless a spill is still to fill them.
    if (held == shape.rows() || !Matches(held, 0)) return;
    if (values_) {
      call_.Sees(values_->From(held));
    } else {
      tally->numbers += static_cast<double>(shape.rows() - held) * shape.columns();
    }
  }

  Call& call_;
  const absl::Span<const Value> pairs_;
  const bool turns_;  // A row is read as a column, which can be indexed.
  absl::InlinedVector<Test, 2> tests_;
  std::optional<Range> values_;
  mutable std::vector<uint32_t> rows_;
};

Value CountIfs(Call& call) {
  const Tally tally = Selection(call, call.arguments, std::nullopt).Run();
  return tally.error.is_error() ? tally.error : tally.numbers;
}

Tally TallyIfs(Call& call) {
  return Selection(call, call.arguments.subspan(1), call.RangeAt(0)).Run();
}

// The values start at the third argument's corner, but have the first one's shape.
Tally TallyIf(Call& call, const Range& tested) {
  Range values = tested;
  if (call[2].is_reference()) {
    Rect cells = call[2].rect();
    cells.bottom = std::min(cells.top + tested.rows() - 1, Area::kLastRow);
    cells.right = std::min(cells.left + tested.columns() - 1, Area::kLastColumn);

    values = call.RangeOf(cells);
  }
  const Value pair[] = {tested.Part(0, 0, values.rows(), values.columns()).AsArgument(), call[1]};
  return Selection(call, pair, values).Run();
}

std::optional<uint32_t> FieldOf(const Range& database, const Value& field) {
  if (field.is_number() || field.is_logical()) {
    const bool fits = field.number() >= 1 && field.number() < database.columns() + 1;
    return fits ? std::optional(static_cast<uint32_t>(field.number()) - 1) : std::nullopt;
  }
  for (uint32_t column = 0; field.is_text() && column < database.columns(); ++column) {
    if (SameText(Shown(database.At(0, column)), field.text())) return column;
  }
  return std::nullopt;
}

// `function` is given the field of each record that meets all the criteria in some row.
Value OverRecords(Call& call, absl::string_view function) {
  const Range database = call.RangeAt(0);
  const Range criteria = call.RangeAt(2);
  Value field = call.ValuesOf(call[1]);
  const bool counts_records = field.is_omitted() && absl::StartsWith(function, "COUNT");
  const std::optional<uint32_t> wanted = counts_records ? 0 : FieldOf(database, field);
  if (field.is_error()) return field;
  if (!wanted || database.rows() < 2 || criteria.rows() < 2) return Error::kValue;
  if (!call.Spend(64.0 * database.HeldRows() * criteria.HeldRows() * criteria.columns())) return {};

  std::vector<std::vector<std::pair<uint32_t, Criterion>>> choices(criteria.HeldRows());
  for (uint32_t column = 0; column < criteria.columns(); ++column) {
    const std::optional<uint32_t> tested = FieldOf(database, ToText(criteria.At(0, column)));
    for (uint32_t row = 1; row < choices.size(); ++row) {
      const Value& criterion = criteria.At(row, column);
      if (criterion.is_blank() || (criterion.is_text() && criterion.text().empty())) continue;
      if (!tested) return Value::Unknown(why::kDatabaseCriterion);
      choices[row].emplace_back(*tested, Criterion(criterion, call.calendar, true));
    }
  }
  std::vector<Value> values;
  for (uint32_t row = 1, held = database.HeldRows(); row < held; ++row) {
    const auto meets = [&](const auto& test) {
      return Meets(call, database.At(row, test.first), test.second);
    };
    if (std::any_of(choices.begin() + 1, choices.end(),
                    [&](const auto& tests) { return absl::c_all_of(tests, meets); }))
      values.push_back(counts_records ? 1 : database.At(row, *wanted));
  }
  if (!function.empty()) return Aggregate(call, function, std::move(values));
  std::erase_if(values, [](const Value& value) { return value.is_blank(); });
  return values.size() == 1 ? values[0] : values.empty() ? Error::kValue : Error::kNum;
}

}  // namespace

Functions Conditional() {
  return {
      {"COUNTIF COUNTIFS", "(gx)", [](Call& call) { return CountIfs(call); }},
      {"SUMIF", "gxg", [](Call& call, const Range& tested) { return TallyIf(call, tested).Sum(); }},
      {"AVERAGEIF", "gxg",
       [](Call& call, const Range& tested) { return TallyIf(call, tested).Average(); }},
      {"SUMIFS", "g(gx)", [](Call& call) { return TallyIfs(call).Sum(); }},
      {"AVERAGEIFS", "g(gx)", [](Call& call) { return TallyIfs(call).Average(); }},
      {"MINIFS", "g(gx)", [](Call& call) { return TallyIfs(call).Least(); }},
      {"MAXIFS", "g(gx)", [](Call& call) { return TallyIfs(call).Most(); }},
      {"DGET", "k", [](Call& call) { return OverRecords(call, ""); }},
      {"DAVERAGE", "k", [](Call& call) { return OverRecords(call, "AVERAGE"); }},
      {"DCOUNT", "k", [](Call& call) { return OverRecords(call, "COUNT"); }},
      {"DCOUNTA", "k", [](Call& call) { return OverRecords(call, "COUNTA"); }},
      {"DMAX", "k", [](Call& call) { return OverRecords(call, "MAX"); }},
      {"DMIN", "k", [](Call& call) { return OverRecords(call, "MIN"); }},
      {"DPRODUCT", "k", [](Call& call) { return OverRecords(call, "PRODUCT"); }},
      {"DSTDEV", "k", [](Call& call) { return OverRecords(call, "STDEV"); }},
      {"DSTDEVP", "k", [](Call& call) { return OverRecords(call, "STDEVP"); }},
      {"DSUM", "k", [](Call& call) { return OverRecords(call, "SUM"); }},
      {"DVAR", "k", [](Call& call) { return OverRecords(call, "VAR"); }},
      {"DVARP", "k", [](Call& call) { return OverRecords(call, "VARP"); }},
  };
}

}  // namespace lastmile::calc
