#pragma once

#include "derfolio/workflow/evaluate.hpp"

/// Other names under which programs may know these types. New code does not use them.
namespace derfolio {

using Fleet = Devices;
using Holding = AssetSlot;
using Ladder = SizeRange;
using Marketplace = ScenarioSet;
using PassageUse = BranchUse;
using Showcase = ReportSeries;
using Turnover = AuctionResult;
using Window = Problem;

}  // namespace derfolio
