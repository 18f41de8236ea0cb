// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_MOVEMENT_H
#define BIOROUTE_MOVEMENT_H

#include "bioroute-bridge/src/scenario.rs.h"

#include "ns3/node-container.h"

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * Give each node its place and one of ns-3's mobility models.
 * \param scenario the scenario
 * \param nodes its nodes
 * \param stream the first random stream to use
 */
void InstallMovement(const ffi::Scenario& scenario, const NodeContainer& nodes, int64_t stream);

} // namespace ns3::bioroute

#endif // BIOROUTE_MOVEMENT_H
