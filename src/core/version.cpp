#include "derfolio/core/version.hpp"

namespace derfolio {

std::string_view version() { return DERFOLIO_VERSION; }

}  // namespace derfolio
