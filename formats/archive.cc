#include "formats/archive.h"

#include <zip.h>

#include <cstdlib>
#include <cstring>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"
#include "formats/file_names.h"

namespace lastmile {
namespace {

using ZipSource = std::unique_ptr<zip_source_t, decltype(&zip_source_free)>;
using Zip = std::unique_ptr<zip_t, decltype(&zip_discard)>;

// zlib's usual level. libzip's own is the highest, which takes several times as long.
constexpr zip_uint32_t kCompression = 6;

absl::Status Damaged(absl::string_view cause) {
  return absl::InvalidArgumentError(absl::StrCat("the file is damaged or cut short (", cause, ")"));
}

// The archive shares the source with its caller.
absl::StatusOr<Zip> OpenZip(const ZipSource& source, int flags) {
  zip_error_t error;
  zip_error_init(&error);
  Zip archive(zip_open_from_source(source.get(), flags, &error), zip_discard);
  const absl::Status failure = archive ? absl::OkStatus() : Damaged(zip_error_strerror(&error));
  zip_error_fini(&error);
  LASTMILE_RETURN_IF_ERROR(failure);
  zip_source_keep(source.get());
  return archive;
}

// Writers differ on whether a part's name, or what refers to it, has its spaces as "%20".
std::string KeyOfPart(absl::string_view name) {
  return absl::AsciiStrToLower(DecodePercents(name));
}

ZipSource SourceOf(absl::string_view bytes) {
  return {zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr), zip_source_free};
}

}  // namespace

absl::StatusOr<Archive> Archive::Open(absl::string_view bytes) {
  if (bytes.empty()) return absl::InvalidArgumentError("the file is empty");
  Archive archive;
  archive.bytes_ = bytes;
  LASTMILE_ASSIGN_OR_RETURN(archive.zip_, OpenZip(SourceOf(bytes), ZIP_RDONLY));
  uint64_t total = 0;
  for (zip_int64_t i = 0; i < zip_get_num_entries(archive.zip_.get(), 0); ++i) {
    zip_stat_t entry;
    if (zip_stat_index(archive.zip_.get(), i, 0, &entry) != 0)
      return Damaged(zip_strerror(archive.zip_.get()));
    if (entry.size > kMostUnpackedBytes - total) {
      return absl::InvalidArgumentError(
          "it unpacks to more than the limit of 1 GiB; split it into smaller files");
    }
    total += entry.size;
    archive.sizes_.push_back(entry.size);
    archive.names_.push_back(absl::StrReplaceAll(entry.name, {{"\\", "/"}}));
    archive.by_name_.emplace(KeyOfPart(archive.names_.back()), i);
  }
  return archive;
}

std::optional<Archive::Entry> Archive::Find(absl::string_view name) const {
  const auto found = by_name_.find(KeyOfPart(name));
  if (found == by_name_.end()) return std::nullopt;
  return found->second;
}

absl::Status Archive::Stream(Entry entry,
                             absl::FunctionRef<absl::Status(absl::string_view)> take) const {
  const auto damaged = [&](const char* cause) {
    return Damaged(absl::StrCat(Excerpt(names_[entry]), ": ", cause));
  };
  const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(
      zip_fopen_index(zip_.get(), entry, 0), zip_fclose);
  if (!file) return damaged(zip_strerror(zip_.get()));
  std::vector<char> buffer(std::min<uint64_t>(sizes_[entry] + 1, 1 << 18));
  for (uint64_t total = 0;;) {
    const zip_int64_t count = zip_fread(file.get(), buffer.data(), buffer.size());
    if (count < 0) return damaged(zip_file_strerror(file.get()));
    if (count == 0) return absl::OkStatus();
    total += count;
    if (total > sizes_[entry]) return damaged("it is larger than it says");
    LASTMILE_RETURN_IF_ERROR(take({buffer.data(), static_cast<size_t>(count)}));
  }
}

absl::StatusOr<std::string> Archive::Read(Entry entry) const {
  std::string bytes;
  LASTMILE_RETURN_IF_ERROR(Stream(entry, [&](absl::string_view piece) {
    absl::StrAppend(&bytes, piece);
    return absl::OkStatus();
  }));
  return bytes;
}

absl::StatusOr<std::string> Archive::With(const std::map<std::string, std::string>& parts) const {
  // libzip writes over the buffer that it read, and frees it, whatever it was told. So it gets its
  // own.
  void* copy = std::malloc(bytes_.size());
  if (copy == nullptr)
    return absl::ResourceExhaustedError("there is not enough memory to write it");
  std::memcpy(copy, bytes_.data(), bytes_.size());
  const ZipSource source(zip_source_buffer_create(copy, bytes_.size(), 1, nullptr),
                         zip_source_free);
  LASTMILE_ASSIGN_OR_RETURN(Zip archive, OpenZip(source, 0));
  for (const auto& [name, bytes] : parts) {
    ZipSource content = SourceOf(bytes);
    const std::optional<Entry> old = Find(name);
    zip_int64_t entry = old ? static_cast<zip_int64_t>(*old)
                            : zip_file_add(archive.get(), name.c_str(), content.get(), 0);
    if (old && zip_file_replace(archive.get(), *old, content.get(), 0) != 0) entry = -1;
    if (entry < 0) return Damaged(zip_strerror(archive.get()));
    std::ignore = content.release();
    zip_set_file_compression(archive.get(), entry, ZIP_CM_DEFLATE, kCompression);
  }
  if (zip_close(archive.get()) != 0) return Damaged(zip_strerror(archive.get()));
  std::ignore = archive.release();
  zip_stat_t whole;
  if (zip_source_stat(source.get(), &whole) != 0 || zip_source_open(source.get()) != 0)
    return Damaged("it cannot be packed again");
  std::string bytes(whole.size, '\0');
  const zip_int64_t count = zip_source_read(source.get(), bytes.data(), bytes.size());
  zip_source_close(source.get());
  if (std::cmp_not_equal(count, bytes.size())) return Damaged("it cannot be packed again");
  return bytes;
}

}  // namespace lastmile
