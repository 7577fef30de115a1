#pragma once

#include <memory>

#include "derfolio/workflow/cluster.hpp"

namespace derfolio::mpi {

/// Null unless a launcher has started this process as one of several ranks. Call it once, from the
/// main thread. Throws `InputError` if so, and the program was built without MPI.
std::unique_ptr<Link> join_ranks();

}  // namespace derfolio::mpi
