// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-break-detector.h"

#include "bioroute-hop-tag.h"

#include "ns3/bioroute-compat.h"
#include "ns3/block-ack-manager.h"
#include "ns3/frame-exchange-manager.h"
#include "ns3/ht-configuration.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/llc-snap-header.h"
#include "ns3/qos-txop.h"
#include "ns3/simulator.h"
#include "ns3/wifi-psdu.h"

#include <algorithm>
#include <utility>

namespace ns3::bioroute
{

namespace
{

/// The attempts that a silent neighbour may miss: 802.11's default for dot11ShortRetryLimit.
constexpr uint32_t SILENT_LIMIT = 7;

/// The same for a neighbour that is heard meanwhile. It is congested, or the link is one-way.
constexpr uint32_t DEAF_LIMIT = 3 * SILENT_LIMIT;

/// An A-MPDU can last 5.5 ms, so a hidden node can spoil several quick attempts with one.
constexpr double LEAST_SILENCE_S = 0.011;

/// How long packets that were routed before a verdict may still come down from the queue disc.
constexpr double VERDICT_MEMORY_S = 5;

/// \return when routing chose the receiver of a frame; for ARP's frames, the start of time
Time
GetRoutingTime(Ptr<const WifiMpdu> mpdu)
{
    HopTag hop;
    ForEachPacket(mpdu, [&](Ptr<const Packet> packet) { packet->PeekPacketTag(hop); });
    return hop.time;
}

/// \return the data frames in the queues of a MAC that are for this receiver
std::vector<Ptr<WifiMpdu>>
FindFrames(Ptr<WifiMac> mac, Mac48Address receiver)
{
    const bool hasQos = mac->GetQosSupported();
    const uint8_t tids = hasQos ? 8 : 1;
    std::vector<Ptr<WifiMpdu>> frames;
    for (uint8_t tid = 0; tid < tids; ++tid)
    {
        // A queue's id is spelt differently from release to release, so ns-3 is asked for it.
        WifiMacHeader header(hasQos ? WIFI_MAC_QOSDATA : WIFI_MAC_DATA);
        header.SetAddr1(receiver);
        header.SetQosTid(tid);
        const auto id =
            WifiMacQueueContainer::GetQueueId(Create<WifiMpdu>(Create<Packet>(), header));
        const auto queue = mac->GetTxopQueue(hasQos ? QosUtilsMapTidToAc(tid) : AC_BE_NQOS);
        for (auto mpdu = queue->PeekByQueueId(id); mpdu; mpdu = queue->PeekByQueueId(id, mpdu))
        {
            frames.push_back(mpdu);
        }
    }
    return frames;
}

bool
IsUnderBlockAck(Ptr<WifiMac> mac, const WifiMacHeader& header)
{
    return header.IsQosData() && compat::HasBlockAck(*mac, header.GetAddr1(), header.GetQosTid());
}

} // namespace

BreakDetector::BreakDetector(const WifiParts& parts, Sink sink, LossHandler* losses)
    : m_parts(parts),
      m_sink(std::move(sink)),
      m_losses(losses)
{
    for (std::size_t i = 0; i < parts.macs.size(); ++i)
    {
        const Ptr<WifiMac> mac = parts.macs[i];
        const Ptr<Object> traces = parts.macTraces[i];
        const auto onMpdu = [this, mac](auto awaited, auto mpdu, const auto&) {
            OnUnanswered(mac, awaited, mpdu->GetHeader());
        };
        const auto onPsdu = [this, mac](auto awaited, auto psdu, const auto&) {
            OnUnanswered(mac, awaited, psdu->GetHeader(0));
        };
        m_connections.Add(traces,
                          "MpduResponseTimeout",
                          MakeSink<uint8_t, Ptr<const WifiMpdu>, const WifiTxVector&>(onMpdu));
        m_connections.Add(traces,
                          "PsduResponseTimeout",
                          MakeSink<uint8_t, Ptr<const WifiPsdu>, const WifiTxVector&>(onPsdu));
        m_connections.Add(traces, "DroppedMpdu", MakeCallback(&BreakDetector::OnDropped, this));
        m_connections.Add(traces, "AckedMpdu", MakeCallback(&BreakDetector::OnAcknowledged, this));
    }
    const auto onDequeued = [this](auto mpdu) { m_lastDequeued = mpdu->GetPacket(); };
    for (const Ptr<WifiMacQueue>& queue : parts.queues)
    {
        m_connections.Add(queue, "Enqueue", MakeCallback(&BreakDetector::OnEnqueued, this));
        m_connections.Add(queue, "Dequeue", MakeSink<Ptr<const WifiMpdu>>(onDequeued));
    }
}

BreakDetector::~BreakDetector()
{
    m_withdrawal.Cancel();
}

void
BreakDetector::OnEnqueued(Ptr<const WifiMpdu> mpdu)
{
    const WifiMacHeader& header = mpdu->GetHeader();
    HopTag hop;
    if (header.GetAddr1().IsGroup() || !mpdu->GetPacket()->PeekPacketTag(hop))
    {
        return;
    }
    if (header.IsMoreFragments() && header.GetFragmentNumber() == 0)
    {
        m_fragmented = m_lastDequeued; // The MAC has just put the first fragment in its place.
    }
    m_neighbours[header.GetAddr1()] = hop.to;

    const auto suspect = m_suspects.find(header.GetAddr1());
    if (suspect == m_suspects.end())
    {
        return;
    }
    if (hop.time < suspect->second.lostAt)
    {
        m_toWithdraw.insert(header.GetAddr1());
        Update();
    }
    else
    {
        suspect->second.isReported = false;
    }
}

void
BreakDetector::OnUnanswered(Ptr<WifiMac> mac, uint8_t awaited, const WifiMacHeader& header)
{
    if (m_losses && !m_losses->HeedsBreaks())
    {
        return;
    }
    Suspect& suspect = m_suspects[header.GetAddr1()];
    suspect.missedSince = suspect.sinceAnswer == 0 ? Now() : suspect.missedSince;
    ++suspect.sinceHeard;
    ++suspect.sinceAnswer;
    suspect.missedAt = Now();
    // Where the MAC has a retry limit, which the user may have raised, the verdict waits for it.
    const bool hasLimit = awaited == WifiTxTimer::WAIT_NORMAL_ACK && !IsUnderBlockAck(mac, header);
    const bool isTooSoon = mac->GetDevice()->GetHtConfiguration() &&
                           Now() - suspect.missedSince < Seconds(LEAST_SILENCE_S);
    if (!hasLimit && !isTooSoon)
    {
        Judge(header.GetAddr1());
    }
    Update();
}

void
BreakDetector::OnDropped(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu)
{
    const Mac48Address receiver = mpdu->GetHeader().GetAddr1();
    if (reason == WIFI_MAC_DROP_FAILED_ENQUEUE || receiver.IsGroup())
    {
        return;
    }
    Judge(receiver);
    Update();
    // A frame that has expired on a link that works would only add to the congestion.
    const auto suspect = m_suspects.find(receiver);
    const bool isLost =
        suspect != m_suspects.end() && GetRoutingTime(mpdu) < suspect->second.lostAt;
    if (reason != WIFI_MAC_DROP_REACHED_RETRY_LIMIT && !isLost)
    {
        return;
    }
    // Under Block Ack, ns-3 traces one frame as dropped for two reasons.
    if (m_settled.insert(mpdu).second)
    {
        for (const Datagram& datagram : GetDatagrams(mpdu))
        {
            if (m_losses->CanSalvage(datagram))
            {
                m_losses->Salvage(datagram);
            }
        }
    }
}

void
BreakDetector::OnAcknowledged(Ptr<const WifiMpdu> mpdu)
{
    m_suspects.erase(mpdu->GetHeader().GetAddr1());
    Update();
}

void
BreakDetector::OnDecoded(const WifiMacHeader& header)
{
    // An ACK or a CTS does not name its transmitter, but the frame that it answers does.
    const WifiMacHeader previous = std::exchange(m_lastDecoded, header);
    const bool isAnswer = header.IsAck() || header.IsCts();
    const auto suspect = m_suspects.find(isAnswer ? previous.GetAddr1() : header.GetAddr2());
    if (suspect != m_suspects.end() && (!isAnswer || header.GetAddr1() == previous.GetAddr2()))
    {
        suspect->second.sinceHeard = 0;
    }
}

void
BreakDetector::Judge(Mac48Address receiver)
{
    const auto found = m_suspects.find(receiver);
    if (found == m_suspects.end() ||
        (found->second.sinceHeard < SILENT_LIMIT && found->second.sinceAnswer < DEAF_LIMIT))
    {
        return;
    }
    Suspect& suspect = found->second;
    const bool isNews = !suspect.isReported;
    suspect = {0, 0, suspect.verdicts + 1, Now(), Now(), Now(), true};
    m_toWithdraw.insert(receiver);
    if (const auto neighbour = m_neighbours.find(receiver);
        isNews && neighbour != m_neighbours.end())
    {
        m_sink(neighbour->second);
    }
}

void
BreakDetector::Update()
{
    if (std::exchange(m_settledAt, Now()) != Now())
    {
        m_settled.clear();
    }
    for (auto i = m_suspects.begin(); i != m_suspects.end();)
    {
        const Suspect& suspect = i->second;
        const bool isOver =
            suspect.verdicts > 0 && Now() - suspect.missedAt > Seconds(VERDICT_MEMORY_S);
        i = isOver ? m_suspects.erase(i) : std::next(i);
    }

    if (m_suspects.empty())
    {
        m_listening.reset();
    }
    else if (!m_listening)
    {
        m_listening.emplace();
        m_lastDecoded = {};
        const auto onFrame = [this](const auto& header, auto, auto) { OnDecoded(header); };
        for (const Ptr<WifiPhy>& phy : m_parts.phys)
        {
            m_listening->Add(phy, "MonitorSnifferRx", MakeSniffer(onFrame));
        }
    }

    if (!m_toWithdraw.empty() && m_withdrawal.IsExpired())
    {
        m_withdrawal = Simulator::ScheduleNow(&BreakDetector::Withdraw, this);
    }
}

void
BreakDetector::Withdraw()
{
    // Each exchange ends in an acknowledgement or a timeout, and either books another call.
    const auto isWaiting = [](Ptr<WifiMac> mac) {
        return mac->GetFrameExchangeManager()->GetWifiTxTimer().IsRunning();
    };
    if (std::any_of(m_parts.macs.begin(), m_parts.macs.end(), isWaiting))
    {
        return;
    }
    const auto receivers = std::exchange(m_toWithdraw, {});
    Update();
    for (const Mac48Address receiver : receivers)
    {
        for (const Ptr<WifiMac>& mac : m_parts.macs)
        {
            for (const Ptr<WifiMpdu>& mpdu : FindFrames(mac, receiver))
            {
                WithdrawFrame(mac, mpdu);
            }
        }
    }
}

void
BreakDetector::WithdrawFrame(Ptr<WifiMac> mac, Ptr<WifiMpdu> mpdu)
{
    const WifiMacHeader& header = mpdu->GetHeader();
    const auto suspect = m_suspects.find(header.GetAddr1());
    if (!mpdu->IsQueued() || suspect == m_suspects.end() ||
        GetRoutingTime(mpdu) >= suspect->second.lostAt)
    {
        return;
    }
    // An agreement that is being set up starts at this frame's number, and would wait for it.
    const bool hasAgreement = IsUnderBlockAck(mac, header);
    if (header.IsRetry() && !hasAgreement && mac->GetDevice()->GetHtConfiguration())
    {
        return;
    }
    // Collisions can cause one verdict. What cannot be routed again is given up only at the second.
    const std::vector<Datagram> datagrams = GetDatagrams(mpdu);
    const auto canSalvage = [this](const auto& datagram) { return m_losses->CanSalvage(datagram); };
    if (suspect->second.verdicts < 2 &&
        std::none_of(datagrams.begin(), datagrams.end(), canSalvage))
    {
        return;
    }

    m_settled.insert(mpdu);
    const Ptr<WifiMacQueue> queue = mac->GetTxopQueue(mpdu->GetQueueAc());
    if (hasAgreement)
    {
        // As when a frame expires, this moves the windows at both ends past it.
        mac->GetQosTxop(header.GetQosTid())->GetBaManager()->NotifyDiscardedMpdu(mpdu);
    }
    if (mpdu->IsQueued())
    {
        queue->Remove(mpdu);
    }
    for (const Datagram& datagram : datagrams)
    {
        canSalvage(datagram) ? m_losses->Salvage(datagram) : m_losses->Discard(datagram);
    }
}

std::vector<Datagram>
BreakDetector::GetDatagrams(Ptr<const WifiMpdu> mpdu) const
{
    std::vector<Datagram> datagrams;
    ForEachPacket(mpdu, [&](Ptr<const Packet> body) {
        if (mpdu->IsFragment())
        {
            body =
                m_fragmented && m_fragmented->GetUid() == body->GetUid() ? m_fragmented : nullptr;
        }
        HopTag hop;
        if (m_losses && body && body->PeekPacketTag(hop))
        {
            const Ptr<Packet> payload = body->Copy();
            LlcSnapHeader llc;
            payload->RemoveHeader(llc);
            Ipv4Header header;
            if (llc.GetType() == Ipv4L3Protocol::PROT_NUMBER && payload->RemoveHeader(header) > 0)
            {
                datagrams.push_back({payload, header});
            }
        }
    });
    return datagrams;
}

} // namespace ns3::bioroute
