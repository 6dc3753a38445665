// Small workbooks, and problems in short.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "engine/text/file.h"
#include "formats/archive.h"
#include "formats/problem.h"
#include "tests/support/packs.h"

namespace lastmile {

inline constexpr char kFirstSheet[] = "xl/worksheets/sheet1.xml";

// The example workbook, whose first sheet is Budget, with other parts in the place of its own.
inline std::string WithParts(const std::map<std::string, std::string>& parts) {
  const std::string sample = ReadBytes(SourcePath("examples/budget.xlsx")).value();
  return Archive::Open(sample).value().With(parts).value();
}

inline std::string WithSheet(const std::string& xml) { return WithParts({{kFirstSheet, xml}}); }

inline std::string SheetOf(const std::string& book) {
  const Archive archive = Archive::Open(book).value();
  return archive.Read(archive.Find(kFirstSheet).value()).value();
}

inline std::vector<std::string> Summaries(const std::vector<Problem>& problems) {
  std::vector<std::string> summaries;
  summaries.reserve(problems.size());
  for (const Problem& problem : problems) {
    summaries.push_back(absl::StrCat(problem.place, " ", problem.code,
                                     problem.count > 1 ? absl::StrCat(" x", problem.count) : ""));
  }
  return summaries;
}

}  // namespace lastmile
