// Puts messages in the tongue that a caller asked for.
#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/string_view.h"
#include "engine/text/wording.h"

namespace lastmile {

class PoFile;
struct ServedLanguage;

// Cheap to make and to copy, and any thread may use it. A catalog is read on first need. What no
// catalog has is in English.
class Translator {
 public:
  Translator() = default;
  // `tag` is a `message_locale`. With `served`, the catalogs of its pack come before the program's.
  explicit Translator(absl::string_view tag, const ServedLanguage* served = nullptr);

  std::string Text(const Wording& wording) const;
  // By name, in the order of their names. A phrase among them is translated.
  std::vector<std::pair<std::string, std::string>> Arguments(const Wording& wording) const;

  // Sets `message`, `message_id` and `arguments` in one of the API's messages.
  template <typename Message>
  void Fill(const Wording& wording, Message& message) const {
    message.set_message(Text(wording));
    message.set_message_id(std::string(wording.id()));
    for (auto& [name, value] : Arguments(wording))
      (*message.mutable_arguments())[name] = std::move(value);
  }

 private:
  std::vector<std::shared_ptr<const PoFile>> catalogs_;
};

// The `message_locale` that best suits the value of an Accept-Language header, among the tongues
// that came with the program. Empty for English.
std::string BestTongue(absl::string_view accept_language);

}  // namespace lastmile
