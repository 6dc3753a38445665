// What the literals and references of a tree say. Each looks through brackets.
#pragma once

#include <optional>
#include <string>

#include "engine/syntax/area.h"
#include "engine/syntax/parsed.h"

namespace lastmile {

// With its sign, and as a share if it is a percentage.
std::optional<double> NumberAt(const Parsed& formula, NodeIndex node);
bool IsText(const Parsed& formula, NodeIndex node);
// Without its quotes.
std::optional<std::string> TextAt(const Parsed& formula, NodeIndex node);
// Of a cell or a range in the language's usual notation.
std::optional<Area> AreaAt(const Parsed& formula, NodeIndex node);

// Of the node itself: whether it is an operator between references, and whether it is the one that
// takes the cells in both.
bool JoinsReferences(const Parsed& formula, NodeIndex node);
bool Intersects(const Parsed& formula, NodeIndex node);

}  // namespace lastmile
