#include "engine/rules/strategy.h"

#include "engine/rules/name_strategies.h"
#include "engine/rules/translation.h"
#include "engine/rules/type_strategies.h"

namespace lastmile {

const Strategy* FindStrategy(absl::string_view name) {
  static const Translate kTranslate;
  static const FixLetterCase kLetterCase;
  static const CorrectName kSpelling(Correction::kSpelling);
  static const CorrectName kSynonym(Correction::kSynonym);
  static const CorrectName kCallBrackets(Correction::kBrackets);
  static const CastOperand kCast;
  static const SwapArguments kSwapArguments;
  static const std::pair<absl::string_view, const Strategy*> kRegistry[] = {
      {"translate", &kTranslate},
      {"letter-case", &kLetterCase},
      {"spelling", &kSpelling},
      {"synonym", &kSynonym},
      {"call-brackets", &kCallBrackets},
      {"cast", &kCast},
      {"swap-arguments", &kSwapArguments},
  };
  for (const auto& [registered, strategy] : kRegistry) {
    if (registered == name) return strategy;
  }
  return nullptr;
}

}  // namespace lastmile
