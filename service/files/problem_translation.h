// Puts problems in the tongue that a caller asked for.
#pragma once

#include <vector>

#include "absl/strings/string_view.h"
#include "formats/problem.h"

namespace lastmile {

class LocalService;
struct CheckOptions;
struct FileReport;
struct ServedLanguage;

// Sets the `message` of each problem and of its fixes' edits, and leaves their wordings as they
// are. A problem keeps the `message_locale`, so that what a report says around it follows. With
// `served`, that pack's own catalogs count too.
void Translate(absl::string_view message_locale, std::vector<Problem>* problems,
               const ServedLanguage* served = nullptr);
// Both those that the file had, and those that remain once it is fixed.
void Translate(absl::string_view message_locale, FileReport* report,
               const ServedLanguage* served = nullptr);

// The pack that the options name for CSV files, which may be a user's with catalogs of its own.
// Null for English, so that it is not loaded for nothing.
const ServedLanguage* PackForMessages(absl::string_view message_locale, LocalService& service,
                                      const CheckOptions& options);

}  // namespace lastmile
