#include "derfolio/workflow/session.hpp"

#include <utility>

#include "workflow/caveats.hpp"

namespace derfolio {

Session::Session(Study study, Monitor& monitor)
    : study_(std::move(study)),
      monitor_(&monitor),
      generator_(study_.sources(), study_.grid, study_.scenario_correlation, monitor),
      scenario_set_(study_, generator_.draw(study_.draw(), monitor)),
      evaluator_(scenario_set_, study_.strategy) {}

std::vector<std::string> Session::warnings() const {
  std::vector<std::string> all = study_.warnings;
  if (const auto warning = scenario_set_.false_bid_warning()) all.push_back(*warning);
  if (const auto warning = thin_tail_warning(study_, study_.scenario_count, "scenarios.count")) {
    all.push_back(*warning);
  }
  return all;
}

Outcome Session::blank_outcome(const std::string& command) const {
  return {.command = command, .study = study_, .warnings = warnings()};
}

}  // namespace derfolio
