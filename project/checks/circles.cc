// Finds formulas that depend on their own values.
#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "project/checks/across_cells.h"
#include "project/codes.h"

namespace lastmile {
namespace {

// One depth-first search.
class CircleFinder {
 public:
  CircleFinder(const Document& book, const DependencyGraph& graph)
      : book_(book), graph_(graph), unfinished_(graph), depths_(graph.size()) {}

  std::vector<Problem> Run() {
    while (const std::optional<Node> root = unfinished_.First()) {
      Enter(*root, 0);
      while (!path_.empty()) Step();
    }
    return std::move(problems_);
  }

 private:
  using Node = DependencyGraph::Node;

  struct Visit {
    Node node;
    uint32_t unsure_links;  // On the path to here.
    uint32_t link = 0;
    uint64_t cursor = 0;  // In the link's block.
  };
  struct Reported {
    size_t problem;
    Node last_counted;
  };

  void Enter(Node node, uint32_t unsure_links) {
    path_.push_back({node, unsure_links});
    depths_[node] = path_.size();
  }

  void Leave() {
    unfinished_.Remove(path_.back().node);
    path_.pop_back();
  }

  void Step() {
    Visit& visit = path_.back();
    const absl::Span<const DependencyGraph::Link> links = graph_.LinksOf(visit.node);
    if (visit.link == links.size()) return Leave();
    const std::optional<DependencyGraph::Block> block =
        graph_.BlockOf(visit.node, links[visit.link]);
    const std::optional<Node> read =
        block ? unfinished_.FirstIn(*block, &visit.cursor) : std::nullopt;
    if (!read) {
      ++visit.link;
      visit.cursor = 0;
      return;
    }
    const uint32_t unsure_links = visit.unsure_links + (links[visit.link].is_sure ? 0 : 1);
    if (depths_[*read] == 0) return Enter(*read, unsure_links);
    Report(depths_[*read] - 1, unsure_links);
    // One circle is enough for a cell, and keeps the search linear.
    Leave();
  }

  const Sheet& SheetOf(Node node) const { return book_.grid.sheets[graph_.SheetOf(node)]; }

  void Report(size_t start, uint32_t unsure_links) {
    const Node first = path_[start].node;
    const auto [known, is_new] =
        by_site_.emplace(graph_.CellOf(first).site, Reported{problems_.size(), first});
    if (!is_new) {
      if (std::exchange(known->second.last_counted, first) != first)
        ++problems_[known->second.problem].count;
      return;
    }
    const bool sure = unsure_links == path_[start].unsure_links;
    std::string message =
        sure ? "This formula needs its own value" : "This formula may need its own value";
    if (start + 1 < path_.size()) {
      const Node next = path_[start + 1].node;
      const Cell& cell = graph_.CellOf(next);
      absl::StrAppend(&message, ", by way of ", PlaceOf(SheetOf(next).name, cell.row, cell.column));
    }
    problems_.push_back(ProblemAt(book_, SheetOf(first), graph_.CellOf(first), kCircularReference,
                                  std::move(message)));
    if (sure) problems_.back().severity = Severity::kError;
  }

  const Document& book_;
  const DependencyGraph& graph_;
  Unvisited unfinished_;
  std::vector<uint32_t> depths_;  // By node. They count from 1, while it is on the path.
  std::vector<Visit> path_;
  absl::flat_hash_map<uint32_t, Reported> by_site_;
  std::vector<Problem> problems_;
};

}  // namespace

std::vector<Problem> FindCircles(const Document& book, const DependencyGraph& graph) {
  return CircleFinder(book, graph).Run();
}

}  // namespace lastmile
