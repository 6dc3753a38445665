#include <cmath>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "calc/values/decimal.h"
#include "calc/values/number_format.h"

namespace lastmile::calc {
namespace {

using Piece = FormatSection::Item;
using Pieces = absl::Span<const Piece>;

bool IsDigit(const Piece& piece) { return piece.kind == Piece::kDigit; }
int CountDigits(Pieces pieces) { return static_cast<int>(absl::c_count_if(pieces, IsDigit)); }

size_t FindPiece(Pieces pieces, Piece::Kind kind) {
  return absl::c_find_if(pieces, [&](const Piece& piece) { return piece.kind == kind; }) -
         pieces.begin();
}

// What a place shows that has no digit to show.
const char* Filler(const Piece& piece) {
  return piece.text == "0" ? "0" : piece.text == "?" ? " " : "";
}

// From the right. The first place takes all the digits that are left.
std::string FillWhole(Pieces pieces, std::string digits, bool groups = false) {
  const size_t first = FindPiece(pieces, Piece::kDigit);
  std::string text;
  int count = 0;
  const auto put = [&](char c) {
    if (groups && count > 0 && count % 3 == 0) text.insert(0, c == ' ' ? " " : ",");
    text.insert(0, 1, c);
    ++count;
  };
  for (size_t i = pieces.size(); i-- > 0;) {
    if (!IsDigit(pieces[i])) {
      if (pieces[i].kind != Piece::kComma || i < first) text.insert(0, pieces[i].text);
    } else if (digits.empty()) {
      if (const char filler = *Filler(pieces[i])) put(filler);
    } else {
      do {
        put(digits.back());
        digits.pop_back();
      } while (i == first && !digits.empty());
    }
  }
  return text + digits;
}

// From the left.
std::string FillFraction(Pieces pieces, absl::string_view digits) {
  std::string text;
  for (const Piece& piece : pieces) {
    if (!IsDigit(piece)) {
      if (piece.kind != Piece::kComma) text += piece.text;
    } else if (digits.empty()) {
      text += Filler(piece);
    } else {
      text += digits[0];
      digits.remove_prefix(1);
    }
  }
  return text;
}

// A comma between digits groups them, and one after them divides by a thousand.
bool TakeCommas(Pieces pieces, Decimal* number) {
  bool groups = false;
  for (size_t i = 1; i < pieces.size(); ++i) {
    if (pieces[i].kind != Piece::kComma || !IsDigit(pieces[i - 1])) continue;
    const size_t start = i;
    while (i < pieces.size() && pieces[i].kind == Piece::kComma) ++i;
    const bool is_between = i < pieces.size() && IsDigit(pieces[i]);
    groups |= is_between;
    if (!is_between) number->point -= 3 * static_cast<int>(i - start);
  }
  return groups;
}

std::string FormatDecimal(Pieces pieces, Decimal number) {
  const bool groups = TakeCommas(pieces, &number);
  const size_t point = FindPiece(pieces, Piece::kPoint);
  const Pieces after = pieces.subspan(point);
  number = number.Rounded(CountDigits(after));
  return FillWhole(pieces.first(point), number.Whole(), groups) +
         FillFraction(after, number.digits.empty() ? "" : number.Fraction(number.places()));
}

std::string FormatScientific(Pieces pieces, size_t mark, Decimal number) {
  const Pieces mantissa = pieces.first(mark);
  const size_t point = FindPiece(mantissa, Piece::kPoint);
  const int wholes = CountDigits(mantissa.first(point));
  // With several places before the point, the exponent is a multiple of their number.
  const auto exponent_of = [&] {
    if (number.digits.empty()) return 0;
    if (wholes == 0) return number.point;
    return static_cast<int>(std::floor((number.point - 1.0) / wholes)) * wholes;
  };
  number = number.Rounded(CountDigits(mantissa.subspan(point)) - exponent_of());
  const int exponent = exponent_of();
  number.point -= exponent;
  const std::string& written = pieces[mark].text;
  return absl::StrCat(FormatDecimal(mantissa, number), written.substr(0, 1),
                      exponent < 0        ? "-"
                      : written[1] == '+' ? "+"
                                          : "",
                      FillWhole(pieces.subspan(mark + 1), absl::StrCat(std::abs(exponent))));
}

// The denominator of the last convergent of the continued fraction that is small enough.
double BestDenominator(double number, double most) {
  double before = 0;
  double denominator = 1;
  for (double rest = number - std::floor(number); rest > 1e-9; rest -= std::floor(rest)) {
    rest = 1 / rest;
    const double next = std::floor(rest) * denominator + before;
    if (next > most) break;
    before = std::exchange(denominator, next);
  }
  return denominator;
}

std::string FormatRatio(Pieces pieces, size_t slash, double number) {
  size_t start = slash;
  while (start > 0 && IsDigit(pieces[start - 1])) --start;
  size_t end = slash + 1;
  std::string under;
  for (; end < pieces.size() && (IsDigit(pieces[end]) || absl::ascii_isdigit(pieces[end].text[0]));
       ++end)
    under += pieces[end].text;
  double denominator = 0;
  const bool is_fixed = absl::SimpleAtod(under, &denominator) && denominator > 0;
  if (!is_fixed) denominator = BestDenominator(number, std::pow(10, end - slash - 1) - 1);

  const bool has_whole = CountDigits(pieces.first(start)) > 0;
  double numerator = std::round(number * denominator);
  if (!std::isfinite(numerator)) return GeneralText(number);
  const double whole = has_whole ? std::floor(numerator / denominator) : 0;
  numerator -= whole * denominator;
  const auto digits = [](double of) { return of == 0 ? "0" : Decimal::Of(of).Whole(); };
  std::string ratio = absl::StrCat(
      FillWhole(pieces.subspan(start, slash - start), digits(numerator)), "/",
      is_fixed ? under
               : FillFraction(pieces.subspan(slash + 1, end - slash - 1), digits(denominator)));
  if (has_whole && numerator == 0) absl::c_fill(ratio, ' ');
  Decimal unscaled;
  return absl::StrCat(FillWhole(pieces.first(start),
                                has_whole && (whole > 0 || numerator == 0) ? digits(whole) : "",
                                TakeCommas(pieces.first(start), &unscaled)),
                      ratio, FillFraction(pieces.subspan(end), ""));
}

}  // namespace

std::string FormatFigure(const FormatSection& section, double number) {
  const Pieces pieces = section.items;
  if (!section.Has(Piece::kDigit)) {
    std::string text;
    for (const Piece& piece : pieces)
      text += piece.kind == Piece::kGeneral ? GeneralText(number) : piece.text;
    return text;
  }
  const size_t slash = FindPiece(pieces, Piece::kSlash);
  if (slash > 0 && slash + 1 < pieces.size() && IsDigit(pieces[slash - 1]))
    return FormatRatio(pieces, slash, number);
  Decimal decimal = Decimal::Of(number);
  decimal.point += 2 * section.percents;
  const size_t mark = FindPiece(pieces, Piece::kExponent);
  return mark < pieces.size() ? FormatScientific(pieces, mark, decimal)
                              : FormatDecimal(pieces, decimal);
}

}  // namespace lastmile::calc
