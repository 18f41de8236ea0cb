// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_PATH_WALK_H
#define BIOROUTE_PATH_WALK_H

/**
 * \file
 * \ingroup bioroute
 * Serves tools such as NetAnim, which draw a path by calling RouteOutput at each hop. Internal.
 */

#include "bioroute-interfaces.h"

#include "ns3/ipv4-header.h"
#include "ns3/packet.h"

namespace ns3::bioroute
{

/**
 * \param packet the packet given to RouteOutput
 * \param header the header given with it
 * \return whether the caller only asks the way: its packet is empty, and belongs to no protocol
 */
bool IsInquiry(Ptr<const Packet> packet, const Ipv4Header& header);

/**
 * Take note of one answer. The best next hops of a stochastic protocol can form a loop, round which
 * NetAnim would recurse until its stack overflows.
 * \param node the interfaces of the node that is asked
 * \param destination the destination
 * \param nextHop the answer that it would give
 * \return false if the path has been at this node before, and so must end here
 */
bool ExtendWalk(const Interfaces& node, Ipv4Address destination, Ipv4Address nextHop);

} // namespace ns3::bioroute

#endif // BIOROUTE_PATH_WALK_H
