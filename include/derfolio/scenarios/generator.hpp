#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "derfolio/core/matrix.hpp"
#include "derfolio/core/monitor.hpp"
#include "derfolio/core/time_grid.hpp"
#include "derfolio/scenarios/nowcast.hpp"
#include "derfolio/scenarios/source.hpp"

namespace derfolio {

/// Whether scenarios are drawn each for itself, or so that together they have the model's moments.
enum class Sampling { random, matched };
inline const std::vector<std::string> sampling_names{"random", "matched"};

/// Which scenarios to draw. A random scenario depends on the seed, the purpose and its number
/// alone.
struct Draw {
  std::uint64_t seed = 1;
  std::string purpose = "scenarios";
  std::size_t first = 0;
  std::size_t count = 24;
  Sampling sampling = Sampling::random;

  bool operator==(const Draw&) const = default;
};

/// The error models of a study's sources. The sources must outlive it.
class ScenarioGenerator {
 public:
  /// Fits the measured sources. `correlation` joins the stated sources of one kind.
  ScenarioGenerator(std::vector<const Source*> sources, TimeGrid grid, double correlation,
                    Monitor& monitor = Monitor::none());
  ScenarioGenerator(const ScenarioGenerator&) = delete;
  ScenarioGenerator& operator=(const ScenarioGenerator&) = delete;
  ~ScenarioGenerator();

  /// For each source, its values by step and scenario.
  [[nodiscard]] std::vector<Matrix> draw(const Draw& draw,
                                         Monitor& monitor = Monitor::none()) const;

  [[nodiscard]] const std::vector<const Source*>& sources() const { return sources_; }
  /// Empty for a source without an error model. The generator must outlive it.
  [[nodiscard]] std::optional<Nowcast> nowcast(std::size_t source) const;

  /// The stated or fitted process of a source.
  [[nodiscard]] std::optional<Arma> arma(std::size_t source) const;

 private:
  struct Models;

  std::vector<const Source*> sources_;
  TimeGrid grid_;
  std::unique_ptr<Models> models_;
};

}  // namespace derfolio
