#include "audit/watch/texts.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "re2/re2.h"

namespace lastmile::audit {
namespace {

constexpr char kNoBreak[] = "\u00A0";
constexpr size_t kLongestNumber = 40;
constexpr size_t kDigitsKept = 15;

size_t CountDigits(const std::string& text) { return absl::c_count_if(text, absl::ascii_isdigit); }
bool IsControl(char c) { return static_cast<uint8_t>(c) < ' '; }

}  // namespace

uint8_t BlemishesOf(const calc::Value& value) {
  if (!value.is_text() || value.text().empty()) return 0;
  const std::string& text = value.text();
  uint8_t found =
      (text.front() == ' ' ? kLeadingSpace : 0) | (text.back() == ' ' ? kTrailingSpace : 0);
  for (size_t at = 0; at < text.size(); ++at) {
    if (IsControl(text[at])) found |= kControl;
    if (text[at] == ' ' && text[at + 1] == ' ') found |= kDoubleSpace;
    if (text[at] == kNoBreak[0] && text[at + 1] == kNoBreak[1]) found |= kNoBreakSpace;
  }
  return found;
}

Wording DescribeBlemishes(uint8_t blemishes) {
  if ((blemishes & kControl) != 0) {
    // TRANSLATORS: Each blemish.* is what a text has: the {blemish} of another message.
    return Say("blemish.control", "a line break or another hidden character");
  }
  if ((blemishes & kNoBreakSpace) != 0) return Say("blemish.no-break-space", "a no-break space");
  if ((blemishes & kTrailingSpace) != 0) return Say("blemish.trailing-space", "a trailing space");
  return (blemishes & kLeadingSpace) != 0 ? Say("blemish.leading-space", "a leading space")
                                          : Say("blemish.double-space", "two spaces in a row");
}

std::string Tidied(const std::string& text) {
  std::string plain = absl::StrReplaceAll(text, {{kNoBreak, " "}});
  std::erase_if(plain, IsControl);
  return absl::StrJoin(absl::StrSplit(plain, ' ', absl::SkipEmpty()), " ");
}

std::optional<double> NumberSpelt(const calc::Value& value, const calc::Calendar& calendar) {
  if (!value.is_text() || value.text().size() > kLongestNumber ||
      absl::c_none_of(value.text(), absl::ascii_isdigit))
    return std::nullopt;
  return calc::ParseNumber(BlemishesOf(value) == 0 ? value.text() : Tidied(value.text()), calendar);
}

bool Spells(const calc::Value& text, const calc::Value& number, const calc::Calendar& calendar) {
  const std::optional<double> spelt = NumberSpelt(text, calendar);
  if (!spelt || !number.is_number() || !calc::Equal(*spelt, number) ||
      CountDigits(text.text()) > kDigitsKept)
    return false;
  static const RE2 kOnlyReads(R"(.*\.\d*0|.*\d[eE][-+]?\d+)");
  return !RE2::FullMatch(Tidied(text.text()), kOnlyReads);
}

bool IsPlainNumber(const std::string& text) {
  static const RE2 kPlain(R"(-?\d*\.?\d+)");
  // In much of the world, that point parts thousands.
  static const RE2 kThousands(R"(-?[1-9]\d{0,2}\.\d{3})");
  return RE2::FullMatch(Tidied(text), kPlain) && !RE2::FullMatch(Tidied(text), kThousands) &&
         !IsCode(text) && CountDigits(text) <= kDigitsKept;
}

bool IsCode(const std::string& text) {
  static const RE2 kCode(R"(0\d+|\d{13,})");
  return RE2::FullMatch(Tidied(text), kCode);
}

bool IsYear(double number) {
  return number >= 1950 && number <= 2100 && number == std::trunc(number);
}

// From 1982 to 2064.
bool IsRecentDay(const calc::Value& value) {
  return value.is_number() && value.number() >= 30'000 && value.number() <= 60'000;
}

}  // namespace lastmile::audit
