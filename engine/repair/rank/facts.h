// The facts that the ranker knows of each part of a candidate. Trained weights count on their order
// and their sizes, so a change to either needs a new format of weights.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "engine/model.h"
#include "engine/repair/search/found.h"

namespace lastmile {

static_assert(kMaxTerminals == 128 && kMaxTypes == 32, "the facts' ranges count on these");

// Each is under kFactCount, and zero says nothing.
using Part = std::array<uint16_t, kFactsPerPart>;

Row RowOfPart(const Part& part);

// A part for each node of a valid formula's tree.
void DescribeNodes(const Formula& formula, std::vector<Part>* parts);

// A part for each of a candidate's edits.
void DescribeEdits(const Formula& typed, const Found& found, std::vector<Part>* parts);

// How a candidate stands in the search, beside the least cost and prior among its rivals.
Part DescribeStanding(const Found& found, double least_cost, float least_prior);

// Gives each fact of a part a range of numbers of its own, in the order in which they are told.
class PartWriter {
 public:
  // Where the ranges of each sort of part begin.
  enum Sort : uint16_t { kStanding = 1, kEdit = 128, kNode = 1920 };

  explicit PartWriter(Sort sort) : start_(sort) {}

  // Larger values count as the largest.
  PartWriter& Tell(size_t value, size_t size) {
    part_[told_++] = value == 0 ? 0 : start_ + std::min(value, size) - 1;
    start_ += size;
    return *this;
  }
  PartWriter& TellHash(uint64_t hash, size_t size) {
    return Tell(hash == 0 ? 0 : 1 + (hash >> 32) % size, size);
  }

  const Part& part() const { return part_; }

 private:
  Part part_ = {};
  size_t told_ = 0;
  size_t start_;
};

// The white space and comments between two tokens.
enum Gap : uint8_t { kNoGap, kSpaceGap, kWideGap, kLineGap, kBlankLineGap, kGapCount };
Gap GapOf(absl::string_view between);

// The byte, but that letters are alike, and so are digits. It is under kByteClasses, and not zero.
inline constexpr size_t kByteClasses = 48;
size_t ClassOfByte(char byte);

}  // namespace lastmile
