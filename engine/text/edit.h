// Edits to a text. Offsets count bytes.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "engine/text/wording.h"

namespace lastmile {

// The half-open range [start, end).
struct Span {
  uint32_t start = 0;
  uint32_t end = 0;

  uint32_t size() const { return end - start; }
  absl::string_view In(absl::string_view text) const { return text.substr(start, size()); }
  bool operator==(const Span&) const = default;
};

struct Edit {
  Span span;
  std::string replacement;
  std::string rule = {};
  std::string message = {};  // In English.
  Wording wording = {};      // The same, for a translation.
};

// Sets both the message and the wording of an edit, a diagnostic or a finding.
template <typename Told>
void Reword(Told* told, const Wording& wording) {
  told->message = wording.Text();
  told->wording = wording;
}

Edit WordedEdit(Span span, std::string replacement, std::string rule, Wording wording);

// Sorted and disjoint.
using Edits = std::vector<Edit>;

// By their places. Of those at one place, insertions come first, and keep their order.
void SortEdits(Edits* edits);

std::string ApplyEdits(absl::string_view text, const Edits& edits);

// Where each edit's replacement stands once they are applied.
std::vector<Span> SpansAfter(const Edits& edits);

// Where a span stands once they are applied. An end that lies in an edit takes in its replacement.
Span SpanAfter(const Edits& edits, Span span);

// The edits that do `first`, which gave `middle`, and then `second`.
Edits ComposeEdits(const Edits& first, absl::string_view middle, const Edits& second);

// Trims from each edit the whole characters that it leaves as they are.
void ShrinkEdits(absl::string_view text, Edits* edits);

}  // namespace lastmile
