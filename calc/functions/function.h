// A built-in function: a row that says what is done to its arguments, and a body that is only the
// mathematics.
#pragma once

#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "calc/functions/call.h"

namespace lastmile::calc {

// The letters of a signature. Those in brackets repeat, and so does the last if none are.
enum class Wants : char {
  // One value. Given several, the function is applied to each. An error is the result, but for 'x'.
  kNumber = 'n',
  kNumberOrNothing = 'o',  // One that is left out stays so, and is not 0.
  kStrictNumber = 'N',     // So too, and a logical value or a range of cells is #VALUE!.
  kText = 's',
  kLogical = 'b',
  kValue = 'v',
  kValueOrError = 'x',
  // It may be the result, and is handed on as it is, unless another argument has several values.
  kResult = 'r',
  // All the values at once. An error in their place is the result, but for 'u' and 'm'.
  kWhole = 'w',
  kWholeOrAreas = 'u',  // It may be a union, or a range over sheets.
  kTallied = 'm',       // So too, and the body pays for what it reads.
  kIndexed = 'k',       // The body reads only a part, and pays for that itself.
  kCells = 'g',         // So too. It is a reference, and given several the function takes each.
  kPlace = 'l',         // Its cells are not read, unless the body asks to see them.
  kAnything = 'f',
  kAnythingOrReferences = 'F',  // Even an array of references, which the body takes apart.
};

// What a body gives for arguments outside its domain. It becomes #NUM!.
inline constexpr double kNoNumber = NAN;

using Maybe = std::optional<double>;
using Text = const std::string&;

namespace adapt {

template <typename Type>
decltype(auto) Argument(const Call& call, size_t index) {
  if constexpr (std::is_same_v<Type, double>) {
    return call[index].number();
  } else if constexpr (std::is_same_v<Type, bool>) {
    return call[index].number() != 0;
  } else if constexpr (std::is_same_v<Type, Maybe>) {
    return call.Has(index) ? Maybe(call[index].number()) : Maybe();
  } else if constexpr (std::is_same_v<Type, Text>) {
    return call[index].text();
  } else if constexpr (std::is_same_v<Type, const Range&>) {
    return call.RangeAt(index);
  } else {
    return call[index];
  }
}

template <typename Body, typename Result, typename... Types, size_t... kIndex>
Value Run(Call& call, Result (Body::*)(Types...) const, std::index_sequence<kIndex...>) {
  return Body()(Argument<Types>(call, kIndex)...);
}

template <typename Body, typename Result, typename... Types>
Value Run(Call& call, Result (Body::*body)(Types...) const) {
  return Run(call, body, std::index_sequence_for<Types...>());
}

template <typename Body, typename... Types, size_t... kIndex>
Value RunWithCall(Call& call, std::index_sequence<kIndex...>) {
  return Body()(call, Argument<Types>(call, kIndex)...);
}

template <typename Body, typename Result, typename... Types>
Value Run(Call& call, Result (Body::*)(Call&, Types...) const) {
  return RunWithCall<Body, Types...>(call, std::index_sequence_for<Types...>());
}

// A body that takes two numbers or two values, on those that need no coercion.
template <typename Body>
Value Pair(const Value& a, const Value& b) {
  if constexpr (std::is_invocable_v<decltype(&Body::operator()), Body, const Value&,
                                    const Value&>) {
    return Body()(a, b);
  } else {
    return Body()(a.number(), b.number());
  }
}

}  // namespace adapt

struct Function {
  // Whether the argument after these needs to be calculated.
  using Asks = bool (*)(absl::Span<const Value> before);

  // `names` has spaces between those that are one function. The body is a lambda that captures
  // nothing. It may take the Call first, and then each argument as a double, bool, Maybe, Text,
  // const Range& or const Value&.
  template <typename Body>
  Function(const char* own_names, const char* signature, Body, Asks own_asks = nullptr)
      : Function(own_names, signature, own_asks,
                 [](Call& call) { return adapt::Run(call, &Body::operator()); }) {}

  // An operator, whose body takes two numbers or two values. Arrays go through it far quicker.
  template <typename Body>
  static Function Between(const char* mark, const char* signature, Body body) {
    Function function(mark, signature, body);
    function.pair = adapt::Pair<Body>;
    return function;
  }

  // Given several values, it makes an array of references, which SUMIF and N take one by one.
  static Function Locating(Function function) {
    function.locates = true;
    return function;
  }

  Wants At(size_t argument) const {
    if (argument < once.size()) return static_cast<Wants>(once[argument]);
    return static_cast<Wants>(repeated[(argument - once.size()) % repeated.size()]);
  }

  absl::string_view names;
  absl::string_view once;
  absl::string_view repeated;
  Asks asks;
  Value (*body)(Call&);
  Value (*pair)(const Value&, const Value&) = nullptr;
  bool locates = false;

 private:
  Function(const char* own_names, absl::string_view signature, Asks own_asks,
           Value (*own_body)(Call&));
};

using Functions = std::vector<Function>;

inline bool IsSingle(Wants wants) {
  switch (wants) {
    case Wants::kNumber:
    case Wants::kNumberOrNothing:
    case Wants::kStrictNumber:
    case Wants::kText:
    case Wants::kLogical:
    case Wants::kValue:
    case Wants::kValueOrError:
      return true;
    default:
      return false;
  }
}

// Runs a function on its arguments, which it may change. `in_array` says that a range in the place
// of one value is taken value by value, and is not intersected. If the call is stopped afterwards,
// the result means nothing, and it may be run again on the same arguments.
Value Invoke(Call& call, const Function& function, absl::Span<Value> arguments, bool in_array);

// One value, or an array, in the place of a reference.
Value ReadSingle(Call& call, const Value& value, bool in_array);

}  // namespace lastmile::calc
