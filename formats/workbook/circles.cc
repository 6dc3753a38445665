// Finds formulas that depend on their own values.
#include <numeric>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "engine/text/unicode.h"
#include "formats/codes.h"
#include "formats/workbook/grid.h"
#include "formats/workbook/part_reader.h"

namespace lastmile {
namespace {

// One depth-first search. Finished cells are jumped over, so a range costs the same at any height.
class CircleFinder {
 public:
  explicit CircleFinder(const Grid& grid) : grid_(grid) {
    for (uint32_t sheet = 0; sheet < grid.sheets.size(); ++sheet) {
      sheet_by_name_.emplace(FoldCase(grid.sheets[sheet].name), sheet);
      for (const auto& [column, cells] : grid.sheets[sheet].columns) {
        for (const Cell& cell : cells) {
          if (cell.kind == Cell::kFormula)
            nodes_.push_back({KeyOf(sheet, column, cell.row), &cell});
        }
      }
    }
    unfinished_.resize(nodes_.size() + 1);
    std::iota(unfinished_.begin(), unfinished_.end(), 0);
    first_link_.push_back(0);
    for (const Site& site : grid.sites) {
      for (const Reference& reference : FindReferences(site.formula)) {
        const auto sheet = sheet_by_name_.find(FoldCase(reference.sheet));
        if (reference.use == Reference::kNotRead ||
            (!reference.sheet.empty() && sheet == sheet_by_name_.end()))
          continue;
        links_.push_back({reference.area, reference.sheet.empty() ? kOwnSheet : sheet->second,
                          reference.use == Reference::kRead});
      }
      first_link_.push_back(links_.size());
    }
  }

  std::vector<Problem> Run() {
    for (uint32_t root = NextUnfinished(0); root < nodes_.size(); root = NextUnfinished(root)) {
      Enter(root, 0);
      while (!path_.empty()) Step();
    }
    return std::move(problems_);
  }

 private:
  static constexpr uint32_t kOwnSheet = ~uint32_t{0};
  static constexpr int kRowBits = 24;
  static constexpr int kColumnBits = 16;
  static constexpr uint32_t kMostRows = (1 << kRowBits) - 1;
  static constexpr uint32_t kMostColumns = (1 << kColumnBits) - 2;

  struct Node {
    uint64_t key;  // Orders the cells by sheet, column and row.
    const Cell* cell;
    uint32_t depth = 0;  // Counts from 1, while it is on the path.
  };
  struct Link {
    Area area;
    uint32_t sheet;
    bool sure;
  };
  struct Visit {
    uint32_t node;
    uint32_t link;
    uint32_t unsure_links;  // On the path to here.
    uint64_t from = 0;      // The key at which to go on in the link's area.
  };

  static uint64_t KeyOf(uint64_t sheet, uint64_t column, uint64_t row) {
    return (((sheet << kColumnBits) + column) << kRowBits) + row;
  }
  static uint32_t SheetOf(uint64_t key) { return key >> (kRowBits + kColumnBits); }

  uint32_t NextUnfinished(uint32_t node) {
    while (unfinished_[node] != node) node = unfinished_[node] = unfinished_[unfinished_[node]];
    return node;
  }

  void Enter(uint32_t node, uint32_t unsure_links) {
    path_.push_back({node, first_link_[nodes_[node].cell->site], unsure_links});
    nodes_[node].depth = path_.size();
  }

  void Leave() {
    unfinished_[path_.back().node] = path_.back().node + 1;
    path_.pop_back();
  }

  // The next unfinished formula in the area of the visit's link.
  std::optional<uint32_t> NextRead(Visit& visit) {
    const Link& link = links_[visit.link];
    const std::optional<Area> area = Shifted(link.area, grid_.OffsetOf(*nodes_[visit.node].cell));
    if (!area) return std::nullopt;
    const uint32_t sheet = link.sheet == kOwnSheet ? SheetOf(nodes_[visit.node].key) : link.sheet;
    const auto [top, low] = std::minmax(area->first.row, area->last.row);
    const auto [left, far] = std::minmax(area->first.column, area->last.column);
    const uint32_t bottom = top == 0 ? kMostRows : low;
    const uint64_t last = KeyOf(sheet, left == 0 ? kMostColumns : far, bottom);
    for (visit.from = std::max(visit.from, KeyOf(sheet, left, top)); visit.from <= last;) {
      const auto next = absl::c_lower_bound(
          nodes_, visit.from, [](const Node& node, uint64_t key) { return node.key < key; });
      const uint32_t node = NextUnfinished(next - nodes_.begin());
      if (node == nodes_.size() || nodes_[node].key > last) break;
      const Cell& cell = *nodes_[node].cell;
      if (cell.row >= top && cell.row <= bottom) return node;
      visit.from = KeyOf(sheet, cell.column + (cell.row < top ? 0 : 1), top);
    }
    return std::nullopt;
  }

  void Step() {
    Visit& visit = path_.back();
    if (visit.link == first_link_[nodes_[visit.node].cell->site + 1]) return Leave();
    const std::optional<uint32_t> read = NextRead(visit);
    if (!read) {
      ++visit.link;
      visit.from = 0;
      return;
    }
    const uint32_t unsure_links = visit.unsure_links + (links_[visit.link].sure ? 0 : 1);
    if (nodes_[*read].depth == 0) return Enter(*read, unsure_links);
    Report(nodes_[*read].depth - 1, unsure_links);
    // One circle is enough for a cell, and keeps the search linear.
    Leave();
  }

  void Report(size_t start, uint32_t unsure_links) {
    const Node& first = nodes_[path_[start].node];
    const auto [known, is_new] =
        by_site_.emplace(first.cell->site, std::pair(problems_.size(), first.key));
    if (!is_new) {
      problems_[known->second.first].count +=
          std::exchange(known->second.second, first.key) != first.key ? 1 : 0;
      return;
    }
    const bool sure = unsure_links == path_[start].unsure_links;
    std::string message =
        sure ? "This formula needs its own value" : "This formula may need its own value";
    if (start + 1 < path_.size()) {
      const Node& next = nodes_[path_[start + 1].node];
      absl::StrAppend(
          &message, ", by way of ",
          PlaceOf(grid_.sheets[SheetOf(next.key)].name, next.cell->row, next.cell->column));
    }
    problems_.push_back(grid_.ProblemAt(grid_.sheets[SheetOf(first.key)], *first.cell,
                                        kCircularReference, std::move(message)));
    if (sure) problems_.back().severity = Severity::kError;
  }

  const Grid& grid_;
  absl::flat_hash_map<std::string, uint32_t> sheet_by_name_;
  std::vector<Node> nodes_;
  std::vector<uint32_t> unfinished_;  // By node: itself, or a later one to look at.
  std::vector<Link> links_;
  std::vector<uint32_t> first_link_;  // By site.
  std::vector<Visit> path_;
  absl::flat_hash_map<uint32_t, std::pair<size_t, uint64_t>>
      by_site_;  // Its problem, and the last cell counted.
  std::vector<Problem> problems_;
};

}  // namespace

std::vector<Problem> FindCircles(const Grid& grid) { return CircleFinder(grid).Run(); }

}  // namespace lastmile
