#include "formats/workbook/workbook.h"

#include "absl/strings/match.h"
#include "engine/status_macros.h"
#include "formats/workbook/part_reader.h"
#include "formats/workbook/splicer.h"
#include "formats/workbook/value_writer.h"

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
    return parts.empty() ? "" : Repack(archive, parts);
  }

  absl::StatusOr<std::string> WithValues(const std::vector<std::vector<NewValue>>& values,
                                         bool missing) const override {
    LASTMILE_ASSIGN_OR_RETURN(const Archive archive, Archive::Open(bytes_));
    std::map<std::string, std::string> parts;
    for (const Outline::Part& part : outline_.parts) {
      const std::string& name = archive.names()[part.entry];
      if (part.kind == Outline::Part::kSheet && !values[part.in_sheets].empty()) {
        LASTMILE_ASSIGN_OR_RETURN(parts[name],
                                  WriteValues(archive, part.entry, values[part.in_sheets]));
      } else if (part.kind == Outline::Part::kBook && missing) {
        LASTMILE_ASSIGN_OR_RETURN(parts[name],
                                  EditXml(archive, part.entry, {outline_.recalculation}));
      }
    }
    return Repack(archive, parts);
  }

 private:
  absl::StatusOr<std::string> Repack(const Archive& archive,
                                     const std::map<std::string, std::string>& parts) const {
    if (outline_.is_signed)
      return absl::InvalidArgumentError("it is signed, and a change would break the signature");
    return archive.With(parts);
  }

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
