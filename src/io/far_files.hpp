#pragma once

#include "io/files.hpp"

namespace scree {

// A figure names a file in a far folder as if it lay beside it, so as not to give that folder away. The user's state
// folder remembers where it really is, so that their own figures open anyway.

void remember_far_file(const Path& stand_in, const Path& real);

/// `stand_in` itself if that exists, or if nothing is remembered for it.
Path find_far_file(const Path& stand_in);

}  // namespace scree
