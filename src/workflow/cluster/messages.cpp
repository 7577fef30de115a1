#include "workflow/cluster/messages.hpp"

#include <fmt/format.h>
#include <tbb/task_arena.h>

#include <nlohmann/json.hpp>
#include <thread>

#include "derfolio/core/text.hpp"
#include "derfolio/core/version.hpp"
#include "solver/kernel/kernel.hpp"

namespace derfolio {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(HouseholdTally::Trade, bought_mwh, sold_mwh, bill_eur)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(HouseholdTally, load_mwh, pv_mwh, with_battery, pv_only,
                                   reserve_mwh, undelivered_mwh, own_eur, reserve_eur,
                                   grid_feed_in_mwh)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Account, name, unit, by_scenario)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(WindowResult::Bounds, relaxed_eur, best_eur)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(BranchUse, name, peak_mw, peak_loading, binding_steps)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(AuctionResult, sold_mwh, bought_mwh, earned_eur)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SolverSettings, engine, effort, gap, node_limit)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Draw, seed, purpose, first, count, sampling)

inline void to_json(nlohmann::json& json, const Matrix& matrix) {
  json = {matrix.rows(), matrix.cols(), matrix.values()};
}

inline void from_json(const nlohmann::json& json, Matrix& matrix) {
  matrix = Matrix(json.at(0), json.at(1));
  for (std::size_t i = 0; double& value : matrix.values()) value = json.at(2).at(i++);
}

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Trade, name, first_step, price_eur_per_mwh, sold_mw)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ReserveAward, product, price_eur_per_mwh, offered_mw,
                                   accepted_mw)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CapacityAward, price_eur_per_mw_hour, mw)

inline void to_json(nlohmann::json& json, const Position& position) {
  if (position.bids_mw.empty()) return;
  json = nlohmann::json::array({position.bids_mw, position.trades, position.reserve,
                                position.houses_mw, position.profiles, position.capacity});
}

inline void from_json(const nlohmann::json& json, Position& position) {
  if (json.is_null()) return;
  position = {json.at(0), json.at(1), json.at(2), json.at(3), json.at(4), json.at(5)};
}

namespace {

auto scored_parts(auto& window) {
  return std::tie(window.profits_eur, window.discharged_mwh, window.surplus_mwh,
                  window.shortfall_mwh, window.cut.slopes_eur, window.cut.intercept_eur,
                  window.notes.fell_back, window.notes.hit_node_limit, window.households,
                  window.accounts, window.earned_eur, window.notes.without_schedule, window.unmet,
                  window.position, window.branches, window.auctions);
}

}  // namespace

inline void to_json(nlohmann::json& json, const WindowResult& window) {
  std::apply([&](const auto&... parts) { (json.emplace_back(parts), ...); }, scored_parts(window));
  json.push_back(window.bounds ? nlohmann::json(*window.bounds) : nlohmann::json());
}

inline void from_json(const nlohmann::json& json, WindowResult& window) {
  std::size_t i = 0;
  std::apply([&](auto&... parts) { (json.at(i++).get_to(parts), ...); }, scored_parts(window));
  if (!json.at(i).is_null()) json.at(i).get_to(*(window.bounds = WindowResult::Bounds{}));
}

namespace cluster {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Piece, first_portfolio, portfolios, first_window, windows)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Hello, inputs, instruction_set, threads)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Order, overrides, inputs_sha256, strategy, slopes, job, backtest,
                                   marks_unmet, accounts, solver, draw, sold)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Answer, results)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Failure, kind, text)

namespace {

template <std::size_t kind = 0>
Letter letter_of(const nlohmann::json& json) {
  using Content = std::variant_alternative_t<kind, Letter>;
  if constexpr (kind + 1 < std::variant_size_v<Letter>) {
    if (json.at(0) != kind) return letter_of<kind + 1>(json);
  }
  if constexpr (std::is_empty_v<Content>) {
    return Content();
  } else {
    return json.at(1).get<Content>();
  }
}

}  // namespace

std::string encode(const Letter& letter) {
  auto json = nlohmann::json::array({letter.index()});
  const auto add_content = [&]<class Content>(const Content& content) {
    if constexpr (!std::is_empty_v<Content>) json.emplace_back(content);
  };
  std::visit(add_content, letter);
  std::string bytes;
  nlohmann::json::to_cbor(json, bytes);
  return bytes;
}

Letter decode(const std::string& bytes) { return letter_of(nlohmann::json::from_cbor(bytes)); }

Link::Message next_message(Link& link, const Monitor& monitor) {
  while (true) {
    if (auto message = link.poll()) return *std::move(message);
    monitor.throw_if_stopped();
    std::this_thread::sleep_for(poll_interval);
  }
}

std::vector<std::string> inputs_of(const Study& study) {
  std::vector lines{fmt::format("derfolio {}", version())};
  lines.insert(lines.end(), study.provenance.settings.begin(), study.provenance.settings.end());
  for (const InputFile& input : study.provenance.inputs)
    lines.push_back(fmt::format("the file {} with the SHA-256 {}", input.name, input.sha256));
  lines.push_back(
      fmt::format("{} steps from {}", study.grid.steps(), format_utc(study.grid.time(0))));
  return lines;
}

std::string inputs_sha256(const Study& study) { return sha256(join(inputs_of(study), "\n")); }

Hello hello_of(const Study& study) {
  return {inputs_of(study), kernel::targets().front().name,
          static_cast<std::size_t>(tbb::this_task_arena::max_concurrency())};
}

Failure failure_of(const std::exception& error) {
  using enum Failure::Kind;
  if (dynamic_cast<const Unmet*>(&error) != nullptr) return {unmet, error.what()};
  return {dynamic_cast<const InputError*>(&error) != nullptr ? input : run, error.what()};
}

}  // namespace cluster
}  // namespace derfolio
