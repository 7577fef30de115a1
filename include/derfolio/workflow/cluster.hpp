#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "derfolio/score/backtest.hpp"

namespace derfolio {

/// Carries messages between the ranks of a run, in order. One thread uses it.
class Link {
 public:
  /// The bytes that a rank has received, and the rank that sent them.
  struct Message {
    std::size_t from = 0;
    std::string bytes;
  };

  Link() = default;
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  virtual ~Link() = default;

  [[nodiscard]] virtual std::size_t rank() const = 0;
  [[nodiscard]] virtual std::size_t ranks() const = 0;
  /// A long message may wait until the other rank polls.
  virtual void send(std::size_t to, const std::string& bytes) = 0;
  /// Never waits.
  virtual std::optional<Message> poll() = 0;
};

/// Spreads the scoring of portfolios over all ranks, from rank 0. The others run `serve`. The link
/// must outlive it.
///
/// Ranks run windows, and rank 0 adds them up in their order. So the scores are those of one
/// process.
class Cluster {
 public:
  explicit Cluster(Link& link) : link_(&link) {}
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;
  /// Sends the other ranks home.
  ~Cluster();  // NOLINT(bugprone-exception-escape)

  /// Call it first, and once. Throws `InputError` unless every rank has read the same study.
  /// Returns warnings.
  std::vector<std::string> check_inputs(const Study& study, Monitor& monitor);

  /// As `Evaluator::evaluate`. The request may ask for no plan, and for no `what_if`.
  void evaluate(const Evaluator& evaluator, std::span<const Portfolio> portfolios,
                const Request& request, const Evaluator::Done& done, const std::string& task,
                Monitor& monitor);

  /// As `Evaluator::run`, with the same limits. The evaluator may have any draw of the study's
  /// scenarios.
  std::vector<WindowResult> run(const Evaluator& evaluator, const Portfolio& portfolio,
                                const Request& request, const std::string& task, Monitor& monitor);

  /// As `Backtester::run`, for portfolios without positions. Each runs on one thread of one rank.
  void backtest(const Backtester& backtester, std::span<const Portfolio> portfolios,
                const Backtester::Done& done, Monitor& monitor);

 private:
  Link* link_;
  std::vector<std::size_t> threads_;  ///< By rank.
};

/// Works for rank 0 until it is sent home. Any failure goes there too.
void serve(Link& link, const std::filesystem::path& study_file,
           std::span<const std::string> overrides);

}  // namespace derfolio
