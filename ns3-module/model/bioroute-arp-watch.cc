// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-arp-watch.h"

#include "bioroute-hop-tag.h"

#include "ns3/arp-header.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/arp-queue-disc-item.h"
#include "ns3/ipv4.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3::bioroute
{

namespace
{

/// How many requests are spread over one WaitReplyTimeout. A broadcast is easily lost.
constexpr uint32_t ARP_REQUESTS = 4;

/// How many packets may wait for one address. A protocol releases all that it holds at once.
constexpr uint64_t ARP_QUEUE_SIZE = 4096;

std::vector<ArpCache::Ipv4PayloadHeaderPair>
TakePending(ArpCache::Entry& entry)
{
    std::vector<ArpCache::Ipv4PayloadHeaderPair> packets;
    for (auto pending = entry.DequeuePending(); pending.first; pending = entry.DequeuePending())
    {
        packets.push_back(pending);
    }
    return packets;
}

bool
IsResolved(ArpCache::Entry* entry)
{
    return entry && !entry->IsWaitReply() && !entry->IsDead() && !entry->IsExpired();
}

} // namespace

ArpWatch::ArpWatch(Ptr<Ipv4Interface> interface, Sink sink, LossHandler& losses)
    : m_interface(interface),
      m_sink(std::move(sink)),
      m_losses(losses)
{
}

ArpWatch::~ArpWatch()
{
    for (auto& [nextHop, check] : m_checks)
    {
        check.Cancel();
    }
}

void
ArpWatch::Learn(Ipv4Address neighbour, const Address& hardware)
{
    const Ptr<ArpCache> cache = m_interface->GetArpCache();
    ArpCache::Entry* entry = cache->Lookup(neighbour);
    if (entry && entry->IsDead())
    {
        cache->Remove(entry);
        entry = nullptr;
    }
    entry = entry ? entry : cache->Add(neighbour); // A new entry is alive.
    if (entry->IsAlive())
    {
        entry->SetMacAddress(hardware);
        entry->UpdateSeen();
    }
    else if (entry->IsWaitReply())
    {
        entry->MarkAlive(hardware);
        for (const auto& [payload, header] : TakePending(*entry))
        {
            m_interface->Send(payload, header, neighbour);
        }
    }
}

void
ArpWatch::Prepare(Ipv4Address nextHop)
{
    const Ptr<ArpCache> cache = m_interface->GetArpCache();
    ArpCache::Entry* entry = cache->Lookup(nextHop);
    if (IsResolved(entry))
    {
        return;
    }
    if (cache != m_prepared)
    {
        m_prepared = cache;
        UintegerValue size;
        cache->GetAttribute("PendingQueueSize", size);
        cache->SetAttribute("PendingQueueSize",
                            UintegerValue(std::max(size.Get(), ARP_QUEUE_SIZE)));
        m_connections.Add(cache, "Drop", MakeCallback(&ArpWatch::OnDropped, this));
    }
    const bool isAsking = entry && entry->IsWaitReply();
    if (entry && entry->IsDead())
    {
        cache->Remove(entry);
    }
    // Unless it is asking already, ARP sends the first request as it takes the packet.
    EventId& check = m_checks[nextHop];
    if (!isAsking || check.IsExpired())
    {
        check.Cancel();
        const Time gap = isAsking ? Time() : cache->GetWaitReplyTimeout() / ARP_REQUESTS;
        check = Simulator::Schedule(gap, &ArpWatch::Check, this, nextHop, isAsking ? 0 : 1);
    }
}

void
ArpWatch::Check(Ipv4Address nextHop, uint32_t requests)
{
    m_checks.erase(nextHop);
    const Ptr<ArpCache> cache = m_interface->GetArpCache();
    ArpCache::Entry* entry = cache->Lookup(nextHop);
    if (!entry || !entry->IsWaitReply() || !m_interface->IsUp())
    {
        return;
    }
    if (requests < ARP_REQUESTS)
    {
        SendRequest(nextHop);
        m_checks[nextHop] = Simulator::Schedule(cache->GetWaitReplyTimeout() / ARP_REQUESTS,
                                                &ArpWatch::Check,
                                                this,
                                                nextHop,
                                                requests + 1);
        return;
    }
    m_sink(nextHop);
    // What cannot be routed again waits on, for as long as ARP itself goes on asking.
    for (const auto& pending : TakePending(*entry))
    {
        const Datagram datagram{pending.first, pending.second};
        m_losses.CanSalvage(datagram) ? m_losses.Salvage(datagram)
                                      : void(entry->UpdateWaitReply(pending));
    }
}

void
ArpWatch::SendRequest(Ipv4Address nextHop) const
{
    const Ptr<NetDevice> device = m_interface->GetDevice();
    const Ptr<Node> node = device->GetNode();
    const Ipv4Address source =
        node->GetObject<Ipv4>()->SelectSourceAddress(device, nextHop, Ipv4InterfaceAddress::GLOBAL);
    ArpHeader request;
    request.SetRequest(device->GetAddress(), source, device->GetBroadcast(), nextHop);
    node->GetObject<TrafficControlLayer>()->Send(
        device,
        Create<ArpQueueDiscItem>(Create<Packet>(),
                                 device->GetBroadcast(),
                                 ArpL3Protocol::PROT_NUMBER,
                                 request));
}

void
ArpWatch::OnDropped(Ptr<const Packet> packet)
{
    HopTag hop;
    if (!packet->PeekPacketTag(hop))
    {
        return;
    }
    if (auto check = m_checks.extract(hop.to))
    {
        check.mapped().Cancel();
        m_sink(hop.to);
    }
    const Ptr<Packet> payload = packet->Copy();
    Datagram datagram{payload, {}};
    payload->RemoveHeader(datagram.header);
    if (m_losses.CanSalvage(datagram))
    {
        m_losses.Salvage(datagram);
    }
}

} // namespace ns3::bioroute
