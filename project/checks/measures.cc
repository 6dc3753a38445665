#include "project/checks/measures.h"

#include "engine/overseer.h"
#include "engine/semantics/types/type_rules.h"
#include "engine/text/unicode.h"
#include "project/codes.h"
#include "project/powerbi/model_links.h"
#include "project/powerbi/model_names.h"

namespace lastmile {

std::vector<Problem> FindBadMeasures(const Project& project, size_t file) {
  const ModelFile* document = AsModelFile(project.document(file));
  std::vector<Problem> problems;
  // A script may replace a measure twice, and a column that is out of sight may have its name.
  if (document == nullptr || !project.names()->complete()) return problems;
  const ModelLinks& links = *project.links();
  for (const MeasureDefinition& measure : document->measures) {
    if (Oversight::Halted()) break;
    const auto report = [&](const char* code, const Wording& message) {
      problems.push_back(document->ProblemAt(measure.span, code,
                                             message.With({{"measure", Excerpt(measure.name)}})));
    };
    if (links.IsDefinedTwice(measure)) {
      report(kDuplicateName, Say("duplicate-name.measure",
                                 "The measure '{measure}' is defined more than once in the model"));
    } else if (links.IsNamedAsColumn(measure)) {
      report(kDuplicateName, Say("duplicate-name.measure-and-column",
                                 "The measure '{measure}' has the name of a column of its table"));
    } else if (const auto next = links.circles().find(FoldCase(measure.name));
               next != links.circles().end()) {
      report(kCircularReference,
             next->second == measure.name
                 ? Say("circular-reference.measure", "The measure '{measure}' needs its own value")
                 : Say("circular-reference.measure-through",
                       "The measure '{measure}' needs its own value, through '{other}'",
                       {{"other", Excerpt(next->second)}}));
    }
  }
  return problems;
}

}  // namespace lastmile
