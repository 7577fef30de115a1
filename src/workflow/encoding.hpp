#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "derfolio/score/evaluation.hpp"
#include "derfolio/search/space.hpp"
#include "derfolio/study/study.hpp"

namespace derfolio {

/// Maps portfolios to genomes and back: some sizes are genes, and the others are held. The study
/// must outlive it.
class Encoding {
 public:
  /// `held` gives the sizes that are no genes.
  Encoding(const Study& study, std::vector<std::size_t> genes, Portfolio held);

  [[nodiscard]] Portfolio portfolio(const search::Genome& genome) const;
  /// The genome of a portfolio whose searched sizes lie on the steps of their size ranges.
  [[nodiscard]] search::Genome genome(const Portfolio& portfolio) const;
  /// A sum over the sizes, as a function of the genome.
  [[nodiscard]] search::Linear linear(std::span<const double> per_size) const;
  [[nodiscard]] search::Linear cost(std::span<const double> per_quantity) const;
  /// The fitness is the profit after capex over this: the capex for RoI, and else 1.
  [[nodiscard]] search::Linear divisor() const;
  /// Lies above the profit after capex, or the NPV, of every genome. Needs the evaluation's slopes.
  [[nodiscard]] search::Linear plane(const Evaluation& evaluation) const;
  /// If the criteria hold both the investment and what the planes lie above.
  [[nodiscard]] std::optional<search::GainAndCost> gain_and_cost() const;
  /// With the budget and the least generation as limits. Throws `InputError` if none meets them.
  [[nodiscard]] search::Space space() const;

 private:
  const Study* study_;
  std::vector<std::size_t> genes_;
  Portfolio lowest_;
};

}  // namespace derfolio
