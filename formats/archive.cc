#include "formats/archive.h"

#include <libdeflate.h>
#include <zip.h>

#include <cstdlib>
#include <cstring>
#include <deque>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/overseer.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"
#include "formats/file_names.h"
#include "formats/large_string.h"

namespace lastmile {
namespace {

using ZipSource = std::unique_ptr<zip_source_t, decltype(&zip_source_free)>;
using Zip = std::unique_ptr<zip_t, decltype(&zip_discard)>;

// libdeflate's. It packs a sheet over ten times as fast as zlib's usual level, and a fifth larger.
constexpr int kCompression = 1;
// A larger part is unpacked piece by piece, which is slower, but needs no memory for the whole.
constexpr uint64_t kMostUnpackedAtOnce = 32 << 20;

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

// A part that libzip gets already packed, and so only copies.
class PackedPart {
 public:
  explicit PackedPart(absl::string_view bytes) {
    const std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)> packer(
        libdeflate_alloc_compressor(kCompression), libdeflate_free_compressor);
    if (!packer) throw std::bad_alloc();
    const size_t room = libdeflate_deflate_compress_bound(packer.get(), bytes.size());
    packed_ = std::make_unique_for_overwrite<char[]>(room);
    zip_stat_init(&facts_);
    facts_.valid = ZIP_STAT_SIZE | ZIP_STAT_COMP_SIZE | ZIP_STAT_COMP_METHOD | ZIP_STAT_CRC;
    facts_.size = bytes.size();
    facts_.comp_size =
        libdeflate_deflate_compress(packer.get(), bytes.data(), bytes.size(), packed_.get(), room);
    facts_.comp_method = ZIP_CM_DEFLATE;
    facts_.crc = libdeflate_crc32(0, bytes.data(), bytes.size());
  }

  // The part must outlive it.
  ZipSource Source() { return {zip_source_function_create(Serve, this, nullptr), zip_source_free}; }

 private:
  static zip_int64_t Serve(void* self, void* data, zip_uint64_t size, zip_source_cmd_t command) {
    PackedPart& part = *static_cast<PackedPart*>(self);
    if (command == ZIP_SOURCE_SUPPORTS) return ZIP_SOURCE_SUPPORTS_READABLE;
    if (command == ZIP_SOURCE_OPEN) part.served_ = 0;
    if (command == ZIP_SOURCE_STAT) *static_cast<zip_stat_t*>(data) = part.facts_;
    if (command != ZIP_SOURCE_READ) return 0;
    size = std::min(size, part.facts_.comp_size - part.served_);
    std::memcpy(data, part.packed_.get() + part.served_, size);
    part.served_ += size;
    return static_cast<zip_int64_t>(size);
  }

  std::unique_ptr<char[]> packed_;
  zip_stat_t facts_ = {};
  uint64_t served_ = 0;
};

// Nothing if anything is unusual about the entry. libzip then unpacks it, or says what is wrong.
std::optional<std::string> UnpackAtOnce(zip_t* archive, Archive::Entry entry) {
  zip_stat_t facts;
  if (zip_stat_index(archive, entry, 0, &facts) != 0 || facts.comp_method != ZIP_CM_DEFLATE ||
      facts.encryption_method != ZIP_EM_NONE ||
      std::max(facts.size, facts.comp_size) > kMostUnpackedAtOnce)
    return std::nullopt;
  const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(
      zip_fopen_index(archive, entry, ZIP_FL_COMPRESSED), zip_fclose);
  const std::unique_ptr<libdeflate_decompressor, decltype(&libdeflate_free_decompressor)> unpacker(
      libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  std::string packed(facts.comp_size, '\0');
  std::string bytes = WithRoomFor(facts.size);
  bytes.resize(facts.size);
  if (!file || !unpacker ||
      std::cmp_not_equal(zip_fread(file.get(), packed.data(), packed.size()), packed.size()) ||
      libdeflate_deflate_decompress(unpacker.get(), packed.data(), packed.size(), bytes.data(),
                                    bytes.size(), nullptr) != LIBDEFLATE_SUCCESS ||
      libdeflate_crc32(0, bytes.data(), bytes.size()) != facts.crc)
    return std::nullopt;
  return bytes;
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
  LASTMILE_RETURN_IF_ERROR(Oversight::Permit(total));
  return archive;
}

std::optional<Archive::Entry> Archive::Find(absl::string_view name) const {
  const auto found = by_name_.find(KeyOfPart(name));
  if (found == by_name_.end()) return std::nullopt;
  return found->second;
}

absl::Status Archive::Stream(Entry entry,
                             absl::FunctionRef<absl::Status(absl::string_view)> take) const {
  if (const std::optional<std::string> bytes = UnpackAtOnce(zip_.get(), entry))
    return bytes->empty() ? absl::OkStatus() : take(*bytes);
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
  // Whoever reads a part whole makes a copy of it, as by an edit.
  LASTMILE_RETURN_IF_ERROR(Oversight::Permit(2 * sizes_[entry]));
  if (std::optional<std::string> whole = UnpackAtOnce(zip_.get(), entry)) return *std::move(whole);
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
  std::deque<PackedPart> packed;
  LASTMILE_ASSIGN_OR_RETURN(Zip archive, OpenZip(source, 0));
  for (const auto& [name, bytes] : parts) {
    ZipSource content = packed.emplace_back(bytes).Source();
    const std::optional<Entry> old = Find(name);
    zip_int64_t entry = old ? static_cast<zip_int64_t>(*old)
                            : zip_file_add(archive.get(), name.c_str(), content.get(), 0);
    if (old && zip_file_replace(archive.get(), *old, content.get(), 0) != 0) entry = -1;
    if (entry < 0) return Damaged(zip_strerror(archive.get()));
    std::ignore = content.release();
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
