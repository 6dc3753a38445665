#include "project/graph.h"

#include <numeric>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "engine/text/unicode.h"
#include "project/parallel.h"

namespace lastmile {
namespace {

constexpr uint32_t kMostNarrowColumns = 32;

// A key orders cells by sheet, line and step along the line.
constexpr int kPlaceBits = 23;
constexpr uint64_t kPlaceMask = (uint64_t{1} << kPlaceBits) - 1;
static_assert(Sheet::kMostRows < kPlaceMask && Sheet::kMostColumns < kPlaceMask);

uint64_t OrderKey(uint64_t sheet, uint64_t line, uint64_t step) {
  return (((sheet << kPlaceBits) + line) << kPlaceBits) + step;
}

}  // namespace

bool DependencyGraph::Block::is_wide() const {
  return right - left > std::max(bottom - top, kMostNarrowColumns);
}

DependencyGraph::DependencyGraph(const Document& book,
                                 absl::FunctionRef<std::vector<CellRead>(size_t)> reads_of,
                                 size_t threads)
    : book_(book), links_(book.sites.size()) {
  const std::vector<Sheet>& sheets = book.grid.sheets;
  absl::flat_hash_map<std::string, uint32_t> sheet_by_name;
  std::vector<bool> has_cells(book.sites.size());
  for (uint32_t sheet = 0; sheet < sheets.size(); ++sheet) {
    sheet_by_name.emplace(FoldCase(sheets[sheet].name), sheet);
    for (const auto& [column, cells] : sheets[sheet].columns) {
      for (const Cell& cell : cells) {
        if (!cell.has_formula()) continue;
        nodes_.push_back({sheet, &cell});
        has_cells[cell.site] = true;
      }
    }
  }
  InParallel(links_.size(), threads, [&](size_t site) {
    if (!has_cells[site]) return;
    for (const CellRead& read : reads_of(site)) {
      if (read.use == CellRead::kNotRead) continue;
      Link link{read.area, std::nullopt, read.use == CellRead::kRead};
      if (!read.sheet.empty()) {
        const auto sheet = sheet_by_name.find(FoldCase(read.sheet));
        if (sheet == sheet_by_name.end()) continue;
        link.sheet = sheet->second;
      }
      links_[site].push_back(link);
    }
  });
}

std::optional<DependencyGraph::Block> DependencyGraph::BlockOf(Node node, const Link& link) const {
  const std::optional<Area> area = Shifted(link.area, book_.OffsetOf(CellOf(node)));
  if (!area) return std::nullopt;
  const auto [top, bottom] = std::minmax(area->first.row, area->last.row);
  const auto [left, right] = std::minmax(area->first.column, area->last.column);
  if (bottom > Area::kLastRow || right > Area::kLastColumn) return std::nullopt;
  return Block{link.sheet.value_or(SheetOf(node)), top, top == 0 ? Sheet::kMostRows : bottom, left,
               left == 0 ? Sheet::kMostColumns : right};
}

Unvisited::Order::Order(const DependencyGraph& graph, bool by_rows)
    : ranks(graph.size()), left(graph.size() + 1) {
  keys.reserve(graph.size());
  for (Node node = 0; node < graph.size(); ++node) {
    const Cell& cell = graph.CellOf(node);
    keys.emplace_back(by_rows ? OrderKey(graph.SheetOf(node), cell.row, cell.column)
                              : OrderKey(graph.SheetOf(node), cell.column, cell.row),
                      node);
  }
  if (by_rows) absl::c_sort(keys);
  for (uint32_t rank = 0; rank < keys.size(); ++rank) ranks[keys[rank].second] = rank;
  std::iota(left.begin(), left.end(), 0);
}

uint32_t Unvisited::Order::NextLeft(uint32_t rank) {
  while (left[rank] != rank) rank = left[rank] = left[left[rank]];
  return rank;
}

Unvisited::Unvisited(const DependencyGraph& graph)
    : graph_(graph), by_columns_(graph, /*by_rows=*/false) {}

Unvisited::Order& Unvisited::ByRows() {
  if (by_rows_) return *by_rows_;
  Order& order = by_rows_.emplace(graph_, /*by_rows=*/true);
  for (Node node = 0; node < graph_.size(); ++node) {
    if (by_columns_.left[node] != node) ++order.left[order.ranks[node]];
  }
  return order;
}

std::optional<Unvisited::Node> Unvisited::First() {
  const Node node = by_columns_.NextLeft(0);
  return node < graph_.size() ? std::optional(node) : std::nullopt;
}

std::optional<Unvisited::Node> Unvisited::FirstIn(const DependencyGraph::Block& block,
                                                  uint64_t* cursor) {
  const bool by_rows = block.is_wide();
  Order& order = by_rows ? ByRows() : by_columns_;
  const std::pair rows(block.top, block.bottom);
  const std::pair columns(block.left, block.right);
  const auto [first_line, last_line] = by_rows ? rows : columns;
  const auto [first_step, last_step] = by_rows ? columns : rows;
  const uint64_t last = OrderKey(block.sheet, last_line, last_step);
  for (*cursor = std::max(*cursor, OrderKey(block.sheet, first_line, first_step));
       *cursor <= last;) {
    const auto from = absl::c_lower_bound(order.keys, std::pair(*cursor, Node{0}));
    const uint32_t rank = order.NextLeft(from - order.keys.begin());
    if (rank == order.keys.size() || order.keys[rank].first > last) break;
    const auto [key, node] = order.keys[rank];
    const uint64_t step = key & kPlaceMask;
    if (step >= first_step && step <= last_step) return node;
    const uint64_t line = (key >> kPlaceBits) & kPlaceMask;
    *cursor = OrderKey(block.sheet, step < first_step ? line : line + 1, first_step);
  }
  return std::nullopt;
}

void Unvisited::Remove(Node node) {
  by_columns_.left[node] = node + 1;
  if (by_rows_) by_rows_->left[by_rows_->ranks[node]] = by_rows_->ranks[node] + 1;
}

}  // namespace lastmile
