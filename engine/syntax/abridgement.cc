#include "engine/syntax/abridgement.h"

#include "absl/strings/ascii.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

constexpr uint32_t kLong = 2048;
constexpr uint32_t kKeptAtEachEnd = 200;

}  // namespace

// A cut lies between plain characters, so that it neither splits nor makes a pair such as "".
void Abridgement::Shorten(absl::string_view whole, Span span) {
  const auto is_plain = [&](uint32_t at) {
    return IsCharacterBoundary(whole, at) && !absl::ascii_ispunct(whole[at]) &&
           !absl::ascii_iscntrl(whole[at]);
  };
  Span cut = {span.start + kKeptAtEachEnd, span.end - kKeptAtEachEnd};
  while (cut.start < cut.end && !is_plain(cut.start)) ++cut.start;
  while (cut.start < cut.end && !is_plain(cut.end)) --cut.end;
  if (cut.size() > 0) cuts_.push_back({cut, ""});
}

std::optional<Abridgement> Abridgement::Of(const Language& language, const Source& source,
                                           absl::Span<const Token> tokens) {
  if (source.text.size() <= kLong) return std::nullopt;
  Abridgement abridgement;
  uint32_t previous_end = 0;
  for (const Token& token : tokens) {
    const TerminalInfo& info = language.terminals[token.terminal];
    const Span gap = {std::exchange(previous_end, token.span.end), token.span.start};
    // Several comments cannot be cut as one, as the cut might join a line's to a block's.
    const absl::string_view between = gap.In(source.text);
    if (gap.size() > kLong) {
      for (uint32_t start = 0; start < gap.size();) {
        const auto end = static_cast<uint32_t>(
            std::min<size_t>(between.find_first_of("\n*", start), gap.size()));
        if (end - start > kLong)
          abridgement.Shorten(source.text, {gap.start + start, gap.start + end});
        start = end + 1;
      }
    }
    if (token.span.size() > kLong && info.names == NameKind::kNone && info.max_length == 0) {
      abridgement.Shorten(source.text, token.span);
    }
  }
  if (abridgement.cuts_.empty()) return std::nullopt;
  abridgement.text_ = ApplyEdits(source.text, abridgement.cuts_);
  return abridgement;
}

std::optional<Edits> Abridgement::Restore(Edits edits) const {
  size_t next = 0;
  uint32_t left_out = 0;
  for (Edit& edit : edits) {
    for (; next < cuts_.size() && cuts_[next].span.start <= edit.span.start + left_out; ++next) {
      left_out += cuts_[next].span.size();
    }
    edit.span = {edit.span.start + left_out, edit.span.end + left_out};
    // A long replacement may be a copy of abridged text.
    if ((next < cuts_.size() && cuts_[next].span.start < edit.span.end) ||
        edit.replacement.size() >= 2 * size_t{kKeptAtEachEnd}) {
      return std::nullopt;
    }
  }
  return edits;
}

}  // namespace lastmile
