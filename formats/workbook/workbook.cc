#include "formats/workbook/workbook.h"

#include "absl/strings/match.h"
#include "engine/status_macros.h"
#include "formats/workbook/part_reader.h"
#include "formats/workbook/splicer.h"

namespace lastmile {
namespace {

constexpr size_t kLongestFormula = 1 + 8192;  // With its "=".

class Workbook final : public Document {
 public:
  Workbook(absl::string_view bytes, Outline outline) : bytes_(bytes), outline_(std::move(outline)) {
    dialect = {.language = "excel", .usual_form = kStoredForm, .longest_formula = kLongestFormula};
    names = outline_.context;
    has_only_own_functions = !outline_.has_add_ins && !names.has_macros;
  }

  absl::Status Read(const Archive& archive) {
    LASTMILE_ASSIGN_OR_RETURN(index_, Gather(archive, outline_, this));
    return absl::OkStatus();
  }

  absl::StatusOr<std::string> Rewrite(Mend mend) const override {
    // Opened for each call, as an archive serves one thread.
    LASTMILE_ASSIGN_OR_RETURN(const Archive archive, Archive::Open(bytes_));
    LASTMILE_ASSIGN_OR_RETURN(const auto parts, SpliceParts(archive, outline_, index_, mend));
    if (parts.empty()) return "";
    if (outline_.is_signed)
      return absl::InvalidArgumentError("it is signed, and a fix would break the signature");
    return archive.With(parts);
  }

 private:
  const absl::string_view bytes_;
  const Outline outline_;
  SiteIndex index_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Document>> OpenWorkbook(absl::string_view bytes) {
  if (absl::StartsWith(bytes, "\xD0\xCF\x11\xE0")) {
    return absl::InvalidArgumentError(
        "it is encrypted, or is an old .xls workbook; open it, and save a copy as .xlsx with no "
        "password");
  }
  LASTMILE_ASSIGN_OR_RETURN(const Archive archive, Archive::Open(bytes));
  LASTMILE_ASSIGN_OR_RETURN(Outline outline, Outline::Read(archive));
  auto workbook = std::make_unique<Workbook>(bytes, std::move(outline));
  LASTMILE_RETURN_IF_ERROR(workbook->Read(archive));
  return workbook;
}

}  // namespace lastmile
