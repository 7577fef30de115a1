#pragma once

#include <string>
#include <vector>

namespace derfolio {

struct StarterFile {
  std::string name;
  std::string content;
};

/// A commented study, and the synthetic series that it reads from the same folder.
std::vector<StarterFile> starter_files();

}  // namespace derfolio
