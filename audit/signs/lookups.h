// The functions that look a key up, and why one finds nothing or may find the wrong thing.
#pragma once

#include <optional>

#include "audit/signs/sign.h"
#include "audit/watch/survey.h"

namespace lastmile::audit {

struct Lookup {
  // Which part of the table has the keys.
  enum Keys : uint8_t { kFirstColumn, kFirstRow, kAll };

  // Nothing for any other node.
  static std::optional<Lookup> At(const Probe& probe, NodeIndex node);

  // The rest are of the probe's last run. The keys, as a column.
  Range Line(const Probe& probe) const;
  // 0 for an exact match, and 1 or -1 for a line that is taken to rise or fall. Nothing for a
  // search of any other kind.
  std::optional<int> Order(const Probe& probe) const;
  bool Misses(const Probe& probe) const;

  NodeIndex node;
  NodeIndex key;
  NodeIndex table;
  Keys keys = kAll;
  NodeIndex index = kNoNode;     // Of the column or row that is wanted.
  NodeIndex fallback = kNoNode;  // For a key that is not there.
  NodeIndex mode = kNoNode;
  size_t mode_place = 0;   // Where the mode goes among the arguments, or 0 if there is none.
  bool is_modern = false;  // It is exact unless it is told otherwise.
};

// A key that misses its twin, or keys that are not sorted as they must be.
std::optional<Sign> InspectLookup(const Probe& probe, const Lookup& lookup, Survey& survey);
// For one that misses.
Sign WhyMissed(const Probe& probe, const Lookup& lookup, Survey& survey);

}  // namespace lastmile::audit
