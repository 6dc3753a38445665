#include "calc/cells/agenda.h"

#include <utility>

#include "absl/algorithm/container.h"

namespace lastmile::calc {

Agenda::Agenda(absl::Span<const Rect> expected) : states_(expected.size(), kWaiting) {
  for (uint32_t formula = 0; formula < expected.size(); ++formula) {
    const Rect& cells = expected[formula];
    if (cells.sheet >= lanes_.size()) lanes_.resize(cells.sheet + 1);
    std::vector<Lane>& lanes = lanes_[cells.sheet];
    if (cells.right >= lanes.size()) lanes.resize(cells.right + 1);
    for (uint32_t column = cells.left; column <= cells.right; ++column)
      lanes[column].push_back({cells.top, cells.bottom, formula, 0});
  }
  const auto by_top = [](const Entry& a, const Entry& b) { return a.top < b.top; };
  for (std::vector<Lane>& lanes : lanes_) {
    for (Lane& lane : lanes) {
      // Of two that start in one cell, the one that stands there comes last, and so keeps it.
      if (!absl::c_is_sorted(lane, by_top)) absl::c_stable_sort(lane, by_top);
      for (size_t i = 0; i + 1 < lane.size(); ++i)
        lane[i].bottom = std::min(lane[i].bottom, lane[i + 1].top - 1);
      std::erase_if(lane, [](const Entry& entry) { return entry.bottom < entry.top; });
      for (size_t i = 0; i < lane.size(); ++i) lane[i].next = i + 1;
    }
  }
}

size_t Agenda::From(const Lane& lane, uint32_t row) {
  return absl::c_partition_point(lane, [&](const Entry& entry) { return entry.bottom < row; }) -
         lane.begin();
}

size_t Agenda::SkipDone(Lane& lane, size_t index) const {
  size_t found = index;
  while (found < lane.size() && states_[lane[found].formula] == kDone) found = lane[found].next;
  while (index < found) index = std::exchange(lane[index].next, found);
  return found;
}

std::optional<uint32_t> Agenda::FirstUndone(Rect* cells) {
  if (cells->sheet >= lanes_.size()) return std::nullopt;
  const Rect whole = *cells;
  if (whole.is_wide() && done_.contains(whole)) return std::nullopt;
  std::vector<Lane>& lanes = lanes_[cells->sheet];
  for (; cells->left <= cells->right && cells->left < lanes.size(); ++cells->left) {
    Lane& lane = lanes[cells->left];
    size_t index = SkipDone(lane, 0);
    if (index < lane.size() && lane[index].bottom < cells->top)
      index = SkipDone(lane, From(lane, cells->top));
    if (index < lane.size() && lane[index].top <= cells->bottom) return lane[index].formula;
  }
  if (whole.is_wide()) done_.insert(whole);
  return std::nullopt;
}

bool Agenda::Expects(uint32_t formula, const Rect& cells) const {
  const std::vector<Lane>& lanes = lanes_[cells.sheet];
  if (cells.right >= lanes.size()) return false;
  for (uint32_t column = cells.left; column <= cells.right; ++column) {
    const Lane& lane = lanes[column];
    const size_t index = From(lane, cells.top);
    if (index == lane.size() || lane[index].formula != formula || lane[index].bottom < cells.bottom)
      return false;
  }
  return true;
}

}  // namespace lastmile::calc
