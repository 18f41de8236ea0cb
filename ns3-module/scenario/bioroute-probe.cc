// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-probe.h"

#include "bioroute-stack.h"

#include "ns3/arp-cache.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/ipv4-interface.h"
#include "ns3/llc-snap-header.h"
#include "ns3/queue-disc.h"
#include "ns3/simulator.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/wifi-mpdu.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

namespace ns3::bioroute
{

namespace
{

constexpr std::size_t MAX_JOURNEYS = 20000;

/// No protocol keeps a packet longer than this while it waits for a route.
constexpr double LONGEST_WAIT_S = 30;

/// A byte tag with the number of a data packet. One goes on at the source and one more at each hop,
/// so each copy of a packet counts its own hops, whatever a protocol does to the TTL.
class ProbeTag : public Tag
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::bioroute::ProbeTag")
                                .SetParent<Tag>()
                                .SetGroupName("Bioroute")
                                .AddConstructor<ProbeTag>();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return sizeof(number) + sizeof(hops);
    }

    void Serialize(TagBuffer buffer) const override
    {
        buffer.WriteU32(number);
        buffer.WriteU32(hops);
    }

    void Deserialize(TagBuffer buffer) override
    {
        number = buffer.ReadU32();
        hops = buffer.ReadU32();
    }

    void Print(std::ostream& os) const override
    {
        os << "packet " << number;
    }

    uint32_t number{0};
    uint32_t hops{0};
};

uint32_t
CountHops(Ptr<const Packet> packet)
{
    uint32_t hops = 0;
    for (ByteTagIterator tags = packet->GetByteTagIterator(); tags.HasNext();)
    {
        if (const auto item = tags.Next(); item.GetTypeId() == ProbeTag::GetTypeId())
        {
            ProbeTag tag;
            item.GetTag(tag);
            hops = std::max(hops, tag.hops);
        }
    }
    return hops;
}

} // namespace

Probe::Probe(const NetDeviceContainer& devices,
             Ptr<const Failures> failures,
             const Time& recordUntil)
    : m_failures(failures),
      m_recordUntil(recordUntil)
{
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        Watch(*device);
    }
}

void
Probe::Watch(Ptr<NetDevice> device)
{
    using PacketPtr = Ptr<const Packet>;
    const Ptr<Node> node = device->GetNode();
    const uint32_t id = node->GetId();
    const auto lossTo = [this, id](Fate fate) {
        return MakeSink<PacketPtr>([this, id, fate](auto packet) { Update(packet, id, fate); });
    };

    const auto ipv4 = node->GetObject<Ipv4L3Protocol>();
    const auto onRx = [this, id](auto packet, auto, auto interface) {
        OnIpRx(id, packet, interface);
    };
    const auto onDrop = [this, id](const auto& header, auto packet, auto reason, auto, auto) {
        OnIpDrop(id, header, packet, reason);
    };
    m_connections.Add(ipv4, "Rx", MakeSink<PacketPtr, Ptr<Ipv4>, uint32_t>(onRx));
    m_connections.Add(
        ipv4,
        "Drop",
        MakeSink<const Ipv4Header&, PacketPtr, Ipv4L3Protocol::DropReason, Ptr<Ipv4>, uint32_t>(
            onDrop));

    m_connections.Add(node->GetObject<ArpL3Protocol>(), "Drop", lossTo(Fate::ARP));
    const Ptr<ArpCache> cache = ipv4->GetInterface(RADIO_INTERFACE)->GetArpCache();
    if (cache->GetDevice()) // The static cache belongs to no device, and drops nothing.
    {
        m_connections.Add(cache, "Drop", lossTo(Fate::ARP));
    }
    if (const auto disc = node->GetObject<TrafficControlLayer>()->GetRootQueueDiscOnDevice(device))
    {
        const auto onItem = [this, id](auto item) { Update(item->GetPacket(), id, Fate::QUEUE); };
        m_connections.Add(disc, "Drop", MakeSink<Ptr<const QueueDiscItem>>(onItem));
    }

    const auto wifi = DynamicCast<WifiNetDevice>(device);
    const auto onMacTx = [this, id](auto packet) { OnMacTx(id, packet); };
    const auto onMacDrop = [this, id](auto reason, auto mpdu) {
        const bool isLink = reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT;
        Update(mpdu->GetPacket(), id, isLink ? Fate::LINK : Fate::QUEUE);
    };
    const auto onPhyTx = [this, id](auto frame, auto) { OnPhyTx(id, frame); };
    m_connections.Add(wifi->GetMac(), "MacTx", MakeSink<PacketPtr>(onMacTx));
    m_connections.Add(wifi->GetMac(),
                      "DroppedMpdu",
                      MakeSink<WifiMacDropReason, Ptr<const WifiMpdu>>(onMacDrop));
    m_connections.Add(wifi->GetPhy(), "PhyTxBegin", MakeSink<PacketPtr, double>(onPhyTx));
}

std::optional<uint32_t>
Probe::Identify(Ptr<const Packet> packet)
{
    ProbeTag tag;
    return packet->FindFirstMatchingByteTag(tag) ? std::optional(tag.number) : std::nullopt;
}

void
Probe::NoteSent(Ptr<Packet> packet, uint32_t flow, uint32_t node)
{
    ProbeTag tag;
    tag.number = m_records.size();
    packet->AddByteTag(tag);
    m_records.push_back({Now(), Now(), flow, node, Fate::ROUTING});
    if (Now() < m_recordUntil && m_paths.size() < MAX_JOURNEYS)
    {
        m_paths.push_back({node});
    }
}

void
Probe::NoteRefused(Ptr<const Packet> packet, uint32_t node)
{
    Update(packet, node, Fate::NO_ROUTE);
}

void
Probe::NoteDelivered(Ptr<const Packet> packet)
{
    const auto number = Identify(packet);
    NS_ABORT_MSG_UNLESS(number, "bioroute: a packet arrived without the probe's tag");
    Record& record = m_records.at(*number);
    if (record.fate == Fate::DELIVERED)
    {
        ++m_counts.duplicates;
        return;
    }
    record.fate = Fate::DELIVERED;
    const Time delay = Now() - record.sent;
    ++m_counts.delivered;
    m_counts.hops += CountHops(packet);
    m_counts.delay_ns += delay.GetNanoSeconds();
    if (const auto [last, isFirst] = m_lastDelay.emplace(record.flow, delay); !isFirst)
    {
        m_counts.jitter_ns += Abs(delay - last->second).GetNanoSeconds();
        ++m_counts.jitter_samples;
        last->second = delay;
    }
}

void
Probe::NoteFailures()
{
    // IPv4 discards what a failed node releases without a trace.
    for (Record& record : m_records)
    {
        if (record.fate <= Fate::AT_MAC && m_failures->IsFailed(record.holder) &&
            Classify(record).count == &ffi::Losses::under_way)
        {
            record.fate = Fate::NODE_FAILED;
        }
    }
}

void
Probe::Update(Ptr<const Packet> packet, uint32_t node, Fate fate)
{
    const auto number = Identify(packet);
    Record* record = number ? &m_records.at(*number) : nullptr;
    if (record && record->holder == node && record->fate != Fate::DELIVERED)
    {
        record->fate = m_failures->IsFailed(node) ? Fate::NODE_FAILED : fate;
        record->seen = Now();
    }
}

void
Probe::OnIpRx(uint32_t node, Ptr<const Packet> packet, uint32_t interface)
{
    const auto number = Identify(packet);
    if (!number || interface != RADIO_INTERFACE)
    {
        return;
    }
    Record& record = m_records.at(*number);
    if (*number < m_paths.size() && record.fate != Fate::DELIVERED && record.holder != node)
    {
        m_paths[*number].push_back(node);
    }
    record.holder = node;
    Update(packet, node, Fate::ROUTING);
}

void
Probe::OnIpDrop(uint32_t node,
                const Ipv4Header& header,
                Ptr<const Packet> packet,
                Ipv4L3Protocol::DropReason reason)
{
    if (reason == Ipv4L3Protocol::DROP_INTERFACE_DOWN)
    {
        // The frame was in the air when this node failed.
        OnIpRx(node, packet, RADIO_INTERFACE);
    }
    Update(packet, node, header.GetTtl() <= 1 ? Fate::TTL : Fate::NO_ROUTE);
}

void
Probe::OnMacTx(uint32_t node, Ptr<const Packet> packet)
{
    if (const auto number = Identify(packet))
    {
        ProbeTag tag;
        tag.number = *number;
        tag.hops = CountHops(packet) + 1;
        // On one byte, so that fragmentation does not multiply it.
        packet->AddByteTag(tag, packet->GetSize() - 1, packet->GetSize());
        Update(packet, node, Fate::AT_MAC);
    }
}

void
Probe::OnPhyTx(uint32_t node, Ptr<const Packet> frame)
{
    if (m_failures->IsFailed(node))
    {
        return;
    }
    ++m_counts.mac_frames;
    const Ptr<Packet> body = frame->Copy();
    WifiMacHeader mac;
    body->RemoveHeader(mac);
    if (!mac.IsData() || mac.IsRetry() || mac.GetFragmentNumber() != 0)
    {
        return;
    }
    LlcSnapHeader llc;
    body->PeekHeader(llc);
    if (llc.GetType() == Ipv4L3Protocol::PROT_NUMBER)
    {
        ++(Identify(frame) ? m_counts.data_transmissions : m_counts.control_transmissions);
    }
}

Probe::Account
Probe::Classify(const Record& record)
{
    using Losses = ffi::Losses;
    switch (record.fate)
    {
    case Fate::DELIVERED:
        return {nullptr, "delivered"};
    case Fate::NO_ROUTE:
        return {&Losses::no_route, "no_route"};
    case Fate::TTL:
        return {&Losses::ttl, "ttl"};
    case Fate::LINK:
        return {&Losses::link, "link"};
    case Fate::QUEUE:
        return {&Losses::queue, "queue"};
    case Fate::ARP:
        return {&Losses::arp, "arp"};
    case Fate::NODE_FAILED:
        return {&Losses::node_failed, "node_failed"};
    case Fate::AT_MAC:
        return {&Losses::under_way, "under_way"};
    case Fate::ROUTING:
        break;
    }
    // ns-3's DSDV and DSR discard packets without a trace.
    return Now() - record.seen > Seconds(LONGEST_WAIT_S)
               ? Account{&Losses::unreported, "unreported"}
               : Account{&Losses::under_way, "under_way"};
}

ffi::Counts
Probe::GetCounts() const
{
    ffi::Counts counts = m_counts;
    counts.sent = m_records.size();
    for (const Record& record : m_records)
    {
        if (const auto count = Classify(record).count)
        {
            ++(counts.losses.*count);
        }
    }
    return counts;
}

rust::Vec<ffi::Journey>
Probe::GetJourneys() const
{
    rust::Vec<ffi::Journey> journeys;
    for (std::size_t i = 0; i < m_paths.size(); ++i)
    {
        ffi::Journey journey{m_records[i].sent.GetSeconds(), {}, Classify(m_records[i]).name};
        std::copy(m_paths[i].begin(), m_paths[i].end(), std::back_inserter(journey.nodes));
        journeys.push_back(std::move(journey));
    }
    return journeys;
}

} // namespace ns3::bioroute
