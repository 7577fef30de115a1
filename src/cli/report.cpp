#include "derfolio/results/report.hpp"

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "derfolio/core/files.hpp"

namespace derfolio::cli {

void run_report(const Options& options, Console& console) {
  const Archive result = read_hdf5(options.input);
  const auto page = options.output.empty() ? report_beside(options.input, options) : options.output;
  if (!options.output.empty()) check_writable(page, options);
  write_file(page, report_page(result));
  console.print("Wrote " + page.string() + "\n");
}

}  // namespace derfolio::cli
