// Which of a workbook's formula cells read which.
#pragma once

#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/types/span.h"
#include "engine/reads.h"
#include "formats/document.h"

namespace lastmile {

// Edges are never listed, since a million cells may each read a million. A fill keeps its areas
// once, and `Unvisited` finds the formulas that lie in one. Names, tables and INDIRECT are not
// followed.
class DependencyGraph {
 public:
  // A cell with a formula. They count from 0, by sheet, column and row.
  using Node = uint32_t;

  // An area that a fill reads, as its origin has it.
  struct Link {
    Area area;
    std::optional<uint32_t> sheet;  // Nothing for the formula's own.
    bool is_sure;                   // It is read whatever the data.
  };

  // The cells that one node reads by one link. Each side is inside it.
  struct Block {
    // It has so many columns that it is better gone through by rows.
    bool is_wide() const;

    uint32_t sheet;
    uint32_t top;
    uint32_t bottom;
    uint32_t left;
    uint32_t right;
  };

  // The book must outlive it. `reads_of` is called once for each site that has cells, from up to
  // `threads` threads.
  DependencyGraph(const Document& book,
                  absl::FunctionRef<std::vector<CellRead>(size_t site)> reads_of, size_t threads);

  size_t size() const { return nodes_.size(); }
  uint32_t SheetOf(Node node) const { return nodes_[node].sheet; }
  const Cell& CellOf(Node node) const { return *nodes_[node].cell; }
  absl::Span<const Link> LinksOf(Node node) const { return links_[CellOf(node).site]; }
  // Nothing if it lies off the sheet, as a fill may have moved it.
  std::optional<Block> BlockOf(Node node, const Link& link) const;

 private:
  struct Located {
    uint32_t sheet;
    const Cell* cell;
  };

  const Document& book_;
  std::vector<Located> nodes_;
  std::vector<std::vector<Link>> links_;  // By site.
};

// The nodes that a walk has yet to deal with. The others are jumped over, so a block costs the same
// however long it is. For one thread.
class Unvisited {
 public:
  using Node = DependencyGraph::Node;

  explicit Unvisited(const DependencyGraph& graph);

  std::optional<Node> First();
  // `cursor` is 0 for a new block, and then keeps how much of it is known to hold none.
  std::optional<Node> FirstIn(const DependencyGraph::Block& block, uint64_t* cursor);
  void Remove(Node node);

 private:
  // The nodes by sheet, then by line, and then along the line. A line is a column or a row.
  struct Order {
    Order(const DependencyGraph& graph, bool by_rows);
    uint32_t NextLeft(uint32_t rank);

    std::vector<std::pair<uint64_t, Node>> keys;  // By rank.
    std::vector<uint32_t> ranks;                  // By node.
    std::vector<uint32_t> left;  // By rank: itself if it is unvisited, or a later one to look at.
  };

  Order& ByRows();

  const DependencyGraph& graph_;
  Order by_columns_;
  std::optional<Order> by_rows_;  // Few workbooks have a wide block.
};

}  // namespace lastmile
