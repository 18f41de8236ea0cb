// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_BLOCK_ACK_MEND_H
#define BIOROUTE_BLOCK_ACK_MEND_H

#include "ns3/wifi-mac.h"

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * In ns-3.37, a recipient's Block Ack agreement takes effect only when its ADDBA Response is
 * acknowledged. If that acknowledgement is lost, the recipient never answers the originator again,
 * or ns-3 crashes. This makes the agreement take effect when the response is sent, as in later
 * releases, where it does nothing. Calling it twice does no harm. Internal.
 * \param mac a MAC of any standard
 */
void MendAgreements(Ptr<WifiMac> mac);

} // namespace ns3::bioroute

#endif // BIOROUTE_BLOCK_ACK_MEND_H
