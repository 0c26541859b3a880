// What a requirement's stack leaves out, although it bears on it.
#pragma once

#include "resolve/model_claims.hpp"

namespace tolsmith {

// Sets each requirement's doubts, and warns "zones-not-counted" of the tilts and eccentricities that would matter.
void note_uncounted(Table& table, const ModelClaims& claims);

}  // namespace tolsmith
