// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_FORWARDING_FILTER_H
#define BIOROUTE_FORWARDING_FILTER_H

#include "bioroute-failures.h"
#include "bioroute-probe.h"

#include "ns3/traffic-control-layer.h"

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * Stands between a node's IP interface and its traffic control, and discards the data that a failed
 * node forwards for others. No routing protocol can notice or ignore that, as OLSR ignores
 * Ipv4::SetForwarding.
 */
class ForwardingFilter : public TrafficControlLayer
{
  public:
    /**
     * \param nodes the nodes, with their Internet stacks
     * \param failures says which nodes swallow data
     * \param probe tells data from control packets, and must outlive the run
     */
    static void Install(const NodeContainer& nodes, Ptr<const Failures> failures, Probe& probe);

    /**
     * \param node the node to serve
     * \param failures says whether it swallows data
     * \param probe tells data from control packets
     */
    ForwardingFilter(Ptr<Node> node, Ptr<const Failures> failures, Probe* probe);

    void Send(Ptr<NetDevice> device, Ptr<QueueDiscItem> item) override;

  private:
    uint32_t m_id;                   //!< The id of the node.
    Ptr<TrafficControlLayer> m_next; //!< Its real traffic control.
    Ptr<const Failures> m_failures;  //!< Says whether it swallows data.
    Probe* m_probe;                  //!< Tells data from control packets.
};

} // namespace ns3::bioroute

#endif // BIOROUTE_FORWARDING_FILTER_H
