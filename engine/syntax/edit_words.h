// What edits say, where several parts of the engine make the same kind.
#pragma once

#include "engine/text/wording.h"

namespace lastmile {

inline Wording SayAddMark(absl::string_view mark) {
  return Say("edit.add", "Add the missing '{mark}'", {{"mark", mark}});
}

inline Wording SayRemoveMark(absl::string_view mark) {
  return Say("edit.remove", "Remove the extra '{mark}'", {{"mark", mark}});
}

inline Wording SayChangeMark(absl::string_view typed, absl::string_view meant) {
  return Say("edit.change-mark", "Change '{typed}' to '{meant}'",
             {{"typed", typed}, {"meant", meant}});
}

inline Wording SayWriteAs(absl::string_view typed, absl::string_view meant) {
  return Say("edit.write-as", "Write {typed} as {meant}", {{"typed", typed}, {"meant", meant}});
}

}  // namespace lastmile
