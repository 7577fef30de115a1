#include "derfolio/scenarios/diagnostics.hpp"

#include <algorithm>
#include <limits>

#include "derfolio/core/statistics.hpp"

namespace derfolio {
namespace {

constexpr std::size_t most_paired_sources = 20;

bool counts(const Source& source, std::size_t t) {
  return source.kind == Source::Kind::price || source.forecast[t] > 0.01;
}

/// A table of a source's values, seen as errors. NaN at steps that do not count.
struct ErrorView {
  const Source& source;
  const Matrix& values;

  double operator()(std::size_t t, std::size_t s) const {
    return counts(source, t) ? values(t, s) - source.forecast[t]
                             : std::numeric_limits<double>::quiet_NaN();
  }
};

PairMoments moments_of(const ErrorView& first, const ErrorView& second, std::size_t lag) {
  PairMoments moments;
  for (std::size_t t = lag; t < first.values.rows(); ++t) {
    for (std::size_t s = 0; s < first.values.cols(); ++s) {
      moments.add(first(t, s), second(t - lag, s));
    }
  }
  return moments;
}

Diagnostics::Errors summarise(const ErrorView& errors) {
  return {.deviation = moments_of(errors, errors, 0).deviation(),
          .autocorrelation = moments_of(errors, errors, 1).correlation()};
}

Matrix outturn_of(const Source& source) {
  Matrix outturn(source.actual.size(), 1);
  std::ranges::copy(source.actual, outturn.values().begin());
  return outturn;
}

std::vector<double> sorted_row(const Matrix& scenarios, std::size_t t) {
  std::vector<double> sorted(scenarios.row(t).begin(), scenarios.row(t).end());
  std::ranges::sort(sorted);
  return sorted;
}

/// A further draw falls below it with the given chance, even where the scenarios are few.
double band_edge(std::span<const double> sorted, double chance) {
  const auto count = static_cast<double>(sorted.size());
  return quantile(sorted, (chance * (count + 1) - 1) / std::max(1.0, count - 1));
}

std::optional<Diagnostics::Coverage> coverage_of(const Source& source, const Matrix& scenarios) {
  std::vector<std::size_t> steps;
  for (std::size_t t = 0; t < source.forecast.size(); ++t) {
    if (counts(source, t)) steps.push_back(t);
  }
  if (steps.size() < 3) return {};
  std::ranges::stable_sort(steps, {}, [&](std::size_t t) { return source.forecast[t]; });
  std::vector<double> inside;
  for (const std::size_t t : steps) {
    const auto sorted = sorted_row(scenarios, t);
    const double actual = source.actual[t];
    inside.push_back(actual >= band_edge(sorted, 0.05) && actual <= band_edge(sorted, 0.95) ? 1
                                                                                            : 0);
  }
  Diagnostics::Coverage coverage{.overall = mean(inside)};
  for (std::size_t i = 0; i < 3; ++i) {
    const std::size_t first = i * inside.size() / 3;
    const std::size_t end = (i + 1) * inside.size() / 3;
    coverage.by_tercile.at(i) = mean(std::span(inside).subspan(first, end - first));
  }
  return coverage;
}

}  // namespace

Matrix fan_of(const Source& source, const Matrix& scenarios) {
  Matrix fan(fan_lines, scenarios.rows(), std::numeric_limits<double>::quiet_NaN());
  std::ranges::copy(source.forecast, fan.row(0).begin());
  std::ranges::copy(source.actual, fan.row(1).begin());
  for (std::size_t t = 0; t < scenarios.rows(); ++t) {
    const auto sorted = sorted_row(scenarios, t);
    std::size_t line = 2;
    for (const double share : {0.05, 0.25, 0.75, 0.95}) fan(line++, t) = band_edge(sorted, share);
  }
  return fan;
}

Diagnostics diagnose(const ScenarioGenerator& generator, std::span<const Matrix> scenarios) {
  constexpr std::array methods{"forecast", "file", "stated", "fitted"};
  const auto& sources = generator.sources();
  Diagnostics diagnostics{.price_forecast = sources.front()->fitted};
  std::vector<std::size_t> paired;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    const Source& source = *sources[i];
    const ErrorView generated{source, scenarios[i]};
    diagnostics.sources.push_back({.name = source.name,
                                   .method = methods.at(source.errors.index()),
                                   .arma = generator.arma(i),
                                   .generated = summarise(generated)});
    if (source.actual.empty() || source.actual == source.forecast) continue;
    const Matrix outturn = outturn_of(source);
    diagnostics.sources.back().measured = summarise({source, outturn});
    diagnostics.sources.back().coverage = coverage_of(source, scenarios[i]);

    const bool fitted = std::holds_alternative<Source::Measured>(source.errors);
    if (!fitted || paired.size() == most_paired_sources) continue;
    for (const std::size_t j : paired) {
      const Source& other = *sources[j];
      diagnostics.pairs.push_back(
          {.first = other.name,
           .second = source.name,
           .generated = moments_of(generated, {other, scenarios[j]}, 0).correlation(),
           .measured = moments_of({source, outturn}, {other, outturn_of(other)}, 0).correlation()});
    }
    paired.push_back(i);
  }
  return diagnostics;
}

}  // namespace derfolio
