#include "service/plural_rule.h"

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"

namespace lastmile {
namespace {

// Several times the longest tongue's. It also bounds the depth of the calls below.
constexpr size_t kLongestPluralRule = 1000;

class PluralReader {
 public:
  PluralReader(absl::string_view rule, uint64_t count) : rest_(rule), count_(count) {}

  std::optional<uint64_t> Run() {
    const uint64_t form = Choice();
    return is_sound_ && Take("") && rest_.empty() ? std::optional(form) : std::nullopt;
  }

 private:
  bool Take(absl::string_view mark) {
    rest_ = absl::StripLeadingAsciiWhitespace(rest_);
    return absl::ConsumePrefix(&rest_, mark);
  }

  uint64_t Choice() {
    uint64_t value = Conjunction();
    while (Take("||")) value = Conjunction() != 0 || value != 0 ? 1 : 0;
    if (!Take("?")) return value;
    const uint64_t first = Choice();
    is_sound_ &= Take(":");
    const uint64_t second = Choice();
    return value != 0 ? first : second;
  }

  uint64_t Conjunction() {
    uint64_t value = Comparison();
    while (Take("&&")) value = Comparison() != 0 && value != 0 ? 1 : 0;
    return value;
  }

  uint64_t Comparison() {
    const uint64_t left = Remainder();
    const bool differs = Take("!");
    const bool less = differs || Take("<");
    const bool more = differs || Take(">");
    const bool equal = Take("==") || Take("=");
    if (!less && !more && !equal) return left;
    const uint64_t right = Remainder();
    return (left < right ? less : left > right ? more : equal && !differs) ? 1 : 0;
  }

  uint64_t Remainder() {
    uint64_t value = Operand();
    while (Take("%")) {
      const uint64_t divisor = Operand();
      value = divisor == 0 ? 0 : value % divisor;
    }
    return value;
  }

  uint64_t Operand() {
    if (Take("n")) return count_;
    uint64_t value = 0;
    if (Take("(")) {
      value = Choice();
      is_sound_ &= Take(")");
      return value;
    }
    is_sound_ &= !rest_.empty() && absl::ascii_isdigit(rest_[0]);
    for (; !rest_.empty() && absl::ascii_isdigit(rest_[0]); rest_.remove_prefix(1))
      value = value * 10 + (rest_[0] - '0');
    return value;
  }

  absl::string_view rest_;
  const uint64_t count_;
  bool is_sound_ = true;
};

}  // namespace

std::optional<uint64_t> PluralForm(absl::string_view rule, uint64_t count) {
  if (rule.size() > kLongestPluralRule) return std::nullopt;
  return PluralReader(rule, count).Run();
}

}  // namespace lastmile
