// Any bytes, as a file or as a part of a workbook, are refused or read, and can then be rewritten
// and calculated.
#include <cstdlib>

#include "engine/text/file.h"
#include "formats/archive.h"
#include "formats/csv.h"
#include "formats/workbook/workbook.h"
#include "project/checks/circles.h"
#include "project/checks/written.h"
#include "project/fixer.h"
#include "project/values/book_of.h"
#include "project/values/store_values.h"
#include "tests/support/packs.h"

namespace {

void Exercise(const lastmile::Document& document) {
  for (const lastmile::Problem& problem : document.problems) {
    if (problem.span.start > problem.span.end || problem.span.end > problem.formula.size())
      std::abort();
  }
  for (const lastmile::Sheet& sheet : document.grid.sheets) {
    for (const auto& [column, cells] : sheet.columns) {
      for (const lastmile::Cell& cell : cells) {
        if (cell.text >= document.grid.texts.size()) std::abort();
      }
    }
  }
  lastmile::FindBadNames(document);
  lastmile::FindTableProblems(document);
  const auto reads_of = [&](size_t site) {
    std::vector<lastmile::CellRead> reads;
    for (const auto& [span, area] : lastmile::AreasIn(document.sites[site].formula))
      reads.push_back({span, area, "", lastmile::CellRead::kRead});
    return reads;
  };
  lastmile::FindCircles(document, lastmile::DependencyGraph(document, reads_of, 1));
  const auto append = [&](const lastmile::Occurrence& here) {
    const auto end = static_cast<uint32_t>(here.formula.size());
    document.Locate(here.site, end);
    const lastmile::Edits edits = {{{end, end}, "&\"a: <b>\"", "", ""}};
    document.EditOfText(here.site, edits);
    // Each way of holding comes in turn.
    return std::optional(lastmile::Change{edits, static_cast<lastmile::Holding>(end % 5)});
  };
  document.Rewrite(append).IgnoreError();
}

void CalculateAndStore(const std::string& bytes) {
  const auto file = lastmile::OpenFile::Read({"a.xlsx", bytes}, {});
  if (!file.ok()) return;
  Exercise(file->document());
  lastmile::FindProblems(*lastmile::Project::Create({*file}, lastmile::Pack("excel"), nullptr), {0},
                         {}, 1);
  auto book = lastmile::BookOf(file->document(), lastmile::Pack("excel"));
  if (!book.ok()) return;
  const lastmile::calc::Calculation calculation(lastmile::Pack("excel"), *std::move(book),
                                                {.now = {}, .steps_for_formula = 100'000});
  lastmile::StoreValues(*file, calculation, {}).IgnoreError();
}

// Beside the rest of a project, so that its names are judged.
void CheckAndFix(const lastmile::File& given, const std::optional<lastmile::File>& beside) {
  const auto file = lastmile::OpenFile::Read(given, {});
  if (!file.ok()) return;
  Exercise(file->document());
  std::vector<lastmile::OpenFile> files = {*file};
  if (beside) files.push_back(lastmile::OpenFile::Read(*beside, {}).value());
  const auto project =
      lastmile::Project::Create(files, lastmile::Pack(file->document().dialect.language), nullptr);
  lastmile::FixProblems(project, lastmile::FindProblems(*project, {0}, {}, 1), {},
                        {.min_confidence = 0}, 1);
}

void Exercise(const absl::StatusOr<std::unique_ptr<lastmile::Document>>& opened) {
  if (opened.ok()) Exercise(**opened);
}

}  // namespace

// The first byte says what the rest is.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const std::string kSample =
      lastmile::ReadBytes(lastmile::SourcePath("examples/budget.xlsx")).value();
  static const lastmile::Archive kArchive = lastmile::Archive::Open(kSample).value();
  if (size == 0) return 0;
  const std::string bytes(data + 1, data + size);
  if (data[0] == 'c') {
    Exercise(lastmile::OpenTable(bytes, ',', {}));
  } else if (data[0] == 'y') {
    CheckAndFix({size % 2 == 0 ? "a.fx.yaml" : "a.pa.yaml", bytes},
                {{"App.pa.yaml", "App:\n  Properties:\n    OnStart: =Set(varUser, User())"}});
  } else if (data[0] == 'p') {
    // One text may hold what any of these parts does.
    CheckAndFix({"a.msapp",
                 kArchive.With({{"Controls/1.json", bytes}, {"References/a.json", bytes}}).value()},
                {});
  } else if (data[0] == 't' || data[0] == 'j' || data[0] == 'd') {
    CheckAndFix({data[0] == 't'   ? "a.tmdl"
                 : data[0] == 'j' ? "a.bim"
                                  : "a.dax",
                 bytes},
                {{"model.tmdl", "model M\ntable T\n\tcolumn C\n\tcolumn Day"}});
  } else if (data[0] == 'z') {
    Exercise(lastmile::OpenWorkbook(bytes));
    CheckAndFix({"a.msapp", bytes}, {});
  } else {
    const char* part = data[0] == 'b'   ? "xl/workbook.xml"
                       : data[0] == 'm' ? "xl/metadata.xml"
                                        : "xl/worksheets/sheet1.xml";
    CalculateAndStore(kArchive.With({{part, bytes}}).value());
  }
  return 0;
}
