// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-test-network.h"

#include "../model/bioroute-attributes.h"

#include "ns3/aodv-helper.h"
#include "ns3/bioroute-helper.h"
#include "ns3/double.h"
#include "ns3/ipv4-address-generator.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/simple-net-device.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

#include <iomanip>

namespace ns3::bioroute::test
{

namespace
{

std::vector<uint8_t>
GetBytes(Ptr<const Packet> packet)
{
    std::vector<uint8_t> bytes(packet->GetSize());
    packet->CopyData(bytes.data(), bytes.size());
    return bytes;
}

NetDeviceContainer
InstallLosslessChain(const NodeContainer& nodes)
{
    const auto channel = CreateObject<SimpleChannel>();
    channel->SetAttribute("Delay", TimeValue(MilliSeconds(1)));
    NetDeviceContainer devices = SimpleNetDeviceHelper().Install(nodes, channel);
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto near = DynamicCast<SimpleNetDevice>(devices.Get(i));
        near->SetMtu(1500);
        for (uint32_t j = i + 2; j < devices.GetN(); ++j)
        {
            const auto far = DynamicCast<SimpleNetDevice>(devices.Get(j));
            channel->BlackList(near, far);
            channel->BlackList(far, near);
        }
    }
    return devices;
}

void
InstallStack(Ptr<Node> node, const std::string& protocol, bool isInList, int64_t stream)
{
    InternetStackHelper internet;
    internet.SetIpv6StackInstall(false);
    if (protocol == "ns-3 aodv")
    {
        AodvHelper routing;
        internet.SetRoutingHelper(routing);
        internet.Install(node);
        routing.AssignStreams(node, stream);
    }
    else
    {
        // A variant is its base with other values.
        const ffi::Protocol& info = GetProtocolInfo(protocol);
        RoutingHelper routing(GetTypeOf(std::string(info.base)));
        for (const ffi::Parameter& parameter : info.parameters)
        {
            routing.Set(std::string(parameter.attribute), StringValue(Spell(parameter.initial)));
        }
        Ipv4ListRoutingHelper list;
        list.Add(Ipv4StaticRoutingHelper(), 0);
        list.Add(routing, 10);
        isInList ? internet.SetRoutingHelper(list) : internet.SetRoutingHelper(routing);
        internet.Install(node);
        NS_ABORT_IF(routing.AssignStreams(node, stream) != 1);
    }
    internet.AssignStreams(node, 2000 + 10 * node->GetId());
}

} // namespace

TypeId
GetTypeOf(const std::string& protocol)
{
    const auto type = FindProtocolType(protocol);
    NS_ABORT_MSG_UNLESS(type, "The registry has " << protocol << ", but no C++ class does");
    return *type;
}

std::string
Spell(double number)
{
    std::ostringstream text;
    text << std::setprecision(12) << number;
    return text.str();
}

NetDeviceContainer
InstallAdhoc(const YansWifiPhyHelper& phy, const NodeContainer& nodes, Medium medium)
{
    const bool isB = medium == Medium::WIFI_B;
    WifiHelper wifi;
    wifi.SetStandard(isB ? WIFI_STANDARD_80211b : WIFI_STANDARD_80211n);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue(isB ? "DsssRate2Mbps" : "HtMcs3"),
                                 "ControlMode",
                                 StringValue(isB ? "DsssRate2Mbps" : "HtMcs0"));
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    wifi.AssignStreams(devices, 1000);
    return devices;
}

NetDeviceContainer
InstallWifiChain(const NodeContainer& nodes, Medium medium)
{
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", DoubleValue(80));
    mobility.SetMobilityModel("ns3::ConstantVelocityMobilityModel");
    mobility.Install(nodes);
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(100));
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    return InstallAdhoc(phy, nodes, medium);
}

void
RunFor(double seconds)
{
    Simulator::Stop(Seconds(seconds));
    Simulator::Run();
}

std::vector<uint8_t>
MakePayload(uint32_t size)
{
    std::vector<uint8_t> bytes(size);
    for (uint32_t i = 0; i < size; ++i)
    {
        bytes[i] = i % 251;
    }
    return bytes;
}

Network::Network(const std::string& protocol, uint32_t count, bool isInList, int64_t stream)
    : arrivals(count)
{
    Ipv4AddressGenerator::Reset();
    nodes.Create(count);
    for (uint32_t node = 0; node < count; ++node)
    {
        InstallStack(nodes.Get(node), protocol, isInList, stream + node);
        Listen(node);
    }
}

void
Network::Listen(uint32_t node)
{
    const auto socket = Socket::CreateSocket(nodes.Get(node), UdpSocketFactory::GetTypeId());
    socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
    socket->SetIpRecvTtl(true);
    socket->SetRecvCallback(MakeSink<Ptr<Socket>>([this, node](auto ready) {
        while (const Ptr<Packet> packet = ready->Recv())
        {
            SocketIpTtlTag ttl;
            packet->PeekPacketTag(ttl);
            arrivals[node].push_back({GetBytes(packet), ttl.GetTtl()});
        }
    }));
    if (const auto protocol = GetProtocol(node))
    {
        using Text = const std::string&;
        const auto onTx = [this, node](auto message, Text kind, auto) {
            sent.push_back({node, Now(), kind, GetBytes(message)});
        };
        const auto onRx = [this](auto, Text kind, auto) { heard.push_back(kind); };
        const auto onDrop = [this](auto, const auto&, Text reason) { drops.push_back(reason); };
        using Bytes = Ptr<const Packet>;
        m_connections.Add(protocol, "ControlTx", MakeSink<Bytes, Text, Ipv4Address>(onTx));
        m_connections.Add(protocol, "ControlRx", MakeSink<Bytes, Text, Ipv4Address>(onRx));
        m_connections.Add(protocol, "Drop", MakeSink<Bytes, const Ipv4Header&, Text>(onDrop));
    }
}

void
Network::MakeChain(Medium medium)
{
    Ipv4AddressHelper("10.0.0.0", "255.255.255.0")
        .Assign(medium == Medium::LOSSLESS ? InstallLosslessChain(nodes)
                                           : InstallWifiChain(nodes, medium));
    RunFor(3);
}

bool
Network::Send(uint32_t from,
              Ipv4Address to,
              const std::vector<uint8_t>& payload,
              uint8_t ttl,
              uint16_t port)
{
    bool isTaken = false;
    Simulator::ScheduleWithContext(nodes.Get(from)->GetId(), Time(0), [&] {
        const auto socket = Socket::CreateSocket(nodes.Get(from), UdpSocketFactory::GetTypeId());
        socket->SetAllowBroadcast(true);
        socket->SetIpTtl(ttl);
        const auto packet = Create<Packet>(payload.data(), payload.size());
        isTaken = socket->SendTo(packet, 0, InetSocketAddress(to, port)) >= 0;
    });
    RunFor(1);
    return isTaken;
}

Ptr<RoutingProtocol>
Network::GetProtocol(uint32_t node) const
{
    return nodes.Get(node)->GetObject<RoutingProtocol>();
}

Ipv4Address
Network::GetAddress(uint32_t node)
{
    return Ipv4Address(Ipv4Address("10.0.0.1").Get() + node);
}

} // namespace ns3::bioroute::test
