#pragma once

#include <vector>

#include "derfolio/core/files.hpp"

namespace derfolio {

/// A commented study, and the synthetic series that it reads from the same folder.
std::vector<TextFile> starter_files();

}  // namespace derfolio
