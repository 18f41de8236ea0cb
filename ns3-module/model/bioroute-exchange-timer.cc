// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-exchange-timer.h"

#include "ns3/simulator.h"
#include "ns3/wifi-mpdu.h"
#include "ns3/wifi-phy.h"

#include <algorithm>

namespace ns3::bioroute
{

ExchangeTimer::ExchangeTimer(const WifiParts& parts, const Sink& sink)
    : m_sink(sink)
{
    for (const Ptr<WifiPhy>& phy : parts.phys)
    {
        m_connections.Add(phy, "PhyTxBegin", MakeCallback(&ExchangeTimer::OnAttempt, this));
    }
    for (const Ptr<Object>& traces : parts.macTraces)
    {
        m_connections.Add(traces, "DroppedMpdu", MakeCallback(&ExchangeTimer::OnDropped, this));
        m_connections.Add(traces, "AckedMpdu", MakeCallback(&ExchangeTimer::OnAcknowledged, this));
    }
    const auto onRemoved = [this](auto mpdu) { m_exchanges.erase(mpdu->GetHeader().GetAddr1()); };
    for (const Ptr<WifiMacQueue>& queue : parts.queues)
    {
        m_connections.Add(queue, "Enqueue", MakeCallback(&ExchangeTimer::OnEnqueued, this));
        m_connections.Add(queue, "Dequeue", MakeCallback(&ExchangeTimer::OnDequeued, this));
        m_connections.Add(queue, "DropAfterDequeue", MakeSink<Ptr<const WifiMpdu>>(onRemoved));
    }
}

void
ExchangeTimer::OnEnqueued(Ptr<const WifiMpdu> /* mpdu */)
{
    m_turnBegan = m_frames++ == 0 ? Now() : m_turnBegan;
}

void
ExchangeTimer::OnDequeued(Ptr<const WifiMpdu> /* mpdu */)
{
    // ns-3 dequeues a broadcast as it starts, so the next frame's turn includes that airtime.
    m_frames -= std::min(m_frames, 1U);
    m_turnBegan = Now();
}

void
ExchangeTimer::OnAttempt(Ptr<const Packet> frame, double /* powerW */)
{
    WifiMacHeader header;
    frame->PeekHeader(header);
    if ((header.IsRts() || header.IsData()) && !header.GetAddr1().IsGroup())
    {
        m_latest =
            m_exchanges.emplace(header.GetAddr1(), Exchange{m_turnBegan, Now()}).first->second;
    }
}

void
ExchangeTimer::OnDropped(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu)
{
    if (reason != WIFI_MAC_DROP_FAILED_ENQUEUE)
    {
        m_exchanges.erase(mpdu->GetHeader().GetAddr1());
    }
}

void
ExchangeTimer::OnAcknowledged(Ptr<const WifiMpdu> mpdu)
{
    // The first frame of an A-MPDU ends the exchange, and the others find it in m_latest.
    if (const auto exchange = m_exchanges.extract(mpdu->GetHeader().GetAddr1()))
    {
        m_latest = exchange.mapped();
    }
    m_sink(mpdu, Now() - m_latest.firstAttempt, Now() - m_latest.turnBegan);
}

} // namespace ns3::bioroute
