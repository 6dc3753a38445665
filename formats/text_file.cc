#include "formats/text_file.h"

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "engine/status_macros.h"
#include "engine/text/encoding.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

constexpr absl::string_view kMark = "\xEF\xBB\xBF";

}  // namespace

absl::StatusOr<TextFile> TextFile::Decode(absl::string_view bytes, absl::string_view locale) {
  TextFile file;
  LASTMILE_ASSIGN_OR_RETURN(file.encoding_, GuessEncoding(bytes, locale));
  std::string& text = file.text_;
  text = ToUtf8(bytes, file.encoding_);
  if (absl::StrContains(text, '\0')) return absl::InvalidArgumentError("this is not a text file");
  file.is_exact_ = Convert(text, "UTF-8", file.encoding_) == bytes;
  file.has_mark_ = absl::StartsWith(text, kMark);
  if (file.has_mark_) text.erase(0, kMark.size());
  uint32_t start = 0;
  for (uint32_t at = 0; at < text.size(); ++at) {
    if (text[at] != '\n' && text[at] != '\r') continue;
    file.lines_.push_back({start, at});
    while (text[at] == '\r' && (text[at + 1] == '\n' || text.compare(at + 1, 2, "\r\n") == 0)) ++at;
    start = at + 1;
  }
  file.lines_.push_back({start, static_cast<uint32_t>(text.size())});
  return file;
}

size_t TextFile::LineAt(uint32_t offset) const {
  return absl::c_upper_bound(lines_, offset,
                             [](uint32_t at, Span line) { return at < line.start; }) -
         lines_.begin() - 1;
}

absl::string_view TextFile::LineEndAt(uint32_t offset) const {
  if (lines_.size() == 1) return "\n";
  const size_t line = std::min(LineAt(offset), lines_.size() - 2);
  return Span{lines_[line].end, lines_[line + 1].start}.In(text_);
}

Position TextFile::PositionOf(uint32_t offset) const {
  const size_t line = LineAt(offset);
  return {static_cast<uint32_t>(line + 1),
          static_cast<uint32_t>(CountCodePoints(Span{lines_[line].start, offset}.In(text_)) + 1)};
}

absl::StatusOr<std::string> TextFile::Encode(const Edits& edits) const {
  if (edits.empty()) return "";
  const std::string text = absl::StrCat(has_mark_ ? kMark : "", ApplyEdits(text_, edits));
  std::string bytes = Convert(text, "UTF-8", encoding_);
  if (is_exact_ && Convert(bytes, encoding_, "UTF-8") == text) return bytes;
  return absl::InvalidArgumentError(
      absl::StrCat("writing it as ", encoding_,
                   " would change other characters; save it as UTF-8, or give its --locale"));
}

}  // namespace lastmile
