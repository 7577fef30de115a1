#pragma once

#include <optional>
#include <span>

#include "cli/commands.hpp"

namespace derfolio::cli {

/// A parsed command line: the command to run, and its options.
struct Invocation {
  Command* command = nullptr;
  Options options;
};

/// Empty if it has printed the help or the version. Throws `InputError`.
std::optional<Invocation> parse_arguments(std::span<char*> arguments);

}  // namespace derfolio::cli
