#include "derfolio/scenarios/generator.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>
#include <utility>

#include "core/eigen.hpp"
#include "derfolio/core/random.hpp"
#include "derfolio/core/statistics.hpp"
#include "scenarios/error_model.hpp"
#include "scenarios/matching.hpp"

namespace derfolio {
namespace {

/// Unit rows keep every variance at 1, even where the correlations contradict each other.
Matrix mixing_of(const Matrix& correlations) {
  Matrix mixing = square_root(correlations);
  as_matrix(mixing).rowwise().normalize();
  return mixing;
}

/// Adds up standard normal shocks in runs, and keeps their variance.
std::vector<double> coarsen(std::span<const double> shocks, std::size_t run) {
  std::vector<double> sums(shocks.size() / run);
  const double scale = 1 / std::sqrt(static_cast<double>(run));
  for (std::size_t i = 0; i < sums.size(); ++i) sums[i] = scale * sum(shocks.subspan(i * run, run));
  return sums;
}

/// By scenario and the model's own step.
Matrix run_process(const ErrorModel& model, Shocks shocks) {
  const auto ticks_per_step = static_cast<std::size_t>(model.step() / shocks.tick);
  Matrix paths(shocks.values.rows(), (shocks.values.cols() - shocks.start_draws) / ticks_per_step);
  for (std::size_t s = 0; s < paths.rows(); ++s) {
    std::ranges::copy(coarsen(shocks.values.row(s).subspan(shocks.start_draws), ticks_per_step),
                      paths.row(s).begin());
    model.process().run(shocks.values.row(s), paths.row(s));
  }
  return paths;
}

void put_scenario(const ErrorModel& model, std::span<const double> path, const TimeGrid& grid,
                  Matrix& values, std::size_t scenario) {
  Timeline scores{grid.time(0), model.step(), {path.begin(), path.end()}};
  if (scores.step != grid.step())
    scores = resample(scores, scores.start, grid.step(), grid.steps());
  for (std::size_t t = 0; t < values.rows(); ++t)
    values(t, scenario) = model.value(t, scores.values[t]);
}

}  // namespace

/// The sources' error models, in groups that share their shocks.
struct ScenarioGenerator::Models {
  /// Sources whose shocks are correlated.
  struct ShockGroup {
    std::vector<std::size_t> members;
    Matrix mixing;
    Minutes tick{0};        ///< Shocks are drawn at this step, which divides those of all members.
    Minutes full_steps{1};  ///< A whole number of every member's steps.
    std::size_t start_draws = 0;

    /// Independent for each member. A row holds the draws for its start, then its shocks.
    [[nodiscard]] Shocks draw_shocks(const Source& source, const TimeGrid& grid,
                                     const Draw& draw) const {
      const auto length = grid.time(grid.steps()) - grid.time(0) + full_steps;
      Shocks shocks{Matrix(draw.count, start_draws + static_cast<std::size_t>(length / tick)),
                    start_draws, tick};
      const char* kind = source.kind == Source::Kind::price ? "/market/" : "/site/";
      for (std::size_t s = 0; s < draw.count; ++s) {
        Random random(draw.seed, draw.purpose + kind + source.name, draw.first + s);
        for (double& shock : shocks.values.row(s)) shock = random.normal();
      }
      return shocks;
    }

    /// Makes the members' shocks correlate.
    void mix(std::span<Shocks> of_members) const {
      Matrix rows(members.size(), of_members.front().values.cols());
      for (std::size_t s = 0; s < of_members.front().values.rows(); ++s) {
        for (std::size_t i = 0; i < rows.rows(); ++i)
          std::ranges::copy(of_members[i].values.row(s), rows.row(i).begin());
        as_matrix(rows) = as_matrix(mixing) * as_matrix(rows);
        for (std::size_t i = 0; i < rows.rows(); ++i)
          std::ranges::copy(rows.row(i), of_members[i].values.row(s).begin());
      }
    }
  };

  /// Sets the columns from `first` on to the scenarios of a draw.
  void draw_into(std::vector<Matrix>& scenarios, std::size_t first,
                 const std::vector<const Source*>& sources, const TimeGrid& grid,
                 const Draw& draw) const {
    std::vector<Shocks> shocks;
    for (const ShockGroup& group : groups) {
      for (const std::size_t member : group.members)
        shocks.push_back(group.draw_shocks(*sources[member], grid, draw));
    }
    if (draw.sampling == Sampling::matched) match_shocks(shocks, grid);
    std::span<Shocks> rest = shocks;
    for (const ShockGroup& group : groups) {
      group.mix(rest);
      for (const std::size_t member : group.members) {
        Matrix paths = run_process((*this)[member], std::move(rest.front()));
        if (draw.sampling == Sampling::matched) match_variance(paths);
        for (std::size_t s = 0; s < draw.count; ++s)
          put_scenario((*this)[member], paths.row(s), grid, scenarios[member], first + s);
        rest = rest.subspan(1);
      }
    }
  }

  std::vector<std::optional<ErrorModel>> of_source;
  std::vector<ShockGroup> groups;

  [[nodiscard]] const ErrorModel& operator[](std::size_t source) const {
    return of_source[source].value();
  }

  template <class Correlation>
  void add_group(std::vector<std::size_t> members, Correlation correlation) {
    ShockGroup group{.members = std::move(members)};
    Matrix correlations(group.members.size(), group.members.size(), 1);
    for (std::size_t i = 0; i < group.members.size(); ++i) {
      const ErrorModel& model = (*this)[group.members[i]];
      group.tick = Minutes(std::gcd(group.tick.count(), model.step().count()));
      group.full_steps = Minutes(std::lcm(group.full_steps.count(), model.step().count()));
      group.start_draws = std::max(group.start_draws, model.process().order());
      for (std::size_t j = 0; j < i; ++j) {
        correlations(i, j) = correlations(j, i) = correlation(model, (*this)[group.members[j]]);
      }
    }
    group.mixing = mixing_of(correlations);
    groups.push_back(std::move(group));
  }
};

ScenarioGenerator::ScenarioGenerator(std::vector<const Source*> sources, TimeGrid grid,
                                     double correlation, Monitor& monitor)
    : sources_(std::move(sources)), grid_(std::move(grid)), models_(std::make_unique<Models>()) {
  models_->of_source.resize(sources_.size());
  std::atomic<double> done = 0;
  tbb::parallel_for(std::size_t{0}, sources_.size(), [&](std::size_t i) {
    monitor.throw_if_stopped();
    models_->of_source[i] = ErrorModel::of(*sources_[i]);
    monitor.progress("Fitting", done += 1 / static_cast<double>(sources_.size()));
  });

  std::vector<std::size_t> fitted;
  std::map<Source::Kind, std::vector<std::size_t>> stated;
  const auto as_stated = [&](const ErrorModel&, const ErrorModel&) { return correlation; };
  for (std::size_t i = 0; i < sources_.size(); ++i) {
    if (std::holds_alternative<Source::Measured>(sources_[i]->errors)) fitted.push_back(i);
    if (!std::holds_alternative<Source::Stated>(sources_[i]->errors)) continue;
    if (correlation == 0) {
      models_->add_group({i}, as_stated);
    } else {
      stated[sources_[i]->kind].push_back(i);
    }
  }
  for (const auto& [kind, members] : stated) models_->add_group(members, as_stated);
  if (!fitted.empty()) models_->add_group(fitted, std::mem_fn(&ErrorModel::shock_correlation));
}

ScenarioGenerator::~ScenarioGenerator() = default;

std::optional<Nowcast> ScenarioGenerator::nowcast(std::size_t source) const {
  const auto& model = models_->of_source[source];
  if (!model) return {};
  return Nowcast(*sources_[source], *model, grid_.step());
}

std::optional<Arma> ScenarioGenerator::arma(std::size_t source) const {
  const auto& model = models_->of_source[source];
  return model ? std::optional(model->process().arma()) : std::nullopt;
}

std::vector<Matrix> ScenarioGenerator::draw(const Draw& draw, Monitor& monitor) const {
  std::vector<Matrix> scenarios;
  for (const Source* source : sources_) {
    if (const auto* listed = std::get_if<Source::Listed>(&source->errors)) {
      scenarios.push_back(listed->values);
    } else {
      scenarios.emplace_back(grid_.steps(), draw.count);
      as_matrix(scenarios.back()).colwise() = as_vector(source->forecast);
    }
  }
  if (draw.sampling == Sampling::matched && draw.count > 1) {
    models_->draw_into(scenarios, 0, sources_, grid_, draw);
    return scenarios;
  }
  std::atomic<double> done = 0;
  tbb::parallel_for(std::size_t{0}, draw.count, [&](std::size_t s) {
    monitor.throw_if_stopped();
    models_->draw_into(scenarios, s, sources_, grid_, {draw.seed, draw.purpose, draw.first + s, 1});
    monitor.progress("Drawing scenarios", done += 1 / static_cast<double>(draw.count));
  });
  return scenarios;
}

}  // namespace derfolio
