#include "engine/syntax/brackets.h"

namespace lastmile {

BracketIndex::BracketIndex(const Language& language, absl::Span<const Token> tokens) {
  places_.reserve(tokens.size());
  Place here;
  for (uint32_t i = 0; i < tokens.size(); ++i) {
    places_.push_back(here);
    const Terminal terminal = tokens[i].terminal;
    const int8_t nesting = language.terminals[terminal].nesting;
    if (nesting > 0) {
      const bool calls =
          i > 0 && tokens[i - 1].called && tokens[i - 1].terminal == language.syntax.name;
      here = {kNoToken, i, here.depth + 1, 0, calls ? tokens[i - 1].function : kNoFunction};
    } else if (nesting < 0 && here.opener != kNoToken) {
      const uint32_t opener = here.opener;
      here = places_[opener];
      places_[opener].partner = i;
      places_[i].partner = opener;
    } else if (terminal == language.syntax.list) {
      ++here.argument;
    }
  }
  unclosed_ = here.opener;
}

std::vector<TokenRange> BracketIndex::Arguments(uint32_t opener) const {
  std::vector<TokenRange> arguments;
  const uint32_t closer = opener == kNoToken ? kNoToken : places_[opener].partner;
  if (closer == kNoToken) return arguments;
  uint32_t first = opener + 1;
  for (uint32_t i = first; i < closer; ++i) {
    if (places_[i].partner != kNoToken) {
      i = places_[i].partner;
    } else if (places_[i + 1].argument > places_[i].argument) {
      arguments.push_back({first, i});
      first = i + 1;
    }
  }
  arguments.push_back({first, closer});
  return arguments;
}

}  // namespace lastmile
