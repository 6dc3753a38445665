#include "project/fill_mender.h"

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"

namespace lastmile {
namespace {

// The height and the width of each area. Unless `exact`, they tell only which are 1 and which are
// equal, as that decides whether a formula spills and whether its ranges fit one another.
std::vector<uint32_t> SizesOf(const std::vector<WrittenArea>& areas, bool exact) {
  std::vector<uint32_t> sizes;
  for (const WrittenArea& each : areas)
    sizes.insert(sizes.end(), {each.area.rows(), each.area.columns()});
  if (exact) return sizes;
  absl::flat_hash_map<uint32_t, uint32_t> labels = {{1, 0}};
  for (uint32_t& size : sizes) size = labels.try_emplace(size, labels.size()).first->second;
  return sizes;
}

// Where a span stands once the edits are applied. Nothing if one of them cuts into it.
std::optional<Span> WholeSpanAfter(Span span, const Edits& edits) {
  uint32_t growth = 0;  // Wraps around when the text shrinks, and unwraps when added.
  for (const Edit& edit : edits) {
    if (edit.span.end > span.start) {
      if (edit.span.start < span.end) return std::nullopt;
      break;
    }
    growth += edit.replacement.size() - edit.span.size();
  }
  return Span{span.start + growth, span.end + growth};
}

}  // namespace

FillMender::Example::Example(Text cell, Repair its_repair)
    : before(std::move(cell)), repair(std::move(its_repair)) {
  if (!repair.edits) return;
  ShrinkEdits(before.text, &*repair.edits);
  const Text after(ApplyEdits(before.text, *repair.edits));
  absl::flat_hash_set<std::pair<uint32_t, uint32_t>> unexplained;
  for (const WrittenArea& area : after.areas) unexplained.emplace(area.span.start, area.span.end);
  std::string written;
  for (const Edit& edit : *repair.edits) absl::StrAppend(&written, edit.replacement, " ");
  for (const WrittenArea& area : before.areas) {
    // What only looked like a reference, as in `Q1 Sales!A1`, is none afterwards.
    const std::optional<Span> span = WholeSpanAfter(area.span, *repair.edits);
    const bool is_kept = span && unexplained.erase({span->start, span->end}) != 0;
    const absl::string_view text = area.span.In(before.text);
    if (!is_kept || absl::StrContains(written, text)) involved.emplace(text);
  }
  for (const auto& [start, end] : unexplained) involved.emplace(Span{start, end}.In(after.text));
}

std::optional<Edits> FillMender::Carry(const Example& example, const Text& cell) {
  const auto& [before, repair, involved] = example;
  if (SizesOf(before.areas, repair.minds_sizes) != SizesOf(cell.areas, repair.minds_sizes))
    return std::nullopt;
  Edits moves;  // They make the example's text into the cell's.
  absl::flat_hash_set<absl::string_view> unmoved;
  for (size_t i = 0; i < cell.areas.size(); ++i) {
    const absl::string_view from = before.areas[i].span.In(before.text);
    const absl::string_view to = cell.areas[i].span.In(cell.text);
    if (from != to) moves.push_back({before.areas[i].span, std::string(to)});
    if (!involved.contains(from)) continue;
    if (from != to) return std::nullopt;
    unmoved.insert(from);
  }
  // The rest are new, and may have been made from one that moves.
  if (unmoved.size() != involved.size()) return std::nullopt;
  // Only a hash has said that the two are one fill.
  if (ApplyEdits(before.text, moves) != cell.text) return std::nullopt;
  Edits edits = repair.edits.value_or(Edits());
  for (Edit& edit : edits) {
    const std::optional<Span> span = WholeSpanAfter(edit.span, moves);
    if (!span) return std::nullopt;
    edit.span = *span;
  }
  return edits;
}

std::optional<Edits> FillMender::Mend(size_t site, absl::string_view formula) {
  Text cell{std::string(formula)};
  if (const auto known = examples_.find(site); known != examples_.end()) {
    const Example& example = known->second;
    if (example.before.text == formula) return example.repair.edits;
    std::optional<Edits> carried = Carry(example, cell);
    if (carried && !example.repair.edits) return std::nullopt;
    if (carried && ApplyEdits(formula, *carried).size() <= longest_) return carried;
  }
  Repair repair = repair_alone_(site, cell.text);
  const auto stored = examples_.insert_or_assign(site, Example(std::move(cell), std::move(repair)));
  return stored.first->second.repair.edits;
}

}  // namespace lastmile
