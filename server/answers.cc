#include "server/answers.h"

#include "engine/status_macros.h"
#include "service/api.h"

namespace lastmile {
namespace {

// Each finding's fix repeats its formula, so a batch's could take fifty times what was sent.
constexpr size_t kMostBytesWithFixes = size_t{4} * kMaxMessageBytes;

size_t DropRunnerUp(v1::RepairResponse* response) {
  const size_t bytes = response->candidates().rbegin()->ByteSizeLong();
  delete response->mutable_candidates()->ReleaseLast();
  response->set_truncated(true);
  return bytes;
}

void DropFixes(v1::RepairResponse* response) {
  for (v1::Finding& finding : *response->mutable_findings()) {
    if (!finding.fixes().empty()) response->set_truncated(true);
    // Clearing them would keep their memory.
    finding.mutable_fixes()->DeleteSubrange(0, finding.fixes_size());
  }
}

}  // namespace

size_t Answers::Set(size_t index, Answer answer, bool may_shrink) {
  size_t own = answer.ok() ? answer->ByteSizeLong() : 0;
  if (answer.ok() && bytes_ + own > kMaxMessageBytes) {
    while (answer->candidates_size() > 1) DropRunnerUp(&*answer);
    if (bytes_ + own > kMostBytesWithFixes) DropFixes(&*answer);
    own = answer->ByteSizeLong();
  }
  bytes_ += own;
  may_shrink &= answer.ok();
  entries_[index] = {std::move(answer), may_shrink};
  return own;
}

// gRPC's clients refuse more than 4 MiB unless they are told otherwise. The worst ranks go first.
void Answers::FitDefaultClients() {
  constexpr size_t kClientsLimit = size_t{4} << 20;
  constexpr size_t kRoomForAnError = 256;
  const size_t limit = kClientsLimit - kRoomForAnError * entries_.size();
  for (int rank = static_cast<int>(Request().max_candidates); rank > 1; --rank) {
    for (Entry& entry : entries_) {
      if (bytes_ <= limit) return;
      if (entry.may_shrink && entry.answer->candidates_size() == rank)
        bytes_ -= DropRunnerUp(&*entry.answer);
    }
  }
}

Call::Reply Answers::TakeReply() {
  FitDefaultClients();
  if (!is_batch_) {
    LASTMILE_RETURN_IF_ERROR(entries_[0].answer.status());
    return std::make_unique<v1::RepairResponse>(*std::move(entries_[0].answer));
  }
  auto batch = std::make_unique<v1::BatchRepairResponse>();
  for (Entry& entry : entries_) {
    if (entry.answer.ok()) {
      *batch->add_results()->mutable_response() = *std::move(entry.answer);
    } else {
      *batch->add_results()->mutable_error() = ToMessage(entry.answer.status());
    }
  }
  return batch;
}

}  // namespace lastmile
