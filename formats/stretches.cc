#include "formats/stretches.h"

#include "absl/strings/str_cat.h"

namespace lastmile {

std::string PlaceOf(Position position) { return absl::StrCat(position.line, ":", position.column); }

Problem ProblemInStretch(const TextFile& file, Span stretch, const char* code, Wording message) {
  const Position start = file.PositionOf(stretch.start);
  return {.place = PlaceOf(start),
          .formula = std::string(stretch.In(file.text())),
          .code = code,
          .wording = std::move(message),
          .span = {0, stretch.size()},
          .site = Cell::kNoSite,
          .start = start,
          .end = file.PositionOf(stretch.end),
          .in_text = stretch};
}

void OfferStretch(const TextFile& file, Span stretch, Document::Mend mend, Edits* edits) {
  const std::optional<Change> change =
      mend({Cell::kNoSite, PlaceOf(file.PositionOf(stretch.start)), ""});
  if (change && !change->edits.empty()) edits->push_back({stretch, change->edits[0].replacement});
}

}  // namespace lastmile
