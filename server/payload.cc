#include "server/payload.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "engine/status_macros.h"
#include "engine/text/unicode.h"
#include "service/api.h"
#include "service/json.h"
#include "service/wire.h"

namespace lastmile {
namespace {

// An index takes up to a few MiB, and a batch seldom alternates among more.
constexpr size_t kContextsKept = 4;

absl::Status TooManyItems() {
  return absl::InvalidArgumentError(
      absl::StrCat("the batch has more than the limit of ", kMaxBatchItems, " items"));
}

absl::StatusOr<std::shared_ptr<const ContextIndex>> Index(absl::string_view encoded,
                                                          const Language& language) {
  v1::Context message;
  LASTMILE_RETURN_IF_ERROR(ParseBounded(encoded, &message));
  return IndexContext(language, FromMessage(message));
}

}  // namespace

absl::StatusOr<std::unique_ptr<Payload>> Payload::Open(std::string bytes, Encoding encoding,
                                                       bool is_batch) {
  std::unique_ptr<Payload> payload(new Payload());
  payload->bytes_ = std::move(bytes);
  payload->encoding_ = encoding;
  payload->is_batch_ = is_batch;
  if (!is_batch) {
    payload->items_ = {payload->bytes_};
    return payload;
  }
  LASTMILE_RETURN_IF_ERROR(encoding == Encoding::kJson ? payload->SplitJson()
                                                       : payload->SplitBinary());
  return payload;
}

absl::Status Payload::SplitBinary() {
  WireReader reader(bytes_);
  while (const std::optional<WireField> field = reader.Next()) {
    if (field->number == v1::BatchRepairRequest::kRequestsFieldNumber && field->is_delimited) {
      if (items_.size() == kMaxBatchItems) return TooManyItems();
      items_.push_back(field->content);
    } else if (field->number == v1::BatchRepairRequest::kContextFieldNumber) {
      absl::StrAppend(&shared_context_, field->content);
    }
  }
  return reader.status();
}

absl::Status Payload::SplitJson() {
  return ForEachMember(bytes_, [this](absl::string_view name, absl::string_view value) {
    if (name != "requests" && name != "context") return UnknownField(name);
    if (value == "null") return absl::OkStatus();
    if (name == "context") {
      shared_context_ = std::string(value);
      return absl::OkStatus();
    }
    return ForEachElement(value, [this](absl::string_view element) {
      if (items_.size() == kMaxBatchItems) return TooManyItems();
      items_.push_back(element);
      return absl::OkStatus();
    });
  });
}

size_t Payload::BytesToRead(size_t index) const {
  return items_[index].size() + (has_indexed_shared_ ? 0 : shared_context_.size());
}

absl::StatusOr<Payload::Item> Payload::Read(size_t index) const {
  absl::string_view encoded = items_[index];
  std::string converted;
  if (encoding_ == Encoding::kJson) {
    LASTMILE_ASSIGN_OR_RETURN(converted, JsonToBinary(encoded, *v1::RepairRequest::descriptor()));
    encoded = converted;
  }
  Item item;
  std::string rest;
  WireReader reader(encoded);
  while (const std::optional<WireField> field = reader.Next()) {
    const bool is_context = field->number == v1::RepairRequest::kContextFieldNumber;
    item.has_context |= is_context;
    absl::StrAppend(is_context ? &item.context : &rest, is_context ? field->content : field->whole);
  }
  LASTMILE_RETURN_IF_ERROR(reader.status());
  LASTMILE_RETURN_IF_ERROR(ParseBounded(rest, &item.request));
  return item;
}

absl::StatusOr<std::shared_ptr<const ContextIndex>> Payload::ContextOf(const Item& item,
                                                                       const Language& language) {
  if (item.has_context ? item.context.empty() : shared_context_.empty()) return nullptr;
  if (!is_batch_) return Index(item.context, language);
  // Held while indexing, as the other items most likely wait for the same.
  const std::lock_guard lock(mutex_);
  if (!item.has_context) {
    if (!shared_.contains(&language)) {
      const absl::StatusOr<std::string> encoded =
          encoding_ == Encoding::kJson ? JsonToBinary(shared_context_, *v1::Context::descriptor())
                                       : shared_context_;
      shared_.emplace(&language, encoded.ok() ? Index(*encoded, language) : encoded.status());
      has_indexed_shared_ = true;
    }
    return shared_.at(&language);
  }
  for (const Known& known : known_) {
    if (known.language == &language && known.context == item.context) return known.index;
  }
  if (known_.size() == kContextsKept) known_.erase(known_.begin());
  known_.push_back({&language, item.context, Index(item.context, language)});
  return known_.back().index;
}

}  // namespace lastmile
