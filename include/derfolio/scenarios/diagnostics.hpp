#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "derfolio/scenarios/generator.hpp"

namespace derfolio {

/// How generated errors compare with measured ones over the study's steps. For a site, only
/// steps with a forecast above 0.01 count.
struct Diagnostics {
  /// The standard deviation and the autocorrelation of forecast errors.
  struct Errors {
    double deviation = 0;
    double autocorrelation = 0;  ///< At a lag of one step.
  };
  /// The share of outturns inside the 5 to 95 % band of the scenarios.
  struct Coverage {
    double overall = 0;
    std::array<double, 3> by_tercile{};  ///< Of the forecast, from low to high.
  };
  /// One source's generated errors beside its measured ones.
  struct OfSource {
    std::string name;
    std::string method;  ///< `forecast`, `file`, `stated` or `fitted`.
    std::optional<Arma> arma;
    Errors generated;
    std::optional<Errors> measured;
    std::optional<Coverage> coverage;
  };
  /// The correlation between two sources' errors, as generated and as measured.
  struct OfPair {
    std::string first;
    std::string second;
    double generated = 0;
    double measured = 0;
  };

  std::vector<OfSource> sources;
  /// The correlation of the errors of fitted sources; of the first 20, if there are more.
  std::vector<OfPair> pairs;
  std::optional<Source::Skill> price_forecast = {};  ///< If that is fitted.
};

Diagnostics diagnose(const ScenarioGenerator& generator, std::span<const Matrix> scenarios);

inline constexpr std::size_t fan_lines = 6;

/// By line and step: the forecast, the outturn or NaN, and the 5, 25, 75 and 95 % quantiles.
Matrix fan_of(const Source& source, const Matrix& scenarios);

}  // namespace derfolio
