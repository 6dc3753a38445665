// Any text keeps the engine's promise. The first byte picks the language, locale and preset.
#include <cstdlib>
#include <iostream>

#include "tests/support/packs.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size == 0) return 0;
  const lastmile::Language& language =
      lastmile::Pack(std::array{"excel", "powerfx", "sheets"}[data[0] % 3]);
  lastmile::Request request;
  request.locale = std::array{"", "de-DE", "ru", ""}[data[0] / 3 % 4];
  request.preset = data[0] / 12 % 4 == 3 ? lastmile::Preset::kPaper : lastmile::Preset::kDefault;
  if (data[0] >= 192)
    request.context = {{{"Orders"}, {"it's a", lastmile::Symbol::kSheet}, {"Id", {}, "text", 0}},
                       true};
  request.formula.assign(data + 1, data + size);
  request.max_states = 5000;
  const auto result = lastmile::Repair(language, request);
  const std::string broken = result.ok() ? lastmile::BrokenPromise(language, request, *result) : "";
  if (result.ok() &&
      lastmile::PrintedFromTree(language, request.formula).value_or(request.formula) !=
          request.formula) {
    std::cerr << "the tree does not print back\n";
    std::abort();
  }
  if (!broken.empty()) {
    std::cerr << "not so: " << broken << '\n';
    std::abort();
  }
  return 0;
}
