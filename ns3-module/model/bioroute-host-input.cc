// SPDX-License-Identifier: GPL-2.0-only

// From packets to events for the router.

#include "bioroute-arp-watch.h"
#include "bioroute-delivery-veto.h"
#include "bioroute-hop-tag.h"
#include "bioroute-host.h"

#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-packet-info-tag.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/udp-l4-protocol.h"

#include <array>
#include <utility>

namespace ns3::bioroute
{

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
        (isOwn && (IsLoopback(destination) || m_interfaces.IsOwn(destination))))
    {
        if (!ReceiveUnwrapped(datagram, index) &&
            (m_deliveryHeader || Accepts(datagram, index, {})))
        {
            exits.deliver(datagram.payload, datagram.header, index);
        }
        return true;
    }
    if (!isOwn && (!interface || !m_ipv4->IsForwarding(index)))
    {
        return false;
    }

    if (m_exits.error.IsNull())
    {
        m_exits = exits;
    }
    Submit(std::move(datagram), index, isOwn ? Origin::APPLICATION : Origin::NEIGHBOUR);
    return true;
}

void
Host::Submit(Datagram datagram, uint32_t interface, Origin origin)
{
    NS_ABORT_MSG_UNLESS(m_driver, "bioroute: a packet is routed before the protocol has started");
    const bool isNew = origin == Origin::APPLICATION;
    const auto routingHeader = isNew ? std::nullopt : Unwrap(datagram);
    ffi::DataPacket packet =
        Describe(datagram, interface, routingHeader.value_or(std::vector<uint8_t>()));
    packet.id = ++m_packets;
    packet.ttl -= isNew || packet.ttl == 0 ? 0 : 1;
    HopTag hop;
    packet.salvages =
        origin == Origin::MAC && datagram.payload->PeekPacketTag(hop) ? hop.salvages + 1 : 0;
    m_held.emplace(packet.id,
                   Held{std::move(datagram),
                        packet.fingerprint,
                        origin == Origin::NEIGHBOUR,
                        packet.salvages});
    m_driver->Handle(
        [&](ffi::Router& router, uint64_t now) { router.handle_data(now, std::move(packet)); });
}

bool
Host::IsOwnData(const Datagram& datagram) const
{
    // With another node's tag, the packet was routed by another protocol in Ipv4ListRouting.
    HopTag hop;
    return datagram.payload->PeekPacketTag(hop) && hop.node == m_node->GetId() &&
           !IsControl(datagram);
}

bool
Host::HeedsBreaks()
{
    return m_driver &&
           m_driver->Ask([](ffi::Router& router, uint64_t) { return router.heeds_breaks(); });
}

bool
Host::CanSalvage(const Datagram& datagram)
{
    HopTag hop;
    datagram.payload->PeekPacketTag(hop);
    return IsOwnData(datagram) && m_driver && m_driver->Ask([&](ffi::Router& router, uint64_t) {
        return router.salvages(hop.salvages);
    });
}

void
Host::Salvage(const Datagram& datagram)
{
    if (m_lost.empty())
    {
        m_salvage = Simulator::ScheduleNow(&Host::SubmitLost, this);
    }
    m_lost.push_back(datagram);
}

void
Host::SubmitLost()
{
    for (Datagram& datagram : std::exchange(m_lost, {}))
    {
        NS_LOG_DEBUG("Salvage packet " << datagram.payload->GetUid());
        m_owner.m_salvageTrace(datagram.payload);
        Submit(std::move(datagram), LOOPBACK_INTERFACE, Origin::MAC);
    }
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
    if (m_interfaces.IsOwn(header.GetSource()) || (isFlood && m_driver && !m_driver->Ask(isNew)))
    {
        return;
    }
    // Repeating comes first, since an application may change the interfaces.
    if (isFlood && header.GetTtl() > 1 && m_ipv4->IsForwarding(interface.index))
    {
        exits.forward(interface.MakeRoute(header.GetDestination(), Ipv4Address::GetAny()),
                      TagCopy(datagram.payload, interface, Ipv4Address::GetBroadcast()),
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
        const auto hop = HopTag::Find(packet);
        if (!interface || (hop && hop->from != from))
        {
            NS_LOG_WARN("Ignore a datagram from " << from << ", which is not a neighbour");
            continue;
        }
        NoteNeighbour(from, hop ? hop->hardware : Address(), interface->index);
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
Host::Accepts(const Datagram& datagram,
              uint32_t interface,
              const std::vector<uint8_t>& routingHeader)
{
    if (!m_driver || interface == LOOPBACK_INTERFACE ||
        !m_interfaces.IsOwn(datagram.header.GetDestination()) || IsControl(datagram))
    {
        return true;
    }
    ffi::DataPacket packet = Describe(datagram, interface, routingHeader);
    bool isAccepted = true;
    m_driver->Handle([&](ffi::Router& router, uint64_t now) {
        isAccepted = router.accepts(now, std::move(packet));
    });
    return isAccepted;
}

bool
Host::ReceiveUnwrapped(Datagram datagram, uint32_t interface)
{
    auto routingHeader = Unwrap(datagram);
    if (!routingHeader)
    {
        return false;
    }
    if (!Accepts(datagram, interface, *routingHeader))
    {
        return true;
    }
    // It goes through IPv4 once more, since raw sockets see a packet before routing does.
    const Ptr<NetDevice> device = m_ipv4->GetNetDevice(interface);
    const Ptr<Packet> whole = datagram.payload->Copy();
    whole->AddHeader(datagram.header);
    m_deliveryHeader = std::move(routingHeader);
    m_ipv4->Receive(device,
                    whole,
                    Ipv4L3Protocol::PROT_NUMBER,
                    device->GetBroadcast(),
                    device->GetAddress(),
                    NetDevice::PACKET_HOST);
    m_deliveryHeader.reset();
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
    const bool isInList = PeekPointer(m_ipv4->GetRoutingProtocol()) != &m_owner;
    if (isInList && !m_deliveryHeader && !Accepts(datagram, interface, {}))
    {
        return VetoDelivery(m_ipv4, header.GetProtocol(), interface);
    }
    NS_LOG_DEBUG("Deliver packet " << payload->GetUid() << " from " << header.GetSource());
    ffi::DataPacket packet =
        Describe(datagram, interface, m_deliveryHeader.value_or(std::vector<uint8_t>()));
    m_driver->Handle(
        [&](ffi::Router& router, uint64_t now) { router.handle_delivery(now, std::move(packet)); });
}

void
Host::NoteNeighbour(Ipv4Address neighbour, const Address& hardware, uint32_t interface)
{
    m_interfaces.Learn(neighbour, interface);
    const auto watches = m_watches.find(interface);
    if (watches != m_watches.end() && watches->second.arp && !hardware.IsInvalid())
    {
        watches->second.arp->Learn(neighbour, hardware);
    }
}

ffi::DataPacket
Host::Describe(const Datagram& datagram,
               uint32_t interface,
               const std::vector<uint8_t>& routingHeader)
{
    ffi::DataPacket packet{};
    packet.fingerprint = GetFingerprint(datagram);
    packet.source = datagram.header.GetSource().Get();
    packet.destination = datagram.header.GetDestination().Get();
    packet.ttl = datagram.header.GetTtl();
    packet.dscp = datagram.header.GetTos() >> 2;
    packet.size = datagram.header.GetSerializedSize() + datagram.payload->GetSize();
    std::copy(routingHeader.begin(), routingHeader.end(), std::back_inserter(packet.header));
    // A tag meant for another node is stale: it came through a relay that does not run bioroute.
    const auto hop =
        interface == LOOPBACK_INTERFACE ? std::nullopt : HopTag::Find(datagram.payload);
    if (hop && m_interfaces.IsOwn(hop->to))
    {
        packet.previous_hop = hop->from.Get();
        NoteNeighbour(hop->from, hop->hardware, interface);
    }
    return packet;
}

} // namespace ns3::bioroute
