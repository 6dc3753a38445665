#include "calc/values/coercion.h"

#include <bit>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "calc/values/decimal.h"
#include "calc/values/text.h"
#include "engine/text/hash.h"
#include "engine/text/unicode.h"

namespace lastmile::calc {
namespace {

absl::string_view TakeDigits(absl::string_view* text) {
  const absl::string_view digits = text->substr(0, text->find_first_not_of("0123456789"));
  text->remove_prefix(digits.size());
  return digits;
}

// With no sign or unit.
std::optional<double> ParseFigure(absl::string_view text) {
  constexpr size_t kKeptDigits = 15;
  std::string figure(TakeDigits(&text));
  while (!figure.empty() && absl::ConsumePrefix(&text, ",")) {
    const absl::string_view group = TakeDigits(&text);
    if (group.size() < 3) return std::nullopt;
    absl::StrAppend(&figure, group);
  }
  double number = 0;
  if (!figure.empty() && absl::ConsumePrefix(&text, " ")) {
    double over = 0;
    double under = 0;
    const bool is_fraction = absl::SimpleAtod(TakeDigits(&text), &over) &&
                             absl::ConsumePrefix(&text, "/") &&
                             absl::SimpleAtod(TakeDigits(&text), &under) && text.empty() &&
                             under > 0 && absl::SimpleAtod(figure, &number);
    return is_fraction ? std::optional(number + over / under) : std::nullopt;
  }
  if (absl::ConsumePrefix(&text, ".")) absl::StrAppend(&figure, ".", TakeDigits(&text));
  // Excel drops the digits after the fifteenth, and does not round.
  size_t counted = 0;
  for (char& c : figure) {
    if (c != '.' && (counted > 0 || c != '0') && ++counted > kKeptDigits) c = '0';
  }
  if (!text.empty() && absl::ascii_tolower(text[0]) != 'e') return std::nullopt;
  absl::StrAppend(&figure, text);
  if (!absl::SimpleAtod(figure, &number) || number >= 1e308) return std::nullopt;
  return number;
}

std::optional<double> ParseAmount(absl::string_view text) {
  const auto take = [&](absl::string_view before, absl::string_view after) {
    if (!absl::StartsWith(text, before) || !absl::EndsWith(text.substr(before.size()), after))
      return false;
    text = text.substr(before.size(), text.size() - before.size() - after.size());
    while (absl::ConsumePrefix(&text, " ") || absl::ConsumeSuffix(&text, " ")) {
    }
    return true;
  };
  double sign = 0;
  double divisor = 0;
  // The sign and the unit come in either order.
  for (int round = 0; round < 2; ++round) {
    take("", "");
    if (sign == 0) sign = take("-", "") || take("(", ")") ? -1 : take("+", "") ? 1 : 0;
    if (divisor != 0) continue;
    if (take("$", "") || take("€", "") || take("", "€")) divisor = 1;
    if (divisor == 0 && (take("", "%") || take("%", ""))) divisor = 100;
  }
  const std::optional<double> figure = ParseFigure(text);
  if (!figure) return std::nullopt;
  return (sign < 0 ? -*figure : *figure) / std::max(divisor, 1.0);
}

int RankOf(const Value& value) {
  return value.is_number() ? 0 : value.is_text() ? 1 : value.is_logical() ? 2 : 3;
}

}  // namespace

std::optional<double> ParseNumber(absl::string_view text, const Calendar& calendar) {
  constexpr size_t kLongestNumber = 255;
  if (text.size() > kLongestNumber || absl::c_none_of(text, absl::ascii_isdigit))
    return std::nullopt;
  if (const std::optional<double> amount = ParseAmount(text)) return amount;
  return calendar.Parse(text);
}

std::optional<bool> ParseLogical(absl::string_view text) {
  if (absl::EqualsIgnoreCase(text, "TRUE")) return true;
  if (absl::EqualsIgnoreCase(text, "FALSE")) return false;
  return std::nullopt;
}

Value ParseEntry(absl::string_view text, const Calendar& calendar) {
  if (text.empty()) return {};
  if (absl::ConsumePrefix(&text, "'")) return std::string(text);
  if (const std::optional<double> number = ParseNumber(text, calendar)) return *number;
  if (const std::optional<bool> logical = ParseLogical(text)) return *logical;
  if (const std::optional<Error> error = ErrorOf(text)) return *error;
  return std::string(text);
}

Value ToNumber(const Value& value, const Calendar& calendar) {
  if (value.type() <= Value::kLogical) return value.number();
  if (value.is_error()) return value;
  const std::optional<double> number =
      value.is_text() ? ParseNumber(value.text(), calendar) : std::nullopt;
  return number ? Value(*number) : Error::kValue;
}

Value ToLogical(const Value& value) {
  if (value.type() <= Value::kLogical) return value.number() != 0;
  if (value.is_error()) return value;
  const std::optional<bool> logical = value.is_text() ? ParseLogical(value.text()) : std::nullopt;
  return logical ? Value(*logical) : Error::kValue;
}

Value ToText(const Value& value) {
  if (value.is_text() || value.is_error()) return value;
  return value.type() <= Value::kLogical ? Value(Shown(value)) : Error::kValue;
}

std::string Shown(const Value& value) {
  switch (value.type()) {
    case Value::kNumber:
      return NumberText(value.number());
    case Value::kLogical:
      return value.number() != 0 ? "TRUE" : "FALSE";
    case Value::kError:
      return std::string(TextOf(value.error()));
    case Value::kText:
      return value.text();
    default:
      return "";
  }
}

std::string Written(const Value& value) {
  if (!value.is_text()) return Shown(value);
  return absl::StrCat("\"", absl::StrReplaceAll(value.text(), {{"\"", "\"\""}}), "\"");
}

int Compare(const Value& a, const Value& b) {
  if (a.is_number() && b.is_number()) return CompareNumbers(a.number(), b.number());
  if (a.is_blank() && b.is_text()) return b.text().empty() ? 0 : -1;
  if (b.is_blank() && a.is_text()) return a.text().empty() ? 0 : 1;
  const int rank = RankOf(a.is_blank() ? b : a);
  const int other = RankOf(b.is_blank() ? a : b);
  if (rank != other) return rank < other ? -1 : 1;
  if (a.is_text()) return CompareTexts(a.text(), b.text());
  if (a.type() > Value::kLogical || b.type() > Value::kLogical) return 0;
  return CompareNumbers(a.number(), b.number());
}

bool Equal(const Value& a, const Value& b) {
  return a.is_text() && b.is_text() ? SameText(a.text(), b.text()) : Compare(a, b) == 0;
}

bool SameKey(const Value& a, const Value& b) {
  if (a.is_blank() || a.type() != b.type()) return a.is_blank() && b.is_blank();
  if (a.is_text()) return SameText(a.text(), b.text());
  if (a.is_error()) return a.error() == b.error();
  return a.type() <= Value::kLogical && a.number() == b.number();
}

uint64_t HashKey(const Value& value) {
  if (value.is_text()) return HashText(ToLower(value.text()));
  if (value.is_error()) return MixHash(Value::kError, static_cast<uint64_t>(value.error()));
  if (value.is_blank() || value.type() > Value::kLogical) return 0;
  return MixHash(MixHash(value.type(), std::bit_cast<uint64_t>(value.number())), 0);
}

}  // namespace lastmile::calc
