#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "derfolio/finance/estimate.hpp"
#include "derfolio/scenarios/generator.hpp"
#include "derfolio/score/evaluator.hpp"

namespace derfolio {

/// How a portfolio's bids fare on scenarios that they were not made for.
struct Validation {
  std::vector<double> yearly_profits_eur;  ///< By fresh scenario, after fixed opex.
  Estimate expected_profit_eur;
  Estimate cvar_eur;
  Estimate operating_result_eur;
  Estimate roi_expected;
  Estimate roi_cvar;
  Estimate fitness;
};

/// A validated figure, under the name of its in-sample twin.
struct ValidatedFigure {
  const char* name;
  Estimate Validation::*estimate;
};

inline constexpr std::array validated_figures{
    ValidatedFigure{"expected_profit_eur", &Validation::expected_profit_eur},
    ValidatedFigure{"cvar_eur", &Validation::cvar_eur},
    ValidatedFigure{"operating_result_eur", &Validation::operating_result_eur},
    ValidatedFigure{"roi_expected", &Validation::roi_expected},
    ValidatedFigure{"roi_cvar", &Validation::roi_cvar},
    ValidatedFigure{"fitness", &Validation::fitness},
};

/// A portfolio with all that it has sold and promised in the study.
struct Bidder {
  Portfolio portfolio;
  std::vector<Position> positions;  ///< By window.
};

Bidder bidder_of(const Portfolio& portfolio, std::span<const WindowResult> windows);

/// Why no fresh scenarios can be drawn for a study; empty if they can.
std::optional<std::string> obstacle_to_validation(const Study& study);

/// Does the work of `Evaluator::run` elsewhere, for one call at a time.
using RunElsewhere = std::function<std::vector<WindowResult>(const Evaluator&, const Portfolio&,
                                                             const Request&, Monitor&)>;

/// Dispatches every bidder anew on the same `scenarios` fresh ones, at least 2.
std::vector<Validation> validate(const Study& study, const ScenarioGenerator& generator,
                                 std::span<const Bidder> bidders, std::size_t scenarios,
                                 Monitor& monitor, const RunElsewhere& elsewhere = {});

}  // namespace derfolio
