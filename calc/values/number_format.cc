#include "calc/values/number_format.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "calc/values/coercion.h"
#include "calc/values/why_unknown.h"
#include "engine/text/unicode.h"

namespace lastmile::calc {
namespace {

using Item = FormatSection::Item;

// "m" is minutes straight after hours or before seconds.
void FindMinutes(std::vector<Item>* items) {
  Item* last = nullptr;
  for (Item& item : *items) {
    if (item.kind != Item::kDate && item.kind != Item::kElapsed) continue;
    Item* minutes = nullptr;
    if (item.text[0] == 'm' && (item.kind == Item::kElapsed ||
                                (last != nullptr && absl::StrContains("hs", last->text[0]))))
      minutes = &item;
    if (item.text[0] == 's' && last != nullptr && last->text[0] == 'm') minutes = last;
    if (minutes != nullptr && minutes->text.size() <= 2) absl::c_fill(minutes->text, 'n');
    last = &item;
  }
}

bool Meets(const FormatSection& section, double number) {
  const auto has = [&](char mark) { return absl::StrContains(section.comparison, mark); };
  return number < section.bound ? has('<') : number > section.bound ? has('>') : has('=');
}

std::string FormatText(const FormatSection& section, const std::string& text) {
  std::string shown;
  for (const Item& item : section.items)
    shown += item.kind == Item::kText || item.kind == Item::kGeneral ? text : item.text;
  return shown;
}

}  // namespace

bool FormatSection::Has(Item::Kind kind) const {
  return absl::c_any_of(items, [&](const Item& item) { return item.kind == kind; });
}

NumberFormat::NumberFormat(absl::string_view format) : sections_(1) {
  constexpr size_t kLongestFormat = 255;
  if (CountUtf16Units(format) > kLongestFormat) refusal_ = Error::kValue;
  while (!format.empty() && refusal_.is_blank())
    format.remove_prefix(std::min(TakeItem(format), format.size()));
  for (FormatSection& section : sections_) {
    FindMinutes(&section.items);
    if (sections_.size() > 4 || (section.Has(Item::kText) && section.Has(Item::kDigit)))
      refusal_ = Error::kValue;
  }
}

size_t NumberFormat::TakeItem(absl::string_view rest) {
  FormatSection& section = sections_.back();
  const auto add = [&](Item::Kind kind, size_t size) {
    section.items.push_back({kind, std::string(rest.substr(0, size))});
    return size;
  };
  const char c = absl::ascii_tolower(rest[0]);
  size_t size = 0;
  NextCharacter(rest, &size);
  if (c == '"' || c == '[') {
    const size_t end = rest.find(c == '"' ? '"' : ']', 1);
    if (c == '"') section.items.push_back({Item::kLiteral, std::string(rest.substr(1, end - 1))});
    if (c == '[') TakeBrackets(rest.substr(1, end - 1));
    if (end == rest.npos) refusal_ = Error::kValue;
    return end + 1;
  }
  if (c == '\\' || c == '_' || c == '*' || c == '!') {
    if (c == '!') return add(Item::kLiteral, 1);
    if (rest.size() == 1) refusal_ = Error::kValue;
    if (rest.size() > 1) NextCharacter(rest, &size);
    section.items.push_back({Item::kLiteral, c == '\\'  ? std::string(rest.substr(1, size - 1))
                                             : c == '_' ? " "
                                                        : ""});
    return size;
  }
  if (c == ';') {
    sections_.emplace_back();
    return 1;
  }
  if (absl::StartsWithIgnoreCase(rest, "General")) return add(Item::kGeneral, 7);
  if (absl::StartsWithIgnoreCase(rest, "AM/PM")) return add(Item::kHalfOfDay, 5);
  if (absl::StartsWithIgnoreCase(rest, "A/P")) return add(Item::kHalfOfDay, 3);
  if (c == 'e' && rest.size() > 1 && (rest[1] == '+' || rest[1] == '-'))
    return add(Item::kExponent, 2);
  if (absl::StrContains("ymdhse", c)) {
    while (size < rest.size() && absl::ascii_tolower(rest[size]) == c) ++size;
    section.items.push_back({Item::kDate, c == 'e' ? "yyyy" : std::string(size, c)});
    return size;
  }
  if (c == 'n') refusal_ = Error::kValue;
  if (c == 'b' || c == 'g' || absl::StartsWithIgnoreCase(rest, "aaa"))
    refusal_ = Value::Unknown(why::kForeignFormat);
  section.percents += c == '%' ? 1 : 0;
  return add(c == '0' || c == '#' || c == '?' ? Item::kDigit
             : c == '.'                       ? Item::kPoint
             : c == ','                       ? Item::kComma
             : c == '/'                       ? Item::kSlash
             : c == '@'                       ? Item::kText
                                              : Item::kLiteral,
             size);
}

void NumberFormat::TakeBrackets(absl::string_view inside) {
  FormatSection& section = sections_.back();
  const std::string word = absl::AsciiStrToLower(inside);
  const auto foreign = [&] { refusal_ = Value::Unknown(why::kForeignFormat); };
  if (word.starts_with('$')) {
    const size_t dash = std::min(word.find('-'), word.size());
    section.items.push_back({Item::kLiteral, std::string(inside.substr(1, dash - 1))});
    // A currency's locale changes nothing else. The codes of English end in 09.
    const bool is_english = word.ends_with("09") || absl::StrContains(word, "-en");
    if (dash == 1 && word.size() > 2 && !is_english) foreign();
  } else if (const size_t marks = word.find_first_not_of("<>="); marks > 0 && marks <= 2) {
    section.comparison = word.substr(0, marks);
    if (!absl::SimpleAtod(word.substr(marks), &section.bound)) refusal_ = Error::kValue;
  } else if (!word.empty() && absl::StrContains("hms", word[0]) &&
             word.find_first_not_of(word[0]) == word.npos) {
    section.items.push_back({Item::kElapsed, word});
  } else if (word.starts_with("dbnum")) {
    foreign();
  } else if (!word.starts_with("color") &&
             !absl::StrContains(" black blue cyan green magenta red white yellow ",
                                absl::StrCat(" ", word, " "))) {
    refusal_ = Error::kValue;
  }
}

Value NumberFormat::Apply(const Value& value, const Calendar& calendar) const {
  if (!refusal_.is_blank()) return refusal_;
  const bool has_text_section = sections_.size() == 4 || sections_.back().Has(Item::kText);
  if (value.is_text() || value.is_logical())
    return has_text_section ? FormatText(sections_.back(), Shown(value)) : Shown(value);

  const double number = value.number();
  const size_t count = sections_.size() - (has_text_section ? 1 : 0);
  if (count == 0) return FormatText(sections_[0], Shown(number));
  const bool has_conditions =
      !sections_[0].comparison.empty() || (count > 1 && !sections_[1].comparison.empty());
  size_t index = number < 0 && count > 1 ? 1 : number == 0 && count > 2 ? 2 : 0;
  bool is_for_negatives = index == 1;
  if (has_conditions) {
    const auto takes = [&](size_t i) {
      if (!sections_[i].comparison.empty()) return Meets(sections_[i], number);
      return i == 0 ? number > 0 : i + 1 == count || number < 0;
    };
    index = 0;
    while (index < count && !takes(index)) ++index;
    if (index == count) return Value::Unknown(why::kNoSection);
    const FormatSection& own = sections_[index];
    is_for_negatives = own.comparison.empty() ? index == 1 && count > 2
                                              : own.bound <= 0 && !Meets(own, 0) && !Meets(own, 1);
  }
  const FormatSection& section = sections_[index];
  const char* sign = number < 0 && !is_for_negatives ? "-" : "";
  if (section.is_date()) {
    const std::optional<std::string> date = FormatDate(section, std::abs(number), calendar);
    if (!date || (*sign != '\0' && !calendar.from_1904)) return Error::kValue;
    return sign + *date;
  }
  const std::string figure = FormatFigure(section, std::abs(number));
  // What rounds to nothing has no sign.
  if (*sign != '\0' && section.Has(Item::kDigit) && figure == FormatFigure(section, 0)) sign = "";
  return section.items.empty() ? figure : sign + figure;
}

}  // namespace lastmile::calc
