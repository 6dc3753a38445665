// Number bases, bits, and the error function.
#include "absl/strings/ascii.h"
#include "calc/functions/families/families.h"
#include "calc/values/coercion.h"

namespace lastmile::calc {
namespace {

constexpr absl::string_view kBaseDigits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";

std::string InBase(uint64_t number, uint64_t base, size_t least) {
  std::string digits;
  for (; number > 0 || digits.size() < std::max<size_t>(least, 1); number /= base)
    digits.insert(0, 1, kBaseDigits[number % base]);
  return digits;
}

double FromBase(absl::string_view text, int base) {
  double number = 0;
  for (const char c : text) {
    const size_t digit = kBaseDigits.substr(0, base).find(absl::ascii_toupper(c));
    number = digit == text.npos ? kNoNumber : number * base + static_cast<double>(digit);
  }
  return number;
}

// But for base 10, a number has ten digits, and is negative in two's complement.
Value ChangeBase(Call& call, int from, int to) {
  constexpr int kPlaces = 10;
  if (call[0].is_logical()) return Error::kValue;
  double number = std::trunc(call[0].is_number() ? call[0].number() : 0);
  if (from != 10) {
    const std::string digits = Shown(call[0]);
    number = digits.size() > kPlaces ? kNoNumber : FromBase(digits, from);
    if (number >= std::pow(from, kPlaces) / 2) number -= std::pow(from, kPlaces);
  }
  if (to == 10) return number;
  const double range = std::pow(to, kPlaces);
  const double places = std::trunc(call.NumberOr(1, 1));
  if (!(number >= -range / 2 && number < range / 2) || places < 1 || places > kPlaces)
    return Error::kNum;
  std::string digits = InBase(static_cast<uint64_t>(number < 0 ? number + range : number), to,
                              static_cast<size_t>(places));
  if (number >= 0 && call.Has(1) && static_cast<double>(digits.size()) > places) return Error::kNum;
  return digits;
}

bool IsBits(double number) {
  return number >= 0 && number < 0x1p48 && number == std::trunc(number);
}

template <typename Operation>
double OfBits(double a, double b, Operation operation) {
  if (!IsBits(a) || !IsBits(b)) return kNoNumber;
  return static_cast<double>(operation(static_cast<uint64_t>(a), static_cast<uint64_t>(b)));
}

double Shifted(double number, double left) {
  if (!IsBits(number) || std::abs(left) >= 54) return kNoNumber;
  const double moved = std::floor(std::ldexp(number, static_cast<int>(left)));
  return IsBits(moved) ? moved : kNoNumber;
}

}  // namespace

Functions Engineering() {
  return {
      {"BASE", "nno",
       [](double number, double base, double least) -> Value {
         if (number < 0 || number > 0x1p53 || base < 2 || base >= 37 || least < 0 || least >= 256)
           return Error::kNum;
         return InBase(static_cast<uint64_t>(number), static_cast<uint64_t>(base),
                       static_cast<size_t>(least));
       }},
      {"DECIMAL", "sn",
       [](Text text, double base) -> Value {
         if (text.size() > 255) return Error::kValue;
         return base < 2 || base >= 37 ? kNoNumber : FromBase(text, static_cast<int>(base));
       }},
      {"BIN2DEC", "v", [](Call& call) { return ChangeBase(call, 2, 10); }},
      {"BIN2OCT", "vN", [](Call& call) { return ChangeBase(call, 2, 8); }},
      {"BIN2HEX", "vN", [](Call& call) { return ChangeBase(call, 2, 16); }},
      {"OCT2BIN", "vN", [](Call& call) { return ChangeBase(call, 8, 2); }},
      {"OCT2DEC", "v", [](Call& call) { return ChangeBase(call, 8, 10); }},
      {"OCT2HEX", "vN", [](Call& call) { return ChangeBase(call, 8, 16); }},
      {"DEC2BIN", "N", [](Call& call) { return ChangeBase(call, 10, 2); }},
      {"DEC2OCT", "N", [](Call& call) { return ChangeBase(call, 10, 8); }},
      {"DEC2HEX", "N", [](Call& call) { return ChangeBase(call, 10, 16); }},
      {"HEX2BIN", "vN", [](Call& call) { return ChangeBase(call, 16, 2); }},
      {"HEX2OCT", "vN", [](Call& call) { return ChangeBase(call, 16, 8); }},
      {"HEX2DEC", "v", [](Call& call) { return ChangeBase(call, 16, 10); }},
      {"BITAND", "n", [](double a, double b) { return OfBits(a, b, std::bit_and()); }},
      {"BITOR", "n", [](double a, double b) { return OfBits(a, b, std::bit_or()); }},
      {"BITXOR", "n", [](double a, double b) { return OfBits(a, b, std::bit_xor()); }},
      {"BITLSHIFT", "n", [](double number, double by) { return Shifted(number, by); }},
      {"BITRSHIFT", "n", [](double number, double by) { return Shifted(number, -by); }},
      {"DELTA", "N", [](double a, double b) { return CompareNumbers(a, b) == 0 ? 1 : 0; }},
      {"GESTEP", "N",
       [](double number, double step) { return CompareNumbers(number, step) >= 0 ? 1 : 0; }},
      {"ERF ERF.PRECISE", "N",
       [](double from, Maybe to) { return to ? std::erf(*to) - std::erf(from) : std::erf(from); }},
      {"ERFC ERFC.PRECISE", "N", [](double x) { return std::erfc(x); }},

  };
}

}  // namespace lastmile::calc
