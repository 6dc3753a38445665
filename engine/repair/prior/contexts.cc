#include "engine/repair/prior/contexts.h"

#include <algorithm>

namespace lastmile {
namespace {

template <typename Named>
std::vector<uint64_t> HashNames(const std::vector<Named>& list, uint64_t seed) {
  std::vector<uint64_t> hashes;
  hashes.reserve(list.size());
  for (const Named& item : list) hashes.push_back(HashText(item.name, seed));
  return hashes;
}

}  // namespace

PriorContexts::PriorContexts(const Language& language)
    : language_(language),
      types_(HashNames(language.types, 1)),
      operators_(HashNames(language.operators, 2)),
      parameters_(HashNames(language.parameters, 3)) {}

// Counts are taken in the usual form. Were another form's top level unseen, and so dear at every
// token, a repair could gain without limit by moving it all into a bracket.
uint64_t PriorContexts::ScopeOf(const Frame& frame) const {
  const auto& rules = language_.automaton.rules;
  return rules[rules[frame.scope].starts ? language_.forms[0].start : frame.scope].hash;
}

uint64_t PriorContexts::PlaceInCall(const Names& names, const Frame& frame) const {
  // Far into a list only the argument's parity still tells anything.
  constexpr uint32_t kExactArguments = 6;
  const uint32_t argument =
      frame.argument < kExactArguments ? frame.argument : kExactArguments + frame.argument % 2;
  return language_.word_hashes[names.function(frame.function).word] + argument;
}

PriorContexts::ForTerminal PriorContexts::OfTerminal(const Names& names, const Frame& frame) const {
  const Function& function = names.function(frame.function);
  const uint32_t count = frame.argument + 1U;
  const uint64_t room = (count >= function.min_arguments ? 1 : 0) +
                        (count < function.max_arguments ? 2 : 0) +
                        (frame.function == kNoFunction ? 4 : 0);
  const uint64_t callee = std::min(frame.callee, kFirstBuiltIn);
  ForTerminal keys;
  keys[0] = MixHash(ScopeOf(frame), language_.word_hashes[frame.previous]);
  keys[1] = MixHash(keys[0], types_[frame.operand] + operators_[frame.loosest_operator] +
                                 3 * operators_[frame.last_operator] + callee);
  keys[2] = MixHash(keys[1], parameters_[function.ParameterAt(frame.argument)] + room);
  keys[3] = MixHash(keys[2], PlaceInCall(names, frame));
  return keys;
}

PriorContexts::ForWord PriorContexts::OfWord(const Names& names, const Frame& frame,
                                             Terminal terminal) const {
  ForWord keys;
  keys[0] = MixHash(4, language_.word_hashes[terminal]);
  keys[1] = MixHash(keys[0], ScopeOf(frame) + language_.word_hashes[frame.previous]);
  keys[2] = MixHash(keys[1], PlaceInCall(names, frame));
  return keys;
}

}  // namespace lastmile
