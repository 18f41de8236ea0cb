// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_DELIVERY_VETO_H
#define BIOROUTE_DELIVERY_VETO_H

#include "ns3/ipv4.h"

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * Keep the packet that IPv4's trace source LocalDeliver is showing from its transport protocol.
 * Ipv4ListRouting delivers packets without asking the protocols in it. Internal.
 * \param ipv4 the node's IPv4
 * \param protocol the packet's IP protocol number
 * \param interface the interface it came in on
 */
void VetoDelivery(Ptr<Ipv4> ipv4, uint8_t protocol, uint32_t interface);

} // namespace ns3::bioroute

#endif // BIOROUTE_DELIVERY_VETO_H
