#include "cli/mcp/brevity.h"

#include <cmath>

#include "absl/strings/str_cat.h"
#include "engine/text/unicode.h"

namespace lastmile::mcp {

std::string Clipped(absl::string_view text, size_t longest) { return Excerpt(text, longest); }

double Rounded(double confidence) { return std::round(100 * confidence) / 100; }

bool Omits(const rpc::Json& answer, const char* name) {
  return answer.contains("omitted") && answer["omitted"].contains(name);
}

void AddAdvice(const std::string& sentence, rpc::Json* answer) {
  const std::string before = answer->value("more", "");
  (*answer)["more"] = absl::StrCat(before, before.empty() ? "" : " ", sentence);
}

std::string NextPage(const char* name, Page page) {
  return absl::StrCat("For more ", name, ", call again with offset ", page.offset + page.limit,
                      ".");
}

}  // namespace lastmile::mcp
