// The kernel in one precision. Each part builds on those before it.
#include "solver/kernel/lanes-inl.hpp"

#include "solver/kernel/variable-inl.hpp"

#include "solver/kernel/band-inl.hpp"

#include "solver/kernel/gate-inl.hpp"

#include "solver/kernel/scenario_system-inl.hpp"

#include "solver/kernel/columns-inl.hpp"

#include "solver/kernel/limited_arcs-inl.hpp"

#include "solver/kernel/offer_schur-inl.hpp"

#include "solver/kernel/limited_system-inl.hpp"

#include "solver/kernel/scenario_group-inl.hpp"

#include "solver/kernel/dense_system-inl.hpp"

#include "solver/kernel/first_stage-inl.hpp"

#include "solver/kernel/interior_point-inl.hpp"
