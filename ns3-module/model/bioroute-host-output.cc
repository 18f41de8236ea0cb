// SPDX-License-Identifier: GPL-2.0-only

// From the router's actions to packets and traces.

#include "bioroute-arp-watch.h"
#include "bioroute-hop-tag.h"
#include "bioroute-host.h"
#include "bioroute-link-monitor.h"

#include "ns3/node.h"
#include "ns3/udp-l4-protocol.h"

namespace ns3::bioroute
{

void
Host::Execute(const ffi::Action& action)
{
    switch (action.kind)
    {
    case ffi::ActionKind::Forward:
    case ffi::ActionKind::Drop: {
        const auto held = m_held.extract(action.packet);
        NS_ABORT_MSG_IF(held.empty(), "bioroute: the protocol names a packet it does not hold");
        action.kind == ffi::ActionKind::Forward ? Forward(held.mapped(), action)
                                                : Drop(held.mapped(), std::string(action.label));
        break;
    }
    case ffi::ActionKind::Release:
        m_held.erase(action.packet);
        break;
    case ffi::ActionKind::Send:
        SendControl(action);
        break;
    case ffi::ActionKind::TraceNextHop:
        NS_LOG_INFO("Route " << Ipv4Address(action.destination) << " via "
                             << Ipv4Address(action.peer));
        m_owner.m_nextHopTrace(Ipv4Address(action.destination), Ipv4Address(action.peer));
        break;
    case ffi::ActionKind::TraceActivity:
        m_owner.m_activityTrace(Ipv4Address(action.destination), action.value);
        break;
    case ffi::ActionKind::TracePheromone:
        m_owner.m_pheromoneTrace(Ipv4Address(action.destination),
                                 Ipv4Address(action.peer),
                                 action.value);
        break;
    case ffi::ActionKind::None:
        break;
    }
}

void
Host::Forward(const Held& held, const ffi::Action& action)
{
    const Ipv4Address nextHop(action.peer);
    const auto* interface = m_interfaces.FindToward(nextHop);
    if (!interface)
    {
        return Drop(held, "no_interface");
    }
    Ipv4Header header = held.datagram.header;
    header.SetTtl(held.isToForward ? action.ttl + 1 : action.ttl); // exits.forward subtracts 1.
    std::vector<Datagram> pieces{{held.datagram.payload, header}};
    if (!action.bytes.empty())
    {
        const std::vector<uint8_t> bytes(action.bytes.begin(), action.bytes.end());
        pieces = Wrap(pieces.front(), bytes, interface->device->GetMtu());
    }
    if (pieces.empty())
    {
        return Drop(held, "header_too_long");
    }
    NS_LOG_DEBUG("Send packet " << held.datagram.payload->GetUid() << " for "
                                << header.GetDestination() << " to " << nextHop);
    const Ptr<Ipv4Route> route = interface->MakeRoute(header.GetDestination(), nextHop);
    m_lastHops[header.GetDestination()] = {nextHop, Now()};
    PrepareArp(*interface, nextHop);
    // All are tagged first, since a trace sink may change the interfaces.
    for (Datagram& piece : pieces)
    {
        piece.payload = TagCopy(piece.payload, *interface, nextHop, &held);
    }
    for (const auto& [payload, pieceHeader] : pieces)
    {
        held.isToForward ? m_exits.forward(route, payload, pieceHeader)
                         : m_ipv4->SendWithHeader(payload->Copy(), pieceHeader, route);
    }
}

void
Host::Drop(const Held& held, const std::string& reason)
{
    const auto& [payload, header] = held.datagram;
    NS_LOG_INFO("Drop packet " << payload->GetUid() << " for " << header.GetDestination() << ": "
                               << reason);
    const auto* interface = m_interfaces.FindToward(header.GetDestination());
    if (m_owner.m_sendTimeExceeded && held.isToForward && header.GetTtl() == 1 && interface)
    {
        // IPv4 finds the TTL spent, sends the ICMP message and traces the drop.
        const auto route = interface->MakeRoute(header.GetDestination(), Ipv4Address::GetAny());
        m_exits.forward(route, payload, header);
    }
    else
    {
        m_exits.error(payload, header, Socket::ERROR_NOROUTETOHOST);
    }
    m_owner.m_dropTrace(payload, header, reason); // Last, since it knows the reason best.
}

void
Host::Discard(const Datagram& datagram)
{
    if (IsOwnData(datagram))
    {
        Held held{datagram, 0, false, 0};
        Unwrap(held.datagram);
        Drop(held, "link_broken");
    }
}

void
Host::SendControl(const ffi::Action& action)
{
    const Ipv4Address peer(action.peer);
    const std::string kind(action.label);
    const auto* only = peer.IsBroadcast() ? nullptr : m_interfaces.FindToward(peer);
    const uint32_t onlyIndex = only ? only->index : LOOPBACK_INTERFACE;
    // A copy, since a trace sink may change the interfaces.
    for (const auto& interface : std::vector(m_interfaces.GetAll()))
    {
        if (!peer.IsBroadcast() && interface.index != onlyIndex)
        {
            continue;
        }
        NS_LOG_DEBUG("Send " << kind << " to " << peer << " on interface " << interface.index);
        const auto message = Create<Packet>(action.bytes.data(), action.bytes.size());
        m_owner.m_controlTxTrace(message, kind, peer);

        const Ipv4Address from = interface.address.GetLocal();
        const Ipv4Address to = peer.IsBroadcast() ? interface.GetBroadcast() : peer;
        const Ptr<Packet> packet = TagCopy(message, interface, peer);
        SocketIpTtlTag ttl;
        ttl.SetTtl(action.ttl);
        packet->AddPacketTag(ttl);
        if (!peer.IsBroadcast())
        {
            PrepareArp(interface, peer);
        }
        m_node->GetObject<UdpL4Protocol>()
            ->Send(packet, from, to, m_info.port, m_info.port, interface.MakeRoute(to, to));
    }
}

void
Host::PrepareArp(const Interfaces::Interface& interface, Ipv4Address nextHop)
{
    if (const auto& arp = m_watches.at(interface.index).arp)
    {
        arp->Prepare(nextHop);
    }
}

Ptr<Packet>
Host::TagCopy(Ptr<const Packet> packet,
              const Interfaces::Interface& interface,
              Ipv4Address to,
              const Held* data) const
{
    HopTag hop;
    hop.from = interface.address.GetLocal();
    hop.hardware = interface.device->GetAddress();
    hop.to = to;
    hop.node = m_node->GetId();
    hop.fingerprint = data ? data->fingerprint : 0;
    hop.salvages = data ? data->salvages : 0;
    hop.time = Now();
    const Ptr<Packet> copy = packet->Copy();
    copy->ReplacePacketTag(hop);
    // The receiving MAC keeps only byte tags when it joins fragments. They cannot be taken off.
    constexpr uint32_t ipAndUdp = 28;
    const auto& link = m_watches.at(interface.index).link;
    if (link && !to.IsBroadcast() && link->MayFragment(copy->GetSize() + ipAndUdp))
    {
        copy->AddByteTag(hop);
    }
    return copy;
}

} // namespace ns3::bioroute
