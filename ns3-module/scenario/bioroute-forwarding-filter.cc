// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-forwarding-filter.h"

#include "bioroute-stack.h"

#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-queue-disc-item.h"

namespace ns3::bioroute
{

void
ForwardingFilter::Install(const NodeContainer& nodes, Ptr<const Failures> failures, Probe& probe)
{
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        const auto filter = CreateObject<ForwardingFilter>(*node, failures, &probe);
        const auto ipv4 = (*node)->GetObject<Ipv4L3Protocol>();
        ipv4->GetInterface(RADIO_INTERFACE)->SetTrafficControl(filter);
    }
}

ForwardingFilter::ForwardingFilter(Ptr<Node> node, Ptr<const Failures> failures, Probe* probe)
    : m_id(node->GetId()),
      m_next(node->GetObject<TrafficControlLayer>()),
      m_failures(failures),
      m_probe(probe)
{
}

void
ForwardingFilter::Send(Ptr<NetDevice> device, Ptr<QueueDiscItem> item)
{
    const auto datagram = DynamicCast<Ipv4QueueDiscItem>(item);
    if (datagram && m_failures->IsSwallowing(m_id) &&
        m_probe->IsRelayed(datagram->GetPacket(), datagram->GetHeader(), m_id))
    {
        m_probe->NoteSwallowed(datagram->GetPacket(), m_id);
        return;
    }
    m_next->Send(device, item);
}

} // namespace ns3::bioroute
