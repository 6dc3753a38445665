// Looks at Protobuf's binary encoding without building messages.
#pragma once

#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/message.h>

#include <optional>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace lastmile {

struct WireField {
  int number = 0;
  bool is_delimited = false;
  absl::string_view whole;    // With its tag.
  absl::string_view content;  // Of a string or a message.
};

class WireReader {
 public:
  explicit WireReader(absl::string_view bytes) : rest_(bytes) {}

  // Nothing at the end, or at a fault.
  std::optional<WireField> Next();
  absl::Status status() const;

 private:
  absl::string_view rest_;
};

// Refuses text that is not UTF-8 by its field's name, and a message with so many fields that it
// would take far more memory than its bytes do.
absl::Status ParseBounded(absl::string_view bytes, google::protobuf::Message* message);

}  // namespace lastmile
