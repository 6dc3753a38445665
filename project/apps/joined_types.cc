#include "project/apps/joined_types.h"

#include <vector>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "engine/text/hash.h"

namespace lastmile {
namespace {

// Past this many fields in all, the records that are left stay open.
constexpr size_t kMostJoined = 20'000;

class Joiner {
 public:
  Joiner(bool may_be_more, TypeStore* store) : may_be_more_(may_be_more), store_(*store) {}

  ValueType Run(absl::Span<const ValueType> types) {
    const ValueType all = Start(types);
    while (!pending_.empty()) {
      const Pending next = std::move(pending_.back());
      pending_.pop_back();
      Fill(next);
    }
    return all;
  }

 private:
  struct Pending {
    Fields* fields;
    std::vector<const Fields*> parts;
  };

  // The fields of a record are filled in later.
  ValueType Start(absl::Span<const ValueType> types) {
    if (types.empty()) return {};
    ValueType all = types[0];
    std::vector<const Fields*> parts;
    for (const ValueType& type : types) {
      if (!type.known() || type.sort != all.sort || type.control != all.control) return {};
      all.scalars |= type.scalars;
      all.maybe_list |= type.maybe_list;
      if (parts.empty() || parts.back() != type.fields) parts.push_back(type.fields);
    }
    if (may_be_more_ && !all.has_rows()) return {};
    if (parts.size() == 1 && !may_be_more_) return all;
    if (!all.has_rows() && all.sort != ValueType::kScalar) return {};
    all.fields = nullptr;
    if (!all.has_rows() || all.control) return all;
    pending_.push_back({store_.NewFields(), std::move(parts)});
    all.fields = pending_.back().fields;
    return all;
  }

  void Fill(const Pending& record) {
    std::vector<std::pair<Field, std::vector<ValueType>>> fields;
    absl::flat_hash_map<absl::string_view, size_t> by_name;
    record.fields->open = may_be_more_;
    for (const Fields* part : record.parts) {
      record.fields->open |= IsOpen(part);
      if (part == nullptr) continue;
      record.fields->wrapped |= part->wrapped;
      const std::vector<const Field*> listed = part->List(left_, /*with_aliases=*/true);
      left_ -= listed.size();
      record.fields->open |= left_ == 0;
      for (const Field* field : listed) {
        const auto [at, is_new] = by_name.try_emplace(field->name, fields.size());
        if (is_new) fields.emplace_back(*field, std::vector<ValueType>());
        fields[at->second].second.push_back(field->type);
      }
    }
    for (auto& [field, types] : fields) {
      // What is not known of the others may bear on this field too.
      if (record.fields->open && !may_be_more_ && record.parts.size() > 1) types.emplace_back();
      field.type = Start(types);
      record.fields->Add(std::move(field));
    }
  }

  const bool may_be_more_;
  TypeStore& store_;
  std::vector<Pending> pending_;
  size_t left_ = kMostJoined;
};

uint64_t HashShallow(const ValueType& type, uint64_t earlier) {
  return MixHash(MixHash(earlier, type.sort * 2 + (IsOpen(type.fields) ? 1 : 0)), type.scalars);
}

}  // namespace

ValueType Joined(absl::Span<const ValueType> types, bool may_be_more, TypeStore* store) {
  return Joiner(may_be_more, store).Run(types);
}

uint64_t FingerprintOf(const ValueType& type) {
  constexpr size_t kMostHashed = 64;
  uint64_t hash = HashShallow(type, 0);
  for (const Field* field : ListFields(type.has_rows() ? type.fields : nullptr, kMostHashed))
    hash = HashShallow(field->type, hash);
  return hash;
}

}  // namespace lastmile
