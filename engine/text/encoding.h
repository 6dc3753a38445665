// Text in the encodings that people save it in.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace lastmile {

// UTF-8, UTF-16 or UTF-32, with or without a mark, or else the locale's legacy encoding. Fails for
// what is plainly no text.
absl::StatusOr<const char*> GuessEncoding(absl::string_view bytes, absl::string_view locale);

// To UTF-8. In a legacy encoding, lines that are UTF-8 already came from another editor, and stay.
std::string ToUtf8(absl::string_view bytes, const char* encoding);

// What cannot be converted becomes U+FFFD in UTF-8, and is left out of any other encoding.
std::string Convert(absl::string_view bytes, const char* from, const char* to);

}  // namespace lastmile
