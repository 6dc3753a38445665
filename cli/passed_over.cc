#include "cli/passed_over.h"

#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "formats/file_names.h"

namespace lastmile {

void PassedOver::AddFile(const std::filesystem::path& file) {
  ++by_extension_[absl::AsciiStrToLower(file.extension().string())];
}

absl::Status PassedOver::NothingToCheck() const {
  constexpr size_t kMostExtensions = 6;
  std::vector<std::pair<std::string, size_t>> counts(by_extension_.begin(), by_extension_.end());
  absl::c_stable_sort(counts, [](const auto& a, const auto& b) {
    return std::pair(!HowToCheck(a.first).empty(), a.second) >
           std::pair(!HowToCheck(b.first).empty(), b.second);
  });
  std::vector<std::string> kinds;
  std::vector<absl::string_view> advice;
  size_t others = 0;
  for (const auto& [extension, count] : counts) {
    const absl::string_view how = HowToCheck(extension);
    if (!how.empty() && !absl::c_linear_search(advice, how)) advice.push_back(how);
    if (extension.empty() || kinds.size() == kMostExtensions) {
      others += count;
    } else {
      kinds.push_back(absl::StrCat(count, " ", extension));
    }
  }
  if (others > 0) kinds.push_back(absl::StrCat(others, others == 1 ? " other" : " others"));
  if (folders_ > 0)
    kinds.push_back(absl::StrCat(folders_, " hidden or linked folder", folders_ == 1 ? "" : "s"));
  std::string message = "nothing in this folder can be checked; ";
  message += kinds.empty() ? "it has no files" : "passed over " + absl::StrJoin(kinds, ", ");
  for (const absl::string_view how : advice) absl::StrAppend(&message, "; ", how);
  return absl::InvalidArgumentError(message);
}

}  // namespace lastmile
