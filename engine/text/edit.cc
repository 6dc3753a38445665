#include "engine/text/edit.h"

#include <algorithm>
#include <tuple>

#include "engine/text/unicode.h"

namespace lastmile {

Edit WordedEdit(Span span, std::string replacement, std::string rule, Wording wording) {
  return {span, std::move(replacement), std::move(rule), wording.Text(), std::move(wording)};
}

void SortEdits(Edits* edits) {
  std::stable_sort(edits->begin(), edits->end(), [](const Edit& a, const Edit& b) {
    return std::pair(a.span.start, a.span.end) < std::pair(b.span.start, b.span.end);
  });
}

std::string ApplyEdits(absl::string_view text, const Edits& edits) {
  std::string result;
  result.reserve(text.size() + edits.size());
  uint32_t at = 0;
  for (const Edit& edit : edits) {
    result.append(text.data() + at, edit.span.start - at);
    result += edit.replacement;
    at = edit.span.end;
  }
  return result.append(text.data() + at, text.size() - at);
}

std::vector<Span> SpansAfter(const Edits& edits) {
  std::vector<Span> spans;
  spans.reserve(edits.size());
  uint32_t growth = 0;  // Wraps around when the text shrinks, and unwraps when added.
  for (const Edit& edit : edits) {
    const auto length = static_cast<uint32_t>(edit.replacement.size());
    spans.push_back({edit.span.start + growth, edit.span.start + growth + length});
    growth += length - edit.span.size();
  }
  return spans;
}

Span SpanAfter(const Edits& edits, Span span) {
  const std::vector<Span> after = SpansAfter(edits);
  const auto move = [&](uint32_t offset, bool is_end) {
    for (size_t i = edits.size(); i-- > 0;) {
      if (edits[i].span.end <= offset) return after[i].end + (offset - edits[i].span.end);
      if (edits[i].span.start < offset) return is_end ? after[i].end : after[i].start;
    }
    return offset;
  };
  return {move(span.start, false), move(span.end, true)};
}

Edits ComposeEdits(const Edits& first, absl::string_view middle, const Edits& second) {
  if (first.empty()) return second;
  struct Placed {
    Span in_middle;
    const Edit* edit;
    bool is_first;
  };
  std::vector<Placed> placed;
  for (const Span span : SpansAfter(first)) placed.push_back({span, &first[placed.size()], true});
  for (const Edit& edit : second) placed.push_back({edit.span, &edit, false});
  std::stable_sort(placed.begin(), placed.end(), [](const Placed& a, const Placed& b) {
    return std::tie(a.in_middle.start, a.in_middle.end) <
           std::tie(b.in_middle.start, b.in_middle.end);
  });

  // Edits that overlap in the middle text become one.
  Edits composed;
  uint32_t growth = 0;
  for (size_t i = 0; i < placed.size();) {
    Span cluster = placed[i].in_middle;
    const uint32_t start = cluster.start - growth;
    const Edit* explains = placed[i].edit;
    Edits inside;
    do {
      const Placed& part = placed[i];
      cluster.end = std::max(cluster.end, part.in_middle.end);
      if (part.is_first) {
        growth += part.in_middle.size() - part.edit->span.size();
      } else {
        explains = part.edit;
        inside.push_back(*part.edit);
        inside.back().span = {part.in_middle.start - cluster.start,
                              part.in_middle.end - cluster.start};
      }
    } while (++i < placed.size() && placed[i].in_middle.start < cluster.end);
    composed.push_back({{start, cluster.end - growth},
                        ApplyEdits(cluster.In(middle), inside),
                        explains->rule,
                        explains->message,
                        explains->wording});
  }
  return composed;
}

void ShrinkEdits(absl::string_view text, Edits* edits) {
  for (Edit& edit : *edits) {
    const absl::string_view old = edit.span.In(text);
    const std::string& fresh = edit.replacement;
    const size_t most = std::min(old.size(), fresh.size());
    size_t head = 0;
    while (head < most && old[head] == fresh[head]) ++head;
    while (head > 0 && !IsCharacterBoundary(old, head)) --head;
    size_t tail = 0;
    while (head + tail < most && old[old.size() - 1 - tail] == fresh[fresh.size() - 1 - tail]) {
      ++tail;
    }
    while (tail > 0 && !IsCharacterBoundary(old, old.size() - tail)) --tail;
    edit.replacement = fresh.substr(head, fresh.size() - head - tail);
    edit.span.start += head;
    edit.span.end -= tail;
  }
  std::erase_if(*edits, [](const Edit& e) { return e.span.size() == 0 && e.replacement.empty(); });
}

}  // namespace lastmile
