// Rules out, in a few tokens' time, most of the small edits that would leave a formula broken.
#pragma once

#include <vector>

#include "engine/syntax/parsed.h"

namespace lastmile {

// For one thread. The formula must outlive it.
class EditFilter {
 public:
  explicit EditFilter(const Parsed& formula);

  // It reads only from just before the edit or the first fault, whichever is earlier. Names and
  // types are not judged.
  bool MayParse(const Edit& edit);

 private:
  bool Takes(Token token, Frame* frame);

  const Parsed& formula_;
  const Names names_;
  Parser parser_;
  std::vector<Frame> frames_;  // Before each token, up to the first that is refused.
};

}  // namespace lastmile
