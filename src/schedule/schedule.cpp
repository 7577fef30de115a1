#include "derfolio/schedule/schedule.hpp"

#include <algorithm>

namespace derfolio {
namespace {

double fuel_on_envelope(const std::vector<Generator::Piece>& envelope, double power_mw) {
  double eur_per_hour = 0;
  for (const auto& piece : envelope) {
    const double used = std::min(power_mw, piece.width_mw);
    eur_per_hour += used * piece.fuel_eur_per_mwh;
    power_mw -= used;
  }
  return eur_per_hour;
}

void book_generator(const Window& window, const Schedule& schedule, std::size_t index,
                    std::vector<Ledger>& books) {
  const Generator& generator = window.fleet.generators[index];
  const double dt = window.prices.step_hours;
  for (std::size_t t = 0; t < window.steps(); ++t) {
    const auto envelope = generator.envelope(t);
    for (std::size_t s = 0; s < window.scenarios(); ++s) {
      const double power = schedule.generated_mw[index](t, s);
      books[s].premiums += dt * power * generator.premium_eur_per_mwh;
      books[s].fuel -=
          dt * (schedule.relaxed ? fuel_on_envelope(envelope, power)
                                 : generator.fuel_eur_per_hour(t, generator.nearest_level(power)));
    }
  }
}

}  // namespace

Schedule::Schedule(const Window& window)
    : bid_mw(window.steps()),
      surplus_mw(window.steps(), window.scenarios()),
      shortfall_mw(surplus_mw) {
  const Matrix& zero = surplus_mw;
  curtailed_mw.assign(window.fleet.curtailments.size(), zero);
  generated_mw.assign(window.fleet.generators.size(), zero);
  stores.assign(window.fleet.stores.size(), {zero, zero, zero});
}

double Ledger::total() const {
  return day_ahead + imbalance + premiums + reimbursements + fuel + wear;
}

void Ledger::add(const Ledger& other, double weight) {
  day_ahead += weight * other.day_ahead;
  imbalance += weight * other.imbalance;
  premiums += weight * other.premiums;
  reimbursements += weight * other.reimbursements;
  fuel += weight * other.fuel;
  wear += weight * other.wear;
}

void settle(const Window& window, Schedule& schedule) {
  for (std::size_t t = 0; t < window.steps(); ++t) {
    for (std::size_t s = 0; s < window.scenarios(); ++s) {
      double excess = window.fleet.output_mw(t, s) - schedule.bid_mw[t];
      for (const Matrix& curtailed : schedule.curtailed_mw) excess -= curtailed(t, s);
      for (const Matrix& generated : schedule.generated_mw) excess += generated(t, s);
      for (const StoreDispatch& store : schedule.stores) {
        excess += store.discharge_mw(t, s) - store.charge_mw(t, s);
      }
      schedule.surplus_mw(t, s) = std::max(0.0, excess);
      schedule.shortfall_mw(t, s) = std::max(0.0, -excess);
    }
  }
}

std::vector<Ledger> ledgers(const Window& window, const Schedule& schedule) {
  const auto& [prices, fleet, risk] = window;
  const double dt = prices.step_hours;
  std::vector<Ledger> books(window.scenarios());
  for (std::size_t s = 0; s < books.size(); ++s) {
    books[s].premiums = fleet.margins_eur[s];
    books[s].reimbursements = fleet.reimbursements_eur[s];
  }
  for (std::size_t t = 0; t < window.steps(); ++t) {
    for (std::size_t s = 0; s < books.size(); ++s) {
      Ledger& book = books[s];
      book.day_ahead += dt * prices.day_ahead(t, s) * schedule.bid_mw[t];
      book.imbalance += dt * (prices.surplus(t, s) * schedule.surplus_mw(t, s) -
                              prices.shortfall(t, s) * schedule.shortfall_mw(t, s));
      for (std::size_t i = 0; i < fleet.curtailments.size(); ++i) {
        book.premiums -=
            dt * fleet.curtailments[i].margin_eur_per_mwh * schedule.curtailed_mw[i](t, s);
      }
      for (std::size_t i = 0; i < fleet.stores.size(); ++i) {
        book.wear -= dt * fleet.stores[i].wear_eur_per_mwh * schedule.stores[i].discharge_mw(t, s);
      }
    }
  }
  for (std::size_t i = 0; i < fleet.generators.size(); ++i) {
    book_generator(window, schedule, i, books);
  }
  return books;
}

std::vector<double> profits(const Window& window, const Schedule& schedule) {
  std::vector<double> totals(window.scenarios());
  std::ranges::transform(ledgers(window, schedule), totals.begin(), &Ledger::total);
  return totals;
}

double objective(const Window& window, const Schedule& schedule) {
  return window.risk.value(profits(window, schedule));
}

}  // namespace derfolio
