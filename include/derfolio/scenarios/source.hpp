#pragma once

#include <algorithm>
#include <optional>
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
    /// By step of the study, if the errors are in units of a spread that moves. `forecast` then
    /// holds levels like these.
    std::vector<double> spread = {};
    std::vector<double> level = {};
  };
  /// How well a forecast that derfolio has fitted does over the study.
  struct Skill {
    double mae_eur_per_mwh = 0;
    double naive_mae_eur_per_mwh = 0;  ///< Of the prices of the day before.
    std::size_t fallback_days = 0;     ///< Those with too short a past for a fit.
  };

  std::string name;
  Kind kind = Kind::price;
  std::vector<double> forecast;
  std::vector<double> actual;  ///< Empty if it is not given.
  std::variant<Certain, Listed, Stated, Measured> errors;
  bool persists = false;  ///< The forecast is an earlier outturn.
  std::optional<Skill> fitted = {};

  /// A certain forecast comes true.
  [[nodiscard]] bool has_outturn() const {
    return !actual.empty() || std::holds_alternative<Certain>(errors);
  }
  [[nodiscard]] const std::vector<double>& outturn() const {
    return actual.empty() ? forecast : actual;
  }
  /// The outturn as the one scenario.
  [[nodiscard]] Matrix outturn_scenario() const;

  /// Whether its errors are fitted to any time from this one on.
  [[nodiscard]] bool is_fitted_to(Instant time) const;
  /// The same with its errors fitted on the year before a time, if enough of that is measured.
  [[nodiscard]] Source fitted_before(Instant time) const;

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

/// The same for the day-ahead price, whose forecast may be `"fitted"`. Without `drivers`, that
/// rests on the forecasts of the sites among `assets`.
Source read_price_source(const Field& table, const Field& assets, SeriesReader& reader,
                         const TimeGrid& grid, bool on_outturn);

/// Puts fitted errors in units of their recent size, so that a calm year does not get those of a
/// crisis. Errors of any other kind, and those that have such a unit already, stay as they are.
void let_errors_follow_the_years(Source& source, const TimeGrid& grid);

}  // namespace derfolio
