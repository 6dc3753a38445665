// How functions and their tags are numbered.
#pragma once

#include <cstddef>
#include <cstdint>

namespace lastmile {

using FunctionId = uint16_t;
inline constexpr FunctionId kNoFunction = 0;
inline constexpr FunctionId kUnknownFunction = 1;
inline constexpr FunctionId kFirstBuiltIn = 2;

// A bit for each of Language::tags.
using TagSet = uint64_t;
inline constexpr size_t kMaxTags = 64;

}  // namespace lastmile
