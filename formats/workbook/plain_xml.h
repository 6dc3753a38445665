// A quick way through the rows of a sheet, which are nearly all of a large workbook.
#pragma once

#include <string>
#include <vector>

#include "formats/workbook/xml.h"

namespace lastmile {

// Takes one whole element, if it is well formed and written plainly: no comments, CDATA or
// instructions, names in ASCII, and nothing to decode in an attribute. It refuses nothing itself.
// Whatever it does not take is expat's to judge.
class PlainElement {
 public:
  enum Outcome : uint8_t { kTaken, kCutShort, kNotPlain };
  struct Event {
    enum Kind : uint8_t { kOpen, kClose, kText, kEscapedText };

    Kind kind = kText;
    absl::string_view text;  // As it is written. The end of an empty element has none.
    absl::string_view name = {};
    uint32_t first_attribute = 0;
    uint32_t attributes = 0;
  };

  // `text` starts with the element, or with white space before it.
  Outcome Scan(absl::string_view text);

  // These hold once it is taken, and point into the text.
  size_t size() const { return at_ - start_; }
  absl::Span<const Event> events() const { return {events_.data(), count_}; }
  absl::Span<const XmlAttribute> AttributesOf(const Event& event) const {
    return {attributes_.data() + event.first_attribute, event.attributes};
  }

  // Of a kEscapedText. Gives false if it has an entity that XML does not.
  static bool Decode(absl::string_view text, std::string* decoded);

 private:
  Event& AddEvent(Event::Kind kind, const char* start, absl::string_view name);
  // Each gives false where it cannot go on.
  bool ScanName(absl::string_view* name, absl::string_view* local);
  bool ScanAttribute(size_t first);
  bool ScanOpening();
  bool ScanClosing();
  bool ScanText();
  bool Take(char wanted) { return at_ < end_ && *at_ == wanted && ++at_ != nullptr; }

  const char* start_ = nullptr;
  const char* at_ = nullptr;
  const char* end_ = nullptr;
  std::vector<Event> events_;
  size_t count_ = 0;  // Of those in use.
  std::vector<XmlAttribute> attributes_;
  std::vector<std::pair<absl::string_view, absl::string_view>>
      open_;  // Each name, and its local part.
  std::string decoded_;
};

}  // namespace lastmile
