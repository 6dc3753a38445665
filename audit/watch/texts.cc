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

const char* DescribeBlemishes(uint8_t blemishes) {
  if ((blemishes & kControl) != 0) return "a line break or another hidden character";
  if ((blemishes & kNoBreakSpace) != 0) return "a no-break space";
  if ((blemishes & kTrailingSpace) != 0) return "a trailing space";
  return (blemishes & kLeadingSpace) != 0 ? "a leading space" : "two spaces in a row";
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

bool IsPlainNumber(const std::string& text) {
  static const RE2 kPlain(R"(-?\d*\.?\d+)");
  return RE2::FullMatch(Tidied(text), kPlain) && !IsCode(text);
}

bool IsCode(const std::string& text) {
  static const RE2 kCode(R"(0\d+|\d{13,})");
  return RE2::FullMatch(Tidied(text), kCode);
}

}  // namespace lastmile::audit
