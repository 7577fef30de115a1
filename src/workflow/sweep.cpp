#include "derfolio/workflow/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "derfolio/core/limits.hpp"
#include "derfolio/study/portfolio.hpp"
#include "workflow/caveats.hpp"
#include "workflow/conclude.hpp"
#include "workflow/scoring.hpp"
#include "workflow/sweep_axis.hpp"

namespace derfolio {
namespace {

std::vector<SweepAxis> parse_axes(const Study& study, const SweepOptions& options) {
  const auto& texts = options.vary;
  if (texts.empty()) throw InputError("A sweep needs at least one --vary NAME[=FROM:TO:STEP].");
  std::vector<SweepAxis> axes;
  std::size_t points = 1;
  for (const std::string& text : texts) {
    const SweepAxis axis = parse_axis(study, text);
    const auto same = [&](const SweepAxis& other) {
      return other.name == axis.name || (axis.size && other.size == axis.size);
    };
    if (std::ranges::any_of(axes, same)) {
      throw InputError(fmt::format("--vary {}: it is varied twice. Keep one.", axis.name));
    }
    const auto sets_it = [&](const std::string& set) {
      return axis.size && find_size(study, set.substr(0, set.rfind('='))) == axis.size;
    };
    if (std::ranges::any_of(options.set, sets_it)) {
      throw InputError(fmt::format("--vary {}: --set names it too. Keep one.", axis.name));
    }
    points *= axis.values.count();
    if (points > limits::sweep_points) {
      throw InputError(fmt::format(
          "--vary {}: the sweep has more than the limit of {} points. Take wider steps.", text,
          limits::sweep_points));
    }
    axes.push_back(axis);
  }
  return axes;
}

SweepRecord grid_of(const std::vector<SweepAxis>& axes) {
  SweepRecord grid;
  std::size_t points = 1;
  for (const SweepAxis& axis : axes) {
    grid.names.push_back(axis.name);
    points *= axis.values.count();
  }
  grid.values = Matrix(points, axes.size());
  for (std::size_t point = 0; point < points; ++point) {
    for (std::size_t i = axes.size(), rest = point; i-- > 0; rest /= axes[i].values.count()) {
      grid.values(point, i) = axes[i].values.at(rest % axes[i].values.count());
    }
  }
  return grid;
}

/// The points of a sweep, grouped by the variant of the study that they need.
class SweepPlan {
 public:
  using Overrides = std::vector<std::string>;

  SweepPlan(const Study& study, const SweepOptions& options)
      : options_(&options), axes_(parse_axes(study, options)), grid_(grid_of(axes_)) {
    for (std::size_t point = 0; point < grid_.values.rows(); ++point) {
      variants_[overrides(point)].push_back(point);
    }
  }

  [[nodiscard]] const SweepRecord& grid() const { return grid_; }
  [[nodiscard]] const auto& variants() const { return variants_; }

  [[nodiscard]] Overrides overrides(std::size_t point) const {
    Overrides all = options_->overrides;
    for (std::size_t i = 0; i < axes_.size(); ++i) {
      if (!axes_[i].size)
        all.push_back(fmt::format("{}={}", axes_[i].name, grid_.values(point, i)));
    }
    return all;
  }

  [[nodiscard]] std::vector<Portfolio> portfolios(const Study& study,
                                                  const std::vector<std::size_t>& points) const {
    std::vector<Portfolio> all(points.size(), make_portfolio(study, options_->set));
    for (std::size_t i = 0; i < axes_.size(); ++i) {
      const auto& size = axes_[i].size;
      for (std::size_t p = 0; size && p < points.size(); ++p)
        all[p][*size] = grid_.values(points[p], i);
    }
    return all;
  }

 private:
  const SweepOptions* options_;
  std::vector<SweepAxis> axes_;
  SweepRecord grid_;
  std::map<Overrides, std::vector<std::size_t>> variants_;
};

}  // namespace

Outcome sweep(const std::filesystem::path& study_file, const SweepOptions& options,
              Monitor& monitor) {
  const SweepPlan plan(load_study(study_file, options.overrides), options);
  for (const auto& [overrides, points] : plan.variants()) {
    monitor.throw_if_stopped();
    make_portfolio(load_study(study_file, overrides), options.set);
  }

  Outcome outcome;
  outcome.command = "sweep";
  outcome.sweep = plan.grid();
  outcome.evaluations.resize(plan.grid().values.rows());
  std::size_t done = 0;
  for (const auto& [overrides, points] : plan.variants()) {
    const Session session(load_study(study_file, overrides), monitor);
    const auto keep = [&, rows = std::span(points)](std::size_t p, Evaluation evaluation) {
      outcome.evaluations[rows[p]] = std::move(evaluation);
    };
    evaluate_on(options.cluster, session.evaluator(), plan.portfolios(session.study(), points),
                Request(), keep, "Scoring", monitor);
    for (const std::string& warning : session.warnings()) {
      if (std::ranges::count(outcome.warnings, warning) == 0) outcome.warnings.push_back(warning);
    }
    done += points.size();
    monitor.note(fmt::format("Scored {} of {} points", done, outcome.evaluations.size()));
  }

  outcome.study = load_study(study_file, plan.overrides(outcome.best()));
  if (options.showcase)
    conclude(Session(outcome.study, monitor), {.showcase = true}, monitor, outcome);
  add_caveats(outcome);
  return outcome;
}

}  // namespace derfolio
