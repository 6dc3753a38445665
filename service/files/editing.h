// Checks text files while they are being edited.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "service/files/checker.h"

namespace lastmile {

// One version of a file.
struct CheckedSource {
  // The edit to the file's text, without its byte-order mark, that makes one of a problem's fixes.
  // Nothing if the file could not hold it.
  std::optional<Edit> EditFor(const Problem& problem, const Candidate& fix) const;

  ProjectFile file;
  std::vector<Problem> problems;
  Translator translator;
};

// The files that an editor has open. Each is checked with the others of its project: the open ones
// as they are now, and the rest as they were last saved.
class Editing {
 public:
  // The saved files that lend their names to the projects of these.
  using ReadBeside = std::function<std::vector<File>(const std::vector<std::string>& names)>;

  // The checker must outlive it.
  Editing(const Checker& checker, ReadBeside read_beside)
      : checker_(checker), read_beside_(std::move(read_beside)) {}

  // A file is opened, or changed.
  void Set(const std::string& name, std::string bytes);
  void Close(const std::string& name);
  // Some file has been saved.
  void Reload() { is_stale_ = true; }

  // Checks the files on which the changes since the last time bear, and gives their names.
  std::vector<std::string> Refresh();

  // Of an open file, as of the last refresh.
  const absl::StatusOr<CheckedSource>& checked(const std::string& name) const {
    return buffers_.at(name).checked;
  }

 private:
  struct Buffer {
    std::string bytes;
    bool is_read = false;  // Its project has these bytes.
    bool is_checked = false;
    absl::StatusOr<CheckedSource> checked;
  };

  absl::Status TakeIn(Buffer* edited);
  void OpenAll();

  const Checker& checker_;
  const ReadBeside read_beside_;
  std::map<std::string, Buffer> buffers_;  // By name.
  bool is_stale_ = false;                  // The projects must be read anew.
};

}  // namespace lastmile
