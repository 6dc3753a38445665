// Finds an app's variables, collections and definitions, and works out their types and those of its
// controls' rows.
#pragma once

#include "project/apps/app.h"

namespace lastmile {

// Every type starts as unknown, and a formula is bound again when more is known of a name that it
// reads. So what is known after any round is true, and a name that depends on itself stays open.
void InferTypes(App* app);

}  // namespace lastmile
