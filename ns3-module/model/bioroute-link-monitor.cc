// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-link-monitor.h"

#include "bioroute-block-ack-mend.h"

#include "ns3/channel-access-manager.h"
#include "ns3/mobility-model.h"
#include "ns3/node-list.h"
#include "ns3/node.h"
#include "ns3/queue-disc.h"
#include "ns3/simulator.h"
#include "ns3/traffic-control-layer.h"

#include <algorithm>
#include <cmath>

namespace ns3::bioroute
{

namespace
{

/// \return the neighbour that one of this node's frames is for, unless it is a broadcast or ARP
std::optional<Ipv4Address>
FindNextHop(Ptr<const Packet> packet, Mac48Address receiver)
{
    HopTag hop;
    return receiver.IsGroup() || !packet->PeekPacketTag(hop) ? std::nullopt : std::optional(hop.to);
}

ffi::LinkEvent
MakeEvent(ffi::LinkReport kind, Ipv4Address neighbour)
{
    return {kind, neighbour.Get(), 0, 0, 0, 0, 0, 0};
}

/// \return the closing speed over c, which the Yans PHY does not model but a radio would measure
double
GetDopplerShift(Ptr<MobilityModel> sender, Ptr<MobilityModel> receiver)
{
    constexpr double speedOfLight = 299792458;
    if (!sender || !receiver)
    {
        return 0;
    }
    const Vector line = receiver->GetPosition() - sender->GetPosition();
    const Vector velocity = sender->GetVelocity() - receiver->GetVelocity();
    const double along = line.x * velocity.x + line.y * velocity.y + line.z * velocity.z;
    return along == 0 ? 0 : along / line.GetLength() / speedOfLight;
}

} // namespace

LinkMonitor::LinkMonitor(Ptr<WifiNetDevice> device,
                         const rust::Vec<ffi::LinkReport>& reports,
                         Sink sink,
                         LossHandler* losses)
    : m_device(device),
      m_parts(device),
      m_sink(std::move(sink))
{
    for (const Ptr<WifiMac>& mac : m_parts.macs)
    {
        MendAgreements(mac);
    }
    for (const ffi::LinkReport report : reports)
    {
        Watch(report, losses);
    }
    if (m_reportsHeard || m_reportsOverheard)
    {
        const auto onFrame = [this](const auto&... frame) { OnDecoded(frame...); };
        for (const Ptr<WifiPhy>& phy : m_parts.phys)
        {
            m_connections.Add(phy, "MonitorSnifferRx", MakeSniffer(onFrame));
        }
    }
}

LinkMonitor::~LinkMonitor()
{
    m_sample.Cancel();
}

bool
LinkMonitor::MayFragment(uint32_t size) const
{
    constexpr uint32_t mostOverhead = 48; // LLC, the longest MAC header, and the checksum.
    return size + mostOverhead > m_parts.GetFragmentationThreshold();
}

void
LinkMonitor::Watch(ffi::LinkReport report, LossHandler* losses)
{
    switch (report)
    {
    case ffi::LinkReport::Broken:
        m_detector.emplace(
            m_parts,
            [this](auto neighbour) { m_sink(MakeEvent(ffi::LinkReport::Broken, neighbour)); },
            losses);
        break;
    case ffi::LinkReport::Acknowledged:
        m_timer.emplace(m_parts, MakeCallback(&LinkMonitor::OnAcknowledged, this));
        break;
    case ffi::LinkReport::Heard:
        m_reportsHeard = true;
        break;
    case ffi::LinkReport::Overheard:
        m_reportsOverheard = true;
        break;
    case ffi::LinkReport::Busy:
        m_sample = Simulator::ScheduleNow(&LinkMonitor::SampleMedium, this);
        break;
    case ffi::LinkReport::Queue:
        WatchMacQueues();
        WatchQueueDisc();
        break;
    }
}

void
LinkMonitor::WatchMacQueues()
{
    const auto makeSink = [this](int64_t sign) {
        return MakeSink<Ptr<const WifiMpdu>>([this, sign](auto mpdu) {
            ForEachPacket(mpdu, [&](Ptr<const Packet> packet) {
                UpdateQueue(FindNextHop(packet, mpdu->GetHeader().GetAddr1()),
                            sign * packet->GetSize());
            });
        });
    };
    for (const Ptr<WifiMacQueue>& queue : m_parts.queues)
    {
        m_connections.Add(queue, "Enqueue", makeSink(1));
        m_connections.Add(queue, "Dequeue", makeSink(-1));
    }
}

void
LinkMonitor::WatchQueueDisc()
{
    const auto control = m_device->GetNode()->GetObject<TrafficControlLayer>();
    const Ptr<QueueDisc> disc = control ? control->GetRootQueueDiscOnDevice(m_device) : nullptr;
    const auto makeSink = [this](int64_t sign) {
        return MakeSink<Ptr<const QueueDiscItem>>([this, sign](auto item) {
            const Mac48Address receiver = Mac48Address::ConvertFrom(item->GetAddress());
            UpdateQueue(FindNextHop(item->GetPacket(), receiver), sign * item->GetSize());
        });
    };
    if (disc)
    {
        m_connections.Add(disc, "Enqueue", makeSink(1));
        m_connections.Add(disc, "Dequeue", makeSink(-1));
    }
}

void
LinkMonitor::OnAcknowledged(Ptr<const WifiMpdu> mpdu, Time delay, Time serviceTime)
{
    ForEachPacket(mpdu, [&](Ptr<const Packet> packet) {
        if (const auto neighbour = FindNextHop(packet, mpdu->GetHeader().GetAddr1()))
        {
            ffi::LinkEvent event = MakeEvent(ffi::LinkReport::Acknowledged, *neighbour);
            event.nanos = delay.GetNanoSeconds();
            event.service_nanos = serviceTime.GetNanoSeconds();
            m_sink(event);
        }
    });
}

void
LinkMonitor::OnDecoded(const WifiMacHeader& header, Ptr<const Packet> frame, double signalDbm)
{
    HopTag hop;
    if (header.IsQosData() && header.IsQosAmsdu() && m_senders.count(header.GetAddr2()) != 0)
    {
        hop = m_senders[header.GetAddr2()]; // An A-MSDU does not show the tags of its packets.
    }
    // A relay that does not run bioroute passes the tag of an earlier hop on.
    else if (!frame->PeekPacketTag(hop) || hop.hardware != header.GetAddr2())
    {
        return;
    }
    else if (header.IsQosData())
    {
        m_senders[header.GetAddr2()] = hop;
        m_senders[header.GetAddr2()].fingerprint = 0;
    }
    if (m_reportsHeard)
    {
        ffi::LinkEvent event = MakeEvent(ffi::LinkReport::Heard, hop.from);
        event.signal_dbm = signalDbm;
        event.doppler_shift =
            GetDopplerShift(NodeList::GetNode(hop.node)->GetObject<MobilityModel>(),
                            m_device->GetNode()->GetObject<MobilityModel>());
        m_sink(event);
    }
    if (m_reportsOverheard && hop.fingerprint != 0 && !header.IsMoreFragments())
    {
        ffi::LinkEvent event = MakeEvent(ffi::LinkReport::Overheard, hop.from);
        event.fingerprint = hop.fingerprint;
        m_sink(event);
    }
}

void
LinkMonitor::SampleMedium()
{
    // No trace tells of the NAV, so the MAC is asked. Gaps of 0 to 50 ms that follow the golden
    // ratio cannot fall into step with periodic traffic.
    constexpr uint64_t meanGapNs = 25'000'000;
    constexpr double goldenRatio = 0.6180339887498949;
    m_phase = std::fmod(m_phase + goldenRatio, 1);
    const Time gap = NanoSeconds(static_cast<uint64_t>(2 * meanGapNs * m_phase));
    m_sample = Simulator::Schedule(gap, &LinkMonitor::SampleMedium, this);

    // The grant starts a SIFS after the carrier and the NAV end, and a DIFS is two slots more.
    const auto isDeferring = [](Ptr<WifiMac> mac) {
        const Ptr<WifiPhy> phy = mac->GetWifiPhy(); // A WAVE MAC has one only during its turn.
        return phy &&
               Now() < mac->GetChannelAccessManager()->GetAccessGrantStart() + 2 * phy->GetSlot();
    };
    const auto hasFrame = [](const auto& queue) { return queue->QueueBase::GetNPackets() > 0; };
    if (std::any_of(m_parts.macs.begin(), m_parts.macs.end(), isDeferring) ||
        std::any_of(m_parts.queues.begin(), m_parts.queues.end(), hasFrame))
    {
        ffi::LinkEvent event = MakeEvent(ffi::LinkReport::Busy, Ipv4Address::GetAny());
        event.nanos = meanGapNs;
        m_sink(event);
    }
}

void
LinkMonitor::UpdateQueue(std::optional<Ipv4Address> neighbour, int64_t bytes)
{
    if (!neighbour)
    {
        return;
    }
    uint32_t& queued = m_queued[*neighbour];
    queued = std::max<int64_t>(0, queued + bytes);
    ffi::LinkEvent event = MakeEvent(ffi::LinkReport::Queue, *neighbour);
    event.bytes = queued;
    if (queued == 0)
    {
        m_queued.erase(*neighbour);
    }
    m_sink(event);
}

} // namespace ns3::bioroute
