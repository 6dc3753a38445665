// Asks the engine about the formulas of one document.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "formats/document.h"
#include "service/catalog.h"

namespace lastmile {

struct CodeFilter {
  bool Allows(const std::string& code) const;

  std::vector<std::string> select;  // Empty selects all.
  std::vector<std::string> ignore;
};

// Any thread may call it. All that it is given must outlive it.
class Examiner {
 public:
  static absl::StatusOr<Examiner> Create(const ServedLanguage& served, const Document& document,
                                         const CodeFilter& filter);

  // The document's own problems and those of its formulas, in the order of the file.
  std::vector<Problem> FindProblems(size_t threads) const;

  // Applies each fix that the policy takes, until none is left. Nothing if there was none.
  std::optional<Edits> Mend(size_t site, absl::string_view formula, const FixPolicy& policy) const;

  // About a formula that stands in a site's place.
  Request RequestFor(size_t site, std::string formula) const;

 private:
  Examiner(const ServedLanguage& served, const Document& document, const CodeFilter& filter,
           std::shared_ptr<const ContextIndex> context)
      : served_(served), document_(document), filter_(filter), context_(std::move(context)) {}

  bool Wants(const std::string& code) const;
  absl::StatusOr<Result> Ask(size_t site, const std::string& formula) const;
  std::vector<Problem> Examine(size_t site, const std::string& formula) const;
  void Locate(Problem* problem) const;

  const ServedLanguage& served_;
  const Document& document_;
  const CodeFilter& filter_;
  std::shared_ptr<const ContextIndex> context_;
};

}  // namespace lastmile
