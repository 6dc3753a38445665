// Gathers the names of a Power BI model from its files.
#pragma once

#include <optional>
#include <vector>

#include "formats/open.h"
#include "formats/powerbi/model_file.h"

namespace lastmile {

// Null for a document of another format.
inline const ModelFile* AsModelFile(const Document& document) {
  return dynamic_cast<const ModelFile*>(&document);
}

// Tables have their columns and measures as members. It is complete only if the files define the
// model itself, and nothing shows that a part of it is missing.
Context NamesOfModel(const std::vector<OpenFile>& files);

// The names that its .dax files may use: their own definitions too. Nothing if they add none.
std::optional<Context> WithLooseNames(const Context& model, const std::vector<OpenFile>& files);

// Of two versions of one file. It is true of any other format's.
bool DefineSameModelNames(const Document& a, const Document& b);

}  // namespace lastmile
