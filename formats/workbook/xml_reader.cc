#include <expat.h>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "engine/overseer.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"
#include "formats/workbook/plain_xml.h"
#include "formats/workbook/xml.h"

namespace lastmile {
namespace {

// expat keeps a record for each open element.
constexpr int kDeepestXml = 1000;
constexpr size_t kXmlPiece = 1 << 18;
constexpr absl::string_view kEndOfRowsTag = "sheetData>";

absl::string_view LocalName(absl::string_view name) { return name.substr(name.rfind(':') + 1); }

}  // namespace

// expat reads a part, but for the plain rows at the start of a sheet's data. It never sees those,
// and what it does see is as well formed without them.
class XmlReader::Reading {
 public:
  Reading(XmlReader& reader, absl::string_view part) : reader_(reader), part_(part) {
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(
        parser_.get(),
        [](void* self, const char* name, const char** attributes) {
          Of(self).Open(name, attributes);
        },
        [](void* self, const char* name) {
          --Of(self).depth_;
          Of(self).reader_.Close({LocalName(name), Of(self).SpanOfEvent()});
        });
    XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* text, int size) {
      if (std::string* gathered = Of(self).reader_.gathered_) gathered->append(text, size);
    });
    XML_SetXmlDeclHandler(parser_.get(), [](void* self, const char*, const char* encoding, int) {
      Of(self).is_utf8_ = encoding == nullptr || absl::EqualsIgnoreCase(encoding, "UTF-8");
    });
    XML_SetStartDoctypeDeclHandler(parser_.get(),
                                   [](void* self, const char*, const char*, const char*, int) {
                                     Of(self).Refuse("it has a DOCTYPE, which no workbook needs");
                                   });
  }

  absl::Status Take(absl::string_view piece) {
    if (stage_ == kBeforeRows) {
      const size_t tag = piece.find(kEndOfRowsTag);
      if (tag == piece.npos) return Parse(piece);
      LASTMILE_RETURN_IF_ERROR(Parse(piece.substr(0, tag + kEndOfRowsTag.size())));
      piece.remove_prefix(tag + kEndOfRowsTag.size());
      stage_ = is_utf8_ && depth_ == 2 && end_of_opening_ == parsed_ ? kInRows : kAfterRows;
    }
    if (stage_ == kAfterRows) return Parse(piece);
    if (!unread_.empty()) piece = unread_.append(piece.data(), piece.size());
    PlainElement::Outcome outcome = PlainElement::kTaken;
    while ((outcome = row_.Scan(piece)) == PlainElement::kTaken) {
      LASTMILE_RETURN_IF_ERROR(Oversight::Permit());
      Replay(piece.data());
      piece.remove_prefix(row_.size());
      skipped_ += row_.size();
    }
    // A longer row would be scanned again with each piece.
    if (outcome == PlainElement::kCutShort && piece.size() < 4 * kXmlPiece) {
      unread_ = std::string(piece);
      return absl::OkStatus();
    }
    stage_ = kAfterRows;
    return Parse(piece);
  }

  absl::Status Finish() {
    if (stage_ == kInRows) LASTMILE_RETURN_IF_ERROR(Parse(unread_));
    return StatusOf(XML_Parse(parser_.get(), "", 0, 1));
  }

 private:
  enum Stage : uint8_t { kBeforeRows, kInRows, kAfterRows };

  static Reading& Of(void* self) { return *static_cast<Reading*>(self); }

  void Refuse(const char* cause) {
    refusal_ = cause;
    XML_StopParser(parser_.get(), XML_FALSE);
  }

  Span SpanOfEvent() const {
    const auto start = static_cast<uint32_t>(XML_GetCurrentByteIndex(parser_.get()) + skipped_);
    return {start, start + XML_GetCurrentByteCount(parser_.get())};
  }

  void Open(const char* name, const char** pairs) {
    if (++depth_ > kDeepestXml) Refuse("its elements are nested too deep");
    attributes_.clear();
    for (; *pairs != nullptr; pairs += 2) attributes_.push_back({LocalName(pairs[0]), pairs[1]});
    const Span span = SpanOfEvent();
    int offset = 0;
    int held = 0;
    const char* buffer = XML_GetInputContext(parser_.get(), &offset, &held);
    end_of_opening_ = span.end;
    reader_.Open({LocalName(name), span, attributes_,
                  buffer == nullptr ? absl::string_view()
                                    : absl::string_view(buffer + offset, span.size())});
  }

  // `start` is where the row was scanned from.
  void Replay(const char* start) {
    for (const PlainElement::Event& event : row_.events()) {
      const auto offset = static_cast<uint32_t>(parsed_ + skipped_ + (event.text.data() - start));
      const Span span = {offset, static_cast<uint32_t>(offset + event.text.size())};
      if (event.kind == PlainElement::Event::kOpen) {
        reader_.Open({event.name, span, row_.AttributesOf(event), event.text});
      } else if (event.kind == PlainElement::Event::kClose) {
        reader_.Close({event.name, span});
      } else if (reader_.gathered_ != nullptr && event.kind == PlainElement::Event::kText) {
        reader_.gathered_->append(event.text.data(), event.text.size());
      } else if (reader_.gathered_ != nullptr) {
        PlainElement::Decode(event.text, reader_.gathered_);
      }
    }
  }

  absl::Status Parse(absl::string_view text) {
    parsed_ += text.size();
    for (size_t at = 0; at < text.size(); at += kXmlPiece) {
      LASTMILE_RETURN_IF_ERROR(Oversight::Permit());
      const absl::string_view piece = text.substr(at, kXmlPiece);
      LASTMILE_RETURN_IF_ERROR(
          StatusOf(XML_Parse(parser_.get(), piece.data(), static_cast<int>(piece.size()), 0)));
    }
    return absl::OkStatus();
  }

  absl::Status StatusOf(XML_Status status) const {
    if (status == XML_STATUS_OK) return absl::OkStatus();
    return absl::InvalidArgumentError(absl::StrCat(
        "the part ", Excerpt(part_), " cannot be read: ",
        refusal_ != nullptr ? refusal_ : XML_ErrorString(XML_GetErrorCode(parser_.get()))));
  }

  XmlReader& reader_;
  const absl::string_view part_;
  const std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_{
      XML_ParserCreate(nullptr), XML_ParserFree};
  std::vector<XmlAttribute> attributes_;
  int depth_ = 0;
  const char* refusal_ = nullptr;
  bool is_utf8_ = true;
  size_t end_of_opening_ = 0;  // Of the last that expat found.
  size_t parsed_ = 0;          // By expat.
  size_t skipped_ = 0;
  Stage stage_ = kBeforeRows;
  PlainElement row_;
  std::string unread_;  // The start of a row.
};

absl::Status XmlReader::Read(const Archive& archive, Archive::Entry part) {
  Reading reading(*this, archive.names()[part]);
  LASTMILE_RETURN_IF_ERROR(
      archive.Stream(part, [&](absl::string_view piece) { return reading.Take(piece); }));
  return reading.Finish();
}

absl::Status XmlReader::Read(absl::string_view name, absl::string_view bytes) {
  Reading reading(*this, name);
  LASTMILE_RETURN_IF_ERROR(reading.Take(bytes));
  return reading.Finish();
}

}  // namespace lastmile
