// A message as its id, its English and its arguments, so that it can be put in another tongue.
// docs/messages.md tells how to write one.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <type_traits>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"

namespace lastmile {

class Wording;

// An id and its English, for a table. The English has holes such as {name}, and {{ and }} are
// braces. Both are literals, as the template is made by reading the sources.
struct Phrase {
  constexpr Phrase(const char* its_id, const char* its_english)
      : id(its_id), english(its_english) {}

  const char* id;
  const char* english;
};

// A function, an error value or a separator as en-US writes it. It is shown as the author's locale
// does.
struct LocalTerm {
  absl::string_view text;
};

// What fills a hole. It only refers to its value, so it is written inside the call that takes it.
struct Filling {
  enum Kind : uint8_t { kText, kNumber, kTerm, kWording };

  Filling(absl::string_view hole, absl::string_view value) : name(hole), text(value) {}
  Filling(absl::string_view hole, LocalTerm term) : name(hole), kind(kTerm), text(term.text) {}
  Filling(absl::string_view hole, const Wording& value)
      : name(hole), kind(kWording), wording(&value) {}
  template <typename Number, typename = std::enable_if_t<std::is_integral_v<Number>>>
  Filling(absl::string_view hole, Number value)
      : name(hole), kind(kNumber), number(static_cast<int64_t>(value)) {}

  absl::string_view name;
  Kind kind = kText;
  absl::string_view text = {};
  int64_t number = 0;
  const Wording* wording = nullptr;
};
using Fillings = absl::Span<const Filling>;

// It never changes, and is cheap to copy.
class Wording {
 public:
  struct Argument;
  // Gives the text with holes to use for a wording. Empty means its English.
  using Lookup = absl::FunctionRef<absl::string_view(const Wording&)>;

  Wording() = default;
  // Text that has no id and is never translated, such as what a library says.
  static Wording Verbatim(absl::string_view text);
  // For a message that is not a literal, such as a pack's.
  static Wording Copied(absl::string_view id, absl::string_view english, Fillings fillings = {});

  bool empty() const { return data_ == nullptr; }
  absl::string_view id() const;
  // The English with its holes. One that has a plural has a count.
  absl::string_view english() const;
  absl::string_view plural() const;
  uint64_t count() const;
  absl::Span<const Argument> arguments() const;

  // In English.
  std::string Text() const;
  std::string Text(Lookup lookup) const;

  // With more of its holes filled.
  Wording With(Fillings fillings) const;
  // Followed by a further sentence, which is its argument "advice". The id stays.
  Wording Then(const Wording& advice) const;
  // With each LocalTerm as `localize` writes it.
  Wording WithTerms(absl::FunctionRef<std::string(absl::string_view)> localize) const;

  // They read the same in English.
  bool operator==(const Wording& other) const;

 private:
  struct Data;
  friend Wording SayCount(const char* id, const char* one, const char* many, uint64_t count,
                          Fillings fillings);

  std::shared_ptr<const Data> data_;
};

struct Wording::Argument {
  std::string name;
  std::string text;  // Unless it is a wording.
  Wording wording;
  bool is_term = false;
};

Wording Say(const char* id, const char* english, Fillings fillings = {});
Wording Say(const Phrase& phrase, Fillings fillings = {});
// The count chooses the form, and fills {count}.
Wording SayCount(const char* id, const char* one, const char* many, uint64_t count,
                 Fillings fillings = {});

// "a, b, c", "a, b and c" or "a, b or c".
enum class LastJoint : uint8_t { kComma, kAnd, kOr };
Wording SayList(absl::Span<const Wording> items, LastJoint joint = LastJoint::kComma);
Wording SayList(absl::Span<const std::string> items, LastJoint joint = LastJoint::kComma);

// The names of a text's holes, in their order.
std::vector<absl::string_view> HolesOf(absl::string_view text);

}  // namespace lastmile
