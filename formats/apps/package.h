// .msapp files, which are only read.
#pragma once

#include <memory>

#include "formats/document.h"

namespace lastmile {

absl::StatusOr<std::unique_ptr<Document>> OpenAppPackage(absl::string_view bytes);

// Of a package, or of one JSON file of its references, as it lends sources their data. If it cannot
// be read, the document says so.
std::unique_ptr<Document> OpenAppReferences(const std::string& name, absl::string_view bytes);

}  // namespace lastmile
