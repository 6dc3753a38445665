// Any pack is refused or works. Form feeds divide the input into the pack's files.
#include <cstdlib>

#include "absl/strings/str_split.h"
#include "tests/support/packs.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const lastmile::ScratchFolder kFolder;
  const std::array names = {"language.textproto", "grammar.ebnf", "functions.tsv",
                            "translations.tsv",   "locales.tsv",  "enums.tsv",
                            "prior.binpb"};
  const std::vector<std::string> files = absl::StrSplit(std::string(data, data + size), '\f');
  std::filesystem::remove_all(kFolder.path() / "pack");
  for (size_t i = 0; i < std::min(names.size(), files.size()); ++i)
    kFolder.Write(std::string("pack/") + names[i], files[i]);
  const auto language = lastmile::LoadLanguage(kFolder.path() / "pack");
  if (!language.ok()) return 0;
  for (const char* formula : {"scael(milk and 2", "(1,,) é", ""}) {
    for (const auto preset : {lastmile::Preset::kDefault, lastmile::Preset::kPaper}) {
      lastmile::Request request;
      request.formula = formula;
      request.preset = preset;
      request.max_states = 2000;
      const auto result = lastmile::Repair(**language, request);
      if (result.ok() && !lastmile::BrokenPromise(**language, request, *result).empty())
        std::abort();
    }
  }
  return 0;
}
