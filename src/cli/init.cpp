#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "derfolio/core/files.hpp"
#include "derfolio/workflow/starter.hpp"

namespace derfolio::cli {

void run_init(const Options& options, Console& console) {
  const auto files = starter_files();
  for (const StarterFile& file : files) check_writable(options.input / file.name, options);
  for (const StarterFile& file : files) write_file(options.input / file.name, file.content);
  console.print(fmt::format(
      "Wrote {0} and its synthetic series. Next:\n"
      "  derfolio check {0}\n"
      "  derfolio optimize {0} -o {1}\n",
      (options.input / files.front().name).string(), (options.input / "result.h5").string()));
}

}  // namespace derfolio::cli
