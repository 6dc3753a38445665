#include "formats/workbook/plain_xml.h"

#include <array>
#include <charconv>

#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

constexpr size_t kDeepestPlain = 16;
constexpr size_t kMostPlainAttributes = 32;

enum ByteClass : uint8_t {
  kStartsName = 1,
  kInName = 2,
  kInText = 4,
  kInValue = 8,
  kXmlSpace = 16
};

constexpr std::array<uint8_t, 256> kByteClasses = [] {
  std::array<uint8_t, 256> classes = {};
  for (int c = ' '; c < 0x7F; ++c) {
    if (c != '<' && c != '&') classes[c] = (c == '>' ? 0 : kInText) | (c == '"' ? 0 : kInValue);
    if (((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || c == '_') classes[c] |= kStartsName | kInName;
    if ((c >= '0' && c <= '9') || c == '-' || c == '.') classes[c] |= kInName;
  }
  classes['\t'] = classes['\n'] = kInText | kXmlSpace;
  classes['\r'] = kXmlSpace;
  classes[' '] |= kXmlSpace;
  return classes;
}();

bool IsOf(char c, ByteClass wanted) {
  return (kByteClasses[static_cast<uint8_t>(c)] & wanted) != 0;
}

const char* SkipAll(const char* at, const char* end, ByteClass wanted) {
  while (at < end && IsOf(*at, wanted)) ++at;
  return at;
}

bool IsXmlCharacter(uint32_t c) {
  return c == '\t' || c == '\n' || c == '\r' || (c >= ' ' && c < 0xD800) ||
         (c >= 0xE000 && c < 0xFFFE) || (c >= 0x10000 && c < 0x110000);
}

}  // namespace

bool PlainElement::Decode(absl::string_view text, std::string* decoded) {
  for (size_t at = 0; at < text.size(); ++at) {
    const size_t plain = at;
    while (at < text.size() && text[at] != '&' && text[at] != '\r') ++at;
    decoded->append(text.data() + plain, at - plain);
    if (at == text.size()) break;
    if (text[at] == '\r') {
      if (at + 1 == text.size() || text[at + 1] != '\n') *decoded += '\n';
      continue;
    }
    const size_t end = text.find(';', at);
    if (end == text.npos) return false;
    absl::string_view name = text.substr(at + 1, end - at - 1);
    at = end;
    uint32_t code = name == "amp"    ? '&'
                    : name == "lt"   ? '<'
                    : name == "gt"   ? '>'
                    : name == "quot" ? '"'
                    : name == "apos" ? '\''
                                     : 0;
    if (absl::ConsumePrefix(&name, "#")) {
      const int base = absl::ConsumePrefix(&name, "x") ? 16 : 10;
      if (std::from_chars(name.begin(), name.end(), code, base).ptr != name.end()) return false;
    }
    if (!IsXmlCharacter(code)) return false;
    code < 0x80 ? * decoded += static_cast<char>(code) : * decoded += ToUtf8(code);
  }
  return true;
}

// Field by field, as copying a whole event that was just written stalls the processor.
inline PlainElement::Event& PlainElement::AddEvent(Event::Kind kind, const char* start,
                                                   absl::string_view name) {
  if (count_ == events_.size()) events_.resize(2 * count_ + 1);
  Event& event = events_[count_++];
  event.kind = kind;
  event.text = {start, static_cast<size_t>(at_ - start)};
  event.name = name;
  return event;
}

inline bool PlainElement::ScanName(absl::string_view* name, absl::string_view* local) {
  const char* const first = at_;
  do {
    if (at_ == end_ || !IsOf(*at_, kStartsName)) return false;
    const char* const part = at_;
    at_ = SkipAll(at_, end_, kInName);
    *local = {part, static_cast<size_t>(at_ - part)};
  } while (Take(':'));
  *name = {first, static_cast<size_t>(at_ - first)};
  return true;
}

bool PlainElement::ScanAttribute(size_t first) {
  absl::string_view name;
  absl::string_view local;
  if (!ScanName(&name, &local) || !Take('=') || !Take('"')) return false;
  const char* const value = at_;
  at_ = SkipAll(at_, end_, kInValue);
  for (size_t i = first; i < attributes_.size(); ++i) {
    if (attributes_[i].name == local) return false;
  }
  attributes_.push_back({local, {value, static_cast<size_t>(at_ - value)}});
  return Take('"') && attributes_.size() - first <= kMostPlainAttributes;
}

bool PlainElement::ScanOpening() {
  const char* const start = at_ - 1;
  const auto first = static_cast<uint32_t>(attributes_.size());
  absl::string_view name;
  absl::string_view local;
  if (!ScanName(&name, &local)) return false;
  while (Take(' ')) {
    if (at_ < end_ && IsOf(*at_, kStartsName) && !ScanAttribute(first)) return false;
  }
  const bool is_empty = Take('/');
  if (!Take('>')) return false;
  Event& event = AddEvent(Event::kOpen, start, local);
  event.first_attribute = first;
  event.attributes = attributes_.size() - first;
  if (is_empty) {
    AddEvent(Event::kClose, at_, local);
  } else {
    open_.emplace_back(name, local);
  }
  return open_.size() <= kDeepestPlain;
}

bool PlainElement::ScanClosing() {
  const char* const start = at_ - 2;
  if (open_.empty()) return false;
  const auto [name, local] = open_.back();
  for (const char c : name) {
    if (!Take(c)) return false;
  }
  if (!Take('>')) return false;
  AddEvent(Event::kClose, start, local);
  open_.pop_back();
  return true;
}

bool PlainElement::ScanText() {
  const char* const start = at_;
  bool is_escaped = false;
  bool is_ascii = true;
  for (at_ = SkipAll(at_, end_, kInText); at_ < end_ && *at_ != '<';
       at_ = SkipAll(at_ + 1, end_, kInText)) {
    if (*at_ == '&' || *at_ == '\r') {
      is_escaped = true;
    } else if ((*at_ & 0x80) != 0) {
      is_ascii = false;
    } else if (*at_ != '>' || (at_ - start >= 2 && at_[-1] == ']' && at_[-2] == ']')) {
      return false;
    }
  }
  if (at_ == end_) return false;
  const absl::string_view text(start, at_ - start);
  if (!is_ascii &&
      (!IsUtf8(text) || absl::StrContains(text, "\uFFFE") || absl::StrContains(text, "\uFFFF")))
    return false;
  decoded_.clear();
  if (is_escaped && !Decode(text, &decoded_)) return false;
  AddEvent(is_escaped ? Event::kEscapedText : Event::kText, start, {});
  return true;
}

PlainElement::Outcome PlainElement::Scan(absl::string_view text) {
  start_ = text.data();
  end_ = start_ + text.size();
  at_ = SkipAll(start_, end_, kXmlSpace);
  count_ = 0;
  attributes_.clear();
  open_.clear();
  do {
    const bool goes_on = !Take('<')  ? !open_.empty() && ScanText()
                         : Take('/') ? ScanClosing()
                                     : ScanOpening();
    if (!goes_on) return at_ == end_ ? kCutShort : kNotPlain;
  } while (!open_.empty());
  return kTaken;
}

}  // namespace lastmile
