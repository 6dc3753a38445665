// Finds the files that are to be checked, and reads them with the rest of their projects.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "cli/reach.h"
#include "project/grouping.h"
#include "service/files/checker.h"

namespace lastmile {

// The status, with the file's name in its message.
absl::Status AboutFile(const std::filesystem::path& path, const absl::Status& status);

struct FoundFile {
  std::filesystem::path path;
  absl::Status status;  // Of a folder that cannot be listed, or a file that cannot be read.
};

// Each file that is named, and those in the folders that we can read, once each and in order. Lock
// files, "._" files and hidden folders are passed over. A folder with no such file is an error,
// which says what it has instead. `with_unread` gets such an error for each other folder that has
// formulas in files which we cannot read.
std::vector<FoundFile> FindFiles(const std::vector<std::filesystem::path>& paths,
                                 std::vector<FoundFile>* with_unread = nullptr);

// The name under which the checker gets a file. It shows all the folders above.
std::string FullName(const std::filesystem::path& path);

// Each project's files among these full names, given what else is on the disk.
std::vector<FilesOfProject> GroupOnDisk(const std::vector<std::string>& names, const Reach& reach);

// The other files that lend their names to the projects of the files with these full names. A
// folder that is out of reach counts as empty, and a link that leads out of it as a lost file.
std::vector<File> ReadFilesBeside(const std::vector<std::string>& names, const Reach& reach = {});

// Writes `changed` to `output`, or if there is none in the place of the file that had `original`.
// Where nothing has changed, it is empty, and the output is then a copy.
absl::Status WriteBack(const std::filesystem::path& path, const std::string& original,
                       const std::string& changed, const std::filesystem::path& output);

// The set has, in order, the files whose status is OK afterwards. If they are known to
// `stand_alone`, no others are sought beside them.
FileSet ReadFiles(std::vector<FoundFile>* found, bool stand_alone = false, const Reach& reach = {});

}  // namespace lastmile
