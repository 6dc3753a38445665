#include "service/wire.h"

#include <google/protobuf/descriptor.h>
#include <google/protobuf/wire_format_lite.h>

#include <vector>

#include "absl/strings/str_cat.h"
#include "engine/request.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::internal::WireFormatLite;

// Room for every field of every symbol that a context may have.
constexpr size_t kMostFields = 16 * kMaxSymbols;

absl::Status Malformed() { return absl::InvalidArgumentError("the message is not valid Protobuf"); }

}  // namespace

std::optional<WireField> WireReader::Next() {
  google::protobuf::io::CodedInputStream stream(reinterpret_cast<const uint8_t*>(rest_.data()),
                                                static_cast<int>(rest_.size()));
  const uint32_t tag = stream.ReadTag();
  WireField field;
  field.number = WireFormatLite::GetTagFieldNumber(tag);
  field.is_delimited =
      WireFormatLite::GetTagWireType(tag) == WireFormatLite::WIRETYPE_LENGTH_DELIMITED;
  int size = 0;
  const bool is_whole = field.is_delimited ? stream.ReadVarintSizeAsInt(&size) && stream.Skip(size)
                                           : WireFormatLite::SkipField(&stream, tag);
  if (field.number == 0 || !is_whole) return std::nullopt;
  field.whole = rest_.substr(0, stream.CurrentPosition());
  field.content = field.whole.substr(field.whole.size() - size);
  rest_.remove_prefix(field.whole.size());
  return field;
}

absl::Status WireReader::status() const { return rest_.empty() ? absl::OkStatus() : Malformed(); }

absl::Status ParseBounded(absl::string_view bytes, google::protobuf::Message* message) {
  std::vector<std::pair<absl::string_view, const Descriptor*>> pending = {
      {bytes, message->GetDescriptor()}};
  size_t fields = 0;
  while (!pending.empty()) {
    const auto [encoded, type] = pending.back();
    pending.pop_back();
    WireReader reader(encoded);
    while (const std::optional<WireField> field = reader.Next()) {
      if (++fields > kMostFields) {
        return absl::InvalidArgumentError(
            absl::StrCat("the request has too many fields; a context may have ", kMaxSymbols,
                         " symbols, members included"));
      }
      const FieldDescriptor* known =
          field->is_delimited ? type->FindFieldByNumber(field->number) : nullptr;
      if (known == nullptr) continue;
      if (known->message_type() != nullptr)
        pending.emplace_back(field->content, known->message_type());
      if (known->type() == FieldDescriptor::TYPE_STRING && !IsUtf8(field->content)) {
        return absl::InvalidArgumentError(absl::StrCat("the ", known->name(), " is not UTF-8"));
      }
    }
    LASTMILE_RETURN_IF_ERROR(reader.status());
  }
  return message->ParseFromArray(bytes.data(), static_cast<int>(bytes.size())) ? absl::OkStatus()
                                                                               : Malformed();
}

}  // namespace lastmile
