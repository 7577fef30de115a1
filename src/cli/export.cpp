#include "derfolio/results/export.hpp"

#include "cli/commands.hpp"
#include "cli/output.hpp"

namespace derfolio::cli {

void run_export(const Options& options, Console& console) {
  const auto beside = options.input.parent_path() / (options.input.stem().string() + "_csv");
  const auto folder = options.output.empty() ? beside : options.output;
  const auto files = export_tables(
      read_hdf5(options.input), options.style == "european" ? CsvStyle::european : CsvStyle::plain);
  write_all(files, folder, options);
  if (files.back().name != "schedules.csv") {
    console.warn(
        std::vector<std::string>{"The run was cut short, so it has no schedules. Any other tables "
                                 "in the folder are not of this result."});
  }
  for (const TextFile& file : files) console.print("Wrote " + (folder / file.name).string() + "\n");
}

}  // namespace derfolio::cli
