#include "server/file_check.h"

#include "absl/strings/str_cat.h"
#include "engine/status_macros.h"
#include "service/files/files_api.h"
#include "service/json.h"
#include "service/wire.h"

// jemalloc's. It is null in a program that has another allocator.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" [[gnu::weak]] int mallctl(const char*, void*, size_t*, void*, size_t);

namespace lastmile {
namespace {

// What this thread has taken from the heap since it was made, and not given back. No estimate would
// do, as one short formula can fill a million cells.
class HeapGrowth {
 public:
  // Without jemalloc it is always zero.
  size_t Measure() {
    constexpr size_t kBytesBetweenPurges = size_t{32} << 20;
    const size_t bytes = std::max<int64_t>(Held() - start_, 0);
    if (bytes > purged_at_ + kBytesBetweenPurges) {
      Purge();
      purged_at_ = bytes;
    }
    return bytes;
  }

 private:
  // Lists that grow leave as much behind as they hold, which the allocator would keep for seconds.
  static void Purge() {
    unsigned arena = 0;
    size_t size = sizeof(arena);
    mallctl("thread.arena", &arena, &size, nullptr, 0);
    mallctl(absl::StrCat("arena.", arena, ".purge").c_str(), nullptr, nullptr, nullptr, 0);
  }

  static const uint64_t* Counter(const char* name) {
    static constexpr uint64_t kNone = 0;
    const uint64_t* counter = &kNone;
    size_t size = sizeof(counter);
    if (mallctl != nullptr) mallctl(name, static_cast<void*>(&counter), &size, nullptr, 0);
    return counter;
  }

  int64_t Held() const { return static_cast<int64_t>(*taken_ - *given_back_); }

  const uint64_t* const taken_ = Counter("thread.allocatedp");
  const uint64_t* const given_back_ = Counter("thread.deallocatedp");
  const int64_t start_ = Held();
  size_t purged_at_ = 0;
};

class CallOverseer final : public Overseer {
 public:
  CallOverseer(const Call& call, const FileLimits& limits) : call_(call), limits_(limits) {}

  // So one slow file cannot cost the others all their time.
  void BeginPart(bool is_last) override {
    const auto now = std::chrono::steady_clock::now();
    part_ends_ = is_last ? limits_.deadline : now + (limits_.deadline - now) / 2;
  }

  absl::Status Permit(size_t bytes) override {
    if (call_.cancelled || *limits_.aborted) return absl::CancelledError("the call has ended");
    if (std::chrono::steady_clock::now() >= part_ends_) {
      return absl::DeadlineExceededError(
          "its share of the call's time ran out; send fewer or smaller files");
    }
    if (heap_.Measure() + bytes <= limits_.memory) return absl::OkStatus();
    return absl::ResourceExhaustedError(
        absl::StrCat("unpacked and calculated, it needs more than the server's --file-memory of ",
                     limits_.memory, " bytes; split it, or use `lastmile check`"));
  }

 private:
  const Call& call_;
  const FileLimits& limits_;
  std::chrono::steady_clock::time_point part_ends_ = limits_.deadline;
  HeapGrowth heap_;
};

absl::StatusOr<v1::CheckFilesRequest> TakeRequest(Call& call) {
  const std::string bytes = std::move(call.bytes);
  v1::CheckFilesRequest request;
  LASTMILE_RETURN_IF_ERROR(call.encoding == Encoding::kJson ? FromJson(bytes, &request)
                                                            : ParseBounded(bytes, &request));
  if (request.message_locale().empty()) request.set_message_locale(call.message_locale);
  return request;
}

}  // namespace

absl::StatusOr<v1::CheckFilesResponse> CheckFilesOf(Call& call, const Catalog& catalog,
                                                    const FileLimits& limits, size_t* files) {
  LASTMILE_ASSIGN_OR_RETURN(v1::CheckFilesRequest request, TakeRequest(call));
  *files = request.files_size();
  CallOverseer overseer(call, limits);
  return CheckFiles(catalog, std::move(request), &overseer);
}

}  // namespace lastmile
