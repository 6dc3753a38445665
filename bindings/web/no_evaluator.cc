// The module that only repairs goes without the calculator, which would double its download.
#include "audit/evaluator.h"

namespace lastmile::audit {

const Evaluator* EvaluatorOf(const Language& /*language*/) { return nullptr; }

}  // namespace lastmile::audit
