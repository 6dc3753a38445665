#include "calc/values/value.h"

#include <atomic>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "calc/values/why_unknown.h"
#include "engine/text/unicode.h"

namespace lastmile::calc {
namespace {

constexpr std::pair<Error, const char*> kErrorTexts[] = {
    {Error::kNull, "#NULL!"}, {Error::kDiv0, "#DIV/0!"},  {Error::kValue, "#VALUE!"},
    {Error::kRef, "#REF!"},   {Error::kName, "#NAME?"},   {Error::kNum, "#NUM!"},
    {Error::kNA, "#N/A"},     {Error::kSpill, "#SPILL!"}, {Error::kCalc, "#CALC!"}};

std::atomic<uint64_t> arrays_made = 0;

}  // namespace

absl::string_view TextOf(Error error) {
  for (const auto& [each, text] : kErrorTexts) {
    if (each == error) return text;
  }
  return "";
}

std::optional<Error> ErrorOf(absl::string_view text) {
  for (const auto& [error, own] : kErrorTexts) {
    if (absl::EqualsIgnoreCase(text, own)) return error;
  }
  return std::nullopt;
}

Value WrittenError(absl::string_view text) {
  const std::optional<Error> error = ErrorOf(text);
  return error ? Value(*error) : Value::Unknown(why::kNewerError);
}

Value::Value(std::string text) {
  if (text.size() > kLongestText && CountUtf16Units(text) > kLongestText) {
    *this = Error::kValue;
    return;
  }
  body_.shared = new Text(std::move(text));
  type_ = kText;
}

Value Value::Unknown(const Wording& cause) { return {kUnknown, new Cause(cause.Text(), cause)}; }

void Value::BeginAt(Place place, Span span) {
  if ((!is_error() && !is_unknown()) || origin().exists()) return;
  pair_ = {static_cast<uint16_t>(span.start), static_cast<uint16_t>(span.end)};
  if (is_error()) {
    body_.origin = place;
    return;
  }
  // Other cells may have the same cause.
  if (body_.shared->copies_ > 1) {
    Shared* const own = new Cause(text(), cause());
    --std::exchange(body_.shared, own)->copies_;
  }
  static_cast<Text*>(body_.shared)->origin = place;
}

// A lambda may hold a lambda, a million deep, so what one frees waits its turn.
void Value::Free(Shared* shared) {
  thread_local std::vector<Shared*>* waiting = nullptr;
  if (waiting != nullptr) return waiting->push_back(shared);
  std::vector<Shared*> later;
  waiting = &later;
  delete shared;
  while (!later.empty()) {
    shared = later.back();
    later.pop_back();
    delete shared;
  }
  waiting = nullptr;
}

Array::Array(uint32_t rows, uint32_t columns, std::vector<Value> items)
    : Shared(sizeof(Array) + items.capacity() * sizeof(Value)),
      id_(arrays_made++),
      rows_(rows),
      columns_(columns),
      held_rows_(items.size() / columns),
      items_(std::move(items)) {
  for (const Value& item : items_) types_ |= 1U << item.type();
}

Value ArrayOf(size_t rows, size_t columns, std::vector<Value> items) {
  if (items.empty()) return Error::kCalc;
  Value array(Value::kArray, new Array(rows, columns, std::move(items)));
  if (!array.array().Holds(Value::kUnknown)) return array;
  return *absl::c_find_if(array.array().items(),
                          [](const Value& item) { return item.is_unknown(); });
}

Value ColumnOf(std::vector<Value> items) {
  const size_t rows = items.size();
  return ArrayOf(rows, 1, std::move(items));
}

Value RowOf(std::vector<Value> items) {
  const size_t columns = items.size();
  return ArrayOf(1, columns, std::move(items));
}

Value AreasOf(std::vector<Value> references) {
  const size_t count = references.size();
  if (count == 1) return references[0];
  return {Value::kAreas, new Array(count, 1, std::move(references))};
}

}  // namespace lastmile::calc
