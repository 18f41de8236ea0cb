// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-traffic.h"

#include "bioroute-stack.h"

#include "ns3/inet-socket-address.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"

namespace ns3::bioroute
{

namespace
{

constexpr uint16_t FIRST_PORT = 10000;

} // namespace

CbrFlow::CbrFlow(const ffi::Flow& flow,
                 uint32_t index,
                 const Time& end,
                 const NodeContainer& nodes,
                 Probe& probe)
    : m_flow(flow),
      m_index(index),
      m_end(end),
      m_probe(probe),
      m_sender(Socket::CreateSocket(nodes.Get(flow.source), UdpSocketFactory::GetTypeId())),
      m_receiver(Socket::CreateSocket(nodes.Get(flow.destination), UdpSocketFactory::GetTypeId()))
{
    m_receiver->Bind(InetSocketAddress(Ipv4Address::GetAny(), FIRST_PORT + index));
    m_receiver->SetRecvCallback(MakeCallback(&CbrFlow::Receive, this));
    Simulator::ScheduleWithContext(flow.source, Seconds(flow.start), &CbrFlow::Send, this);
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
    const InetSocketAddress to(GetAddressOf(m_flow.destination), FIRST_PORT + m_index);
    if (m_sender->SendTo(packet, 0, to) < 0)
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
