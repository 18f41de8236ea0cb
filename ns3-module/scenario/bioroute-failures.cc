// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-failures.h"

#include "bioroute-stack.h"

#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/mobility-model.h"
#include "ns3/node-list.h"

#include <utility>

namespace ns3::bioroute
{

namespace
{

std::vector<bool>
MarkNodes(const rust::Vec<uint32_t>& ids, std::size_t count)
{
    std::vector<bool> isMarked(count, false);
    for (const uint32_t id : ids)
    {
        isMarked.at(id) = true;
    }
    return isMarked;
}

} // namespace

Failures::Failures(const NodeContainer& nodes, ffi::FailureMode mode)
    : m_mode(mode),
      m_isFailed(nodes.GetN(), false),
      m_isAbsent(nodes.GetN(), false)
{
}

void
Failures::Begin(const ffi::FailureRound& round)
{
    const std::size_t count = m_isFailed.size();
    const std::vector<bool> wasFailed = std::exchange(m_isFailed, MarkNodes(round.nodes, count));
    m_isAbsent = MarkNodes(round.absent, count);
    m_places.clear();
    ++m_epoch;
    for (uint32_t id = 0; id < count; ++id)
    {
        const Ptr<Node> node = NodeList::GetNode(id);
        if (IsSilent(id))
        {
            m_places.insert(PeekPointer(node->GetObject<MobilityModel>()));
        }
        const auto ipv4 = node->GetObject<Ipv4L3Protocol>();
        if (m_mode == ffi::FailureMode::InterfaceDown && m_isFailed[id] != wasFailed[id])
        {
            m_isFailed[id] ? ipv4->SetDown(RADIO_INTERFACE) : ipv4->SetUp(RADIO_INTERFACE);
        }
        const Ptr<Ipv4Interface> interface = ipv4->GetInterface(RADIO_INTERFACE);
        IsDown(id) ? interface->SetDown() : interface->SetUp();
    }
}

bool
Failures::IsSilent(uint32_t node) const
{
    return m_isAbsent[node] || (m_isFailed[node] && m_mode == ffi::FailureMode::Silent);
}

bool
Failures::IsDown(uint32_t node) const
{
    return m_isAbsent[node] || (m_isFailed[node] && m_mode != ffi::FailureMode::NoForwarding);
}

bool
Failures::IsSwallowing(uint32_t node) const
{
    return m_isFailed[node] && m_mode == ffi::FailureMode::NoForwarding;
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
