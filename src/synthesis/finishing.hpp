#pragma once

#include "synthesis/random_field.hpp"

namespace scree {

/// Takes out lone specks that the example does not have, and moves the edges of colour onto those of luma.
Bands finished(Bands bands, const RandomField& field, const Labels& labels);

}  // namespace scree
