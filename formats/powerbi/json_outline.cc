#include "formats/powerbi/json_outline.h"

#include <nlohmann/json.hpp>
#include <sstream>

#include "engine/overseer.h"

namespace lastmile {
namespace {

const JsonOutline::Value& NoJsonValue() {
  static const JsonOutline::Value kNone;
  return kNone;
}

}  // namespace

// The parser tells no places, but has read just to the end of a string when it reports one.
class JsonOutline::Builder final : public nlohmann::json_sax<nlohmann::json> {
 public:
  Builder(absl::string_view text, JsonOutline* outline)
      : text_(text), input_(std::string(text)), outline_(*outline) {}

  void Run() {
    nlohmann::json::sax_parse(input_, this, nlohmann::json::input_format_t::json, /*strict=*/true,
                              /*ignore_comments=*/true);
  }

  bool null() override { return Add(Value::kOther); }
  bool boolean(bool value) override { return Add(value ? Value::kOther : Value::kFalse); }
  bool number_integer(number_integer_t /*value*/) override { return Add(Value::kOther); }
  bool number_unsigned(number_unsigned_t /*value*/) override { return Add(Value::kOther); }
  bool number_float(number_float_t /*value*/, const string_t& /*text*/) override {
    return Add(Value::kOther);
  }
  bool binary(binary_t& /*value*/) override { return Add(Value::kOther); }
  bool start_object(size_t /*size*/) override { return Add(Value::kObject); }
  bool start_array(size_t /*size*/) override { return Add(Value::kArray); }
  bool end_object() override { return Close(); }
  bool end_array() override { return Close(); }

  bool key(string_t& name) override {
    key_ = name;
    return true;
  }

  bool string(string_t& text) override {
    const auto end =
        static_cast<uint32_t>(input_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in));
    // Any quote inside it has a backslash before it.
    uint32_t start = end - 2;
    while (start > 0 && (text_[start] != '"' || text_[start - 1] == '\\')) --start;
    Add(Value::kString);
    outline_.values_.back().text = text;
    outline_.values_.back().span = {start, end};
    return true;
  }

  bool parse_error(size_t position, const std::string& /*token*/,
                   const nlohmann::json::exception& error) override {
    // Such as "[json.exception…] parse error at …: syntax error while parsing value - the cause".
    absl::string_view cause = error.what();
    if (const size_t dash = cause.find(" - "); dash != absl::string_view::npos)
      cause.remove_prefix(dash + 3);
    auto offset = static_cast<uint32_t>(std::clamp<size_t>(position, 1, text_.size() + 1) - 1);
    while (offset > 0 && offset < text_.size() && (text_[offset] & 0xC0) == 0x80) --offset;
    outline_.fault_ = {offset, std::string(cause.substr(0, cause.find("; last read")))};
    outline_.values_.clear();
    return false;
  }

 private:
  bool Add(Value::Kind kind) {
    if (kind == Value::kArray || kind == Value::kObject) open_.push_back(outline_.values_.size());
    outline_.values_.push_back({kind, std::exchange(key_, "")});
    return !Oversight::Halted();
  }

  bool Close() {
    outline_.values_[open_.back()].size = outline_.values_.size() - open_.back();
    open_.pop_back();
    return true;
  }

  const absl::string_view text_;
  std::istringstream input_;
  JsonOutline& outline_;
  std::string key_;
  std::vector<size_t> open_;
};

JsonOutline::JsonOutline(absl::string_view text) { Builder(text, this).Run(); }

const JsonOutline::Value& JsonOutline::root() const {
  return values_.empty() ? NoJsonValue() : values_[0];
}

const JsonOutline::Value& JsonOutline::Find(const Value& object, absl::string_view key) {
  for (const Value* item = &object + 1; item < &object + object.size; item += item->size) {
    if (item->key == key) return *item;
  }
  return NoJsonValue();
}

std::vector<const JsonOutline::Value*> JsonOutline::ItemsOf(const Value& value) {
  std::vector<const Value*> items;
  for (const Value* item = &value + 1; item < &value + value.size; item += item->size)
    items.push_back(item);
  return items;
}

}  // namespace lastmile
