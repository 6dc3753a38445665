#include "engine/syntax/edit_filter.h"

#include <algorithm>

namespace lastmile {
namespace {

// An edit may join this many sound tokens on either side into one, as "A : A" is one range.
constexpr size_t kTokensJoined = 3;

}  // namespace

EditFilter::EditFilter(const Parsed& formula)
    : formula_(formula),
      names_(formula.language(), formula.names().form(), formula.notation().locale(),
             formula.names().symbols(), formula.names().own_table(), /*spells=*/false),
      parser_(formula.language(), formula.names(), {.types = false}) {
  Frame frame = parser_.Start();
  frames_.reserve(formula.tokens.size());
  for (const Token& token : formula.tokens) {
    frames_.push_back(frame);
    if (!Takes(token, &frame)) break;
  }
}

bool EditFilter::Takes(Token token, Frame* frame) {
  token.fault = NameFault::kNone;
  return parser_.Advance(token, frame) == Fault::kNone;
}

bool EditFilter::MayParse(const Edit& edit) {
  const Notation& notation = formula_.notation();
  const std::vector<Token>& old = formula_.tokens;
  size_t first = std::min(formula_.TokenAt(edit.span.start), frames_.size() - 1);
  first -= std::min(first, kTokensJoined);
  while (first > 0 && old[first].mode != 0) --first;

  // Lexes until the tokens fall in step with the old ones again.
  const Source source = notation.Read(ApplyEdits(formula_.source.text, {edit}));
  const uint32_t growth = edit.replacement.size() - edit.span.size();  // It may wrap around.
  Lexer lexer(notation.language(), notation.classifier(), source,
              first == 0 ? 0 : old[first - 1].span.end);
  std::vector<Token> tokens;
  tokens.reserve(4 * kTokensJoined);
  size_t rest = std::min(formula_.TokenAt(edit.span.end) + kTokensJoined, old.size());
  while (true) {
    const Token& token = tokens.emplace_back(lexer.Next());
    if (token.terminal == kEnd) rest = old.size();
    while (rest < old.size() && old[rest - 1].span.end + growth < token.span.end) ++rest;
    if (rest == old.size() ? token.terminal == kEnd
                           : old[rest - 1].span.end + growth == token.span.end &&
                                 lexer.mode() == 0 && old[rest].mode == 0)
      break;
  }
  names_.Resolve(source, absl::MakeSpan(tokens),
                 rest < old.size() && old[rest - 1].called && !old[rest].spaced);

  Frame frame = frames_[first];
  const auto takes = [&](const Token& token) { return Takes(token, &frame); };
  return std::all_of(tokens.begin(), tokens.end(), takes) &&
         std::all_of(old.begin() + static_cast<ptrdiff_t>(rest), old.end(), takes);
}

}  // namespace lastmile
