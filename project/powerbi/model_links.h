// How the tables of a Power BI model reach one another, and how its measures do.
#pragma once

#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "engine/pack/language.h"
#include "formats/open.h"
#include "formats/powerbi/model_file.h"

namespace lastmile {

// It never changes, and any thread may use it. Letter case is passed over, and keys are folded.
class ModelLinks {
 public:
  ModelLinks(const std::vector<OpenFile>& files, const Language& language);

  // Whether active relationships lead from each row of one table to one row of the other.
  bool Reaches(absl::string_view from, absl::string_view to) const;

  bool IsDefinedTwice(const MeasureDefinition& measure) const;
  bool IsNamedAsColumn(const MeasureDefinition& measure) const;

  // Measures that need their own values, each with the name of the next in its circle. Of circles
  // that share a measure, it has one.
  const absl::flat_hash_map<std::string, std::string>& circles() const { return circles_; }

 private:
  static constexpr size_t kRepeated = ~size_t{0};

  void FindCircles(const std::vector<const MeasureDefinition*>& all, const Language& language);

  absl::flat_hash_map<std::string, std::vector<std::string>> lookups_;
  absl::flat_hash_map<std::string, size_t> measures_;  // Each one's number, or kRepeated.
  absl::flat_hash_map<std::string, absl::flat_hash_set<std::string>> tables_by_column_;
  absl::flat_hash_map<std::string, std::string> circles_;
};

}  // namespace lastmile
