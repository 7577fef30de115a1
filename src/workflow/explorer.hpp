#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "derfolio/score/evaluator.hpp"
#include "derfolio/workflow/optimize.hpp"
#include "workflow/encoding.hpp"
#include "workflow/full_runs.hpp"

namespace derfolio {

/// Runs the genetic search of a study, in one stage or two, and keeps the outcome up to date.
///
/// The search is deterministic and a score depends on its portfolio alone. So a run is resumed by
/// starting it again and answering from the earlier scores, until they run out.
class Explorer {
 public:
  /// Throws `InputError` if there is nothing to search, or if the file cannot be resumed.
  Explorer(const Session& session, const OptimizeOptions& options, Monitor& monitor);

  /// Throws `Interrupted`, and then the outcome holds all that was scored.
  void run();

  /// Saves the backtests that are finished.
  void keep_backtests(const std::map<Portfolio, Backtest>& backtests);

  /// Writes the result file, if there is one.
  void save(bool finished);

  [[nodiscard]] Outcome& outcome() { return outcome_; }
  [[nodiscard]] FullRuns& full_runs() { return full_runs_; }
  /// Whether it has scored anything that the file did not hold.
  [[nodiscard]] bool has_news() const { return has_news_; }

 private:
  /// One genetic search of a run: which sizes it varies, and how it scores them.
  struct Stage {
    std::string name;
    const Evaluator& evaluator;
    Encoding encoding;
    search::Settings settings;
    bool sites_only = false;
  };

  Portfolio choose_sites(const std::vector<std::size_t>& sites);
  void search(const Stage& stage);
  void score(const Stage& stage, std::span<const search::Genome> genomes);
  void round(const Stage& stage, const search::Genome& genome);
  void drop_unrounded_leaders();
  void drop_row(std::size_t row);
  void rank_generations();
  [[nodiscard]] std::vector<search::Score> scores_of(const Stage& stage,
                                                     std::span<const search::Genome> genomes) const;
  void observe(const Stage& stage, const search::Generation& generation);
  void bound_all_ranges();
  [[nodiscard]] bool bounded(const Stage& stage) const;
  /// Whether it scores by relaxations, and rounds only the best.
  [[nodiscard]] bool relaxes(const Stage& stage) const;
  [[nodiscard]] SearchRecord& course() { return outcome_.search.value(); }

  const Session* session_;
  const OptimizeOptions* options_;
  Monitor* monitor_;
  Outcome outcome_;
  Encoding all_ranges_;
  FullRuns full_runs_;
  /// By strategy, portfolio, and whether the score is relaxed.
  std::map<std::tuple<StrategyKind, Portfolio, bool>, Evaluation> earlier_;
  std::map<search::Genome, std::size_t> rows_;  ///< Of the stage that is running.
  bool has_news_ = false;
};

}  // namespace derfolio
