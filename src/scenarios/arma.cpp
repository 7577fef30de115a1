// The fit minimises the conditional sum of squares. Both polynomials are searched through their
// partial autocorrelations, each the tanh of a free parameter, so every candidate is stationary
// and invertible.
#include "derfolio/scenarios/arma.hpp"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_multifit_nlinear.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <memory>

#include <mutex>
#include <new>
#include "derfolio/core/statistics.hpp"

namespace derfolio {
namespace {

constexpr std::size_t most_ar_terms = 3;
constexpr std::size_t most_ma_terms = 2;

/// The Durbin-Levinson recursion.
std::vector<double> polynomial_of(std::span<const double> partials) {
  std::vector<double> terms;
  for (const double partial : partials) {
    const std::vector<double> mirrored(terms.rbegin(), terms.rend());
    add_scaled(terms, -partial, mirrored);
    terms.push_back(partial);
  }
  return terms;
}

/// The partial autocorrelations of a polynomial, by the Durbin-Levinson recursion run backwards.
std::vector<double> partials_of(std::vector<double> terms) {
  std::vector<double> partials(terms.size());
  while (!terms.empty()) {
    const double partial = partials[terms.size() - 1] = terms.back();
    terms.pop_back();
    const std::vector<double> mirrored(terms.rbegin(), terms.rend());
    add_scaled(terms, partial, mirrored);
    for (double& term : terms) term /= 1 - partial * partial;
  }
  return partials;
}

/// The least-squares problem that fits an ARMA model of given orders to a series.
struct Regression {
  std::span<const double> series;
  std::size_t ar_terms = 0;

  [[nodiscard]] Arma model(std::span<const double> parameters) const {
    std::vector<double> partials;
    for (const double parameter : parameters) partials.push_back(0.9995 * std::tanh(parameter));
    Arma arma{polynomial_of(std::span(partials).first(ar_terms)),
              polynomial_of(std::span(partials).subspan(ar_terms))};
    for (double& term : arma.ma) term = -term;
    return arma;
  }

  /// A gap is bridged by the prediction. The first value after it has little to be predicted
  /// from, so it does not count.
  [[nodiscard]] std::vector<double> residuals(std::span<const double> parameters) const {
    Arma arma = model(parameters);
    arma.ar.resize(most_ar_terms);
    arma.ma.resize(most_ma_terms);
    std::array<double, most_ar_terms> values{};
    std::array<double, most_ma_terms> shocks{};
    std::vector<double> counted;
    counted.reserve(series.size());
    bool follows_value = false;
    for (const double value : series) {
      const double predicted = arma.ar[2] * values[2] + arma.ar[1] * values[1] +
                               arma.ma[1] * shocks[1] + arma.ar[0] * values[0] +
                               arma.ma[0] * shocks[0];
      const bool present = !std::isnan(value);
      const bool counts = present && follows_value;
      values = {present ? value : predicted, values[0], values[1]};
      shocks = {counts ? value - predicted : 0, shocks[0]};
      if (counts) counted.push_back(shocks[0]);
      follows_value = present;
    }
    return counted;
  }
};

std::vector<double> elements(const gsl_vector* vector) {
  std::vector<double> values(vector->size);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = gsl_vector_get(vector, i);
  return values;
}

int write_residuals(const gsl_vector* parameters, void* regression, gsl_vector* out) {
  const auto residuals = static_cast<Regression*>(regression)->residuals(elements(parameters));
  const auto view = gsl_vector_const_view_array(residuals.data(), residuals.size());
  return gsl_vector_memcpy(out, &view.vector);
}

/// Keeps GSL from aborting while any thread holds one. The last gives the process its handler back.
class GslErrorsOff {
 public:
  GslErrorsOff() {
    const std::lock_guard lock(shared().mutex);
    if (shared().holders++ == 0) shared().handler = gsl_set_error_handler_off();
  }
  GslErrorsOff(const GslErrorsOff&) = delete;
  GslErrorsOff& operator=(const GslErrorsOff&) = delete;
  ~GslErrorsOff() {
    const std::lock_guard lock(shared().mutex);
    if (--shared().holders == 0) gsl_set_error_handler(shared().handler);
  }

 private:
  /// What all holders have in common.
  struct Shared {
    std::mutex mutex;
    int holders = 0;
    gsl_error_handler_t* handler = nullptr;
  };
  static Shared& shared() {
    static Shared state;
    return state;
  }
};

std::vector<double> minimise(Regression regression, std::vector<double> parameters,
                             std::size_t observations) {
  if (parameters.empty()) return parameters;
  // GSL would abort on a singular step. The best point so far will do.
  const GslErrorsOff errors_off;
  auto method = gsl_multifit_nlinear_default_parameters();
  method.solver = gsl_multifit_nlinear_solver_mcholesky;
  const std::unique_ptr<gsl_multifit_nlinear_workspace, decltype(&gsl_multifit_nlinear_free)> work(
      gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &method, observations,
                                 parameters.size()),
      gsl_multifit_nlinear_free);
  if (!work) throw std::bad_alloc();
  gsl_multifit_nlinear_fdf problem{
      .f = write_residuals, .n = observations, .p = parameters.size(), .params = &regression};
  const auto start = gsl_vector_view_array(parameters.data(), parameters.size());
  gsl_multifit_nlinear_init(&start.vector, &problem, work.get());
  int reason = 0;
  gsl_multifit_nlinear_driver(30, 1e-4, 1e-6, 0, nullptr, nullptr, &reason, work.get());
  return elements(gsl_multifit_nlinear_position(work.get()));
}

}  // namespace

bool Arma::stationary() const {
  return std::ranges::all_of(partials_of(ar), [](double p) { return std::abs(p) < 1 - 1e-9; });
}

Arma Arma::with_persistence(double partial) const {
  auto partials = partials_of(ar);
  if (!partials.empty()) partials.front() = partial;
  return {polynomial_of(partials), ma};
}

Arma fit_arma(std::span<const double> series) {
  const std::size_t observations = Regression{series}.residuals({}).size();
  const auto count = static_cast<double>(observations);
  Arma best;
  double lowest_bic = std::numeric_limits<double>::infinity();
  std::vector<double> ar_parameters;
  for (std::size_t p = 0; p <= most_ar_terms; ++p) {
    const Regression regression{series, p};
    // Each model starts from the one with a term less. At zero, GSL's differences are too fine.
    std::vector<double> parameters = ar_parameters;
    for (std::size_t q = 0; q <= most_ma_terms && 4 * (p + q) < observations; ++q) {
      parameters.resize(p + q, 0.05);
      parameters = minimise(regression, parameters, observations);
      if (q == 0) ar_parameters = parameters;
      const auto residuals = regression.residuals(parameters);
      const double bic = count * std::log(dot(residuals, residuals) / count) +
                         static_cast<double>(p + q) * std::log(count);
      if (bic < lowest_bic) {
        lowest_bic = bic;
        best = regression.model(parameters);
      }
    }
  }
  return best;
}

}  // namespace derfolio
