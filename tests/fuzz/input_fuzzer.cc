// Any file of formulas, requests, cases or training lines is refused or read as UTF-8.
#include <cstdlib>

#include "cli/requests.h"
#include "engine/text/file.h"
#include "engine/text/unicode.h"
#include "models/training/corpus.h"
#include "server/payload.h"
#include "service/api.h"
#include "tests/support/packs.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const lastmile::ScratchFolder kFolder;
  const std::string bytes(data, data + size);
  lastmile::ReadCorpus(lastmile::Pack("recipe"), {kFolder.Write("corpus", bytes)}).IgnoreError();
  for (const auto encoding : {lastmile::Encoding::kBinary, lastmile::Encoding::kJson}) {
    const auto payload = lastmile::Payload::Open(bytes, encoding, size % 2 == 0);
    for (size_t i = 0; payload.ok() && i < (*payload)->size(); ++i) {
      const auto item = (*payload)->Read(i);
      if (item.ok()) (*payload)->ContextOf(*item, lastmile::Pack("recipe")).IgnoreError();
    }
  }
  const auto text = lastmile::DecodeText(bytes);
  if (!text.ok()) return 0;
  if (!lastmile::IsUtf8(*text)) std::abort();
  lastmile::ParseCases(*text, "excel.json", {}).IgnoreError();
  for (const absl::string_view line : lastmile::SplitLines(*text)) {
    const auto request = lastmile::ParseRequestLine(line, {});
    if (request.ok()) lastmile::FromMessage(*request, lastmile::Pack("recipe")).IgnoreError();
  }
  return 0;
}
