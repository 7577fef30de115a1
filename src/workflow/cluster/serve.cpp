// Any rank but 0.
#include <memory>
#include <utility>

#include "derfolio/workflow/cluster.hpp"
#include "derfolio/workflow/session.hpp"
#include "workflow/cluster/worker.hpp"

namespace derfolio {
namespace {

/// Runs the orders of rank 0 on another rank. It keeps the last variant of the study loaded for the
/// next order.
class Workshop {
 public:
  explicit Workshop(std::filesystem::path study_file) : study_file_(std::move(study_file)) {}

  [[nodiscard]] Study load(std::span<const std::string> overrides) const {
    return load_study(study_file_, overrides);
  }

  void open(Study study, Monitor& monitor) {
    evaluator_.reset();
    backtester_.reset();
    fresh_.reset();
    session_.reset();
    sha256_.clear();
    session_ = std::make_unique<Session>(std::move(study), monitor);
    sha256_ = cluster::inputs_sha256(session_->study());
  }

  cluster::JobResults run(const cluster::Order& order, Monitor& monitor) {
    if (sha256_ != order.inputs_sha256) open(load(order.overrides), monitor);
    if (sha256_ != order.inputs_sha256)
      throw InputError("the study or a series file has changed during the run. Start it again.");
    if (order.backtest) {
      if (!backtester_) backtester_.emplace(session_->evaluator(), session_->generator());
      return cluster::run_job(*backtester_, order.job, monitor);
    }
    const ScenarioSet& scenarios = scenarios_of(order.draw, monitor);
    if (!evaluator_ || evaluator_->strategy() != order.strategy ||
        &evaluator_->scenario_set() != &scenarios)
      evaluator_.emplace(scenarios, order.strategy);
    return cluster::run_job(*evaluator_, order.job, order.request(), monitor);
  }

 private:
  const ScenarioSet& scenarios_of(const Draw& draw, Monitor& monitor) {
    if (draw == session_->scenario_set().draw()) return session_->scenario_set();
    if (!fresh_ || fresh_->draw() != draw) {
      evaluator_.reset();
      fresh_.emplace(session_->study(), session_->generator().draw(draw, monitor), draw);
    }
    return *fresh_;
  }

  std::filesystem::path study_file_;
  std::string sha256_;
  std::unique_ptr<Session> session_;
  std::optional<ScenarioSet> fresh_;  ///< The last draw of a validation.
  std::optional<Evaluator> evaluator_;
  std::optional<Backtester> backtester_;
};

void introduce(Link& link, Workshop& workshop, std::span<const std::string> overrides) {
  bool greeted = false;
  try {
    Study study = workshop.load(overrides);
    link.send(0, cluster::encode(cluster::hello_of(study)));
    greeted = true;
    workshop.open(std::move(study), Monitor::none());
  } catch (const std::exception& error) {
    // After the greeting, the first order meets the same failure, and reports it.
    if (!greeted) link.send(0, cluster::encode(cluster::failure_of(error)));
  }
}

}  // namespace

void serve(Link& link, const std::filesystem::path& study_file,
           std::span<const std::string> overrides) {
  using namespace cluster;
  Workshop workshop(study_file);
  introduce(link, workshop, overrides);
  Worker worker;
  while (true) {
    if (const auto reply = worker.wait()) link.send(0, encode(*reply));
    const auto message = link.poll();
    if (!message) continue;
    Letter letter = decode(message->bytes);
    if (std::holds_alternative<Farewell>(letter)) break;
    if (auto* order = std::get_if<Order>(&letter)) {
      worker.start([&workshop, order = std::move(*order)](Monitor& monitor) {
        return workshop.run(order, monitor);
      });
    } else {
      worker.cancel();
    }
  }
  link.send(0, encode(Farewell()));
}

}  // namespace derfolio
