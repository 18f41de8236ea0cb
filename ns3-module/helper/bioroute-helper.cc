// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-helper.h"

#include "ns3/node.h"

namespace ns3::bioroute
{

RoutingHelper::RoutingHelper(TypeId protocol)
{
    m_factory.SetTypeId(protocol);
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

} // namespace ns3::bioroute
