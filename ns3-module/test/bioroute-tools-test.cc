// SPDX-License-Identifier: GPL-2.0-only

// Conformance: ns-3's tools.

#include "../model/bioroute-attributes.h"
#include "../model/bioroute-delivery-veto.h"
#include "../model/bioroute-path-walk.h"
#include "bioroute-test-network.h"
#include "bioroute-test.h"

#include "ns3/bioroute-helper.h"
#include "ns3/command-line.h"
#include "ns3/config-store.h"
#include "ns3/config.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-flow-classifier.h"
#include "ns3/log.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/simple-channel.h"
#include "ns3/simple-net-device.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

#ifdef BIOROUTE_TEST_NETANIM
#include "ns3/animation-interface.h"
#endif

#include <algorithm>
#include <array>
#include <fstream>
#include <iostream>

namespace ns3::bioroute::test
{

namespace
{

/// \return the number in an attribute of any kind
double
ReadNumber(Ptr<Object> object, const std::string& name)
{
    StringValue value;
    object->GetAttribute(name, value);
    const std::string& text = value.Get();
    if (text == "true" || text == "false")
    {
        return text == "true" ? 1 : 0;
    }
    return text.back() == 's' ? Time(text).GetSeconds() : std::stod(text);
}

/// A kind of device that no other case uses, since the shim names each kind once in a process.
struct UnknownDevice : SimpleNetDevice
{
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::bioroute::test::UnknownDevice").SetParent<SimpleNetDevice>();
        return tid;
    }
};

/// \return the gateways that NetAnim would be told from node 0 on, up to the first loopback
std::string
AskTheWay(const Network& network, Ipv4Address destination)
{
    std::ostringstream path;
    Ipv4Header header;
    header.SetDestination(destination);
    Ipv4Address at = Network::GetAddress(0);
    while (at != destination && !at.IsLocalhost())
    {
        Socket::SocketErrno error{};
        const auto node = network.nodes.Get(at.Get() - Network::GetAddress(0).Get());
        const auto routing = node->GetObject<Ipv4>()->GetRoutingProtocol();
        at = routing->RouteOutput(Create<Packet>(), header, nullptr, error)->GetGateway();
        path << at << ' ';
    }
    return path.str();
}

} // namespace

CONFORMANCE_TEST(ShowsInFlowMonitorWithTheTrueHopCount)
{
    Network network(m_protocol, 4);
    FlowMonitorHelper helper;
    const Ptr<FlowMonitor> monitor = helper.Install(network.nodes);
    network.MakeChain(Medium::LOSSLESS);
    network.Send(0, Network::GetAddress(3));
    network.Send(0, Network::GetAddress(3));
    const auto classifier = DynamicCast<Ipv4FlowClassifier>(helper.GetClassifier());
    uint32_t flows = 0;
    for (const auto& [id, stats] : monitor->GetFlowStats())
    {
        if (classifier->FindFlow(id).destinationPort == Network::PORT)
        {
            ++flows; // Each packet has a socket, and so a flow, of its own.
            CHECK(stats.txPackets == 1 && stats.rxPackets == 1);
            CHECK(stats.txBytes == 128 && stats.rxBytes == 128);
            CHECK_EQ(stats.timesForwarded, 2);
        }
    }
    CHECK_EQ(flows, 2);
}

CONFORMANCE_TEST(PrintsItsRoutingTable)
{
    std::ostringstream text;
    Network network(m_protocol, 3);
    RoutingHelper::PrintRoutingTableAllAt(Seconds(0), Create<OutputStreamWrapper>(&text));
    RoutingHelper::PrintRoutingTableAt(Seconds(3.5),
                                       network.nodes.Get(0),
                                       Create<OutputStreamWrapper>(&text));
    network.MakeChain(Medium::LOSSLESS);
    network.Send(0, Network::GetAddress(2));
    CHECK(text.str().find("Node: 0; Time: +3.5s") != std::string::npos);
    CHECK(text.str().find("10.0.0.3        10.0.0.2") != std::string::npos);
}

CONFORMANCE_TEST(ShowsItsPathToAToolThatAsks)
{
    Network network(m_protocol, 4);
    network.MakeChain(Medium::LOSSLESS);
    const std::size_t sent = network.sent.size();
    CHECK_EQ(AskTheWay(network, "10.0.0.9"), "127.0.0.1 ");
    CHECK_EQ(network.sent.size(), sent);
    network.Send(0, Network::GetAddress(3));
    for (int i = 0; i < 2; ++i)
    {
        CHECK_EQ(AskTheWay(network, Network::GetAddress(3)), "10.0.0.2 10.0.0.3 10.0.0.4 ");
    }
}

BIOROUTE_TEST(APathThatLoopsEnds)
{
    Network network("aodv-std", 2);
    network.MakeChain(Medium::LOSSLESS);
    std::array<Interfaces, 2> nodes;
    nodes[0].Update(network.nodes.Get(0)->GetObject<Ipv4>());
    nodes[1].Update(network.nodes.Get(1)->GetObject<Ipv4>());
    for (int walk = 0; walk < 2; ++walk)
    {
        CHECK(ExtendWalk(nodes[0], "10.0.0.9", Network::GetAddress(1)));
        CHECK(ExtendWalk(nodes[1], "10.0.0.9", Network::GetAddress(0)));
        CHECK(!ExtendWalk(nodes[0], "10.0.0.9", Network::GetAddress(1)));
    }
}

#ifdef BIOROUTE_TEST_NETANIM
LINK_TEST(NetAnimDrawsThePathsThatItDrawsForAodv)
{
    const auto draw = [this](const std::string& protocol) {
        const std::string file = CreateTempDirFilename("routes.xml");
        {
            Network network(protocol, 4);
            network.MakeChain(Medium::WIFI_B);
            network.Send(0, Network::GetAddress(3));
            network.Send(0, Network::GetAddress(3));
            AnimationInterface animation(CreateTempDirFilename("animation.xml"));
            animation.SkipPacketTracing();
            animation.EnableIpv4RouteTracking(file, Seconds(0), Seconds(100), Seconds(100));
            animation.AddSourceDestination(0, "10.0.0.4");
            RunFor(0.1);
            Simulator::Destroy();
        }
        std::string hops;
        std::ifstream xml(file);
        for (std::string line; std::getline(xml, line);)
        {
            const std::size_t start = line.find("<rpe ");
            hops += start == std::string::npos ? "" : line.substr(start);
        }
        return hops;
    };
    const std::string expected = draw("ns-3 aodv");
    CHECK(expected.find("10.0.0.3") != std::string::npos);
    CHECK_EQ(draw("maras-plus"), expected);
}
#endif

BIOROUTE_TEST(ADeviceWithNoLinkReportsIsNamedOnce)
{
    const Capture errors(std::cerr);
    Network wifi("aodv-std", 2);
    wifi.MakeChain(Medium::WIFI_B);
    CHECK_EQ(errors.GetText(), "");
    Simulator::Destroy();

    Network network("aodv-std", 3);
    const auto channel = CreateObject<SimpleChannel>();
    NetDeviceContainer devices;
    for (auto node = network.nodes.Begin(); node != network.nodes.End(); ++node)
    {
        const auto device = CreateObject<UnknownDevice>();
        device->SetAddress(Mac48Address::Allocate());
        device->SetChannel(channel);
        (*node)->AddDevice(device);
        devices.Add(device);
    }
    Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);
    RunFor(0.001);
    CHECK(errors.Has("UnknownDevice gives no link reports"));
    CHECK(errors.Has("aodv-std is not told when a next hop stops receiving"));
    network.Send(0, Network::GetAddress(2));
    const std::string text = errors.GetText();
    CHECK_EQ(std::count(text.begin(), text.end(), '\n'), 1);
}

BIOROUTE_TEST(AVetoStopsOnePacketThatAListDelivers)
{
    Network network("aodv-std", 2, true);
    network.MakeChain(Medium::LOSSLESS);
    network.Send(0, Network::GetAddress(1));
    VetoDelivery(network.nodes.Get(1)->GetObject<Ipv4>(), 17, 1);
    network.Send(0, Network::GetAddress(1), MakePayload(200));
    network.Send(0, Network::GetAddress(1), MakePayload(300));
    CHECK_EQ(network.arrivals[1].size(), 2);
    CHECK_EQ(network.arrivals[1].back().payload.size(), 300);
}

CONFORMANCE_TEST(Logs)
{
    const Capture log(std::clog);
    LogComponentEnable("Bioroute", LOG_LEVEL_DEBUG);
    Network network(m_protocol, 2);
    network.MakeChain(Medium::LOSSLESS);
    network.Send(0, Network::GetAddress(1));
    LogComponentDisable("Bioroute", LOG_LEVEL_ALL);
    CHECK(log.Has("for 10.0.0.2 to 10.0.0.2"));
}

CONFORMANCE_TEST(TakesEachAttributeByEveryWay)
{
    const std::string base(GetProtocolInfo(m_protocol).base);
    const TypeId type = GetTypeOf(base);
    for (const ffi::Parameter& parameter : GetProtocolInfo(base).parameters)
    {
        const std::string name(parameter.attribute);
        const auto create = [&](const RoutingHelper& helper) {
            return helper.Create(CreateObject<Node>());
        };
        CHECK_NEAR(ReadNumber(create(RoutingHelper(type)), name), parameter.initial, 1e-9);

        RoutingHelper helper(type);
        helper.Set(name, StringValue(Spell(parameter.min)));
        const auto protocol = create(helper);
        CHECK_NEAR(ReadNumber(protocol, name), parameter.min, 1e-9);

        Config::Set("/NodeList/*/$" + type.GetName() + "/" + name,
                    StringValue(Spell(parameter.max)));
        CHECK_NEAR(ReadNumber(protocol, name), parameter.max, 1e-9);

        CommandLine().Parse(
            {"test", "--" + type.GetName() + "::" + name + "=" + Spell(parameter.max)});
        CHECK_NEAR(ReadNumber(create(RoutingHelper(type)), name), parameter.max, 1e-9);
    }
}

CONFORMANCE_TEST(IsInstalledByNameWithItsOwnDefaults)
{
    const ffi::Protocol& info = GetProtocolInfo(m_protocol);
    const auto protocol = RoutingHelper(m_protocol).Create(CreateObject<Node>());
    CHECK_EQ(protocol->GetInstanceTypeId(), GetTypeOf(std::string(info.base)));
    for (const ffi::Parameter& parameter : info.parameters)
    {
        CHECK_NEAR(ReadNumber(protocol, std::string(parameter.attribute)), parameter.initial, 1e-9);
    }
}

CONFORMANCE_TEST(RefusesAValueOutOfRangeWithItsNameAndRange)
{
    const std::string base(GetProtocolInfo(m_protocol).base);
    const TypeId type = GetTypeOf(base);
    for (const ffi::Parameter& parameter : GetProtocolInfo(base).parameters)
    {
        const std::string name = type.GetName() + "::" + std::string(parameter.attribute);
        const Capture errors(std::cerr);
        CHECK(!Config::SetDefaultFailSafe(name, StringValue(Spell(parameter.max + 1))));
        CHECK(parameter.kind == ffi::ParameterKind::Flag ||
              (errors.Has(name) && errors.Has(std::string(parameter.allowed))));
    }
}

CONFORMANCE_TEST(SavesAndLoadsThroughConfigStore)
{
    const std::string base(GetProtocolInfo(m_protocol).base);
    const TypeId type = GetTypeOf(base);
    if (GetProtocolInfo(base).parameters.empty())
    {
        return;
    }
    const ffi::Parameter& parameter = GetProtocolInfo(base).parameters.front();
    const std::string name(parameter.attribute);
    const auto useStore = [this](const std::string& mode) {
        Config::SetDefault("ns3::ConfigStore::Filename",
                           StringValue(CreateTempDirFilename("store")));
        Config::SetDefault("ns3::ConfigStore::Mode", StringValue(mode));
        ConfigStore().ConfigureAttributes();
    };
    // A bare node, since ns-3.37 cannot load what it saves of a socket.
    const auto protocol = RoutingHelper(type).Create(CreateObject<Node>());
    protocol->SetAttribute(name, StringValue(Spell(parameter.max)));
    useStore("Save");
    protocol->SetAttribute(name, StringValue(Spell(parameter.min)));
    useStore("Load");
    CHECK_NEAR(ReadNumber(protocol, name), parameter.max, 1e-9);
}

CONFORMANCE_TEST(RepeatsInOneProcessGivenTheSameStreams)
{
    const auto history = [this](int64_t stream) {
        Network network(m_protocol, 3, false, stream);
        network.MakeChain(Medium::WIFI_B);
        network.Send(0, Network::GetAddress(2));
        std::vector<std::pair<int64_t, std::vector<uint8_t>>> messages;
        messages.reserve(network.sent.size());
        for (const Network::Control& message : network.sent)
        {
            messages.emplace_back(message.time.GetTimeStep(), message.bytes);
        }
        Simulator::Destroy();
        return messages;
    };
    const auto first = history(0);
    CHECK(first != history(50));
    CHECK(first == history(0));
}

CONFORMANCE_TEST(TracesItsNextHop)
{
    Network network(m_protocol, 3);
    std::vector<std::pair<Ipv4Address, Ipv4Address>> changes;
    const auto note = [&](auto destination, auto hop) { changes.emplace_back(destination, hop); };
    network.GetProtocol(0)->TraceConnectWithoutContext("NextHop",
                                                       MakeSink<Ipv4Address, Ipv4Address>(note));
    network.MakeChain(Medium::LOSSLESS);
    network.Send(0, Network::GetAddress(2));
    network.Send(0, Network::GetAddress(2));
    CHECK_EQ(changes.size(), 1);
    CHECK(changes.at(0) == std::pair(Network::GetAddress(2), Network::GetAddress(1)));
}

BIOROUTE_TEST(SahrTracesThePheromoneOfItsMeasuredPath)
{
    Network network("sahr", 3);
    double pheromone = 0;
    const auto note = [&](auto, auto, double value) { pheromone = value; };
    network.GetProtocol(0)->TraceConnectWithoutContext(
        "Pheromone",
        MakeSink<Ipv4Address, Ipv4Address, double>(note));
    network.MakeChain(Medium::LOSSLESS);
    network.Send(0, Network::GetAddress(2));
    RunFor(1);
    CHECK_NEAR(pheromone, 100 / 0.002 / 2, 1e-6); // Two hops of 1 ms each.
}

BIOROUTE_TEST(MarasTakesAParameterInTheMiddleOfARun)
{
    Network network("maras", 2);
    network.MakeChain(Medium::LOSSLESS);
    Config::Set("/NodeList/0/$ns3::bioroute::Maras/HelloInterval", TimeValue(Seconds(0.1)));
    RunFor(2);
    network.sent.clear();
    RunFor(10);
    CHECK_NEAR(static_cast<double>(network.sent.size()), 100 + 10, 3);
}

} // namespace ns3::bioroute::test
