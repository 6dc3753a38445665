// Watches a formula run, for the mistakes that give no error.
#pragma once

#include <vector>

#include "audit/signs/lookups.h"

namespace lastmile::audit {

class Watcher {
 public:
  struct Sighting {
    // The guard's first operand, and whether it had an error.
    struct Guarded {
      NodeIndex node;
      bool failed;
    };

    calc::Outcome outcome;
    std::vector<Sign> signs;
    std::vector<Guarded> guarded;  // By IFERROR and IFNA.
    std::vector<Rect> tested;      // Cells whose errors the formula is ready for.
  };

  // Both must outlive it. The formula parses.
  Watcher(Probe& probe, Survey& survey);

  // Whether it has anything to watch, and whether that may differ from cell to cell.
  bool has_work() const { return has_work_; }
  bool watches_each() const { return watches_each_; }

  // Whether it looks anything up, or tests it for equality.
  bool matches_keys() const { return matches_keys_; }

  // It holds until the next run.
  const Sighting& Run(const FormulaCell& cell);

 private:
  enum Role : uint8_t { kNone, kLookup, kTotal, kComparison, kFactor, kGuard };
  struct Watched {
    Role role = kNone;
    std::optional<Lookup> lookup = {};
    // Of a total: the ranges whose numbers it takes, and those that it tests, before their
    // criteria.
    Tree::Children numbers = {};
    std::vector<std::pair<NodeIndex, NodeIndex>> criteria = {};
    std::optional<Sign> last = {};
  };

  Watched Plan(NodeIndex node) const;
  std::optional<Sign> Inspect(NodeIndex node);
  std::optional<Sign> InspectTotal(NodeIndex node);
  std::optional<Sign> InspectCriterion(NodeIndex node, NodeIndex range, NodeIndex criterion);
  std::optional<Sign> InspectComparison(NodeIndex node);
  std::optional<Sign> InspectFactor(NodeIndex node);
  std::optional<Sign> FindNumberAsText(NodeIndex node, NodeIndex range);
  void NoteGuard(NodeIndex node);

  Probe& probe_;
  Survey& survey_;
  std::vector<Watched> nodes_;
  bool has_work_ = false;
  bool watches_each_ = false;
  bool matches_keys_ = false;
  Sighting sighting_;
};

// The range that a function tests by a criterion, with that criterion's node, for each pair.
std::vector<std::pair<NodeIndex, NodeIndex>> CriteriaAt(const Probe& probe, NodeIndex node);

}  // namespace lastmile::audit
