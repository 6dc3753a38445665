// From numbers to text, and back.
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "calc/functions/families/families.h"
#include "calc/values/coercion.h"
#include "calc/values/number_format.h"
#include "engine/text/unicode.h"

namespace lastmile::calc {
namespace {

Value Format(Call& call, const Value& value, const std::string& format) {
  // A fill has one format, and reading it takes longer than applying it.
  thread_local std::pair<std::string, std::optional<NumberFormat>> last;
  if (!last.second || last.first != format) last = {format, NumberFormat(format)};
  if (!call.Spend(200)) return {};
  const Value number = value.is_text() ? ToNumber(value, call.calendar) : value;
  return last.second->Apply(number.is_error() ? value : number, call.calendar);
}

// `whole` is the format of what stands before the point. Money is in brackets if it is negative.
Value FormatFixed(Call& call, double number, Maybe decimals, const char* whole, const char* unit) {
  const double places = std::trunc(decimals.value_or(2));
  if (places > 127) return Error::kValue;
  const std::string figure = absl::StrCat(
      whole, places > 0 ? "." : "", std::string(static_cast<size_t>(std::max(places, 0.0)), '0'));
  Value rounded = Round(number, places);
  if (rounded.is_error()) return rounded;
  Value text = Format(call, std::abs(rounded.number()), figure);
  if (!text.is_text()) return text;
  const std::string shown = absl::StrCat(unit, text.text());
  return rounded.number() >= 0 ? shown
         : *unit != '\0'       ? absl::StrCat("(", shown, ")")
                               : "-" + shown;
}

Value NumberValue(Call& call, Text text) {
  const auto mark = [&](size_t argument, const char* usual) {
    const std::string given = call.Has(argument) ? Shown(call[argument]) : usual;
    size_t size = 0;
    if (!given.empty()) NextCharacter(given, &size);
    return given.substr(0, size);
  };
  const std::string point = mark(1, ".");
  const std::string group = mark(2, point == "," ? "." : ",");
  if (point.empty() || group.empty() || point == group) return Error::kValue;
  std::string figure = absl::StrReplaceAll(text, {{" ", ""}, {"\t", ""}, {"\n", ""}, {"\r", ""}});
  if (figure.empty()) return 0;
  if (figure.find(group, figure.find(point)) != figure.npos) return Error::kValue;
  double divisor = 1;
  for (; figure.ends_with('%'); figure.pop_back()) divisor *= 100;
  absl::StrReplaceAll({{group, ""}}, &figure);
  if (point != "." && absl::StrContains(figure, '.')) return Error::kValue;
  absl::StrReplaceAll({{point, "."}}, &figure);
  const std::optional<double> number =
      absl::StrContains(figure, ',') ? std::nullopt : ParseNumber(figure, call.calendar);
  return number ? Value(*number / divisor) : Error::kValue;
}

Value ArrayText(Call& call, const Range& range, double format) {
  if (format != 0 && format != 1) return Error::kValue;
  std::string text;
  for (uint64_t i = 0; i < range.size() && text.size() <= kMostTextBytes && call.Spend(8); ++i) {
    if (i > 0) text += format == 0 ? ", " : i % range.columns() == 0 ? ";" : ",";
    text += format == 0 ? Shown(range[i]) : Written(range[i]);
  }
  return format == 0 ? text : absl::StrCat("{", text, "}");
}

std::string EncodeUrl(Text text) {
  std::string encoded;
  for (const char c : text) {
    const bool is_plain = absl::ascii_isalnum(c) || absl::StrContains("-_.", c);
    encoded += is_plain ? std::string(1, c) : absl::StrFormat("%%%02X", static_cast<uint8_t>(c));
  }
  return encoded;
}

}  // namespace

Functions Conversions() {
  return {
      {"TEXT", "vv",
       [](Call& call, const Value& value, const Value& format) {
         return format.is_logical() ? Error::kValue : Format(call, value, Shown(format));
       }},
      {"FIXED", "nnb",
       [](Call& call, double number, Maybe places, bool is_ungrouped) {
         return FormatFixed(call, number, places, is_ungrouped ? "0" : "#,##0", "");
       }},
      {"DOLLAR USDOLLAR", "n",
       [](Call& call, double number, Maybe places) {
         return FormatFixed(call, number, places, "#,##0", "$");
       }},
      {"VALUE", "v",
       [](Call& call, const Value& x) {
         return x.is_logical() ? Error::kValue : ToNumber(x, call.calendar);
       }},
      {"NUMBERVALUE", "sv", [](Call& call, Text text) { return NumberValue(call, text); }},
      {"VALUETOTEXT", "xn",
       [](const Value& x, double format) -> Value {
         return format == 0 ? Shown(x) : format == 1 ? Value(Written(x)) : Error::kValue;
       }},
      {"ARRAYTOTEXT", "un",
       [](Call& call, const Range& range, double format) {
         return ArrayText(call, range, format);
       }},
      {"ENCODEURL", "s", [](Text text) { return EncodeUrl(text); }},
  };
}

}  // namespace lastmile::calc
