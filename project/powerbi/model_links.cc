#include "project/powerbi/model_links.h"

#include "absl/algorithm/container.h"
#include "engine/text/unicode.h"
#include "project/powerbi/model_names.h"

namespace lastmile {

ModelLinks::ModelLinks(const std::vector<OpenFile>& files, const Language& language) {
  std::vector<const MeasureDefinition*> all;
  for (const OpenFile& file : files) {
    const ModelFile& document = *AsModelFile(file.document());
    for (const auto& [from, to] : document.defined.lookups)
      lookups_[FoldCase(from)].push_back(FoldCase(to));
    for (const ModelNames::Table& table : document.defined.tables) {
      for (const ModelNames::Member& member : table.members) {
        if (member.type != kMeasureType)
          tables_by_column_[FoldCase(member.name)].insert(FoldCase(table.name));
      }
    }
    for (const MeasureDefinition& measure : document.measures) {
      const auto [entry, is_new] = measures_.try_emplace(FoldCase(measure.name), all.size());
      if (!is_new) entry->second = kRepeated;
      all.push_back(&measure);
    }
  }
  FindCircles(all, language);
}

void ModelLinks::FindCircles(const std::vector<const MeasureDefinition*>& all,
                             const Language& language) {
  std::vector<std::vector<size_t>> needs(all.size());
  std::vector<std::vector<size_t>> users(all.size());
  std::vector<size_t> waits(all.size());
  std::vector<size_t> ready;
  for (size_t i = 0; i < all.size(); ++i) {
    for (const std::string& name : all[i]->uses) {
      const auto used = measures_.find(name);
      // A column of that name may be meant.
      if (used == measures_.end() || used->second == kRepeated ||
          tables_by_column_.contains(name) || language.built_in_names.contains(name))
        continue;
      needs[i].push_back(used->second);
      users[used->second].push_back(i);
    }
    waits[i] = needs[i].size();
    if (waits[i] == 0) ready.push_back(i);
  }
  for (size_t i = 0; i < ready.size(); ++i) {
    for (const size_t user : users[ready[i]]) {
      if (--waits[user] == 0) ready.push_back(user);
    }
  }
  // Each that still waits does so for another, so a walk from it comes to a circle.
  const auto next = [&](size_t at) {
    return *absl::c_find_if(needs[at], [&](size_t each) { return waits[each] > 0; });
  };
  std::vector<std::optional<size_t>> walks(all.size());
  for (size_t start = 0; start < all.size(); ++start) {
    if (waits[start] == 0 || walks[start]) continue;
    size_t at = start;
    for (; !walks[at]; at = next(at)) walks[at] = start;
    if (walks[at] != start) continue;
    while (circles_.emplace(FoldCase(all[at]->name), all[next(at)]->name).second) at = next(at);
  }
}

bool ModelLinks::Reaches(absl::string_view from, absl::string_view to) const {
  const std::string goal = FoldCase(to);
  std::vector<std::string> open = {FoldCase(from)};
  absl::flat_hash_set<absl::string_view> seen;
  while (!open.empty()) {
    const auto onward = lookups_.find(open.back());
    open.pop_back();
    if (onward == lookups_.end()) continue;
    for (const std::string& table : onward->second) {
      if (table == goal) return true;
      if (seen.insert(table).second) open.push_back(table);
    }
  }
  return false;
}

bool ModelLinks::IsDefinedTwice(const MeasureDefinition& measure) const {
  return measures_.at(FoldCase(measure.name)) == kRepeated;
}

bool ModelLinks::IsNamedAsColumn(const MeasureDefinition& measure) const {
  const auto tables = tables_by_column_.find(FoldCase(measure.name));
  return tables != tables_by_column_.end() && tables->second.contains(FoldCase(measure.table));
}

}  // namespace lastmile
