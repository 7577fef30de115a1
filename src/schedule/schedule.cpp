#include "derfolio/schedule/schedule.hpp"

#include <algorithm>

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

void book_generator(const Window& window, const Schedule& schedule, std::size_t index,
                    std::vector<Ledger>& books) {
  const Generator& generator = window.fleet.generators[index];
  const double dt = window.prices.step_hours;
  for (std::size_t t = 0; t < window.steps(); ++t) {
    const auto envelope =
        schedule.relaxed ? generator.envelope(t) : std::vector<Generator::Piece>();
    const auto fuel_eur_per_hour = [&](double power) {
      if (generator.follows_host()) return power * generator.fuel_eur_per_mwh(t, 0);
      return schedule.relaxed ? fuel_on_envelope(envelope, power)
                              : generator.fuel_eur_per_hour(t, generator.nearest_level(power));
    };
    for (std::size_t s = 0; s < window.scenarios(); ++s) {
      const double power = schedule.generated_mw[index](t, s);
      books[s].premiums += dt * power * generator.premium_eur_per_mwh;
      books[s].fuel -= dt * fuel_eur_per_hour(power);
    }
  }
}

void book_meter(const Window& window, const Schedule& schedule, std::size_t index,
                std::vector<Ledger>& books) {
  const Meter& meter = window.fleet.meters[index];
  const MeterDispatch& dispatch = schedule.meters[index];
  const double dt = window.prices.step_hours;
  for (std::size_t t = 0; t < window.steps(); ++t) {
    for (std::size_t s = 0; s < window.scenarios(); ++s) {
      books[s].bills += dt * (meter.eur_per_hour(t, meter.pv_only(t, s)) -
                              meter.eur_per_hour(t, dispatch.at(t, s)));
      books[s].imbalance -= dt * dispatch.imbalance_eur_per_hour(t, s);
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
  meters.assign(window.fleet.meters.size(), {zero, zero, zero});
  for (const auto& auction : window.reserve.auctions)
    reserve.push_back(empty_trade(window, auction));
}

ReserveTrade empty_trade(const Window& window, const ReserveTerms::Auction& auction) {
  const Matrix zero(window.steps(), window.scenarios());
  return {.product = auction.product,
          .price_eur_per_mwh = auction.price_eur_per_mwh,
          .offered_mw = zero,
          .accepted_mw = zero,
          .called_mw = zero,
          .capacity_eur_per_mw_hour = auction.capacity_eur_per_mw_hour,
          .penalty_eur_per_mwh = auction.penalty_eur_per_mwh,
          .undelivered_mw = zero,
          .store_mw = std::vector(window.fleet.stores.size(), zero),
          .generator_mw = std::vector(window.fleet.generators.size(), zero)};
}

double Ledger::total() const {
  double eur = 0;
  for (const auto& [name, item] : ledger_items) eur += this->*item;
  return eur;
}

void Ledger::add(const Ledger& other, double weight) {
  for (const auto& [name, item] : ledger_items) this->*item += weight * other.*item;
}

void settle(const Window& window, Schedule& schedule) {
  auto excess = as_matrix(schedule.surplus_mw).array();
  excess = (as_matrix(window.fleet.output_mw).colwise() - as_vector(schedule.bid_mw)).array();
  for (const Matrix& curtailed : schedule.curtailed_mw) excess -= as_matrix(curtailed).array();
  for (const Matrix& generated : schedule.generated_mw) excess += as_matrix(generated).array();
  for (const StoreDispatch& store : schedule.stores) {
    excess += as_matrix(store.discharge_mw).array() - as_matrix(store.charge_mw).array();
  }
  for (const ReserveTrade& trade : schedule.reserve) {
    excess -= products.at(trade.product).sign() * as_matrix(trade.called_mw).array();
  }
  for (std::size_t i = 0; i < schedule.meters.size(); ++i) {
    const Meter& meter = window.fleet.meters[i];
    excess += (as_matrix(meter.pv_mw) - as_matrix(meter.load_mw) +
               as_matrix(schedule.meters[i].bought_mw) - as_matrix(schedule.meters[i].sold_mw))
                  .array();
  }
  as_matrix(schedule.shortfall_mw) = (-excess).max(0);
  excess = excess.max(0);
}

std::vector<Ledger> ledgers(const Window& window, const Schedule& schedule) {
  const Prices& prices = window.prices;
  const Fleet& fleet = window.fleet;
  std::vector<Ledger> books(window.scenarios());
  Matrix eur_per_hour(window.steps(), window.scenarios());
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
    if (trade.undelivered_mw.empty()) continue;
    book(&Ledger::capacity, priced(trade.accepted_mw, trade.capacity_eur_per_mw_hour));
    book(&Ledger::penalties, -priced(trade.undelivered_mw, trade.penalty_eur_per_mwh));
  }
  for (std::size_t i = 0; i < fleet.meters.size(); ++i) book_meter(window, schedule, i, books);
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
