// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_ARP_WATCH_H
#define BIOROUTE_ARP_WATCH_H

#include "bioroute-connections.h"
#include "bioroute-loss-handler.h"

#include "ns3/arp-cache.h"
#include "ns3/event-id.h"
#include "ns3/ipv4-interface.h"

#include <functional>
#include <map>

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * Keeps the ARP of one interface from losing packets and hiding broken links. Internal.
 *
 * Left to itself, ARP holds three packets, asks once a second, tells nobody when it gives up, and
 * then drops all packets for that neighbour for 100 s. Static entries are never touched.
 */
class ArpWatch
{
  public:
    /// Takes a next hop that does not answer. It must not send.
    using Sink = std::function<void(Ipv4Address)>;

    /**
     * \param interface an interface that has an ARP cache
     * \param sink is told of each break
     * \param losses takes the packets that waited in vain
     */
    ArpWatch(Ptr<Ipv4Interface> interface, Sink sink, LossHandler& losses);
    ~ArpWatch();
    ArpWatch(const ArpWatch&) = delete;
    ArpWatch& operator=(const ArpWatch&) = delete;

    /**
     * Enter a neighbour that has been heard into the cache, and send what waits for it.
     * \param neighbour its IP address
     * \param hardware the source address of its frame
     */
    void Learn(Ipv4Address neighbour, const Address& hardware);

    /// \param nextHop a neighbour that a packet is about to be sent to
    void Prepare(Ipv4Address nextHop);

  private:
    /**
     * Repeat the request for a next hop that has not answered yet, or give it up.
     * \param nextHop the next hop
     * \param requests how many have been sent
     */
    void Check(Ipv4Address nextHop, uint32_t requests);

    /// \param nextHop the address to ask for
    void SendRequest(Ipv4Address nextHop) const;

    /// \param packet one that the cache drops as it gives an address up, with its IP header
    void OnDropped(Ptr<const Packet> packet);

    Ptr<Ipv4Interface> m_interface;          //!< The interface.
    Sink m_sink;                             //!< Is told of each break.
    LossHandler& m_losses;                   //!< Takes the packets that waited in vain.
    Ptr<ArpCache> m_prepared;                //!< The cache whose queue has been lengthened.
    std::map<Ipv4Address, EventId> m_checks; //!< The next Check of each unresolved next hop.
    Connections m_connections;               //!< The traces in use.
};

} // namespace ns3::bioroute

#endif // BIOROUTE_ARP_WATCH_H
