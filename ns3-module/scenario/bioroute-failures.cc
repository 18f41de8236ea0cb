// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-failures.h"

#include "bioroute-stack.h"

#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/mobility-model.h"
#include "ns3/node-list.h"

namespace ns3::bioroute
{

Failures::Failures(const NodeContainer& nodes)
    : m_isFailed(nodes.GetN(), false)
{
}

void
Failures::SetFailed(const std::vector<uint32_t>& failed)
{
    m_isFailed.assign(m_isFailed.size(), false);
    m_places.clear();
    ++m_epoch;
    for (const uint32_t id : failed)
    {
        m_isFailed.at(id) = true;
        m_places.insert(PeekPointer(NodeList::GetNode(id)->GetObject<MobilityModel>()));
    }
    for (uint32_t id = 0; id < m_isFailed.size(); ++id)
    {
        const auto ipv4 = NodeList::GetNode(id)->GetObject<Ipv4L3Protocol>();
        const Ptr<Ipv4Interface> interface = ipv4->GetInterface(RADIO_INTERFACE);
        m_isFailed[id] ? interface->SetDown() : interface->SetUp();
    }
}

bool
Failures::IsFailed(uint32_t node) const
{
    return m_isFailed[node];
}

uint64_t
Failures::GetEpoch() const
{
    return m_epoch;
}

bool
Failures::IsCut(const MobilityModel& a, const MobilityModel& b) const
{
    return m_places.count(&a) != 0 || m_places.count(&b) != 0;
}

double
Failures::DoCalcRxPower(double txPowerDbm, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    constexpr double noSignalDbm = -1000;
    return IsCut(*a, *b) ? noSignalDbm : txPowerDbm;
}

int64_t
Failures::DoAssignStreams(int64_t /* stream */)
{
    return 0;
}

} // namespace ns3::bioroute
