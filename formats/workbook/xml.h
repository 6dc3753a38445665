// Reads the XML parts of a workbook as they unpack, and tells where each tag is.
#pragma once

#include <optional>
#include <string>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "engine/text/edit.h"
#include "formats/archive.h"

namespace lastmile {

// Neither its name nor a tag's has a namespace's prefix.
struct XmlAttribute {
  absl::string_view name;
  absl::string_view value;
};

struct XmlTag {
  // Empty if it is missing.
  absl::string_view Attribute(absl::string_view wanted) const {
    for (const XmlAttribute& attribute : attributes) {
      if (attribute.name == wanted) return attribute.value;
    }
    return "";
  }

  absl::string_view name;
  Span span;  // In the part. The end of an empty element is an empty span.
  absl::Span<const XmlAttribute> attributes = {};
  absl::string_view text = {};  // As it is written.
};

// An opening tag that is kept, to be written again.
struct KeptTag {
  void Keep(const XmlTag& tag) {
    span = tag.span;
    text.assign(tag.text.data(), tag.text.size());
  }

  // Of its namespace, with the colon. Empty if it has none.
  std::string Prefix() const;
  bool is_empty_element() const { return text.ends_with("/>"); }
  // Nothing takes an attribute away. The rest of the tag stays as it is written.
  void Set(absl::string_view attribute, std::optional<absl::string_view> value);
  KeptTag With(absl::string_view attribute, std::optional<absl::string_view> value) const {
    KeptTag tag = *this;
    tag.Set(attribute, value);
    return tag;
  }
  Edit AsEdit() const { return {span, text}; }

  Span span;
  std::string text;
};

class XmlReader {
 public:
  virtual ~XmlReader() = default;

  // A DOCTYPE is refused, so no entity is ever expanded.
  absl::Status Read(const Archive& archive, Archive::Entry part);
  absl::Status Read(absl::string_view name, absl::string_view bytes);

 protected:
  virtual void Open(const XmlTag& tag) = 0;
  virtual void Close(const XmlTag& /*tag*/) {}

  // Where the text that comes next is gathered. Null drops it.
  std::string* gathered_ = nullptr;

 private:
  class Reading;
};

inline bool IsOn(absl::string_view flag) { return flag == "1" || flag == "true"; }

// The part's bytes, if they are UTF-8, as all that is added to them is.
absl::StatusOr<std::string> ReadToEdit(const Archive& archive, Archive::Entry part);
absl::Status NotAsExcelWrites();

// The part's bytes with the edits, which may come in any order.
absl::StatusOr<std::string> EditXml(const Archive& archive, Archive::Entry part, Edits edits);

// Names and formulas hold control characters as "_x000D_".
std::string DecodeEscapes(absl::string_view text);

// What reads back as the text, through DecodeEscapes.
std::string EscapeXml(absl::string_view text);

}  // namespace lastmile
