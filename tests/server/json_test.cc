// The API's JSON is what Protobuf's own printer gives.
#include "service/json.h"

#include <google/protobuf/util/json_util.h>
#include <gtest/gtest.h>

#include <limits>

#include "engine/text/unicode.h"
#include "lastmile/v1/repair.pb.h"

namespace lastmile {
namespace {

std::string PrintedByProtobuf(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.always_print_primitive_fields = true;
  std::string json;
  EXPECT_TRUE(google::protobuf::util::MessageToJsonString(message, &json, options).ok());
  return json;
}

// A field of a type that the writer lacks would show here.
TEST(Json, HasEveryFieldOfEveryMessage) {
  const google::protobuf::FileDescriptor& file = *v1::RepairResponse::descriptor()->file();
  for (int i = 0; i < file.message_type_count(); ++i) {
    const google::protobuf::Descriptor& type = *file.message_type(i);
    const auto& empty = *google::protobuf::MessageFactory::generated_factory()->GetPrototype(&type);
    EXPECT_EQ(ToJson(empty), PrintedByProtobuf(empty));
    for (int j = 0; j < type.field_count(); ++j) {
      const google::protobuf::FieldDescriptor& field = *type.field(j);
      const bool is_message = field.message_type() != nullptr;
      for (int part = 0; field.is_map() && part < 2; ++part)
        EXPECT_EQ(field.message_type()->field(part)->type(), field.TYPE_STRING);
      EXPECT_TRUE(!field.is_repeated() || is_message || field.type() == field.TYPE_STRING ||
                  field.type() == field.TYPE_UINT32)
          << field.full_name();
    }
  }
}

TEST(Json, HasNestedMessagesListsAndNumbers) {
  v1::BatchRepairResponse batch;
  batch.add_results()->mutable_error()->set_code(-3);
  batch.add_results();
  v1::RepairResponse& response = *batch.add_results()->mutable_response();
  response.set_outcome(v1::OUTCOME_REPAIRED);
  response.set_truncated(true);
  for (const double cost :
       {0.1, 1.0 / 3, 6.2e-5, 1e21, -2.0, std::numeric_limits<double>::infinity(),
        std::numeric_limits<double>::quiet_NaN()}) {
    v1::Candidate& candidate = *response.add_candidates();
    candidate.set_cost(cost);
    candidate.add_edits()->mutable_span()->set_end(std::numeric_limits<uint32_t>::max());
    candidate.add_edits()->set_replacement("{");
  }
  response.add_findings()->add_fixes();
  EXPECT_EQ(ToJson(batch), PrintedByProtobuf(batch));

  v1::Language language;
  for (const char* rule : {"[", "", "b"}) language.add_rules(rule);
  EXPECT_EQ(ToJson(language), PrintedByProtobuf(language));

  v1::SheetView sheet;
  for (const uint32_t row : {0U, 7U, std::numeric_limits<uint32_t>::max()}) sheet.add_rows(row);
  EXPECT_EQ(ToJson(sheet), PrintedByProtobuf(sheet));
}

TEST(Json, HasBytesAndMaps) {
  v1::CheckFilesResponse response;
  for (const char* content : {"", "\xFF", "\xFB\xFF", "<a>"})
    response.add_fixed()->set_content(content);
  (*response.add_problems()->mutable_arguments())["na\"me"] = "<SUM>";
  EXPECT_EQ(ToJson(response), PrintedByProtobuf(response));

  v1::Diagnostic diagnostic;
  for (const char* key : {"c", "a", "b"}) (*diagnostic.mutable_arguments())[key] = "";
  EXPECT_TRUE(ToJson(diagnostic).ends_with(R"("arguments":{"a":"","b":"","c":""}})"));
}

TEST(Json, EscapesEachCharacterAsProtobufDoes) {
  constexpr char32_t kBlock = 0x100;
  for (char32_t first = 0; first < 0x110000; first += kBlock) {
    if (first >= 0xD800 && first < 0xE000) continue;
    v1::Error error;
    for (char32_t c = first; c < first + kBlock; ++c) *error.mutable_message() += ToUtf8(c);
    ASSERT_EQ(ToJson(error), PrintedByProtobuf(error));
  }
}

}  // namespace
}  // namespace lastmile
