#include "project/fill_mender.h"

#include "absl/algorithm/container.h"

namespace lastmile {
namespace {

// What one of the example's references is in another cell.
struct Counterpart {
  absl::string_view text;
  int unmatched = 0;  // How much more often the example has it before its repair than after.
};
using Counterparts = absl::flat_hash_map<absl::string_view, Counterpart>;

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

// Nothing if it has a reference with no counterpart.
std::optional<std::string> WithCounterparts(const std::string& formula,
                                            const std::vector<WrittenArea>& areas,
                                            const Counterparts& counterparts) {
  Edits edits;
  for (const WrittenArea& area : areas) {
    const auto found = counterparts.find(area.span.In(formula));
    if (found == counterparts.end()) return std::nullopt;
    edits.push_back({area.span, std::string(found->second.text), "", ""});
  }
  return ApplyEdits(formula, edits);
}

}  // namespace

std::optional<std::string> FillMender::Carry(const Example& example, const Text& cell) {
  const auto& [before, repair, after] = example;
  if (SizesOf(before.areas, repair.minds_sizes) != SizesOf(cell.areas, repair.minds_sizes))
    return std::nullopt;
  Counterparts counterparts;
  for (size_t i = 0; i < cell.areas.size(); ++i) {
    Counterpart& counterpart = counterparts[before.areas[i].span.In(before.text)];
    counterpart.text = cell.areas[i].span.In(cell.text);
    ++counterpart.unmatched;
  }
  // Only a hash has said that the two are one fill.
  if (WithCounterparts(before.text, before.areas, counterparts) != cell.text) return std::nullopt;
  std::optional<std::string> carried = WithCounterparts(after.text, after.areas, counterparts);
  if (!carried) return std::nullopt;
  for (const WrittenArea& area : after.areas) --counterparts[area.span.In(after.text)].unmatched;
  // What only looked like a reference, as in `Q1 Sales!A1`, is another word in each cell.
  const bool loses_one = absl::c_any_of(counterparts, [](const auto& each) {
    return each.second.unmatched > 0 && each.first != each.second.text;
  });
  return loses_one ? std::nullopt : carried;
}

std::optional<Edits> FillMender::Mend(size_t site, absl::string_view formula) {
  Text cell{std::string(formula)};
  if (const auto known = examples_.find(site); known != examples_.end()) {
    const Example& example = known->second;
    if (example.before.text == formula) return example.repair.edits;
    std::optional<std::string> carried = Carry(example, cell);
    if (carried && !example.repair.edits) return std::nullopt;
    if (carried && carried->size() <= longest_) {
      Edits edits = {{{0, static_cast<uint32_t>(formula.size())}, *std::move(carried), "", ""}};
      ShrinkEdits(formula, &edits);
      return edits;
    }
  }
  const Repair repair = repair_alone_(site, cell.text);
  Text after(ApplyEdits(formula, repair.edits.value_or(Edits())));
  examples_.insert_or_assign(site, Example{std::move(cell), repair, std::move(after)});
  return repair.edits;
}

}  // namespace lastmile
