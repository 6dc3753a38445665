// A text file that can be written back just as it was saved.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "formats/problem.h"

namespace lastmile {

class TextFile {
 public:
  // The locale tells which encoding a file that is not Unicode has.
  static absl::StatusOr<TextFile> Decode(absl::string_view bytes, absl::string_view locale);

  // In UTF-8, with its own line ends and without a byte-order mark.
  const std::string& text() const { return text_; }

  // Without their ends.
  const std::vector<Span>& lines() const { return lines_; }
  absl::string_view LineEndAt(uint32_t offset) const;
  Position PositionOf(uint32_t offset) const;

  // The bytes after edits to the text. Fails rather than lose a character.
  absl::StatusOr<std::string> Encode(const Edits& edits) const;

 private:
  size_t LineAt(uint32_t offset) const;

  std::string text_;
  std::vector<Span> lines_;
  const char* encoding_ = "UTF-8";
  bool has_mark_ = false;
  bool is_exact_ = true;  // Encoding the text gives the bytes again.
};

}  // namespace lastmile
