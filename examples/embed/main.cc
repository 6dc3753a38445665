#include <iostream>

#include "engine/repair.h"

int main() {
  const auto excel = lastmile::LoadLanguage(LANGUAGES "/excel");
  lastmile::Request request;
  request.formula = "=ROUND(SUM(B2:B9,2)";
  const auto result = excel.ok() ? lastmile::Repair(**excel, request) : excel.status();
  if (!result.ok()) {
    std::cerr << result.status() << '\n';
    return 1;
  }
  for (const lastmile::Candidate& candidate : result->candidates)
    std::cout << candidate.formula << (candidate.safe ? "  (safe to apply)\n" : "\n");
}
