// Finds where in a formula an error begins, and why.
#pragma once

#include "audit/signs/sign.h"
#include "audit/watch/survey.h"

namespace lastmile::audit {

// For an error that began in the probe's last run, and that `node` gave.
Sign TraceError(const Probe& probe, NodeIndex node, Error error, Survey& survey);

// For a formula whose result has no room.
Sign WhyBlocked(const Probe& probe, const calc::Outcome& outcome);

}  // namespace lastmile::audit
