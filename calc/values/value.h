// What a formula, or a part of one, gives.
#pragma once

#include <cfloat>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "calc/values/place.h"
#include "engine/text/edit.h"
#include "engine/text/wording.h"

namespace lastmile::calc {

// Each has the number that ERROR.TYPE gives it.
enum class Error : uint8_t {
  kNull = 1,
  kDiv0 = 2,
  kValue = 3,
  kRef = 4,
  kName = 5,
  kNum = 6,
  kNA = 7,
  kSpill = 9,
  kCalc = 14,
};
absl::string_view TextOf(Error error);
std::optional<Error> ErrorOf(absl::string_view text);

// The most that a cell holds, in UTF-16 units.
inline constexpr size_t kLongestText = 32'767;

// The part of a value that its copies share. All of them must stay on one thread at a time.
class Shared {
 public:
  explicit Shared(size_t bytes) : bytes_(bytes) { held_bytes += bytes_; }
  Shared(const Shared&) = delete;
  virtual ~Shared() { held_bytes -= bytes_; }

  // What this thread has made, less what it has freed.
  static inline thread_local int64_t held_bytes = 0;

 private:
  friend class Value;

  uint32_t bytes_;
  uint32_t copies_ = 1;
};

class Array;

class Value {
 public:
  enum Type : uint8_t {
    kEmpty,
    kOmitted,  // An argument that is left out.
    kNumber,
    kLogical,
    kError,
    kReference,
    kText,
    kUnknown,  // We cannot tell what Excel would give.
    kArray,
    kAreas,  // Several references, as a union or a range over sheets is.
    kLambda,
  };

  Value() = default;
  // Excel has no infinity, no negative zero and no denormal numbers.
  Value(double number) : type_(kNumber) {
    if (std::abs(number) >= DBL_MIN) body_.number = number;
    if (!std::isfinite(number)) {
      type_ = kError;
      error_ = Error::kNum;
      body_.origin = {};
    }
  }
  template <typename Whole, std::enable_if_t<std::is_integral_v<Whole>, int> = 0>
  Value(Whole whole) : type_(std::is_same_v<Whole, bool> ? kLogical : kNumber) {
    body_.number = static_cast<double>(whole);
  }
  Value(Error error) : type_(kError), error_(error) { body_.origin = {}; }
  Value(const Rect& cells) : type_(kReference), sheet_(cells.sheet) {
    pair_ = {cells.left, cells.right};
    body_.rows = {cells.top, cells.bottom};
  }
  // Text that no cell could hold is #VALUE!.
  Value(std::string text);
  Value(const char* text) : Value(std::string(text)) {}
  // It takes the object over.
  Value(Type type, Shared* shared) : type_(type) { body_.shared = shared; }

  static Value Omitted() {
    Value value;
    value.type_ = kOmitted;
    return value;
  }
  // The causes are in why_unknown.h.
  static Value Unknown(const Wording& cause);
  static Value Unknown(const Phrase& cause) { return Unknown(Say(cause)); }

  Value(const Value& other) {
    Adopt(other);
    if (type_ >= kText) ++body_.shared->copies_;
  }
  Value(Value&& other) noexcept {
    Adopt(other);
    other.type_ = kEmpty;
  }
  Value& operator=(Value other) noexcept {
    Release();
    Adopt(other);
    other.type_ = kEmpty;
    return *this;
  }
  ~Value() { Release(); }

  Type type() const { return type_; }
  bool is_blank() const { return type_ <= kOmitted; }
  bool is_omitted() const { return type_ == kOmitted; }
  bool is_number() const { return type_ == kNumber; }
  bool is_logical() const { return type_ == kLogical; }
  bool is_text() const { return type_ == kText; }
  bool is_error() const { return type_ == kError; }
  bool is_unknown() const { return type_ == kUnknown; }
  bool is_reference() const { return type_ == kReference; }
  bool is_array() const { return type_ == kArray; }
  bool is_lambda() const { return type_ == kLambda; }
  bool Is(Error error) const { return is_error() && error_ == error; }

  // Of a number or a logical value. It is 0 for a blank.
  double number() const { return is_blank() ? 0 : body_.number; }
  Error error() const { return error_; }
  // Of text, or the cause of an unknown in English.
  const std::string& text() const { return As<Text>().text; }
  const Wording& cause() const { return As<Cause>().wording; }
  Rect rect() const { return {sheet_, pair_.first, pair_.last, body_.rows.top, body_.rows.bottom}; }
  // Of an array, or of the references of kAreas.
  const Array& array() const;
  template <typename Object>
  const Object& As() const {
    return static_cast<const Object&>(*body_.shared);
  }

  // Of an error or an unknown: the cell in which it began, and the part of that cell's formula.
  Place origin() const { return is_error() ? body_.origin : As<Text>().origin; }
  Span origin_span() const { return {pair_.first, pair_.last}; }
  // Does nothing to any other value, or to one that has its origin.
  void BeginAt(Place place, Span span);

 private:
  struct Text : Shared {
    explicit Text(std::string own) : Shared(sizeof(Text) + own.size()), text(std::move(own)) {}

    std::string text;
    Place origin;
  };
  struct Cause : Text {
    Cause(std::string english, Wording own) : Text(std::move(english)), wording(std::move(own)) {}

    Wording wording;
  };
  struct Pair {
    uint16_t first;
    uint16_t last;
  };
  struct Rows {
    uint32_t top;
    uint32_t bottom;
  };
  union Body {
    Body() : number(0) {}

    double number;
    Shared* shared;
    Rows rows;
    Place origin;
  };

  void Adopt(const Value& other) {
    type_ = other.type_;
    error_ = other.error_;
    sheet_ = other.sheet_;
    pair_ = other.pair_;
    body_ = other.body_;
  }
  void Release() {
    if (type_ >= kText && --body_.shared->copies_ == 0) Free(body_.shared);
  }
  static void Free(Shared* shared);

  Type type_ = kEmpty;
  Error error_ = Error::kNull;
  uint16_t sheet_ = 0;
  Pair pair_ = {};  // A reference's columns, or the span in which an error began.
  Body body_;
};
static_assert(sizeof(Value) == 16, "a sheet may have millions");

// It never holds an unknown: one unknown element makes the whole result unknown.
class Array : public Shared {
 public:
  // `items` go row by row. Where they end early, their last row stands for all the rest, so
  // that what is made from a whole column is only as large as the part that is in use.
  Array(uint32_t rows, uint32_t columns, std::vector<Value> items);

  uint32_t rows() const { return rows_; }
  uint32_t columns() const { return columns_; }
  uint32_t held_rows() const { return held_rows_; }
  const std::vector<Value>& items() const { return items_; }
  const Value& At(uint32_t row, uint32_t column) const {
    return items_[size_t{std::min(row, held_rows_ - 1)} * columns_ + column];
  }
  // As OFFSET gives for several offsets.
  bool holds_references() const { return Holds(Value::kReference); }
  bool Holds(Value::Type type) const { return (types_ >> type & 1) != 0; }

  // No other array has it, even once this one is gone.
  uint64_t id() const { return id_; }

 private:
  uint64_t id_;
  uint32_t rows_;
  uint32_t columns_;
  uint32_t held_rows_;
  uint32_t types_ = 0;  // A bit for each that it holds.
  std::vector<Value> items_;
};

inline const Array& Value::array() const { return As<Array>(); }

// What a function that is given one may know of it.
struct Lambda : Shared {
  using Shared::Shared;

  bool Takes(size_t count) const {
    return count >= least && count <= most && (count - least) % at_a_time == 0;
  }

  uint32_t least = 0;  // Arguments.
  uint32_t most = 0;
  uint32_t at_a_time = 1;  // COUNTIFS takes further ones in pairs.
};

// #CALC! if there are no items, and the first unknown among them if there is one.
Value ArrayOf(size_t rows, size_t columns, std::vector<Value> items);
Value ColumnOf(std::vector<Value> items);
Value RowOf(std::vector<Value> items);
// One reference is itself.
Value AreasOf(std::vector<Value> references);

// The error that is written so. One that we do not know is unknown.
Value WrittenError(absl::string_view text);

}  // namespace lastmile::calc
