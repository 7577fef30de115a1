#pragma once

#include <string_view>

namespace derfolio {

std::string_view version();

}  // namespace derfolio
