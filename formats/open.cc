#include "formats/open.h"

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "engine/overseer.h"
#include "engine/status_macros.h"
#include "formats/apps/package.h"
#include "formats/apps/source.h"
#include "formats/csv.h"
#include "formats/file_names.h"
#include "formats/powerbi/bim.h"
#include "formats/powerbi/queries.h"
#include "formats/powerbi/tmdl.h"
#include "formats/workbook/workbook.h"

namespace lastmile {
namespace {

absl::StatusOr<std::unique_ptr<Document>> OpenByName(const File& file, const ReadOptions& options) {
  const std::string extension = std::filesystem::path(file.name).extension();
  switch (FormatOf(file.name)) {
    case Format::kWorkbook:
      return OpenWorkbook(file.bytes);
    case Format::kAppPackage:
      return OpenAppPackage(file.bytes);
    case Format::kAppSource:
      return OpenAppSource(file.bytes, SourceFormatOf(file.name), options.locale);
    case Format::kTable:
      return OpenTable(file.bytes, absl::EqualsIgnoreCase(extension, ".tsv") ? '\t' : ',',
                       {options.language, options.locale});
    case Format::kTmdl:
      return OpenTmdl(file.bytes, options.locale);
    case Format::kBim:
      return OpenBim(file.bytes, options.locale);
    case Format::kDax:
      return OpenDaxQueries(file.bytes, options.locale);
    case Format::kOtherWorkbook:
      return absl::InvalidArgumentError(
          absl::StrCat(extension, " workbooks cannot be read; open it, and save a copy as .xlsx"));
    case Format::kNone:
      break;
  }
  const absl::string_view how = HowToCheck(absl::AsciiStrToLower(extension));
  return absl::InvalidArgumentError(absl::StrCat(
      "only .xlsx, .xlsm, .pa.yaml, .fx.yaml, .msapp, .tmdl, .bim, .dax, .csv and .tsv files are "
      "checked; ",
      how.empty() ? "for a formula a line, use `lastmile repair --file`" : how));
}

// The engine cannot be halted within a formula, so an overseer is asked beforehand. What is in
// quotes, such as a picture, takes next to nothing.
size_t MemoryForLongestFormula(const Document& document) {
  constexpr size_t kMemoryForByte = 350;
  size_t longest = 0;
  for (const Site& site : document.sites) {
    if (site.formula.size() <= longest || site.formula.size() > kMaxFormulaBytes) continue;
    bool in_quotes = false;
    size_t bare = 0;
    for (const char c : site.formula) {
      if (c == '"') in_quotes = !in_quotes;
      if (!in_quotes) ++bare;
    }
    longest = std::max(longest, bare);
  }
  return longest * kMemoryForByte;
}

}  // namespace

absl::StatusOr<OpenFile> OpenFile::Read(File file, ReadOptions options) {
  if (file.is_lost) return absl::InvalidArgumentError("it could not be read");
  OpenFile open;
  open.file_ = std::make_shared<const File>(std::move(file));
  open.options_ = std::move(options);
  LASTMILE_ASSIGN_OR_RETURN(std::unique_ptr<Document> document,
                            OpenByName(*open.file_, open.options_));
  LASTMILE_RETURN_IF_ERROR(Oversight::Permit(MemoryForLongestFormula(*document)));
  for (const std::string& name : open.options_.functions)
    document->names.symbols.push_back({name, Symbol::kFunction});
  open.document_ = std::move(document);
  return open;
}

OpenFile OpenFile::ReadReferences(File file) {
  OpenFile open;
  open.file_ = std::make_shared<const File>(std::move(file));
  open.document_ = OpenAppReferences(open.name(), open.bytes());
  return open;
}

absl::StatusOr<OpenFile> OpenFile::Reread(std::string bytes) const {
  return Read({name(), std::move(bytes)}, options_);
}

}  // namespace lastmile
