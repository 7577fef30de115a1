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
enum class Horizon { window, year };
inline const std::vector<std::string> horizon_names{"window", "year"};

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
enum class Objective { roi, profit };
inline const std::vector<std::string> objective_names{"roi", "profit"};

/// What a Pareto front trades off.
enum class Criterion { roi, risk, profit, investment, balancing };
inline const std::vector<std::string> criterion_names{"roi", "risk", "profit", "investment",
                                                      "balancing"};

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

/// An asset, and where its sizes stand in a `Portfolio`.
struct AssetSlot {
  std::shared_ptr<const Asset> asset;
  std::size_t first_size = 0;
  std::size_t bus = 0;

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
