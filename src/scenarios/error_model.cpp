#include "scenarios/error_model.hpp"

#include <algorithm>
#include <utility>

#include "derfolio/core/bisect.hpp"

namespace derfolio {
namespace {

/// The fitted model, made as persistent as the errors need.
Process with_autocorrelation(const Arma& fitted, double wanted) {
  const auto excess = [&](double partial) {
    return Process(fitted.with_persistence(partial)).autocorrelation() - wanted;
  };
  return Process(fitted.with_persistence(bisect(excess, -0.995, 0.995)));
}

}  // namespace

ErrorModel::ErrorModel(const Source& source, Process process, Minutes step)
    : source_(&source), process_(std::move(process)), step_(step) {}

std::optional<ErrorModel> ErrorModel::of(const Source& source) {
  if (const auto* stated = std::get_if<Source::Stated>(&source.errors)) {
    ErrorModel model(source, Process(stated->arma), stated->step);
    model.sigma_ = stated->sigma;
    return model;
  }
  const auto* history = std::get_if<Source::Measured>(&source.errors);
  if (history == nullptr) return {};

  ErrorShape shape(history->forecast.values, history->errors.values);
  Calibration calibration(source, shape);
  const Minutes step = history->errors.step;
  const double persistence = calibration.score_correlation(calibration, step);
  ErrorModel model(source, with_autocorrelation(fit_arma(shape.scores()), persistence), step);
  model.calibration_ = std::move(calibration);
  model.spread_ = history->spread;
  model.spread_.resize(source.forecast.size(), 1);
  for (const double forecast : history->level.empty() ? source.forecast : history->level)
    model.positions_.push_back(shape.position(forecast));
  model.shape_ = std::move(shape);
  return model;
}

double ErrorModel::value(std::size_t t, double score) const {
  const double forecast = source_->forecast[t];
  if (source_->dark(forecast)) return 0;
  const double error = shape_ ? spread_[t] * shape_->error(positions_[t], score) : sigma_ * score;
  return source_->possible(forecast + error);
}

double ErrorModel::score(std::size_t t, double value) const {
  const double forecast = source_->forecast[t];
  if (source_->dark(forecast)) return 0;
  if (!shape_) return sigma_ > 0 ? (value - forecast) / sigma_ : 0;
  constexpr double widest = 4;
  const auto excess = [&](double z) {
    return forecast + spread_[t] * shape_->error(positions_[t], z) - value;
  };
  // Where many errors are equal, as at an output of 0, the score is the one nearest to no news.
  return excess(0) < 0 ? bisect(excess, 0, widest)
                       : -bisect([&](double z) { return -excess(-z); }, 0, widest);
}

double ErrorModel::shock_correlation(const ErrorModel& other) const {
  if (!calibration_ || !other.calibration_) return 0;
  const double wanted = calibration_->score_correlation(*other.calibration_, Minutes(0));
  return std::clamp(wanted / std::max(process_.coherence(other.process_), 0.1), -1.0, 1.0);
}

}  // namespace derfolio
