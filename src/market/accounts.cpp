#include "derfolio/market/accounts.hpp"

#include <algorithm>
#include <cmath>

#include "derfolio/core/statistics.hpp"
#include "derfolio/market/ledger.hpp"

namespace derfolio {
namespace {

/// Adds up the accounts of one schedule.
class Accountant {
 public:
  Accountant(const Problem& problem, const Schedule& schedule)
      : problem_(&problem), schedule_(&schedule) {}

  std::vector<Account> run() {
    add_money();
    add_energy("output_mwh", problem_->fleet.output_mw);
    add("day_ahead_mwh", "MWh", [&](auto t, auto /*s*/) { return schedule_->bid_mw[t]; });
    add("curtailed_mwh", "MWh", [&](auto t, auto s) {
      double mw = 0;
      for (const Matrix& curtailed : schedule_->curtailed_mw) mw += curtailed(t, s);
      return mw;
    });
    for (std::size_t p = 0; p < products.size(); ++p) {
      const auto trade = std::ranges::find(schedule_->reserve, p, &ReserveTrade::product);
      Account& account = open(products.at(p).name + std::string("_mwh"), "MWh");
      if (trade != schedule_->reserve.end()) book(account, trade->called_mw);
    }
    add_energy("surplus_mwh", schedule_->surplus_mw);
    add_energy("shortfall_mwh", schedule_->shortfall_mw);
    add_energy("imbalance_mwh", schedule_->surplus_mw);
    book(accounts_.back(), schedule_->shortfall_mw);
    open("undelivered_mwh", "MWh");
    for (const ReserveTrade& trade : schedule_->reserve)
      book(accounts_.back(), trade.undelivered_mw);
    add_energy("unserved_mwh", schedule_->unserved_mw);
    for (std::size_t i = 0; i < schedule_->stores.size(); ++i) add_store(i);
    for (std::size_t i = 0; i < schedule_->plants.size(); ++i) add_plant(i);
    for (std::size_t i = 0; i < schedule_->demands.size(); ++i)
      add_energy(problem_->fleet.demands[i].name + ".load_mwh", schedule_->demands[i].load_mw);
    for (std::size_t p = 0; p < schedule_->capacity.size(); ++p) add_capacity(p);
    return std::move(accounts_);
  }

 private:
  Account& open(const std::string& name, const std::string& unit) {
    accounts_.push_back({name, unit, std::vector<double>(problem_->scenarios())});
    return accounts_.back();
  }

  void book(Account& account, const Matrix& mw) const {
    add_rows(account.by_scenario, problem_->prices.step_hours, mw.values());
  }

  void add_energy(const std::string& name, const Matrix& mw) { book(open(name, "MWh"), mw); }

  template <class Rate>
  void add(const std::string& name, const std::string& unit, Rate per_hour) {
    auto& totals = open(name, unit).by_scenario;
    for (std::size_t t = 0; t < problem_->steps(); ++t) {
      for (std::size_t s = 0; s < totals.size(); ++s) {
        totals[s] += problem_->prices.step_hours * per_hour(t, s);
      }
    }
  }

  void add_money() {
    const auto books = ledgers(*problem_, *schedule_);
    for (const auto& [name, item] : ledger_items) {
      std::ranges::transform(books, open(name + std::string("_eur"), "EUR").by_scenario.begin(),
                             item);
    }
  }

  void add_capacity(std::size_t product) {
    const CapacityProduct& market = problem_->capacity[product];
    const CapacityTrade& trade = schedule_->capacity[product];
    const double dt = problem_->prices.step_hours;
    const auto put = [&](const char* figure, const char* unit, double value) {
      std::ranges::fill(open(market.name + figure, unit).by_scenario, value);
    };
    double eur = 0;
    double called_mwh = 0;
    for (std::size_t i = 0; i < problem_->providers(); ++i) {
      const Ledger ledger = capacity_ledger(*problem_, *schedule_, product, i);
      eur += ledger.capacity + ledger.capacity_energy;
      for (std::size_t t = 0; t < problem_->steps(); ++t) {
        const Readiness ready = readiness_of({&market, 1}, {&trade, 1}, i, t);
        called_mwh += dt * (ready.called_up_mw + ready.called_down_mw);
      }
    }
    put(".income_eur", "EUR", eur);
    put(".held_mw_hours", "MW h", dt * sum(trade.held_mw.values()));
    put(".called_mwh", "MWh", called_mwh);
    put(".undelivered_mwh", "MWh",
        dt * (sum(trade.missing_up_mw.values()) + sum(trade.missing_down_mw.values())));
  }

  void add_plant(std::size_t index) {
    const Generator& plant = problem_->fleet.generators[index];
    const PlantDispatch& dispatch = schedule_->plants[index];
    add_energy(plant.name + ".output_mwh", schedule_->generated_mw[index]);
    if (plant.heat) add_energy(plant.name + ".boiler_mwh", dispatch.boiler_mw);
    if (plant.commitment)
      add_rows(open(plant.name + ".starts", "starts").by_scenario, 1, dispatch.starts.values());
  }

  void add_store(std::size_t index) {
    const Store& store = problem_->fleet.stores[index];
    const StoreDispatch& dispatch = schedule_->stores[index];
    const double per_mwh = store.nameplate_mwh > 0 ? 1 / store.nameplate_mwh : 0;
    add(store.name + ".cycles", "cycles", [&](auto t, auto s) {
      const double called_mw =
          store.discharges ? readiness_of(*problem_, *schedule_, index, t).called_up_mw : 0;
      return (dispatch.discharge_mw(t, s) + called_mw) / store.discharge_efficiency * per_mwh;
    });
    add(store.name + ".charging_cost", "EUR", [&](auto t, auto s) {
      return dispatch.charge_mw(t, s) * problem_->prices.day_ahead(t, s);
    });
    const auto hours_at = [&](const char* name, double Store::Step::*limit) {
      add(store.name + name, "hours", [&, limit](auto t, auto s) {
        const Store::Step& step = store.steps[t];
        const double trace = 1e-4 * (step.high_mwh - step.low_mwh);
        return std::abs(dispatch.level_mwh(t, s) - step.*limit) < trace ? 1.0 : 0.0;
      });
    };
    hours_at(".hours_empty", &Store::Step::low_mwh);
    hours_at(".hours_full", &Store::Step::high_mwh);
  }

  const Problem* problem_;
  const Schedule* schedule_;
  std::vector<Account> accounts_;
};

}  // namespace

std::vector<Account> accounts_of(const Problem& problem, const Schedule& schedule) {
  return Accountant(problem, schedule).run();
}

std::vector<std::string> common_account_names() {
  const Problem empty{.fleet = Devices(0, 0)};
  std::vector<std::string> names;
  for (const Account& account : accounts_of(empty, Schedule(empty))) names.push_back(account.name);
  return names;
}

}  // namespace derfolio
