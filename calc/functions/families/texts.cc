// Taking text apart, and putting it together.
#include <utf8proc.h>

#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "calc/functions/families/families.h"
#include "calc/functions/library.h"
#include "calc/functions/samples.h"
#include "calc/values/coercion.h"
#include "calc/values/text.h"
#include "calc/values/why_unknown.h"
#include "engine/text/unicode.h"

namespace lastmile::calc {
namespace {

Value HalfCharacter() { return Value::Unknown(why::kHalfCharacter); }

// From unit `start`, which counts from 0.
Value Middle(absl::string_view text, double start, double count) {
  const std::optional<size_t> from = OffsetAfterUnits(text, start);
  const std::optional<size_t> size = from ? OffsetAfterUnits(text.substr(*from), count) : from;
  return from && size ? Value(std::string(text.substr(*from, *size))) : HalfCharacter();
}

Value Right(Text text, double count) {
  if (count < 0) return Error::kValue;
  const auto length = static_cast<double>(CountUtf16Units(text));
  return Middle(text, std::max(length - std::trunc(count), 0.0), length);
}

Value Replace(Text text, double start, double count, Text with) {
  if (start < 1 || count < 0) return Error::kValue;
  const std::optional<size_t> from = OffsetAfterUnits(text, start - 1);
  const std::optional<size_t> to = OffsetAfterUnits(text, std::trunc(start) - 1 + count);
  return from && to ? Value(text.substr(0, *from) + with + text.substr(*to)) : HalfCharacter();
}

Value Substitute(Text text, Text old, Text with, Maybe which) {
  if (which && *which < 1) return Error::kValue;
  if (old.empty()) return text;
  std::string changed;
  size_t copied = 0;
  int count = 0;
  for (size_t at = text.find(old); at != text.npos;
       at = text.find(old, at + (which ? 1 : old.size()))) {
    if (which && ++count != std::trunc(*which)) continue;
    changed.append(text, copied, at - copied).append(with);
    copied = at + old.size();
    if (changed.size() > kMostTextBytes) return Error::kValue;
  }
  return changed.append(text, copied);
}

Value Find(Call& call, Text wanted, Text text, Maybe given_start, bool is_pattern) {
  const double start = std::trunc(given_start.value_or(1)) - 1;
  if (start < 0 || start > static_cast<double>(CountUtf16Units(text))) return Error::kValue;
  const std::optional<size_t> from = OffsetAfterUnits(text, start);
  if (!from) return HalfCharacter();
  if (!call.Spend(static_cast<double>(text.size() * wanted.size()) / 4)) return {};
  std::string rest = text.substr(*from);
  size_t at = 0;
  if (is_pattern && Wildcard::IsIn(wanted)) {
    const std::optional<size_t> characters = Wildcard(wanted).Find(rest);
    if (!characters) return Error::kValue;
    for (size_t i = 0; i < *characters; ++i) NextCharacter(rest, &at);
  } else {
    if (is_pattern) rest = ToLower(rest);
    at = rest.find(is_pattern ? ToLower(wanted) : wanted);
    if (at == rest.npos) return Error::kValue;
  }
  return start + 1 + static_cast<double>(CountUtf16Units(absl::string_view(rest).substr(0, at)));
}

std::string Proper(Text text) {
  std::string changed;
  bool is_in_word = false;
  for (size_t at = 0; at < text.size();) {
    const char32_t character = NextCharacter(text, &at);
    changed += is_in_word ? ToLower(ToUtf8(character)) : ToUpper(ToUtf8(character));
    const utf8proc_category_t category = utf8proc_category(static_cast<int32_t>(character));
    is_in_word = category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_MC;
  }
  return changed;
}

// Each value of the arguments, with the delimiters in turn between them.
Value Join(Call& call, absl::Span<const Value> arguments,
           const std::vector<std::string>& delimiters, bool skips_empty, Error too_long) {
  std::string text;
  size_t count = 0;
  Value error;
  const auto add = [&](const Value& value, uint32_t, uint32_t) {
    if (value.is_error() && error.is_blank()) error = value;
    if (text.size() > kMostTextBytes) return;
    const std::string shown = Shown(value);
    if (shown.empty() && skips_empty) return;
    if (count++ > 0) text += delimiters[(count - 2) % delimiters.size()];
    text += shown;
  };
  for (const Value& argument : arguments) {
    ForEachArea(call, argument, [&](const Range& range) {
      if (skips_empty) return range.ForEach(add);
      if (!call.Spend(4 * static_cast<double>(range.size()))) return;
      for (uint64_t i = 0; i < range.size(); ++i) add(range[i], 0, 0);
    });
  }
  return error.is_error() ? error : CountUtf16Units(text) > kLongestText ? too_long : Value(text);
}

Value TextJoin(Call& call, const Range& given, const Value& skips) {
  Value skips_empty = skips.is_omitted() ? true : ToLogical(skips);
  if (skips_empty.is_error()) return skips_empty;
  if (!call.Affords(2 * static_cast<double>(given.size()))) return {};
  std::vector<std::string> delimiters;
  for (uint64_t i = 0; i < given.size() && i <= kLongestText; ++i) {
    if (given[i].is_error()) return given[i];
    delimiters.push_back(Shown(given[i]));
  }
  return Join(call, call.arguments.subspan(2), delimiters, skips_empty.number() != 0, Error::kCalc);
}

Value Repeat(Text text, double times) {
  if (times < 0 || std::trunc(times) * static_cast<double>(CountUtf16Units(text)) > kLongestText)
    return Error::kValue;
  std::string repeated;
  for (int i = 1; !text.empty() && i <= times; ++i) repeated += text;
  return repeated;
}

// Windows-1252 differs from Unicode only from 128 to 159.
constexpr std::u32string_view kWindowsCharacters =
    U"€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008DŽ\u008F\u0090‘’“”•–—˜™š›œ\u009DžŸ";

Value CharacterOf(double code) {
  if (code < 1 || code >= 256) return Error::kValue;
  const auto byte = static_cast<char32_t>(code);
  return ToUtf8(byte >= 128 && byte < 160 ? kWindowsCharacters[byte - 128] : byte);
}

Value CodeOf(Text text, bool is_unicode) {
  if (text.empty()) return Error::kValue;
  size_t at = 0;
  const uint32_t character = NextCharacter(text, &at);
  if (is_unicode || character < 256) return character;
  const size_t index = kWindowsCharacters.find(character);
  return index != text.npos ? Value(128 + index) : Value::Unknown(why::kCodePage);
}

// The functions that count bytes are the others, but where the system's language is East Asian.
Value IfNarrow(Call& call, absl::string_view function) {
  absl::InlinedVector<Value, 4> arguments(call.arguments.begin(), call.arguments.end());
  for (const Value& argument : arguments) {
    if (argument.is_text() && !IsAscii(argument.text())) return Value::Unknown(why::kBytes);
  }
  return function.empty() ? call[0]
                          : Invoke(call, *FindFunction(function), absl::MakeSpan(arguments), true);
}

}  // namespace

Functions Texts() {
  return {
      {"LEN", "s", [](Text text) { return CountUtf16Units(text); }},
      {"LEFT", "sn",
       [](Text text, Maybe count) {
         return count.value_or(1) < 0 ? Error::kValue : Middle(text, 0, count.value_or(1));
       }},
      {"RIGHT", "sn", [](Text text, Maybe count) { return Right(text, count.value_or(1)); }},
      {"MID", "sn",
       [](Text text, double start, double count) {
         return start < 1 || count < 0 ? Error::kValue : Middle(text, start - 1, count);
       }},
      {"REPLACE", "snns",
       [](Text text, double start, double count, Text with) {
         return Replace(text, start, count, with);
       }},
      {"SUBSTITUTE", "sssn",
       [](Text text, Text old, Text with, Maybe which) {
         return Substitute(text, old, with, which);
       }},
      {"FIND", "ssn",
       [](Call& call, Text wanted, Text text, Maybe start) {
         return Find(call, wanted, text, start, false);
       }},
      {"SEARCH", "ssn",
       [](Call& call, Text wanted, Text text, Maybe start) {
         return Find(call, wanted, text, start, true);
       }},
      {"EXACT", "s", [](Text a, Text b) { return a == b; }},
      {"LOWER", "s", [](Text text) { return ToLower(text); }},
      {"UPPER", "s", [](Text text) { return ToUpper(text); }},
      {"PROPER", "s", [](Text text) { return Proper(text); }},
      {"TRIM", "s",
       [](Text text) { return absl::StrJoin(absl::StrSplit(text, ' ', absl::SkipEmpty()), " "); }},
      {"CLEAN", "s",
       [](Text text) {
         std::string clean = text;
         std::erase_if(clean, [](uint8_t c) { return c < ' '; });
         return clean;
       }},
      {"REPT", "sn", [](Text text, double times) { return Repeat(text, times); }},
      {"CONCATENATE", "s",
       [](Call& call) { return Join(call, call.arguments, {""}, true, Error::kValue); }},
      {"CONCAT", "u",
       [](Call& call) { return Join(call, call.arguments, {""}, true, Error::kCalc); }},
      {"TEXTJOIN", "wvu",
       [](Call& call, const Range& delimiters, const Value& skips) {
         return TextJoin(call, delimiters, skips);
       }},
      {"CHAR", "n", [](double code) { return CharacterOf(code); }},
      {"CODE", "s", [](Text text) { return CodeOf(text, false); }},
      {"UNICODE", "s", [](Text text) { return CodeOf(text, true); }},
      {"UNICHAR", "n",
       [](double code) -> Value {
         if (code < 1 || code >= 0x110000) return Error::kValue;
         const auto character = static_cast<char32_t>(code);
         if ((character >= 0xD800 && character < 0xE000) || (character & 0xFFFE) == 0xFFFE)
           return Error::kNA;
         return ToUtf8(character);
       }},
      {"LENB", "s", [](Call& call) { return IfNarrow(call, "LEN"); }},
      {"LEFTB", "sn", [](Call& call) { return IfNarrow(call, "LEFT"); }},
      {"RIGHTB", "sn", [](Call& call) { return IfNarrow(call, "RIGHT"); }},
      {"MIDB", "sn", [](Call& call) { return IfNarrow(call, "MID"); }},
      {"REPLACEB", "snns", [](Call& call) { return IfNarrow(call, "REPLACE"); }},
      {"FINDB", "ssn", [](Call& call) { return IfNarrow(call, "FIND"); }},
      {"SEARCHB", "ssn", [](Call& call) { return IfNarrow(call, "SEARCH"); }},
      {"ASC", "s", [](Call& call) { return IfNarrow(call, ""); }},
  };
}

}  // namespace lastmile::calc
