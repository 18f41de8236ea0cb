// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_TRAFFIC_H
#define BIOROUTE_TRAFFIC_H

#include "bioroute-bridge/src/scenario.rs.h"
#include "bioroute-probe.h"

#include "ns3/node-container.h"
#include "ns3/socket.h"

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * Both ends of a UDP session at a constant bit rate. A packet counts as sent even if the socket
 * refuses it for want of a route, which OnOffApplication would leave out.
 */
class CbrFlow
{
  public:
    /**
     * \param scenario the scenario
     * \param index the number of one of its flows
     * \param nodes all nodes
     * \param probe is told of each packet
     */
    CbrFlow(const ffi::Scenario& scenario,
            uint32_t index,
            const NodeContainer& nodes,
            Probe& probe);
    CbrFlow(const CbrFlow&) = delete;
    CbrFlow& operator=(const CbrFlow&) = delete;

  private:
    /// Send a packet, and schedule the next.
    void Send();

    /// \param socket the socket that has packets waiting
    void Receive(Ptr<Socket> socket);

    ffi::Flow m_flow;     //!< Its settings.
    uint32_t m_index;     //!< Its number among the flows.
    Time m_end;           //!< The time before which its last packet goes.
    Probe& m_probe;       //!< Is told of each packet.
    uint64_t m_sent{0};   //!< How many packets have gone.
    Ptr<Socket> m_sender; //!< The source's socket.
    Ipv4Address m_target; //!< The destination's address, or the data id.
};

} // namespace ns3::bioroute

#endif // BIOROUTE_TRAFFIC_H
