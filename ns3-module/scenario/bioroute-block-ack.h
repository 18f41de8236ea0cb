// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_BLOCK_ACK_H
#define BIOROUTE_BLOCK_ACK_H

/**
 * \file
 * \ingroup bioroute
 * Keeps ns-3.37 from crashing under Block Ack on a lossy link.
 */

#include "ns3/net-device-container.h"

namespace ns3::bioroute
{

/**
 * In ns-3.37, a recipient's Block Ack agreement takes effect only when its ADDBA Response is
 * acknowledged. If that acknowledgement is lost, the originator's first A-MPDU finds no agreement,
 * and ns-3 crashes. This makes the agreement take effect when the response is sent. Later releases
 * do not wait for the acknowledgement, and there it does nothing.
 * \param devices Wi-Fi devices of any standard
 */
void MendBlockAck(const NetDeviceContainer& devices);

} // namespace ns3::bioroute

#endif // BIOROUTE_BLOCK_ACK_H
