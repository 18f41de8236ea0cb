// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-helper.h"

#include "../model/bioroute-attributes.h"
#include "../model/bioroute-generic-protocol.h"

#include "ns3/bioroute-queue-disc.h"
#include "ns3/ipv4.h"
#include "ns3/node.h"

namespace ns3
{

namespace bioroute
{

RoutingHelper::RoutingHelper(TypeId protocol)
{
    m_factory.SetTypeId(protocol);
}

RoutingHelper::RoutingHelper(const std::string& protocol)
    : RoutingHelper(GenericProtocol::GetTypeFor(protocol))
{
    SetPresets(m_factory, protocol);
}

RoutingHelper*
RoutingHelper::Copy() const
{
    return new RoutingHelper(*this);
}

Ptr<Ipv4RoutingProtocol>
RoutingHelper::Create(Ptr<Node> node) const
{
    const auto protocol = m_factory.Create<RoutingProtocol>();
    node->AggregateObject(protocol);
    return protocol;
}

void
RoutingHelper::Set(const std::string& name, const AttributeValue& value)
{
    m_factory.Set(name, value);
}

int64_t
RoutingHelper::AssignStreams(const NodeContainer& nodes, int64_t stream) const
{
    int64_t used = 0;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        if (const auto protocol = (*node)->GetObject<RoutingProtocol>(m_factory.GetTypeId()))
        {
            used += protocol->AssignStreams(stream + used);
        }
    }
    return used;
}

} // namespace bioroute

MudorHelper*
MudorHelper::Copy() const
{
    return new MudorHelper(*this);
}

void
MudorHelper::Provide(const NodeContainer& nodes, Ipv4Address id)
{
    constexpr uint32_t loopback = 0;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        const auto ipv4 = (*node)->GetObject<Ipv4>();
        NS_ABORT_MSG_UNLESS(ipv4,
                            "bioroute: install the Internet stack before MudorHelper::Provide");
        ipv4->AddAddress(loopback, Ipv4InterfaceAddress(id, Ipv4Mask::GetOnes()));
    }
}

EaraHelper*
EaraHelper::Copy() const
{
    return new EaraHelper(*this);
}

QueueDiscContainer
EaraHelper::InstallScheduler(const NetDeviceContainer& devices)
{
    QueueDiscContainer discs;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        discs.Add(bioroute::TokenBalanceQueueDisc::Install(*device));
    }
    return discs;
}

} // namespace ns3
