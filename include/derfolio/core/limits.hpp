#pragma once

#include <cstddef>

/// Sizes past which input is refused before memory is taken for it. See docs/limits.md.
namespace derfolio::limits {

inline constexpr std::size_t mebibyte = std::size_t{1} << 20U;

inline constexpr std::size_t study_bytes = 4 * mebibyte;
inline constexpr std::size_t series_bytes = 512 * mebibyte;
inline constexpr std::size_t unpacked_bytes = 256 * mebibyte;
inline constexpr std::size_t elements = 20'000'000;  ///< Of XML or JSON.
inline constexpr std::size_t sheets = 1'000;
inline constexpr std::size_t columns = 20'000;
inline constexpr std::size_t cells = 100'000'000;
inline constexpr std::size_t files = 20'000;
inline constexpr std::size_t nesting = 16;
inline constexpr std::size_t days = 11'000;
inline constexpr std::size_t intervals = 4'000'000;
inline constexpr std::size_t window_steps = 768;
inline constexpr std::size_t scenarios = 10'000;
inline constexpr std::size_t scenario_values = 1'000'000'000;
inline constexpr std::size_t window_values = 1'000'000;
inline constexpr std::size_t house_values = 200'000'000;
inline constexpr std::size_t assets = 2'000;
inline constexpr std::size_t sizes_per_range = 1'000'000;
inline constexpr std::size_t population = 10'000;
inline constexpr std::size_t generations = 1'000'000;
inline constexpr std::size_t sweep_points = 100'000;
inline constexpr std::size_t fleets = 10'000;
inline constexpr std::size_t plants = 1'000'000;
inline constexpr std::size_t drivers = 12;
inline constexpr std::size_t arma_order = 48;
inline constexpr std::size_t chp_levels = 32;
inline constexpr std::size_t profiles = 100;
inline constexpr std::size_t buses = 500;
inline constexpr std::size_t lines = 2'000;
inline constexpr std::size_t auctions = 100;
inline constexpr std::size_t nodes = 2'000'000'000;
inline constexpr std::size_t threads = 4'096;

}  // namespace derfolio::limits
