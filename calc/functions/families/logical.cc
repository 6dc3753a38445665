// Choices and truth values.
#include "calc/functions/families/families.h"
#include "calc/functions/samples.h"
#include "calc/values/coercion.h"
#include "calc/values/why_unknown.h"

namespace lastmile::calc {
namespace {

using Before = absl::Span<const Value>;

// Whether a test picks its branch. With several values, it may pick any.
bool Picks(const Value& test, bool wanted) {
  if (test.is_array() || test.is_unknown()) return test.is_array();
  const Value logical = ToLogical(test);
  return logical.is_logical() && (logical.number() != 0) == wanted;
}

bool IfAsks(Before before) { return Picks(before[0], before.size() == 1); }

bool IfsAsks(Before before) {
  for (size_t i = 0; i < before.size(); i += 2) {
    if (before[i].is_array()) return true;
    if (!Picks(before[i], i + 1 == before.size())) return false;
  }
  return true;
}

bool ChooseAsks(Before before) {
  return before[0].is_number()
             ? std::trunc(before[0].number()) == static_cast<double>(before.size())
             : !before[0].is_error() && !before[0].is_unknown();
}

// A branch that is left out is 0.
Value Branch(const Value& value) { return value.is_omitted() ? 0 : value; }

Value Ifs(Call& call) {
  for (size_t i = 0; i < call.size(); i += 2) {
    Value test = ToLogical(call[i]);
    if (test.is_error()) return test;
    if (test.number() != 0) return Branch(call[i + 1]);
  }
  return Error::kNA;
}

// Its last argument may be a case or the result otherwise, so the cases are read here.
Value Switch(Call& call) {
  size_t i = 1;
  for (; i + 1 < call.size(); i += 2) {
    Value option = call.ValuesOf(call[i]);
    if (option.is_error() || option.is_unknown()) return option;
    if (option.is_array()) return Value::Unknown(why::kSwitchArray);
    if (Equal(call[0], option)) return Branch(call[i + 1]);
  }
  return i < call.size() ? Branch(call[i]) : Error::kNA;
}

// `decide` gets how many of the truth values are TRUE, and how many there are.
Value Connect(Call& call, bool (*decide)(uint64_t, uint64_t)) {
  uint64_t trues = 0;
  uint64_t all = 0;
  Value error;
  for (const Value& argument : call.arguments) {
    ForEachArea(call, argument, [&](const Range& range) {
      range.ForEach([&](const Value& value, uint32_t, uint32_t) {
        if (value.is_error() && error.is_blank()) error = value;
        const Value logical = value.is_text() && !range.is_direct() ? value : ToLogical(value);
        all += logical.is_logical() ? 1 : 0;
        trues += logical.is_logical() && logical.number() != 0 ? 1 : 0;
      });
    });
  }
  return error.is_error() ? error : all == 0 ? Error::kValue : Value(decide(trues, all));
}

}  // namespace

Functions Logical() {
  return {
      {"TRUE", "", [] { return true; }},
      {"FALSE", "", [] { return false; }},
      {"NOT", "b", [](bool x) { return !x; }},
      {"AND", "u",
       [](Call& call) {
         return Connect(call, [](uint64_t some, uint64_t all) { return some == all; });
       }},
      {"OR", "u",
       [](Call& call) { return Connect(call, [](uint64_t some, uint64_t) { return some > 0; }); }},
      {"XOR", "u",
       [](Call& call) {
         return Connect(call, [](uint64_t some, uint64_t) { return some % 2 == 1; });
       }},
      {"IF", "br",
       [](Call& call, bool test) {
         return test ? Branch(call[1]) : call.size() > 2 ? Branch(call[2]) : false;
       },
       IfAsks},
      {"IFS", "(xr)", [](Call& call) { return Ifs(call); }, IfsAsks},
      {"SWITCH", "vr", [](Call& call) { return Switch(call); }},
      {"CHOOSE", "nr",
       [](Call& call, double index) {
         const bool fits = index >= 1 && index < static_cast<double>(call.size());
         return fits ? Branch(call[static_cast<size_t>(index)]) : Error::kValue;
       },
       ChooseAsks},
      {"IFERROR", "xr",
       [](const Value& value, const Value& other) {
         return value.is_error() ? Branch(other) : value;
       },
       [](Before before) { return before[0].is_error() || before[0].is_array(); }},
      {"IFNA", "xr",
       [](const Value& value, const Value& other) {
         return value.Is(Error::kNA) ? Branch(other) : value;
       },
       [](Before before) { return before[0].Is(Error::kNA) || before[0].is_array(); }},
  };
}

}  // namespace lastmile::calc
