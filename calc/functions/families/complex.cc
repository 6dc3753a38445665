// Complex numbers, which are text such as "3+4i".
#include <complex>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "calc/functions/families/families.h"
#include "calc/values/coercion.h"
#include "re2/re2.h"

namespace lastmile::calc {
namespace {

using Complex = std::complex<double>;

// Reads the numbers of one call, and writes its result with their letter.
class ComplexCall {
 public:
  Complex Read(const Value& value) {
    static const RE2 kForm(
        R"(([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)??(?:([-+]?)((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)?([ij]))?)");
    if (!value.is_text()) {
      if (value.type() > Value::kNumber) Fail(value.is_error() ? value : Error::kValue);
      return value.is_number() ? value.number() : 0;
    }
    std::string real, sign, size, letter;
    double x = 0;
    double y = 1;
    if (!RE2::FullMatch(value.text(), kForm, &real, &sign, &size, &letter) ||
        (!real.empty() && (!absl::SimpleAtod(real, &x) || (!letter.empty() && sign.empty()))) ||
        (!size.empty() && !absl::SimpleAtod(size, &y)))
      Fail(Error::kNum);
    if (letter.empty()) return x;
    if (!letter_.empty() && letter != letter_) Fail(Error::kValue);
    letter_ = letter;
    return {x, sign == "-" && y != 0 ? -y : y};
  }

  Value Give(const Value& value) const { return error_.is_error() ? error_ : value; }
  Value Give(double number) const { return Give(Value(number)); }
  Value Give(Complex z) const { return Give(TextOf(z, letter_.empty() ? "i" : letter_)); }

  static Value TextOf(Complex z, const std::string& letter) {
    const Value x = z.real();
    const Value y = z.imag();
    if (x.is_error() || y.is_error()) return Error::kNum;
    if (y.number() == 0) return NumberText(x.number());
    const std::string size = NumberText(std::abs(y.number()));
    return absl::StrCat(x.number() == 0 ? "" : NumberText(x.number()),
                        y.number() < 0    ? "-"
                        : x.number() == 0 ? ""
                                          : "+",
                        size == "1" ? "" : size, letter);
  }

 private:
  void Fail(const Value& error) {
    if (error_.is_blank()) error_ = error;
  }

  std::string letter_;
  Value error_;
};

template <typename Of>
Value OfComplex(const Value& value, Of of) {
  ComplexCall call;
  return call.Give(of(call.Read(value)));
}

template <typename Operation>
Value Combine(Call& call, Operation operation) {
  ComplexCall complex;
  std::optional<Complex> result;
  for (const Value& argument : call.arguments) {
    const auto add = [&](const Value& value, uint32_t, uint32_t) {
      const Complex z = call.Spend(500) ? complex.Read(value) : 0;
      result = result ? operation(*result, z) : z;
    };
    const Range range = call.RangeOf(argument);
    range.size() == 1 ? add(range.At(0), 0, 0) : range.ForEach(add);
  }
  return complex.Give(result.value_or(0));
}

// Excel goes by the angle, so the root of -1 has a tiny real part.
Complex Raised(Complex z, double power) {
  if (z == 0.0) return power > 0 ? 0 : kNoNumber;
  const double size = std::pow(std::abs(z), power);
  return {size * std::cos(std::arg(z) * power), size * std::sin(std::arg(z) * power)};
}

}  // namespace

Functions ComplexNumbers() {
  using Z = const Value&;
  return {
      {"COMPLEX", "NNv",
       [](double x, double y, const Value& given) -> Value {
         const std::string letter = Shown(given);
         if (!letter.empty() && letter != "i" && letter != "j") return Error::kValue;
         return ComplexCall::TextOf({x, y}, letter.empty() ? "i" : letter);
       }},
      {"IMREAL", "v", [](Z x) { return OfComplex(x, [](Complex z) { return z.real(); }); }},
      {"IMAGINARY", "v", [](Z x) { return OfComplex(x, [](Complex z) { return z.imag(); }); }},
      {"IMABS", "v", [](Z x) { return OfComplex(x, [](Complex z) { return std::abs(z); }); }},
      {"IMARGUMENT", "v",
       [](Z x) {
         return OfComplex(x,
                          [](Complex z) { return z == 0.0 ? Error::kDiv0 : Value(std::arg(z)); });
       }},
      {"IMCONJUGATE", "v",
       [](Z x) { return OfComplex(x, [](Complex z) { return std::conj(z); }); }},
      {"IMSQRT", "v", [](Z x) { return OfComplex(x, [](Complex z) { return Raised(z, 0.5); }); }},
      {"IMPOWER", "vN",
       [](Z x, double power) { return OfComplex(x, [&](Complex z) { return Raised(z, power); }); }},
      {"IMEXP", "v", [](Z x) { return OfComplex(x, [](Complex z) { return std::exp(z); }); }},
      {"IMLN", "v", [](Z x) { return OfComplex(x, [](Complex z) { return std::log(z); }); }},
      {"IMLOG10", "v",
       [](Z x) { return OfComplex(x, [](Complex z) { return std::log(z) / std::log(10); }); }},
      {"IMLOG2", "v",
       [](Z x) { return OfComplex(x, [](Complex z) { return std::log(z) / std::log(2); }); }},
      {"IMSIN", "v", [](Z x) { return OfComplex(x, [](Complex z) { return std::sin(z); }); }},
      {"IMCOS", "v", [](Z x) { return OfComplex(x, [](Complex z) { return std::cos(z); }); }},
      {"IMTAN", "v", [](Z x) { return OfComplex(x, [](Complex z) { return std::tan(z); }); }},
      {"IMCOT", "v", [](Z x) { return OfComplex(x, [](Complex z) { return 1.0 / std::tan(z); }); }},
      {"IMSEC", "v", [](Z x) { return OfComplex(x, [](Complex z) { return 1.0 / std::cos(z); }); }},
      {"IMCSC", "v", [](Z x) { return OfComplex(x, [](Complex z) { return 1.0 / std::sin(z); }); }},
      {"IMSINH", "v", [](Z x) { return OfComplex(x, [](Complex z) { return std::sinh(z); }); }},
      {"IMCOSH", "v", [](Z x) { return OfComplex(x, [](Complex z) { return std::cosh(z); }); }},
      {"IMSECH", "v",
       [](Z x) { return OfComplex(x, [](Complex z) { return 1.0 / std::cosh(z); }); }},
      {"IMCSCH", "v",
       [](Z x) { return OfComplex(x, [](Complex z) { return 1.0 / std::sinh(z); }); }},
      {"IMSUM", "w", [](Call& call) { return Combine(call, std::plus()); }},
      {"IMPRODUCT", "w", [](Call& call) { return Combine(call, std::multiplies()); }},
      {"IMSUB", "v", [](Call& call) { return Combine(call, std::minus()); }},
      {"IMDIV", "v", [](Call& call) { return Combine(call, std::divides()); }},
  };
}

}  // namespace lastmile::calc
