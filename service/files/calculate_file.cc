#include "service/files/calculate_file.h"

#include "absl/strings/str_cat.h"
#include "engine/status_macros.h"
#include "formats/file_names.h"
#include "project/values/book_of.h"
#include "project/values/store_values.h"

namespace lastmile {

absl::StatusOr<CalculatedFile> CalculateFile(LocalService& service, File file,
                                             const CalcRequest& request, bool stores) {
  if (const Format format = FormatOf(file.name);
      format != Format::kWorkbook && format != Format::kOtherWorkbook)
    return absl::InvalidArgumentError("only .xlsx and .xlsm workbooks are calculated");
  LASTMILE_ASSIGN_OR_RETURN(const OpenFile open, OpenFile::Read(std::move(file), {}));
  LASTMILE_ASSIGN_OR_RETURN(const ServedLanguage* served,
                            service.Find(open.document().dialect.language));
  LASTMILE_ASSIGN_OR_RETURN(calc::Book book, BookOf(open.document(), *served->language));
  LASTMILE_ASSIGN_OR_RETURN(Calculated calculated,
                            Calculate(*served->language, std::move(book), request, stores));
  absl::StatusOr<std::string> bytes = "";
  if (stores) bytes = StoreValues(open, calculated.calculation, calculated.inputs);
  if (bytes.ok()) return CalculatedFile{std::move(calculated.report), *std::move(bytes)};
  return absl::Status(bytes.status().code(),
                      absl::StrCat("its values were not stored: ", bytes.status().message()));
}

}  // namespace lastmile
