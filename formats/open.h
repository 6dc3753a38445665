// Reads a file's bytes in the format that its name tells.
#pragma once

#include <memory>
#include <string>

#include "formats/document.h"

namespace lastmile {

struct File {
  std::string name;  // With its folders, if it has any.
  std::string bytes;
  bool is_lost = false;  // Its bytes could not be had.
};

// What a file cannot say of itself.
struct ReadOptions {
  std::string language = "excel";      // Of CSV files.
  std::string locale;                  // Of CSV files, and of any text that is not Unicode.
  std::vector<std::string> functions;  // Those that an add-in defines.
};

// A file and the document that was read from it. Copies share both.
class OpenFile {
 public:
  static absl::StatusOr<OpenFile> Read(File file, ReadOptions options);

  // One of an app's references, which lends its sources names and is not checked.
  static OpenFile ReadReferences(File file);

  // The same file with other bytes.
  absl::StatusOr<OpenFile> Reread(std::string bytes) const;

  const std::string& name() const { return file_->name; }
  const std::string& bytes() const { return file_->bytes; }
  const Document& document() const { return *document_; }

 private:
  OpenFile() = default;

  std::shared_ptr<const File> file_;
  std::shared_ptr<const Document> document_;  // It may point into the bytes.
  ReadOptions options_;
};

}  // namespace lastmile
