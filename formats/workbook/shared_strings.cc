#include "formats/workbook/shared_strings.h"

#include "engine/status_macros.h"
#include "formats/workbook/xml.h"

namespace lastmile {
namespace {

class StringsReader final : public XmlReader {
 public:
  TextPool texts;

 private:
  void Open(const XmlTag& tag) override {
    in_phonetics_ |= tag.name == kPhonetics;
    gathered_ = tag.name == "t" && !in_phonetics_ ? &text_ : nullptr;
  }

  void Close(const XmlTag& tag) override {
    gathered_ = nullptr;
    in_phonetics_ &= tag.name != kPhonetics;
    if (tag.name != "si") return;
    texts.Add(DecodeEscapes(text_));
    text_.clear();
  }

  std::string text_;
  bool in_phonetics_ = false;
};

}  // namespace

absl::StatusOr<TextPool> ReadSharedStrings(const Archive& archive, Archive::Entry part) {
  StringsReader reader;
  LASTMILE_RETURN_IF_ERROR(reader.Read(archive, part));
  return std::move(reader.texts);
}

}  // namespace lastmile
