#include "project/checks/missing_columns.h"

#include "engine/overseer.h"
#include "engine/semantics/types/type_rules.h"
#include "engine/text/typing_slips.h"
#include "engine/text/unicode.h"
#include "project/codes.h"
#include "project/powerbi/model_names.h"
#include "project/problems.h"

namespace lastmile {
namespace {

constexpr size_t kMostRenames = 3;

// By ColumnReference::By.
constexpr Phrase kLacksColumn[] = {
    Phrase("missing-column.relationship",
           "The relationship names the column '{column}', which '{table}' lacks"),
    Phrase("missing-column.sort-order",
           "The sort order names the column '{column}', which '{table}' lacks"),
    // TRANSLATORS: A level of a hierarchy, in Power BI.
    Phrase("missing-column.level", "The level names the column '{column}', which '{table}' lacks")};

// Another column would change what the whole model gives, with no error to show it. So no rename
// is safe.
void OfferRenames(const ModelFile& file, const std::string& typed,
                  const std::vector<Speller::Match>& like, Problem* problem) {
  constexpr double kOfPlainSlip = 0.95;
  const size_t count = std::min(like.size(), kMostRenames);
  const bool leads = count == 1 || (count > 1 && like[0].distance < like[1].distance);
  for (size_t i = 0; i < count; ++i) {
    const double best = IsTypingSlip(typed, like[0].name) ? kOfPlainSlip : kUnlikelyFix;
    const double share = !leads   ? best / static_cast<double>(count)
                         : i == 0 ? best
                                  : std::min(best, 1 - best) / static_cast<double>(count);
    problem->fixes.push_back(Replacing(*problem, file.WrittenName(like[i].name), share, false));
  }
}

std::vector<Speller::Match> TablesFor(const SymbolIndex& names, const ColumnReference& reference) {
  std::vector<Speller::Match> like = names.Like(SymbolIndex::kValues, reference.table);
  std::erase_if(like, [&](const Speller::Match& match) {
    const std::optional<uint32_t> table = names.FindTable(match.name);
    return !table || !names.Find(*table, reference.column);
  });
  return like;
}

}  // namespace

std::vector<Problem> FindMissingColumns(const Project& project, size_t file) {
  const ModelFile* document = AsModelFile(project.document(file));
  const SymbolIndex& names = *project.names();
  std::vector<Problem> problems;
  if (document == nullptr || !names.complete()) return problems;
  for (const ColumnReference& reference : document->references) {
    if (Oversight::Halted()) break;
    const std::optional<uint32_t> table = names.FindTable(reference.table);
    if (!table && reference.table_span.size() > 0) {
      problems.push_back(document->ProblemAt(
          reference.table_span, kMissingColumn,
          Say("missing-column.table",
              "The relationship names the table '{table}', which the model lacks",
              {{"table", Excerpt(reference.table)}})));
      OfferRenames(*document, reference.table, TablesFor(names, reference), &problems.back());
    }
    // A calculated table may list no columns until it is refreshed.
    if (!table || !names.HasNames(*table) || names.Find(*table, reference.column)) continue;
    problems.push_back(document->ProblemAt(
        reference.column_span, kMissingColumn,
        Say(kLacksColumn[reference.by],
            {{"column", Excerpt(reference.column)}, {"table", Excerpt(reference.table)}})));
    std::vector<Speller::Match> like = names.Like(*table, reference.column);
    std::erase_if(like, [&](const Speller::Match& match) {
      return match.name == reference.sorted ||
             names.symbol(names.Find(*table, match.name).value_or(*table)).type == kMeasureType;
    });
    OfferRenames(*document, reference.column, like, &problems.back());
  }
  return problems;
}

}  // namespace lastmile
