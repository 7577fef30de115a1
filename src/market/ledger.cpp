// The money of a schedule.
#include "derfolio/market/ledger.hpp"

#include <algorithm>
#include <utility>

#include "core/eigen.hpp"
#include "derfolio/core/statistics.hpp"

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

void book_generator(const Problem& problem, const Schedule& schedule, std::size_t index,
                    std::vector<Ledger>& books) {
  const Generator& generator = problem.fleet.generators[index];
  const double dt = problem.prices.step_hours;
  for (std::size_t t = 0; t < problem.steps(); ++t) {
    const auto envelope =
        schedule.relaxed ? generator.envelope(t) : std::vector<Generator::Piece>();
    const auto fuel_eur_per_hour = [&](double power) {
      if (generator.follows_host() || generator.stepless)
        return power * generator.fuel_eur_per_mwh(t, 0);
      return schedule.relaxed ? fuel_on_envelope(envelope, power)
                              : generator.fuel_eur_per_hour(t, generator.nearest_level(power));
    };
    for (std::size_t s = 0; s < problem.scenarios(); ++s) {
      const double power = schedule.generated_mw[index](t, s);
      books[s].premiums += dt * power * generator.premium_eur_per_mwh;
      books[s].fuel -= dt * fuel_eur_per_hour(power);
    }
  }
}

void book_meter(const Problem& problem, const Schedule& schedule, std::size_t index,
                std::vector<Ledger>& books) {
  const Meter& meter = problem.fleet.meters[index];
  const MeterDispatch& dispatch = schedule.meters[index];
  const double dt = problem.prices.step_hours;
  for (std::size_t t = 0; t < problem.steps(); ++t) {
    for (std::size_t s = 0; s < problem.scenarios(); ++s) {
      books[s].bills += dt * (meter.eur_per_hour(t, meter.pv_only(t, s)) -
                              meter.eur_per_hour(t, dispatch.at(t, s)));
      books[s].imbalance -= dt * dispatch.imbalance_eur_per_hour(t, s);
    }
  }
}

void book_plant(const Generator& plant, const PlantDispatch& dispatch, double dt,
                std::vector<Ledger>& books) {
  for (std::size_t s = 0; s < books.size(); ++s) {
    for (std::size_t t = 0; t < plant.fuel_eur_per_mwh.rows(); ++t) {
      if (const auto& rules = plant.commitment)
        books[s].starts -=
            rules->start_eur * dispatch.starts(t, s) + rules->stop_eur * dispatch.stops(t, s);
      if (const auto& heat = plant.heat)
        books[s].heat +=
            dt * heat->boiler_eur_per_mwh[t] * (heat->demand_mw[t] - dispatch.boiler_mw(t, s));
    }
  }
}

void book_demand(const Demand& demand, const DemandDispatch& dispatch, double dt,
                 std::vector<Ledger>& books) {
  for (std::size_t s = 0; s < books.size(); ++s) {
    for (std::size_t p = 0; p < demand.profiles.size(); ++p)
      books[s].profiles -= dispatch.weights[p] * demand.profiles[p].price_eur;
    for (std::size_t t = 0; t < dispatch.load_mw.rows(); ++t)
      books[s].reimbursements += dt * demand.tariff_eur_per_mwh[t] * dispatch.load_mw(t, s);
  }
}

void book_capacity(const Problem& problem, const Schedule& schedule, std::size_t provider,
                   std::vector<Ledger>& books) {
  for (std::size_t p = 0; p < schedule.capacity.size(); ++p) {
    const Ledger own = capacity_ledger(problem, schedule, p, provider);
    for (Ledger& ledger : books) ledger.add(own, 1);
  }
}

void book_assets(const Problem& problem, const Schedule& schedule, std::vector<Ledger>& books) {
  const Devices& fleet = problem.fleet;
  const double dt = problem.prices.step_hours;
  for (std::size_t i = 0; i < problem.providers(); ++i) book_capacity(problem, schedule, i, books);
  for (std::size_t i = 0; i < fleet.meters.size(); ++i) book_meter(problem, schedule, i, books);
  for (std::size_t i = 0; i < fleet.generators.size(); ++i)
    book_generator(problem, schedule, i, books);
  for (std::size_t i = 0; i < schedule.plants.size(); ++i)
    book_plant(fleet.generators[i], schedule.plants[i], dt, books);
  for (std::size_t i = 0; i < fleet.demands.size(); ++i)
    book_demand(fleet.demands[i], schedule.demands[i], dt, books);
  for (std::size_t i = 0; i < fleet.stores.size(); ++i) {
    for (std::size_t s = 0; s < books.size(); ++s)
      books[s].stored_energy += stored_energy_of(problem, schedule, i, s).value();
  }
}

}  // namespace

Eur stored_energy_of(const Problem& problem, const Schedule& schedule, std::size_t store,
                     std::size_t scenario) {
  const auto& energy = problem.fleet.stores[store].stored_energy;
  if (!energy) return {};
  return energy->worth(Mwh(schedule.stores[store].level_mwh(problem.steps() - 1, scenario)));
}

double Ledger::total() const {
  double eur = 0;
  for (const auto& [name, item] : ledger_items) eur += this->*item;
  return eur;
}

void Ledger::add(const Ledger& other, double weight) {
  for (const auto& [name, item] : ledger_items) this->*item += weight * other.*item;
}

std::vector<Ledger> ledgers(const Problem& problem, const Schedule& schedule) {
  const Prices& prices = problem.prices;
  const Devices& fleet = problem.fleet;
  std::vector<Ledger> books(problem.scenarios());
  Matrix eur_per_hour(problem.steps(), problem.scenarios());
  std::vector<double> totals(books.size());
  // Whole tables at once, since a rounded window is booked several times.
  const auto book = [&](double Ledger::*item, const auto& table) {
    as_matrix(eur_per_hour).array() = table;
    std::ranges::fill(totals, 0);
    add_rows(totals, prices.step_hours, eur_per_hour.values());
    for (std::size_t s = 0; s < books.size(); ++s) books[s].*item += totals[s];
  };
  const auto cells = [](const Matrix& table) { return as_matrix(table).array(); };
  const auto priced = [&](const Matrix& mw, const std::vector<double>& price_by_step) {
    return (cells(mw).colwise() * as_vector(price_by_step).array()).eval();
  };

  for (std::size_t s = 0; s < books.size(); ++s) {
    books[s].premiums = fleet.margins_eur[s];
    books[s].reimbursements = fleet.reimbursements_eur[s];
  }
  book(&Ledger::day_ahead, cells(prices.day_ahead).colwise() * as_vector(schedule.bid_mw).array());
  book(&Ledger::imbalance, cells(prices.surplus) * cells(schedule.surplus_mw) -
                               cells(prices.shortfall) * cells(schedule.shortfall_mw));
  for (std::size_t i = 0; i < fleet.curtailments.size(); ++i) {
    book(&Ledger::premiums,
         -fleet.curtailments[i].margin_eur_per_mwh * cells(schedule.curtailed_mw[i]));
  }
  for (std::size_t i = 0; i < fleet.stores.size(); ++i) {
    book(&Ledger::wear, -fleet.stores[i].wear_eur_per_mwh * cells(schedule.stores[i].discharge_mw));
  }
  for (const ReserveTrade& trade : schedule.reserve) {
    const Product& product = products.at(trade.product);
    book(product.service == secondary_reserve ? &Ledger::secondary : &Ledger::replacement,
         product.sign() * priced(trade.called_mw, trade.price_eur_per_mwh));

    book(&Ledger::capacity, priced(trade.accepted_mw, trade.capacity_eur_per_mw_hour));
    book(&Ledger::penalties, -priced(trade.undelivered_mw, trade.penalty_eur_per_mwh));
  }
  for (const Trade& trade : schedule.trades) {
    const double eur = prices.step_hours * dot(trade.sold_mw, trade.price_eur_per_mwh);
    for (Ledger& ledger : books) ledger.intraday += eur;
  }
  if (!schedule.unserved_mw.empty())
    book(&Ledger::unserved, -prices.unserved_eur_per_mwh * cells(schedule.unserved_mw));
  book_assets(problem, schedule, books);
  return books;
}

std::map<std::string, double> earnings_by_asset(const Problem& problem, const Schedule& schedule) {
  const Devices& fleet = problem.fleet;
  const double dt = problem.prices.step_hours;
  const auto sold_eur = [&](const Matrix& mw) {
    return dt * dot(mw.values(), problem.prices.day_ahead.values());
  };
  std::map<std::string, double> earned;
  std::vector<Ledger> books(problem.scenarios());
  const auto close = [&](const std::string& name, double eur) {
    for (Ledger& ledger : books) eur += std::exchange(ledger, {}).total();
    earned[name] = eur / static_cast<double>(books.size());
  };
  for (std::size_t i = 0; i < fleet.generators.size(); ++i) {
    book_generator(problem, schedule, i, books);
    if (!schedule.plants.empty()) book_plant(fleet.generators[i], schedule.plants[i], dt, books);
    book_capacity(problem, schedule, fleet.stores.size() + i, books);
    close(fleet.generators[i].name, sold_eur(schedule.generated_mw[i]));
  }
  for (std::size_t i = 0; i < fleet.demands.size(); ++i) {
    book_demand(fleet.demands[i], schedule.demands[i], dt, books);
    close(fleet.demands[i].name, -sold_eur(schedule.demands[i].load_mw));
  }
  for (std::size_t i = 0; i < fleet.stores.size(); ++i) {
    if (std::ranges::count(fleet.meters, i, &Meter::store) > 0) continue;
    const Store& store = fleet.stores[i];
    const auto& [charge_mw, discharge_mw, level_mwh] = schedule.stores[i];
    double eur = sold_eur(discharge_mw) - sold_eur(charge_mw) -
                 dt * store.wear_eur_per_mwh * sum(discharge_mw.values());
    for (std::size_t t = 0; t < problem.steps(); ++t)
      eur += dt * store.steps[t].baseline_mw * sum(problem.prices.day_ahead.row(t));
    for (std::size_t s = 0; s < books.size(); ++s)
      eur += stored_energy_of(problem, schedule, i, s).value();
    book_capacity(problem, schedule, i, books);
    close(store.name, eur);
  }
  return earned;
}

std::vector<double> profits(const Problem& problem, const Schedule& schedule) {
  std::vector<double> totals(problem.scenarios());
  std::ranges::transform(ledgers(problem, schedule), totals.begin(), &Ledger::total);
  return totals;
}

double objective(const Problem& problem, const Schedule& schedule) {
  std::vector<double> totals = profits(problem, schedule);
  for (std::size_t i = 0; i < problem.ends.size(); ++i) {
    const auto& [levels, worth] = problem.ends[i];
    for (std::size_t s = 0; s < totals.size(); ++s) {
      const Mwh last(schedule.stores[i].level_mwh(problem.steps() - 1, s));
      totals[s] += ((last - levels.low) * worth).value();
    }
  }
  return problem.risk.value(totals);
}

}  // namespace derfolio
