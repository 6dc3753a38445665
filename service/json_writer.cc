// Writes what Protobuf's own printer does. That one describes each type afresh and builds a tree of
// the message, which takes about as long as a repair.
#include <google/protobuf/stubs/strutil.h>

#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "engine/text/unicode.h"
#include "service/json.h"

namespace lastmile {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

// Controls, characters that do not show, and those that would end a script in a page.
bool NeedsEscape(char32_t character) {
  constexpr std::pair<char32_t, char32_t> kRanges[] = {
      {0, 0x1F},          {'<', '<'},         {'>', '>'},        {0x7F, 0x9F},     {0xAD, 0xAD},
      {0x600, 0x603},     {0x6DD, 0x6DD},     {0x70F, 0x70F},    {0x17B4, 0x17B5}, {0x200B, 0x200F},
      {0x2028, 0x202E},   {0x2060, 0x2064},   {0x206A, 0x206F},  {0xFEFF, 0xFEFF}, {0xFFF9, 0xFFFB},
      {0x1D173, 0x1D17A}, {0xE0001, 0xE0001}, {0xE0020, 0xE007F}};
  return absl::c_any_of(kRanges, [character](const auto& range) {
    return character >= range.first && character <= range.second;
  });
}

void AppendEscaped(char32_t character, std::string* json) {
  constexpr absl::string_view kShort = "\"\\\b\f\n\r\t";
  constexpr absl::string_view kLetters = "\"\\bfnrt";
  const auto append_unit = [json](char32_t unit) {
    absl::StrAppend(json, "\\u", absl::Hex(static_cast<uint32_t>(unit), absl::kZeroPad4));
  };
  const size_t at = character < 0x80 ? kShort.find(static_cast<char>(character)) : kShort.size();
  if (at < kShort.size()) {
    absl::StrAppend(json, "\\", kLetters.substr(at, 1));
  } else if (!NeedsEscape(character)) {
    *json += ToUtf8(character);
  } else if (character <= 0xFFFF) {
    append_unit(character);
  } else {
    append_unit(0xD800 + ((character - 0x10000) >> 10));
    append_unit(0xDC00 + (character & 0x3FF));
  }
}

void AppendQuoted(absl::string_view text, std::string* json) {
  const auto is_plain = [](char c) {
    return c >= ' ' && c <= '~' && c != '"' && c != '\\' && c != '<' && c != '>';
  };
  *json += '"';
  for (size_t at = 0; at < text.size();) {
    const size_t start = at;
    while (at < text.size() && is_plain(text[at])) ++at;
    json->append(text.data() + start, at - start);
    if (at < text.size()) AppendEscaped(NextCharacter(text, &at), json);
  }
  *json += '"';
}

void AppendNumber(double number, std::string* json) {
  if (std::isfinite(number)) {
    *json += google::protobuf::SimpleDtoa(number);
  } else {
    AppendQuoted(std::isnan(number) ? "NaN" : number > 0 ? "Infinity" : "-Infinity", json);
  }
}

// Only text and messages come in lists in the API, and it has no other types than these.
void AppendScalar(const Message& message, const FieldDescriptor* field, int index,
                  std::string* json) {
  const google::protobuf::Reflection& values = *message.GetReflection();
  std::string scratch;
  switch (field->cpp_type()) {
    case FieldDescriptor::CPPTYPE_STRING:
      if (field->type() == FieldDescriptor::TYPE_BYTES) {
        return absl::StrAppend(
            json, "\"", absl::Base64Escape(values.GetStringReference(message, field, &scratch)),
            "\"");
      }
      return AppendQuoted(field->is_repeated()
                              ? values.GetRepeatedStringReference(message, field, index, &scratch)
                              : values.GetStringReference(message, field, &scratch),
                          json);
    case FieldDescriptor::CPPTYPE_BOOL:
      return absl::StrAppend(json, values.GetBool(message, field) ? "true" : "false");
    case FieldDescriptor::CPPTYPE_INT32:
      return absl::StrAppend(json, values.GetInt32(message, field));
    case FieldDescriptor::CPPTYPE_UINT32:
      return absl::StrAppend(json, values.GetUInt32(message, field));
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return AppendNumber(values.GetDouble(message, field), json);
    case FieldDescriptor::CPPTYPE_ENUM: {
      const int number = values.GetEnumValue(message, field);
      const auto* known = field->enum_type()->FindValueByNumber(number);
      return known != nullptr ? AppendQuoted(known->name(), json) : absl::StrAppend(json, number);
    }
    default:
      return absl::StrAppend(json, "null");
  }
}

void AppendComma(std::string* json) {
  if (json->back() != '{' && json->back() != '[') *json += ',';
}

// The API's maps are from text to text. Their keys are sorted, so that answers repeat.
void AppendMap(const Message& owner, const FieldDescriptor* field, std::string* json) {
  const google::protobuf::Reflection& values = *owner.GetReflection();
  std::map<std::string, std::string> sorted;
  for (int i = 0; i < values.FieldSize(owner, field); ++i) {
    const Message& entry = values.GetRepeatedMessage(owner, field, i);
    const google::protobuf::Reflection& parts = *entry.GetReflection();
    sorted.emplace(parts.GetString(entry, field->message_type()->map_key()),
                   parts.GetString(entry, field->message_type()->map_value()));
  }
  AppendComma(json);
  absl::StrAppend(json, "\"", field->json_name(), "\":{");
  for (const auto& [key, value] : sorted) {
    AppendComma(json);
    AppendQuoted(key, json);
    *json += ':';
    AppendQuoted(value, json);
  }
  *json += '}';
}

}  // namespace

std::string ToJson(const Message& message) {
  struct Open {
    const Message* message;
    int field = 0;
    int written = 0;  // Of that field's values.
  };
  std::vector<Open> open = {{&message}};
  std::string json = "{";
  while (!open.empty()) {
    Open& top = open.back();
    const Message& owner = *top.message;
    const google::protobuf::Descriptor& type = *owner.GetDescriptor();
    if (top.field == type.field_count()) {
      json += '}';
      open.pop_back();
      continue;
    }
    const google::protobuf::Reflection& values = *owner.GetReflection();
    const FieldDescriptor* field = type.field(top.field);
    if (field->is_map()) {
      AppendMap(owner, field, &json);
      ++top.field;
      continue;
    }
    const bool is_list = field->is_repeated();
    const int count = is_list ? values.FieldSize(owner, field)
                      : !field->has_presence() || values.HasField(owner, field) ? 1
                                                                                : 0;
    const int index = top.written++;
    if (index == 0 && (is_list || count > 0)) {
      AppendComma(&json);
      absl::StrAppend(&json, "\"", field->json_name(), is_list ? "\":[" : "\":");
    }
    if (index == count) {
      if (is_list) json += ']';
      top = {&owner, top.field + 1};
      continue;
    }
    if (is_list) AppendComma(&json);
    if (field->cpp_type() == FieldDescriptor::CPPTYPE_MESSAGE) {
      json += '{';
      open.push_back({is_list ? &values.GetRepeatedMessage(owner, field, index)
                              : &values.GetMessage(owner, field)});
    } else {
      AppendScalar(owner, field, index, &json);
    }
  }
  return json;
}

}  // namespace lastmile
