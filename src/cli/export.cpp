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
  for (const TextFile& file : files) console.print("Wrote " + (folder / file.name).string() + "\n");
}

}  // namespace derfolio::cli
