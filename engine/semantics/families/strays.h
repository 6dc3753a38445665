// Judges the names that a project's list lacks, where the list is not whole.
#pragma once

#include "engine/semantics/binder/bound_text.h"

namespace lastmile {

// As "var" or "btn", with which authors tell their own names from those of data. Empty if it has
// none.
absl::string_view TagOf(absl::string_view name);

// Whether a name that may be of something out of sight is all but surely a slip for this one.
bool IsSlipFor(absl::string_view typed, const Speller::Match& match);

// Whether a member that an open list lacks is a mistake all the same. It is none if it is among the
// `properties` of any control, as a later version of this one may have it too.
bool IsStrayMember(const Fields& members, absl::string_view name, const Fields& properties);

// Of an unknown name, once the whole formula is bound. `in_open_rows` says that a function around
// it goes through a table whose columns are not all known.
bool IsStrayName(const BoundText& text, NodeIndex node, bool in_open_rows);

}  // namespace lastmile
