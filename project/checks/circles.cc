#include "project/checks/circles.h"

#include "absl/container/flat_hash_map.h"
#include "engine/overseer.h"
#include "project/cell_problems.h"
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
    for (auto& [site, reported] : by_site_) {
      if (Oversight::Halted()) break;
      Problem& problem = problems_[reported.problem];
      problem.count = reported.cells.size();
      problem.cells = RangesOf(std::move(reported.cells));
      if (problem.refills.empty()) continue;
      problem.refills[0].cells = problem.cells;
      // Cells that share their formula in the file can only change together.
      problem.writable = !reported.has_shared || problem.count == book_.sites[site].count;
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
    std::vector<calc::Place> cells;
    bool has_shared = false;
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
        by_site_.emplace(graph_.CellOf(first).site, Reported{problems_.size(), {PlaceOf(first)}});
    known->second.has_shared |= graph_.CellOf(first).kind == Cell::kShared;
    if (!is_new) {
      if (known->second.cells.back() != PlaceOf(first))
        known->second.cells.push_back(PlaceOf(first));
      return;
    }
    const bool sure = unsure_links == path_[start].unsure_links;
    Wording message = sure ? Say("circular-reference.own", "This formula needs its own value")
                           : Say("circular-reference.maybe", "This formula may need its own value");
    if (start + 1 < path_.size()) {
      const Node next = path_[start + 1].node;
      const Cell& cell = graph_.CellOf(next);
      message = Say(sure ? Phrase("circular-reference.through",
                                  "This formula needs its own value, by way of {cell}")
                         : Phrase("circular-reference.maybe-through",
                                  "This formula may need its own value, by way of {cell}"),
                    {{"cell", lastmile::PlaceOf(SheetOf(next).name, cell.row, cell.column)}});
    }
    problems_.push_back(ProblemAt(book_, graph_.SheetOf(first), graph_.CellOf(first),
                                  kCircularReference, std::move(message)));
    if (sure) problems_.back().severity = Severity::kError;
    EndRangesBefore(first, &problems_.back());
  }

  // A total or a count of the cells before it, whose range was drawn too far.
  void EndRangesBefore(Node node, Problem* problem) const {
    constexpr double kEndBeforeConfidence = 0.6;
    const Cell& cell = graph_.CellOf(node);
    Edits edits;
    for (auto [span, area] : AreasIn(problem->formula)) {
      const bool is_down = area.columns() == 1;
      uint32_t& last = is_down ? area.last.row : area.last.column;
      const uint32_t first = is_down ? area.first.row : area.first.column;
      const uint32_t own = is_down ? cell.row : cell.column;
      if (problem->formula[span.start - 1] == '!' ||
          !area.Overlaps({{cell.column, cell.row}, {cell.column, cell.row}}))
        continue;
      if ((!is_down && area.rows() > 1) || first == 0 || first >= own || first > last) return;
      last = own - 1;
      edits.push_back(WordedEdit(span, area.Text(), kCircularReference,
                                 Say("remedy.end-before", "End the range before this cell")));
    }
    if (edits.empty()) return;
    problem->span = edits[0].span;
    problem->fixes.push_back({ApplyEdits(problem->formula, edits), edits, 0, kEndBeforeConfidence});
    problem->refills = {{cell.site, {cell.column, cell.row}, problem->fixes[0].formula}};
  }

  calc::Place PlaceOf(Node node) const {
    return {static_cast<uint16_t>(graph_.SheetOf(node)), graph_.CellOf(node).column,
            graph_.CellOf(node).row};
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
