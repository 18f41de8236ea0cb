// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-host.h"

#include "bioroute-attributes.h"
#include "bioroute-hop-tag.h"
#include "bioroute-link-monitor.h"

#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-packet-info-tag.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/udp-l4-protocol.h"
#include "ns3/udp-socket-factory.h"

#include <array>
#include <cmath>

namespace ns3::bioroute
{

NS_LOG_COMPONENT_DEFINE("Bioroute");

Host::Host(RoutingProtocol& owner, Ptr<Ipv4> ipv4)
    : m_owner(owner),
      m_info(GetProtocolInfo(owner.m_protocol)),
      m_ipv4(ipv4->GetObject<Ipv4L3Protocol>()),
      m_node(ipv4->GetObject<Node>())
{
    m_interfaces.Update(m_ipv4);
}

Host::~Host()
{
    if (m_socket)
    {
        m_socket->SetRecvCallback(MakeNullCallback<void, Ptr<Socket>>());
    }
}

void
Host::Start(uint64_t seed)
{
    NS_LOG_INFO("Start " << m_owner.m_protocol << " on port " << m_info.port);
    m_socket = Socket::CreateSocket(m_node, UdpSocketFactory::GetTypeId());
    NS_ABORT_MSG_IF(m_socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), m_info.port)) != 0,
                    "bioroute: " << m_owner.m_protocol << " needs UDP port " << m_info.port
                                 << ", which is in use on node " << m_node->GetId());
    m_socket->SetRecvPktInfo(true);
    m_socket->SetIpRecvTtl(true);
    m_socket->SetRecvCallback(MakeCallback(&Host::ReceiveControl, this));
    // Ipv4ListRouting delivers packets itself, so RouteInput would not see them all.
    m_connections.Add(m_ipv4, "LocalDeliver", MakeCallback(&Host::NoteDelivery, this));
    m_driver.emplace(m_owner.m_protocol,
                     m_owner.m_parameters,
                     seed,
                     m_interfaces.GetAddresses(),
                     [this](const ffi::Action& action) { Execute(action); });
    UpdateInterfaces();
}

void
Host::UpdateInterfaces()
{
    m_interfaces.Update(m_ipv4);
    if (!m_driver)
    {
        return;
    }
    for (const Interfaces::Interface& interface : m_interfaces.GetAll())
    {
        const auto wifi = DynamicCast<WifiNetDevice>(interface.device);
        if (wifi && m_monitors.count(interface.index) == 0)
        {
            const auto sink = [this](const ffi::LinkEvent& event) { m_driver->HandleLink(event); };
            m_monitors[interface.index] =
                std::make_unique<LinkMonitor>(wifi, m_info.link_reports, sink);
        }
    }
    m_driver->Handle([this](ffi::Router& router, uint64_t now) {
        router.handle_addresses(now, AsSlice(m_interfaces.GetAddresses()));
    });
}

void
Host::SetParameter(std::size_t index, double value)
{
    if (m_driver)
    {
        m_driver->Ask([=](ffi::Router& router, uint64_t) { router.set_parameter(index, value); });
    }
}

Ptr<Node>
Host::GetNode() const
{
    return m_node;
}

std::vector<Route>
Host::GetRoutes()
{
    std::vector<Route> routes;
    if (!m_driver)
    {
        return routes;
    }
    for (const ffi::Route& flat :
         m_driver->Ask([](ffi::Router& router, uint64_t now) { return router.routes(now); }))
    {
        Route& route = routes.emplace_back();
        route.destination = Ipv4Address(flat.destination);
        route.activity = std::isnan(flat.activity) ? std::nullopt : std::optional(flat.activity);
        for (const ffi::Candidate& candidate : flat.candidates)
        {
            route.candidates.emplace_back(Ipv4Address(candidate.neighbour), candidate.weight);
        }
    }
    return routes;
}

uint64_t
Host::GetMalformedCount()
{
    const auto count = [](ffi::Router& router, uint64_t) { return router.malformed_messages(); };
    return m_driver ? m_driver->Ask(count) : 0;
}

Ptr<Ipv4Route>
Host::RouteOutput(Ipv4Address destination, Ptr<NetDevice> device)
{
    const auto* interface =
        device ? m_interfaces.Find(device) : m_interfaces.FindToward(destination);
    const bool isForThisNode = destination.Get() >> 24 == 127 || m_interfaces.IsOwn(destination);
    if (destination.IsMulticast() || (!interface && !isForThisNode))
    {
        return nullptr;
    }
    if (!isForThisNode && (destination.IsBroadcast() || destination == interface->GetBroadcast()))
    {
        return interface->MakeRoute(destination, Ipv4Address::GetAny());
    }
    // Ipv4ListRouting would drop the returning packet on a node that does not forward.
    m_ipv4->SetForwarding(LOOPBACK_INTERFACE, true);
    const auto route = Create<Ipv4Route>();
    route->SetDestination(destination);
    route->SetSource(isForThisNode ? destination : interface->address.GetLocal());
    route->SetGateway(Ipv4Address::GetLoopback());
    route->SetOutputDevice(m_ipv4->GetNetDevice(LOOPBACK_INTERFACE));
    return route;
}

bool
Host::RouteInput(Datagram datagram, Ptr<const NetDevice> device, const Exits& exits)
{
    const Ipv4Address destination = datagram.header.GetDestination();
    const auto index = static_cast<uint32_t>(m_ipv4->GetInterfaceForDevice(device));
    const bool isOwn = index == LOOPBACK_INTERFACE;
    const auto* interface = m_interfaces.Find(device);
    if (!m_driver || destination.IsMulticast())
    {
        return false;
    }
    if (interface && (destination.IsBroadcast() || destination == interface->GetBroadcast()))
    {
        ReceiveBroadcast(datagram, *interface, exits);
        return true;
    }

    if (m_ipv4->IsDestinationAddress(destination, index) ||
        (isOwn && (destination.Get() >> 24 == 127 || m_interfaces.IsOwn(destination))))
    {
        if (!ReceiveUnwrapped(datagram, index))
        {
            exits.deliver(datagram.payload, datagram.header, index);
        }
        return true;
    }
    if (!isOwn && (!interface || !m_ipv4->IsForwarding(index)))
    {
        return false;
    }

    const auto routingHeader = isOwn ? std::nullopt : Unwrap(datagram);
    ffi::DataPacket packet =
        Describe(datagram, index, routingHeader.value_or(std::vector<uint8_t>()));
    packet.id = ++m_packets;
    packet.ttl -= isOwn || packet.ttl == 0 ? 0 : 1;
    m_held.emplace(packet.id, Held{std::move(datagram), exits, isOwn});
    m_driver->Handle(
        [&](ffi::Router& router, uint64_t now) { router.handle_data(now, std::move(packet)); });
    return true;
}

bool
Host::IsControl(const Datagram& datagram) const
{
    std::array<uint8_t, 4> ports{};
    return datagram.header.GetProtocol() == UdpL4Protocol::PROT_NUMBER &&
           datagram.header.GetFragmentOffset() == 0 &&
           datagram.payload->CopyData(ports.data(), ports.size()) == ports.size() &&
           (ports[2] << 8 | ports[3]) == m_info.port;
}

void
Host::ReceiveBroadcast(const Datagram& datagram,
                       const Interfaces::Interface& interface,
                       const Exits& exits)
{
    // As in ns-3's AODV, a broadcast to the subnet is flooded, and one to 255.255.255.255 is not.
    const Ipv4Header& header = datagram.header;
    const bool isFlood = !header.GetDestination().IsBroadcast() && !IsControl(datagram);
    const auto isNew = [&](ffi::Router& router, uint64_t now) {
        return router.handle_flood(now,
                                   {header.GetSource().Get(),
                                    header.GetDestination().Get(),
                                    header.GetProtocol(),
                                    header.GetIdentification(),
                                    header.GetFragmentOffset()});
    };
    if (m_interfaces.IsOwn(header.GetSource()) || (isFlood && !m_driver->Ask(isNew)))
    {
        return;
    }
    // Repeating comes first, since an application may change the interfaces.
    if (isFlood && header.GetTtl() > 1 && m_ipv4->IsForwarding(interface.index))
    {
        exits.forward(
            interface.MakeRoute(header.GetDestination(), Ipv4Address::GetAny()),
            TagCopy(datagram.payload, interface.address.GetLocal(), Ipv4Address::GetBroadcast()),
            header);
    }
    exits.deliver(datagram.payload, header, interface.index);
}

void
Host::ReceiveControl(Ptr<Socket> socket)
{
    Address source;
    while (const Ptr<Packet> packet = socket->RecvFrom(source))
    {
        const Ipv4Address from = InetSocketAddress::ConvertFrom(source).GetIpv4();
        Ipv4PacketInfoTag info;
        SocketIpTtlTag ttl;
        packet->PeekPacketTag(info);
        packet->PeekPacketTag(ttl);
        const auto* interface = m_interfaces.Find(m_node->GetDevice(info.GetRecvIf()));
        HopTag hop;
        if (!interface || (packet->PeekPacketTag(hop) && hop.from != from))
        {
            NS_LOG_WARN("Ignore a datagram from " << from << ", which is not a neighbour");
            continue;
        }
        m_interfaces.Learn(from, interface->index);
        m_message.resize(packet->GetSize());
        packet->CopyData(m_message.data(), m_message.size());
        m_driver->Handle([&](ffi::Router& router, uint64_t now) {
            const rust::Str name =
                router.handle_message(now, from.Get(), ttl.GetTtl(), AsSlice(m_message));
            const std::string kind = name.empty() ? "malformed" : std::string(name);
            NS_LOG_DEBUG("Receive " << kind << " from " << from);
            m_owner.m_controlRxTrace(packet, kind, from);
        });
    }
}

bool
Host::ReceiveUnwrapped(Datagram datagram, uint32_t interface)
{
    auto routingHeader = Unwrap(datagram);
    if (!routingHeader)
    {
        return false;
    }
    // It goes through IPv4 once more, since raw sockets see a packet before routing does.
    const Ptr<NetDevice> device = m_ipv4->GetNetDevice(interface);
    const Ptr<Packet> whole = datagram.payload->Copy();
    whole->AddHeader(datagram.header);
    m_deliveryHeader = std::move(*routingHeader);
    m_ipv4->Receive(device,
                    whole,
                    Ipv4L3Protocol::PROT_NUMBER,
                    device->GetBroadcast(),
                    device->GetAddress(),
                    NetDevice::PACKET_HOST);
    m_deliveryHeader.clear();
    return true;
}

void
Host::NoteDelivery(const Ipv4Header& header, Ptr<const Packet> payload, uint32_t interface)
{
    const Datagram datagram{payload, header};
    // Ipv4ListRouting delivers a packet that is still wrapped.
    if (interface == LOOPBACK_INTERFACE || !m_interfaces.IsOwn(header.GetDestination()) ||
        IsControl(datagram) || ReceiveUnwrapped(datagram, interface))
    {
        return;
    }
    NS_LOG_DEBUG("Deliver packet " << payload->GetUid() << " from " << header.GetSource());
    m_driver->Handle([&](ffi::Router& router, uint64_t now) {
        router.handle_delivery(now, Describe(datagram, interface, m_deliveryHeader));
    });
}

ffi::DataPacket
Host::Describe(const Datagram& datagram,
               uint32_t interface,
               const std::vector<uint8_t>& routingHeader)
{
    ffi::DataPacket packet{};
    packet.source = datagram.header.GetSource().Get();
    packet.destination = datagram.header.GetDestination().Get();
    packet.ttl = datagram.header.GetTtl();
    packet.dscp = datagram.header.GetTos() >> 2;
    packet.size = datagram.header.GetSerializedSize() + datagram.payload->GetSize();
    std::copy(routingHeader.begin(), routingHeader.end(), std::back_inserter(packet.header));
    // A tag meant for another node is stale: it came through a relay that does not run bioroute.
    HopTag hop;
    if (interface != LOOPBACK_INTERFACE && datagram.payload->PeekPacketTag(hop) &&
        m_interfaces.IsOwn(hop.to))
    {
        packet.previous_hop = hop.from.Get();
        m_interfaces.Learn(hop.from, interface);
    }
    return packet;
}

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
    header.SetTtl(held.isOwn ? action.ttl : action.ttl + 1); // exits.forward subtracts 1.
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
    for (const Datagram& piece : pieces)
    {
        const Ptr<Packet> payload = TagCopy(piece.payload, route->GetSource(), nextHop);
        held.isOwn ? m_ipv4->SendWithHeader(payload, piece.header, route)
                   : held.exits.forward(route, payload, piece.header);
    }
}

void
Host::Drop(const Held& held, const std::string& reason)
{
    const auto& [payload, header] = held.datagram;
    NS_LOG_INFO("Drop packet " << payload->GetUid() << " for " << header.GetDestination() << ": "
                               << reason);
    m_owner.m_dropTrace(payload, header, reason);
    const auto* interface = m_interfaces.FindToward(header.GetDestination());
    if (m_owner.m_sendTimeExceeded && !held.isOwn && header.GetTtl() == 1 && interface)
    {
        // IPv4 finds the TTL spent, sends the ICMP message and traces the drop.
        const auto route = interface->MakeRoute(header.GetDestination(), Ipv4Address::GetAny());
        held.exits.forward(route, payload, header);
    }
    else
    {
        held.exits.error(payload, header, Socket::ERROR_NOROUTETOHOST);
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
        const Ptr<Packet> packet = TagCopy(message, from, peer);
        SocketIpTtlTag ttl;
        ttl.SetTtl(action.ttl);
        packet->AddPacketTag(ttl);
        m_node->GetObject<UdpL4Protocol>()
            ->Send(packet, from, to, m_info.port, m_info.port, interface.MakeRoute(to, to));
    }
}

Ptr<Packet>
Host::TagCopy(Ptr<const Packet> packet, Ipv4Address from, Ipv4Address to) const
{
    HopTag hop;
    hop.from = from;
    hop.to = to;
    hop.node = m_node->GetId();
    const Ptr<Packet> copy = packet->Copy();
    copy->ReplacePacketTag(hop);
    return copy;
}

} // namespace ns3::bioroute
