// Repairs a fill once, and carries that repair to its other cells.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "formats/fills.h"

namespace lastmile {

// What is carried is the repair's edits, so the rest of a cell's text stays its own. They are
// carried only if they involve no reference that moves, and the cell's ranges are shaped as those
// that were judged. Any other cell is repaired from its own text. For one thread.
class FillMender {
 public:
  struct Repair {
    std::optional<Edits> edits;  // Nothing leaves the formula as it is.
    // It may depend on how large each range is, and not only on how they compare.
    bool minds_sizes = false;
  };
  using RepairAlone = std::function<Repair(size_t site, const std::string& formula)>;

  // No carried repair has more than `longest` bytes.
  FillMender(RepairAlone repair_alone, size_t longest)
      : repair_alone_(std::move(repair_alone)), longest_(longest) {}

  // For the formula as one of the site's cells has it.
  std::optional<Edits> Mend(size_t site, absl::string_view formula);

 private:
  struct Text {
    explicit Text(std::string formula) : text(std::move(formula)), areas(AreasIn(text)) {}

    std::string text;
    std::vector<WrittenArea> areas;
  };
  // The cell of a fill that was last repaired from its own text.
  struct Example {
    Example(Text cell, Repair its_repair);

    Text before;
    Repair repair;
    // The references that the repair changes, drops, copies, adds, hides or brings to light.
    absl::flat_hash_set<std::string> involved;
  };

  // The example's edits, at their places in the cell. Nothing if they may not hold there.
  static std::optional<Edits> Carry(const Example& example, const Text& cell);

  const RepairAlone repair_alone_;
  const size_t longest_;
  absl::flat_hash_map<size_t, Example> examples_;  // By site.
};

}  // namespace lastmile
