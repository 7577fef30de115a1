#include "derfolio/workflow/starter.hpp"

#include <string_view>

#include "derfolio/results/csv.hpp"
#include "derfolio/scenarios/synthetic.hpp"
#include "embedded/demo_toml.hpp"

namespace derfolio {

std::vector<TextFile> starter_files() {
  constexpr std::string_view bundled_path = "../scenarios/synthetic_year.csv";
  const std::string series_name = "synthetic_year.csv";
  std::string study(embedded::demo_toml[0]);
  for (auto at = study.find(bundled_path); at != std::string::npos; at = study.find(bundled_path)) {
    study.replace(at, bundled_path.size(), series_name);
  }
  const SyntheticYear year = make_synthetic_year();
  return {{"study.toml", study},
          {series_name, series_csv(year.grid, SyntheticYear::columns, year.values)}};
}

}  // namespace derfolio
