// A JSON text as a flat list of values that know where they stand.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "engine/text/edit.h"

namespace lastmile {

class JsonOutline {
 public:
  struct Value {
    enum Kind : uint8_t { kOther, kFalse, kString, kArray, kObject };

    Kind kind = kOther;
    std::string key = {};
    std::string text = {};  // Of a string.
    Span span = {};         // Of a string, with its quotes.
    uint32_t size = 1;      // With all that it holds, which follows it.
  };

  struct Fault {
    uint32_t offset;
    std::string cause;
  };

  explicit JsonOutline(absl::string_view text);

  // If there is one, there are no values.
  const std::optional<Fault>& fault() const { return fault_; }

  // What is not there is a value of kind kOther, which holds nothing.
  const Value& root() const;
  static const Value& Find(const Value& object, absl::string_view key);
  static std::vector<const Value*> ItemsOf(const Value& value);
  static std::vector<const Value*> ItemsOf(const Value& object, absl::string_view key) {
    return ItemsOf(Find(object, key));
  }

 private:
  class Builder;

  std::vector<Value> values_;
  std::optional<Fault> fault_;
};

}  // namespace lastmile
