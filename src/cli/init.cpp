#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "derfolio/workflow/starter.hpp"

namespace derfolio::cli {

void run_init(const Options& options, Console& console) {
  const auto files = starter_files();
  write_all(files, options.input, options);
  console.print(fmt::format(
      "Wrote {0} and its synthetic series. Next:\n"
      "  derfolio check {0}\n"
      "  derfolio optimize {0} -o {1}\n",
      (options.input / files.front().name).string(), (options.input / "result.h5").string()));
}

}  // namespace derfolio::cli
