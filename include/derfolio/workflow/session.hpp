#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "derfolio/results/outcome.hpp"
#include "derfolio/scenarios/generator.hpp"
#include "derfolio/score/evaluator.hpp"
#include "derfolio/study/scenario_set.hpp"
#include "derfolio/study/study.hpp"

namespace derfolio {

/// A study with its scenarios drawn, ready to score portfolios. The monitor must outlive it.
///
///     const Session session(load_study("study.toml"));
///     const Outcome outcome = evaluate(session, make_portfolio(session.study()));
class Session {
 public:
  explicit Session(Study study, Monitor& monitor = Monitor::none());

  [[nodiscard]] const Study& study() const { return study_; }
  [[nodiscard]] const ScenarioGenerator& generator() const { return generator_; }
  [[nodiscard]] const ScenarioSet& scenario_set() const { return scenario_set_; }
  /// Another name for `scenario_set`, which programs may know.
  [[nodiscard]] const ScenarioSet& marketplace() const { return scenario_set_; }
  /// Under the study's own strategy.
  [[nodiscard]] const Evaluator& evaluator() const { return evaluator_; }
  [[nodiscard]] Monitor& monitor() const { return *monitor_; }

  /// The study's warnings, and those that its scenarios give rise to.
  [[nodiscard]] std::vector<std::string> warnings() const;
  /// An outcome of this study that holds no evaluation yet.
  [[nodiscard]] Outcome blank_outcome(const std::string& command) const;

 private:
  Study study_;
  Monitor* monitor_;
  ScenarioGenerator generator_;
  ScenarioSet scenario_set_;
  Evaluator evaluator_;
};

}  // namespace derfolio
