#pragma once

#include <algorithm>
#include <string>
#include <variant>
#include <vector>

#include "derfolio/core/field.hpp"
#include "derfolio/core/matrix.hpp"
#include "derfolio/scenarios/arma.hpp"
#include "derfolio/series/reader.hpp"

namespace derfolio {

/// An uncertain series that scenarios are drawn for: the day-ahead price, or a site's output per
/// unit of its size.
struct Source {
  /// What a source forecasts: the price, or the output of one technology.
  enum class Kind { price, wind, pv, hydro };

  /// No forecast error: every scenario is the forecast.
  struct Certain {};
  /// Scenarios from a file.
  struct Listed {
    Matrix values;
  };
  /// An error process that the user states.
  struct Stated {
    Arma arma;
    double sigma = 0;
    Minutes step{60};
  };
  /// Past forecasts and their errors, to fit a model to. An error that is unknown is NaN.
  struct Measured {
    Timeline forecast;
    Timeline errors;
  };

  std::string name;
  Kind kind = Kind::price;
  std::vector<double> forecast;
  std::vector<double> actual;  ///< Empty if it is not given.
  std::variant<Certain, Listed, Stated, Measured> errors;
  bool persists = false;  ///< The forecast is an earlier outturn.

  /// A certain forecast comes true.
  [[nodiscard]] bool has_outturn() const {
    return !actual.empty() || std::holds_alternative<Certain>(errors);
  }
  [[nodiscard]] const std::vector<double>& outturn() const {
    return actual.empty() ? forecast : actual;
  }
  /// The outturn as the one scenario.
  [[nodiscard]] Matrix outturn_scenario() const;

  /// PV without a forecast has no output, and so no error.
  [[nodiscard]] bool dark(double forecast_value) const {
    return kind == Kind::pv && forecast_value <= 0;
  }
  /// A site's output stays within 0 and 1.
  [[nodiscard]] double possible(double value) const {
    return kind == Kind::price ? value : std::clamp(value, 0.0, 1.0);
  }
};

inline const std::vector<std::string> source_keys{"forecast", "actual", "error", "history",
                                                  "scenarios"};

/// Reads the `source_keys` of a table. With `on_outturn`, that is its one scenario.
Source read_source(const Field& table, std::string name, Source::Kind kind, SeriesReader& reader,
                   const TimeGrid& grid, bool on_outturn = false);

}  // namespace derfolio
