#include "calc/functions/function.h"

#include "absl/container/inlined_vector.h"
#include "calc/values/coercion.h"
#include "calc/values/why_unknown.h"

namespace lastmile::calc {
namespace {

// Gives whether the value is now what is wanted. If not, it is the function's result.
bool Coerce(const Call& call, Wants wants, Value* value) {
  switch (wants) {
    case Wants::kStrictNumber:
      if (value->is_logical()) *value = Error::kValue;
      [[fallthrough]];
    case Wants::kNumberOrNothing:
      if (value->is_omitted()) return true;
      [[fallthrough]];
    case Wants::kNumber:
      if (!value->is_number()) *value = ToNumber(*value, call.calendar);
      break;
    case Wants::kText:
      if (!value->is_text()) *value = ToText(*value);
      break;
    case Wants::kLogical:
      if (!value->is_logical()) *value = ToLogical(*value);
      break;
    case Wants::kValue:
      if (value->is_lambda()) *value = Error::kValue;
      break;
    case Wants::kCells:
      if (!value->is_reference() && !value->is_error() && !value->is_omitted() &&
          value->type() != Value::kAreas)
        *value = Error::kValue;
      break;
    case Wants::kWhole:
    case Wants::kIndexed:
      if (value->type() == Value::kAreas) *value = Error::kValue;
      break;
    case Wants::kPlace:
      break;
    default:
      return true;
  }
  return !value->is_error();
}

Value RunBody(Call& call, const Function& function, absl::Span<Value> arguments) {
  call.memos.Trim();
  uint64_t steps = 8;
  uint64_t gathered = 0;
  for (size_t i = 0; i < arguments.size(); ++i) {
    const Wants wants = function.At(i);
    Value& argument = arguments[i];
    if (!Coerce(call, wants, &argument)) return argument;
    if (argument.is_text()) steps += argument.text().size();
    if (wants != Wants::kWhole && wants != Wants::kWholeOrAreas) continue;
    ForEachArea(call, argument, [&](const Range& range) { gathered += range.CountHeld(); });
  }
  // The body may copy all those values.
  if (gathered > 0 && !call.Affords(static_cast<double>(gathered))) return {};
  if (!call.Spend(static_cast<double>(steps))) return {};
  call.arguments = arguments;
  Value result = function.body(call);
  if (result.is_text()) call.Spend(static_cast<double>(result.text().size()));
  return result;
}

bool HoldsReferences(const Value& value) {
  return value.is_array() && value.array().holds_references();
}

// What an array holds of one result.
Value AsElement(Call& call, const Function& function, const Value& result) {
  if (result.is_reference()) {
    if (function.locates) return result;
    const Value value = call.Intersect(Rect::Of(result.rect().corner()));
    return value.is_blank() ? Value::Omitted() : value;
  }
  if (result.is_array()) return result.array().At(0, 0);
  if (result.type() == Value::kAreas) return Error::kValue;
  // Unlike an empty cell, this blank counts as 0 in an average.
  return result.is_blank() ? Value::Omitted() : result;
}

// Applies the function to each value. A line is repeated across the others' shape.
Value Lift(Call& call, const Function& function, absl::Span<Value> arguments) {
  struct Spread {
    size_t argument;
    Range range;
  };
  absl::InlinedVector<Spread, 4> spread;
  uint32_t rows = 1;
  uint32_t columns = 1;
  for (size_t i = 0; i < arguments.size(); ++i) {
    const Wants wants = function.At(i);
    const Value& argument = arguments[i];
    const bool takes_each = wants == Wants::kCells ? HoldsReferences(argument)
                                                   : IsSingle(wants) || wants == Wants::kResult;
    if (!takes_each || (!argument.is_array() && !argument.is_reference())) continue;
    call.Sees(argument);
    spread.push_back({i, call.RangeOf(argument).Pinned()});
    rows = std::max(rows, spread.back().range.rows());
    columns = std::max(columns, spread.back().range.columns());
  }
  if (call.is_stopped()) return {};
  uint32_t held_rows = 1;
  for (const auto& [argument, range] : spread) {
    const bool is_short = range.rows() > 1 && range.rows() < rows;
    held_rows = std::max(held_rows, is_short ? range.rows() + 1 : range.HeldRows());
  }
  absl::InlinedVector<Value, 8> own(arguments.begin(), arguments.end());
  const auto element = [&](uint32_t row, uint32_t column) -> Value {
    if (call.obstacle.is_unknown()) return {};
    for (const auto& [argument, range] : spread) {
      const uint32_t r = range.rows() == 1 ? 0 : row;
      const uint32_t c = range.columns() == 1 ? 0 : column;
      own[argument] = r < range.rows() && c < range.columns() ? range.At(r, c) : Error::kNA;
      // It goes on past cells that must wait, so that they are all asked for at once.
      if (own[argument].is_reference() && !call.Sees(own[argument])) return {};
    }
    return AsElement(call, function, RunBody(call, function, absl::MakeSpan(own)));
  };
  if (function.pair == nullptr) return call.Make(rows, columns, element, held_rows);

  const Range first = call.RangeOf(arguments[0]).Pinned();
  const Range second = call.RangeOf(arguments[1]).Pinned();
  const bool takes_text = function.At(0) == Wants::kValue;
  const auto plain_at = [&](const Range& range, uint32_t row, uint32_t column) -> const Value* {
    if (range.rows() == 1) row = 0;
    if (range.columns() == 1) column = 0;
    if (row >= range.rows() || column >= range.columns()) return nullptr;
    const Value& value = range.At(row, column);
    const bool is_plain = value.type() <= Value::kLogical ||
                          (takes_text && value.is_text() && !Call::IsLongText(value));
    return is_plain ? &value : nullptr;
  };
  const auto pair = [&](uint32_t row, uint32_t column) {
    const Value* a = plain_at(first, row, column);
    const Value* b = plain_at(second, row, column);
    return a != nullptr && b != nullptr ? function.pair(*a, *b) : element(row, column);
  };
  return call.Make(rows, columns, pair, held_rows);
}

}  // namespace

Function::Function(const char* own_names, absl::string_view signature, Asks own_asks,
                   Value (*own_body)(Call&))
    : names(own_names), asks(own_asks), body(own_body) {
  const size_t bracket = signature.find('(');
  once = signature.substr(0, bracket);
  repeated = bracket != signature.npos
                 ? signature.substr(bracket + 1, signature.size() - bracket - 2)
             : signature.empty() ? "f"
                                 : signature.substr(signature.size() - 1);
}

Value ReadSingle(Call& call, const Value& value, bool in_array) {
  if (value.is_reference() && (!in_array || value.rect().is_cell()))
    return call.Intersect(value.rect());
  return call.ValuesOf(value);
}

Value Invoke(Call& call, const Function& function, absl::Span<Value> arguments, bool in_array) {
  if (function.pair != nullptr && arguments[0].is_number() && arguments[1].is_number())
    return function.pair(arguments[0], arguments[1]);
  bool lifts = false;
  for (size_t i = 0; i < arguments.size(); ++i) {
    Value& argument = arguments[i];
    if (argument.type() < Value::kReference || argument.is_text()) continue;
    const Wants wants = function.At(i);
    // In an array formula ROW() is an array of one, which changes nothing.
    if (argument.is_array() && (IsSingle(wants) || HoldsReferences(argument)) &&
        argument.array().rows() == 1 && argument.array().columns() == 1)
      argument = argument.array().At(0, 0);
    if (wants == Wants::kResult && !HoldsReferences(argument)) continue;
    if (argument.is_unknown()) return argument;
    if (wants == Wants::kAnythingOrReferences) continue;
    if (HoldsReferences(argument)) {
      if (wants != Wants::kCells) return Value::Unknown(why::kReferencesAsValues);
      lifts = true;
    } else if (!IsSingle(wants)) {
      if (wants != Wants::kPlace && wants != Wants::kAnything) call.Sees(argument);
    } else if (argument.is_reference() && !argument.rect().is_cell() &&
               (in_array || wants == Wants::kStrictNumber)) {
      lifts = true;
      if (wants == Wants::kStrictNumber) return Error::kValue;
    } else if (argument.is_array()) {
      lifts = true;
    } else if (Value single = ReadSingle(call, argument, false); !call.is_stopped()) {
      if (single.is_unknown()) return single;
      argument = std::move(single);
    }
  }
  if (call.is_stopped()) return {};
  return lifts ? Lift(call, function, arguments) : RunBody(call, function, arguments);
}

}  // namespace lastmile::calc
