#include "derfolio/score/projection.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "derfolio/core/statistics.hpp"
#include "derfolio/score/appraisal.hpp"

namespace derfolio {
namespace {

/// The factors of an outlook, and then its health.
std::vector<double> coordinates_of(const Outlook& outlook) {
  std::vector<double> all = outlook.factors;
  all.insert(all.end(), outlook.health.begin(), outlook.health.end());
  return all;
}

std::vector<double> way_between(const Outlook& from, const Outlook& to) {
  std::vector<double> way = coordinates_of(to);
  add_scaled(way, -1, coordinates_of(from));
  return way;
}

/// From the first year on, each next support is the year that is least like those so far.
std::vector<Outlook> supports_among(const std::vector<Outlook>& years) {
  constexpr std::size_t most = 6;
  constexpr double near = 0.025;
  std::vector supports{years.front()};
  const auto distance = [&](const Outlook& year) {
    double nearest = std::numeric_limits<double>::infinity();
    for (const Outlook& support : supports) {
      double widest = 0;
      for (const double step : way_between(support, year))
        widest = std::max(widest, std::abs(step));
      nearest = std::min(nearest, widest);
    }
    return nearest;
  };
  while (supports.size() < most) {
    const Outlook& farthest = *std::ranges::max_element(years, {}, distance);
    if (distance(farthest) <= (supports.size() < 2 ? 0 : near)) break;
    supports.push_back(farthest);
  }
  return supports;
}

/// A place on the line between two supports.
struct Between {
  std::size_t from = 0;
  std::size_t to = 0;
  double share = 0;
};

/// Of the lines that pass near a year, the short ones are preferred.
Between place_of(const Outlook& year, const std::vector<Outlook>& supports) {
  if (const auto own = std::ranges::find(supports, year); own != supports.end()) {
    const auto index = static_cast<std::size_t>(own - supports.begin());
    return {index, index, 0};
  }
  Between best;
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t from = 0; from < supports.size(); ++from) {
    for (std::size_t to = from + 1; to < supports.size(); ++to) {
      const auto line = way_between(supports[from], supports[to]);
      auto off = way_between(supports[from], year);
      const double share = std::clamp(dot(off, line) / dot(line, line), 0.0, 1.0);
      add_scaled(off, -share, line);
      const double error = std::sqrt(dot(off, off)) + 0.1 * share * (1 - share) * dot(line, line);
      if (error >= least) continue;
      least = error;
      best = {from, to, share};
    }
  }
  return best;
}

double amount_of(const std::map<std::string, double>& amounts, const std::string& name) {
  const auto found = amounts.find(name);
  return found != amounts.end() ? found->second : 0;
}

/// Works out the years of one portfolio. Prices and sites move along one path through time. A
/// battery starts anew with each replacement, so its fade is interpolated apart from that.
class Projector {
 public:
  Projector(const Study& terms, Replanner& replanner, const Portfolio& portfolio,
            const OperatingYear& planned, const OperatingYear& earned)
      : terms_(&terms),
        replanner_(&replanner),
        portfolio_(&portfolio),
        planned_(&planned),
        earned_(&earned) {
    for (const AssetSlot& slot : terms.holdings)
      use_mwh_.push_back(amount_of(earned.discharged_mwh, slot.asset->name()));
    for (std::size_t h = 0; h < use_mwh_.size(); ++h) oldest_.push_back(health_at(h, life_of(h)));
    for (std::size_t year = 0; year < terms.finance.years; ++year)
      path_.push_back(with_new_batteries(outlook_in(year)));
    supports_ = supports_among(path_);
  }

  /// The use decides the lives, and those the later years and their use. A few rounds settle that.
  Projection run() {
    for (int round = 0; round < 3 && terms_->changes_over_life(); ++round) learn_use(years().years);
    return years();
  }

 private:
  [[nodiscard]] const AssetSlot& slot(std::size_t h) const { return terms_->holdings[h]; }

  [[nodiscard]] double life_of(std::size_t h, std::size_t size = 0) const {
    return std::min(terms_->sizes[slot(h).first_size + size].lifetime_years,
                    life_by_use(slot(h), *portfolio_, use_mwh_[h]));
  }

  [[nodiscard]] double health_at(std::size_t h, double age) const {
    const auto sizes = slot(h).sizes_in(*portfolio_);
    if (sum(sizes) == 0) return 1;
    const double per_cycle = slot(h).asset->mwh_per_cycle(sizes);
    const double cycles = per_cycle > 0 ? use_mwh_[h] / per_cycle : 0;
    return std::max(0.0, 1 - age * (slot(h).fade.per_year + cycles * slot(h).fade.per_cycle));
  }

  [[nodiscard]] Outlook outlook_in(std::size_t year) const {
    Outlook outlook;
    for (const Trend& trend : terms_->finance.trends)
      outlook.factors.push_back(trend.factors[year]);
    outlook.factors.resize(first_capacity_trend + terms_->market.capacity.size(), 1);
    const auto elapsed = static_cast<double>(year);
    for (std::size_t h = 0; h < use_mwh_.size(); ++h)
      outlook.health.push_back(health_at(
          h, std::max(0.0, elapsed - life_of(h) * std::floor(elapsed / life_of(h) + 1e-9))));
    return outlook;
  }

  [[nodiscard]] Outlook with_new_batteries(Outlook outlook) const {
    for (std::size_t h = 0; h < outlook.health.size(); ++h) {
      if (slot(h).site() == nullptr) outlook.health[h] = 1;
    }
    return outlook;
  }

  /// Adds a support year, with the batteries as healthy as in `outlook`.
  void add_support(std::size_t support, double weight, const Outlook& outlook, ProjectYear& year) {
    if (weight == 0) return;
    double left = weight;
    for (std::size_t h = 0; h < oldest_.size(); ++h) {
      if (slot(h).site() != nullptr || outlook.health[h] == 1 || oldest_[h] == 1) continue;
      Outlook worn = supports_[support];
      worn.health[h] = oldest_[h];
      const double share = weight * (1 - outlook.health[h]) / (1 - oldest_[h]);
      year.add(share, replanner_->run(*portfolio_, *planned_, worn));
      left -= share;
    }
    year.add(left, replanner_->run(*portfolio_, *planned_, supports_[support]));
  }

  Projection years() {
    Projection projection;
    for (std::size_t y = 0; y < path_.size(); ++y) {
      const Outlook& outlook = projection.outlooks.emplace_back(outlook_in(y));
      const auto [from, to, share] = place_of(path_[y], supports_);
      ProjectYear& year = projection.years.emplace_back();
      add_support(from, 1 - share, outlook, year);
      add_support(to, share, outlook, year);
      for (auto& [store, mwh] : year.discharged_mwh) {
        const double as_planned = amount_of(planned_->discharged_mwh, store);
        const double as_earned = amount_of(earned_->discharged_mwh, store);
        mwh = as_planned > 0 ? mwh * as_earned / as_planned : mwh + as_earned;
      }
    }
    for (std::size_t h = 0; h < use_mwh_.size(); ++h) {
      for (std::size_t i = 0; i < slot(h).asset->sizes().size(); ++i)
        projection.life_years.push_back(life_of(h, i));
    }
    return projection;
  }

  /// The mean over each asset's first life.
  void learn_use(const std::vector<ProjectYear>& years) {
    for (std::size_t h = 0; h < use_mwh_.size(); ++h) {
      const double life = std::min(life_of(h), static_cast<double>(years.size()));
      double total = 0;
      for (std::size_t y = 0; y < years.size(); ++y)
        total += std::clamp(life - static_cast<double>(y), 0.0, 1.0) *
                 amount_of(years[y].discharged_mwh, slot(h).asset->name());
      use_mwh_[h] = total / life;
    }
  }

  const Study* terms_;
  Replanner* replanner_;
  const Portfolio* portfolio_;
  const OperatingYear* planned_;
  const OperatingYear* earned_;
  std::vector<double> use_mwh_;  ///< By asset: what it delivers a year.
  std::vector<double> oldest_;   ///< By asset: its health at the end of its life.
  std::vector<Outlook> path_;    ///< By year.
  std::vector<Outlook> supports_;
};

}  // namespace

Projection project(const Study& terms, Replanner& replanner, const Portfolio& portfolio,
                   const OperatingYear& planned, const OperatingYear& earned) {
  return Projector(terms, replanner, portfolio, planned, earned).run();
}

}  // namespace derfolio
