// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-traffic.h"

#include "bioroute-stack.h"

#include "ns3/inet-socket-address.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"

namespace ns3::bioroute
{

CbrFlow::CbrFlow(const ffi::Scenario& scenario,
                 uint32_t index,
                 const NodeContainer& nodes,
                 Probe& probe)
    : m_flow(scenario.flows[index]),
      m_index(index),
      m_end(Seconds(std::min(m_flow.end, scenario.duration))),
      m_probe(probe),
      m_sender(Socket::CreateSocket(nodes.Get(m_flow.source), UdpSocketFactory::GetTypeId()))
{
    const bool isAnycast = m_flow.kind == ffi::FlowKind::Cbr && !scenario.providers.empty();
    m_target = isAnycast ? Ipv4Address(DATA_ID) : GetAddressOf(m_flow.destination);
    for (const uint32_t node :
         isAnycast ? scenario.providers : rust::Vec<uint32_t>{m_flow.destination})
    {
        const auto receiver = Socket::CreateSocket(nodes.Get(node), UdpSocketFactory::GetTypeId());
        receiver->Bind(InetSocketAddress(Ipv4Address::GetAny(), FIRST_PORT + index));
        receiver->SetRecvCallback(MakeCallback(&CbrFlow::Receive, this));
    }
    Simulator::ScheduleWithContext(m_flow.source, Seconds(m_flow.start), &CbrFlow::Send, this);
}

void
CbrFlow::Send()
{
    if (Now() >= m_end)
    {
        return;
    }
    const auto packet = Create<Packet>(m_flow.payload);
    m_probe.NoteSent(packet, m_index, m_flow.source);
    if (m_flow.kind == ffi::FlowKind::Voice)
    {
        SocketIpTosTag tos;
        tos.SetTos(Ipv4Header::DSCP_EF << 2);
        packet->AddPacketTag(tos);
    }
    if (m_sender->SendTo(packet, 0, InetSocketAddress(m_target, FIRST_PORT + m_index)) < 0)
    {
        m_probe.NoteRefused(packet, m_flow.source);
    }
    const Time next = Seconds(m_flow.start + static_cast<double>(++m_sent) * m_flow.interval);
    Simulator::Schedule(next - Now(), &CbrFlow::Send, this);
}

void
CbrFlow::Receive(Ptr<Socket> socket)
{
    while (const Ptr<Packet> packet = socket->Recv())
    {
        m_probe.NoteDelivered(packet);
    }
}

} // namespace ns3::bioroute
