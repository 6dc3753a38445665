#include "models/training/atomic_write.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <string>
#include <tuple>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "engine/status_macros.h"
#include "engine/text/file.h"

namespace lastmile {
namespace {

namespace fs = std::filesystem;

constexpr char kAclAttribute[] = "system.posix_acl_access";
constexpr size_t kLongestAttribute = 1 << 16;  // Linux's limit, for a value and for the list.
constexpr mode_t kOwnerOnly = S_IRUSR | S_IWUSR;
constexpr mode_t kEveryone = kOwnerOnly | S_IRGRP | S_IWGRP | S_IROTH | S_IWOTH;

bool WriteAll(int file, absl::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(file, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) bytes.remove_prefix(count);
  }
  return true;
}

absl::Status WriteInto(const fs::path& device, absl::string_view bytes) {
  const int file = open(device.c_str(), O_WRONLY | O_CLOEXEC);
  if (file < 0) return SystemError("write", device);
  const absl::Cleanup closing = [file] { close(file); };
  return WriteAll(file, bytes) ? absl::OkStatus() : SystemError("write", device);
}

// False if an ACL could not be copied. Linux keeps every kind of those among the system's
// attributes.
bool CopyAttributes(const fs::path& from, int to) {
  // The folder may have given the new file an ACL that the old one has not.
  std::ignore = fremovexattr(to, kAclAttribute);
  std::string names(kLongestAttribute, '\0');
  const ssize_t size = listxattr(from.c_str(), names.data(), names.size());
  if (size < 0) return errno == ENOTSUP;
  names.resize(size);
  std::string value(kLongestAttribute, '\0');
  for (const absl::string_view each : absl::StrSplit(names, '\0', absl::SkipEmpty())) {
    const std::string name(each);
    const ssize_t length = getxattr(from.c_str(), name.c_str(), value.data(), value.size());
    const bool copied = length >= 0 && fsetxattr(to, name.c_str(), value.data(), length, 0) == 0;
    if (!copied && name.starts_with("system.")) return false;
  }
  return true;
}

absl::Status LeftAlone(const fs::path& path, absl::string_view cause) {
  return absl::FailedPreconditionError(
      absl::StrCat(path.string(), ": it was left alone, as ", cause, "; write a copy instead"));
}

absl::Status KeepAccess(const fs::path& path, const struct stat& old, int file) {
  struct stat made {};
  if (fstat(file, &made) != 0) return SystemError("write", path);
  if (made.st_uid != old.st_uid && fchown(file, old.st_uid, old.st_gid) != 0)
    return LeftAlone(path, "it is another user's, and would become yours");
  if (made.st_gid != old.st_gid && fchown(file, old.st_uid, old.st_gid) != 0)
    return LeftAlone(path, "you are not in its group, which it would lose");
  if (!CopyAttributes(path, file)) return LeftAlone(path, "it would lose its ACL");
  // Some file systems have one mode for all files, and refuse to set even that.
  if (made.st_mode != old.st_mode && fchmod(file, old.st_mode) != 0)
    return LeftAlone(path, "it would lose its mode");
  return absl::OkStatus();
}

// What a group may do with the original says nothing of another group, or of one that an ACL
// limits.
mode_t ModeOfCopy(const fs::path& original, const fs::path& folder) {
  struct stat old {};
  struct stat around {};
  if (original.empty() || stat(original.c_str(), &old) != 0) return kEveryone;
  if (getxattr(original.c_str(), kAclAttribute, nullptr, 0) > 0) return kOwnerOnly;
  const bool inherits =
      stat((folder / ".").c_str(), &around) == 0 && (around.st_mode & S_ISGID) != 0;
  const bool same_group = old.st_gid == (inherits ? around.st_gid : getegid());
  const mode_t others = old.st_mode & S_IRWXO;
  constexpr int kGroupShift = 3;
  return kEveryone &
         (kOwnerOnly | others | (old.st_mode & (same_group ? S_IRWXG : others << kGroupShift)));
}

}  // namespace

absl::Status WriteAtomically(const fs::path& path, absl::string_view bytes,
                             const fs::path& original) {
  struct stat old {};
  const bool exists = stat(path.c_str(), &old) == 0;
  if (exists && !S_ISREG(old.st_mode)) return WriteInto(path, bytes);
  if (exists && access(path.c_str(), W_OK) != 0) return SystemError("write", path);
  if (exists && old.st_nlink > 1)
    return LeftAlone(path, "it has other hard links, which would keep the old content");
  // A link goes on pointing at its file.
  std::error_code error;
  const fs::path target = fs::is_symlink(path, error) ? fs::weakly_canonical(path, error) : path;

  // A name that is taken was left by a kill, or is somebody else's.
  static std::atomic<uint32_t> count = 0;
  const mode_t mode = exists ? kOwnerOnly : ModeOfCopy(original, target.parent_path());
  std::string partial;
  int file = -1;
  do {
    partial = absl::StrCat(target.string(), ".partial-", getpid(), "-", count++);
    file = open(partial.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
  } while (file < 0 && errno == EEXIST);
  if (file < 0) return SystemError("write", path);
  const absl::Cleanup closing = [file] { close(file); };
  absl::Cleanup removing = [&] { unlink(partial.c_str()); };
  if (!WriteAll(file, bytes)) return SystemError("write", path);
  if (exists) LASTMILE_RETURN_IF_ERROR(KeepAccess(path, old, file));
  if (fsync(file) != 0 || rename(partial.c_str(), target.c_str()) != 0)
    return SystemError("write", path);
  std::move(removing).Cancel();
  return absl::OkStatus();
}

}  // namespace lastmile
