// The files in an app's "References": its data, its media, and the templates of its controls.
#pragma once

#include "formats/apps/app_file.h"
#include "formats/apps/json_parts.h"

namespace lastmile {

// Adds what one of those files holds, whichever it is.
void AddReferences(const Json& part, AppFile* file);

// Adds the template of a code component, which each of its controls carries.
void AddCodeTemplate(const std::string& name, const Json& manifest, AppFile* file);

}  // namespace lastmile
