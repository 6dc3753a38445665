#include "service/files/spread.h"

#include <functional>
#include <tuple>

#include "absl/algorithm/container.h"

namespace lastmile {
namespace {

constexpr size_t kMostHops = 16;
constexpr size_t kMostInputs = 4;
// Of the spoiled cells, only these are looked at.
constexpr size_t kMostRangesFollowed = 32;
constexpr uint32_t kMostFollowedEachWay = 4;

calc::Rect RectOf(const CellRange& range) {
  return calc::Rect::Of(static_cast<uint16_t>(range.sheet), range.area);
}

// Nothing for a cell with no formula, such as one that an array spills into.
std::optional<DependencyGraph::Node> NodeAt(const DependencyGraph& graph, calc::Place place) {
  const auto key_of = [&](DependencyGraph::Node node) {
    return std::tuple(graph.SheetOf(node), graph.CellOf(node).column, graph.CellOf(node).row);
  };
  const std::tuple key(uint32_t{place.sheet}, place.column, place.row);
  DependencyGraph::Node first = 0;
  for (auto end = static_cast<DependencyGraph::Node>(graph.size()); first < end;) {
    const DependencyGraph::Node middle = first + (end - first) / 2;
    if (key_of(middle) < key) {
      first = middle + 1;
    } else {
      end = middle;
    }
  }
  return first < graph.size() && key_of(first) == key ? std::optional(first) : std::nullopt;
}

struct SpoiledCell {
  bool Reads(calc::Place cell) const {
    return absl::c_any_of(reads, [&](const DependencyGraph::Block& block) {
      return block.sheet == cell.sheet && block.top <= cell.row && cell.row <= block.bottom &&
             block.left <= cell.column && cell.column <= block.right;
    });
  }

  calc::Place place;
  std::vector<DependencyGraph::Block> reads = {};
  bool is_reached = false;
};

std::vector<DependencyGraph::Block> BlocksReadAt(const DependencyGraph& graph, calc::Place place) {
  std::vector<DependencyGraph::Block> blocks;
  const std::optional<DependencyGraph::Node> node = NodeAt(graph, place);
  if (!node) return blocks;
  for (const DependencyGraph::Link& link : graph.LinksOf(*node)) {
    if (const auto block = graph.BlockOf(*node, link)) blocks.push_back(*block);
  }
  return blocks;
}

std::vector<SpoiledCell> SampleSpoiled(const DependencyGraph& graph, const Problem& problem) {
  std::vector<SpoiledCell> cells;
  for (size_t i = 0; i < std::min(problem.spoiled.size(), kMostRangesFollowed); ++i) {
    const calc::Rect range = RectOf(problem.spoiled[i]);
    for (uint32_t row = 0; row < std::min(range.rows(), kMostFollowedEachWay); ++row) {
      for (uint32_t column = 0; column < std::min(range.columns(), kMostFollowedEachWay);
           ++column) {
        const calc::Place place = range.Part(row, column, 1, 1).corner();
        cells.push_back({place, BlocksReadAt(graph, place)});
      }
    }
  }
  return cells;
}

}  // namespace

std::optional<calc::Place> CauseOf(const Problem& problem) {
  if (!problem.culprit) return std::nullopt;
  const calc::Rect cause = RectOf(*problem.culprit);
  const auto holds_cause = [&](const CellRange& range) { return RectOf(range).Holds(cause); };
  return absl::c_any_of(problem.cells, holds_cause) ? std::nullopt : std::optional(cause.corner());
}

std::vector<calc::Place> InputsOf(const Project& project, const Problem& problem) {
  std::vector<calc::Place> inputs;
  if (!problem.cell) return inputs;
  for (const DependencyGraph::Block& block :
       BlocksReadAt(project.graph(1), RectOf(*problem.cell).corner())) {
    if (inputs.size() == kMostInputs) break;
    inputs.push_back({static_cast<uint16_t>(block.sheet),
                      static_cast<uint16_t>(std::max(block.left, 1U)), std::max(block.top, 1U)});
  }
  return inputs;
}

std::vector<Hop> SpreadOf(const Project& project, const Problem& problem) {
  if (!problem.cell) return {};
  const calc::Place start = RectOf(*problem.cell).corner();
  std::vector<Hop> hops;
  if (const std::optional<calc::Place> cause = CauseOf(problem)) hops.push_back({*cause, start});
  if (problem.spoiled.empty()) return hops;

  std::vector<SpoiledCell> spoiled = SampleSpoiled(project.graph(1), problem);
  std::vector<calc::Place> reached = {start};
  const auto reach = [&](calc::Place source, SpoiledCell& cell) {
    if (cell.is_reached || hops.size() == kMostHops) return;
    cell.is_reached = true;
    hops.push_back({source, cell.place});
    reached.push_back(cell.place);
  };
  for (size_t next = 0; next < reached.size(); ++next) {
    for (SpoiledCell& cell : spoiled) {
      if (cell.Reads(reached[next])) reach(reached[next], cell);
    }
    // The graph follows no names or tables. But what a single cell spoils can only come from it.
    if (next + 1 == reached.size() && problem.count == 1) {
      const auto left = absl::c_find_if_not(spoiled, std::mem_fn(&SpoiledCell::is_reached));
      if (left != spoiled.end()) reach(start, *left);
    }
  }
  return hops;
}

}  // namespace lastmile
