// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_LOSS_HANDLER_H
#define BIOROUTE_LOSS_HANDLER_H

#include "bioroute-data-header.h"

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * Takes back the packets that cannot reach their next hop. Internal.
 */
class LossHandler
{
  public:
    virtual ~LossHandler() = default;

    /// \return whether the protocol acts on a broken link. If not, the queues are left alone.
    virtual bool HeedsBreaks() = 0;

    /**
     * \param datagram a packet as it was sent
     * \return whether the protocol would route it again
     */
    virtual bool CanSalvage(const Datagram& datagram) = 0;

    /**
     * Have a packet routed again, in an event of its own.
     * \param datagram one for which CanSalvage holds
     */
    virtual void Salvage(const Datagram& datagram) = 0;

    /// \param datagram a packet that is lost, and whose loss no lower layer will trace
    virtual void Discard(const Datagram& datagram) = 0;
};

} // namespace ns3::bioroute

#endif // BIOROUTE_LOSS_HANDLER_H
