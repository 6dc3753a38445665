// Gathers the answers to a call's formulas into a reply that its client will take.
#pragma once

#include <atomic>
#include <vector>

#include "lastmile/v1/repair.pb.h"
#include "server/call.h"

namespace lastmile {

class Answers {
 public:
  using Answer = absl::StatusOr<v1::RepairResponse>;

  Answers(size_t count, bool is_batch) : entries_(count), is_batch_(is_batch) {}

  // Any thread may call it, once for each index. It `may_shrink` if its request left the number of
  // candidates open. Gives the bytes that it keeps.
  size_t Set(size_t index, Answer answer, bool may_shrink);
  const Answer& at(size_t index) const { return entries_[index].answer; }
  size_t bytes() const { return bytes_; }

  // Once all are set. A single call's error fails the whole.
  Call::Reply TakeReply();

 private:
  struct Entry {
    Answer answer;
    bool may_shrink = false;
  };

  void FitDefaultClients();

  std::vector<Entry> entries_;
  const bool is_batch_;
  std::atomic<size_t> bytes_ = 0;
};

}  // namespace lastmile
