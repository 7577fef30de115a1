#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "derfolio/assets/asset.hpp"
#include "derfolio/assets/household_pool.hpp"
#include "derfolio/assets/site.hpp"
#include "derfolio/core/files.hpp"
#include "derfolio/core/time_grid.hpp"
#include "derfolio/finance/project.hpp"
#include "derfolio/finance/risk.hpp"
#include "derfolio/market/market.hpp"
#include "derfolio/scenarios/generator.hpp"
#include "derfolio/search/genetic.hpp"
#include "derfolio/solver/solver.hpp"
#include "derfolio/study/fleet_settings.hpp"

namespace derfolio {

/// One value for each of a study's `sizes`.
using Portfolio = std::vector<double>;

/// The span over which the CVaR is taken.
enum class Horizon { window, year, years };
inline const std::vector<std::string> horizon_names{"window", "year", "years"};

/// The values of `operation.strategy`.
enum class StrategyKind { forecast, stochastic, greedy, self_consumption, intraday };
inline const std::vector<std::string> strategy_names{"forecast", "stochastic", "greedy",
                                                     "self_consumption", "intraday"};

/// A way to operate a portfolio: one of the two plans, or a pair of policies in the simulator.
enum class Method { forecast, stochastic, rolling, greedy, self_consumption, intraday, predictive };

/// Who operates a portfolio in a backtest.
enum class Controller { predictive, greedy };
inline const std::vector<std::string> controller_names{"predictive", "greedy"};

/// The study's `[backtest]`.
struct BacktestSettings {
  std::optional<Controller> controller;  ///< Empty where the households' own controller runs.
  Minutes lookahead = std::chrono::days(1);
  Minutes replan{60};
};

/// The study's `[operation]`, beside the strategy.
struct OperationSettings {
  bool offers = false;
  std::optional<Minutes> rolling;
  double stored_eur_per_mwh = 0;
  double unserved_eur_per_mwh = 10'000;
};

/// That of a strategy under these settings.
Method method_of(StrategyKind strategy, const OperationSettings& operation);

/// What a search maximises.
enum class Objective { roi, profit, npv };
inline const std::vector<std::string> objective_names{"roi", "profit", "npv"};

/// What a Pareto front trades off.
enum class Criterion { roi, risk, profit, investment, balancing, npv, worst_year };
inline const std::vector<std::string> criterion_names{
    "roi", "risk", "profit", "investment", "balancing", "npv", "worst_year"};

/// The study's `[search]`.
struct SearchSettings {
  Objective objective = Objective::roi;
  std::vector<Criterion> criteria{Criterion::roi, Criterion::risk};
  search::Settings genetic;
  bool bounds = true;
  bool joint = false;
  std::vector<Portfolio> start;
  std::optional<double> budget_eur;
  std::optional<double> min_generation_mw;
  std::size_t finalists = 3;
  std::size_t polish_windows = 2;
  std::size_t polish_nodes = 20;
  std::size_t validate = 192;
  bool backtest = true;              ///< If the study has outturns.
  bool insists_on_backtest = false;  ///< The study asks for it, however long it takes.
  std::size_t backtests = 16;        ///< The most candidates for the recommendation.
};

/// How an asset loses its nameplate energy or power, in shares of it.
struct Fade {
  double per_year = 0;
  double per_cycle = 0;
  double end_of_life = 0;  ///< With so much left, it is replaced.

  [[nodiscard]] bool any() const { return per_year > 0 || per_cycle > 0; }
};

/// Twelve months of a study that has several such years.
struct StudyYear {
  Date start;
  StepRange windows;  ///< Those that start in it.
  double length = 1;  ///< Of these windows, in years.
  double weight = 1;  ///< The weights of a study add up to 1.
};

/// An asset, and where its sizes stand in a `Portfolio`.
struct AssetSlot {
  std::shared_ptr<const Asset> asset;
  std::size_t first_size = 0;
  std::size_t bus = 0;
  Fade fade = {};
  double health = 1;  ///< As in `WindowContext`. Only a later year that is planned anew has less.

  [[nodiscard]] std::span<const double> sizes_in(const Portfolio& portfolio) const {
    return std::span(portfolio).subspan(first_size, asset->sizes().size());
  }
  /// Null for a flexibility.
  [[nodiscard]] const Site* site() const { return dynamic_cast<const Site*>(asset.get()); }
  /// Null for any other type.
  [[nodiscard]] const HouseholdPool* households() const {
    return dynamic_cast<const HouseholdPool*>(asset.get());
  }
};

/// Where a study came from.
struct Provenance {
  std::string file;
  std::string text;
  std::vector<std::string> settings;  ///< `key = value` for each key, with the overrides applied.
  std::vector<InputFile> inputs;      ///< The series files.
  std::vector<SeriesReading> series;
  std::vector<std::string> overrides = {};
  Field::Defaults defaults = {};
  std::filesystem::path folder = {};  ///< What the names of its files are relative to.
};

/// A checked study with all its series. docs/study.md describes each key.
struct Study {
  std::string name;
  TimeGrid grid;
  std::uint64_t seed = 1;
  double interest_rate = 0.05;
  Risk risk;
  Horizon horizon = Horizon::window;
  std::size_t scenario_count = 24;
  double scenario_correlation = 0;
  Market market;
  std::vector<AssetSlot> holdings;
  std::vector<Size> sizes;
  StrategyKind strategy = StrategyKind::forecast;
  SolverSettings solver;
  SearchSettings search;
  FinanceSettings finance;
  Provenance provenance;
  std::vector<std::string> warnings;
  bool on_outturn = false;  ///< Its one scenario is what really happened.
  FleetSettings fleets;
  OperationSettings operation;
  PowerGrid network;
  BacktestSettings backtest;
  Sampling sampling = Sampling::random;
  std::vector<StudyYear> years;  ///< Its whole years, if there are at least two.
  double fuel_factor = 1;        ///< Only a later year that is planned anew has another.

  /// What an amount in a window adds to that of a mean year.
  [[nodiscard]] double per_year(std::size_t window) const;
  /// That with which its windows are scheduled.
  [[nodiscard]] Risk window_risk() const {
    return horizon == Horizon::years ? Risk{0, risk.alpha} : risk;
  }
  /// Whether trends or fade make the project's years differ.
  [[nodiscard]] bool changes_over_life() const;
  /// Whether the search's objective or one of its criteria is the NPV.
  [[nodiscard]] bool ranks_by_npv() const;
  /// Whether the NPV is linear in the operating result and the sizes.
  [[nodiscard]] bool has_linear_npv() const;
  /// Whether the ranged sizes enter the relaxation of a window linearly, so that it gives cuts.
  [[nodiscard]] bool is_linear_in_its_sizes() const;
  /// Whether cuts can bound its fitness, given a plan that makes any.
  [[nodiscard]] bool has_concave_fitness() const {
    return horizon != Horizon::year && (search.objective != Objective::npv || has_linear_npv());
  }

  [[nodiscard]] bool has_flexibility() const;
  /// That of its strategy.
  [[nodiscard]] Method method() const { return method_of(strategy, operation); }
  /// That of its backtest.
  [[nodiscard]] Method backtest_method() const;
  /// Whether the scheduler offers reserve.
  [[nodiscard]] bool makes_offers() const {
    return strategy == StrategyKind::stochastic && operation.offers;
  }
  /// What in it, if anything, only CBC can schedule; in the user's words.
  [[nodiscard]] std::optional<std::string> reason_for_cbc() const;
  /// What may pass all its connections together, if that is limited.
  [[nodiscard]] std::optional<GridLimit> exchange_limit() const;
  /// Its own scenarios.
  [[nodiscard]] Draw draw() const {
    return {.seed = seed, .count = scenario_count, .sampling = sampling};
  }
  /// The price, then the weather of each asset that has one.
  [[nodiscard]] std::vector<const Source*> sources() const;
};

/// Reads and checks a study. Each override is `KEY=VALUE`. Throws `InputError`.
Study load_study(const std::filesystem::path& file, std::span<const std::string> overrides = {});

/// Throws `InputError` if writing the file would destroy the study or one of its series.
void refuse_to_overwrite(const Study& study, const std::filesystem::path& file);

}  // namespace derfolio
