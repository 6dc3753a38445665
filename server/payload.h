// A call's bytes, read one formula at a time. Parsed whole, a batch would take ten times its size.
#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/repair.h"
#include "lastmile/v1/repair.pb.h"
#include "server/call.h"

namespace lastmile {

// Any thread may call it.
class Payload {
 public:
  struct Item {
    v1::RepairRequest request;  // Without its context.
    std::string context;        // Still encoded, in binary.
    bool has_context = false;
  };

  // Finds where a batch's items are, and looks no closer at them.
  static absl::StatusOr<std::unique_ptr<Payload>> Open(std::string bytes, Encoding encoding,
                                                       bool is_batch);

  size_t size() const { return items_.size(); }
  size_t bytes() const { return bytes_.size(); }

  // What `Read` and `ContextOf` may have to go through.
  size_t BytesToRead(size_t index) const;
  absl::StatusOr<Item> Read(size_t index) const;
  // The item's own, or else the batch's. Equal contexts are indexed once. Null if there is none.
  absl::StatusOr<std::shared_ptr<const ContextIndex>> ContextOf(const Item& item,
                                                                const Language& language);

 private:
  using Indexed = absl::StatusOr<std::shared_ptr<const ContextIndex>>;
  struct Known {
    const Language* language;
    std::string context;
    Indexed index;
  };

  Payload() = default;
  absl::Status SplitBinary();
  absl::Status SplitJson();

  std::string bytes_;
  Encoding encoding_ = Encoding::kBinary;
  bool is_batch_ = false;
  std::vector<absl::string_view> items_;
  std::string shared_context_;  // Still as it was sent.

  std::atomic<bool> has_indexed_shared_ = false;
  std::mutex mutex_;
  std::map<const Language*, Indexed> shared_;
  std::vector<Known> known_;  // The latest few.
};

}  // namespace lastmile
