// SPDX-License-Identifier: GPL-2.0-only

// Conformance: any usual node, and control messages that are not what they should be.

#include "../model/bioroute-attributes.h"
#include "bioroute-test-network.h"
#include "bioroute-test.h"

#include "ns3/boolean.h"
#include "ns3/csma-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::bioroute::test
{

namespace
{

/// \return whether traffic gets through, given half a minute to find its way
bool
Reaches(Network& network, uint32_t from, uint32_t to, Ipv4Address address)
{
    network.arrivals[to].clear();
    for (int second = 0; second < 30 && network.arrivals[to].empty(); ++second)
    {
        network.Send(from, address);
    }
    return !network.arrivals[to].empty();
}

} // namespace

CONFORMANCE_TEST(WorksOnEachKindOfWifi)
{
    for (const Medium medium : {Medium::WIFI_B, Medium::WIFI_N})
    {
        Network network(m_protocol, 4);
        network.MakeChain(medium);
        for (int i = 0; i < 5; ++i)
        {
            network.Send(0, Network::GetAddress(3));
        }
        CHECK_EQ(network.arrivals[3].size(), 5);
        Simulator::Destroy();
    }
}

CONFORMANCE_TEST(RoutesAcrossWifiCsmaAndPointToPoint)
{
    Network network(m_protocol, 4);
    const auto pair = [&](uint32_t first) {
        return NodeContainer(network.nodes.Get(first), network.nodes.Get(first + 1));
    };
    Ipv4AddressHelper("10.1.0.0", "255.255.255.0")
        .Assign(InstallWifiChain(pair(0), Medium::WIFI_B));
    Ipv4AddressHelper("10.2.0.0", "255.255.255.252").Assign(PointToPointHelper().Install(pair(1)));
    Ipv4AddressHelper("10.3.0.0", "255.255.0.0").Assign(CsmaHelper().Install(pair(2)));
    RunFor(3);
    CHECK(Reaches(network, 0, 3, "10.3.0.2"));
    CHECK(Reaches(network, 3, 0, "10.1.0.1"));
    CHECK(Reaches(network, 0, 2, "10.3.0.1")); // The address on its far side.
}

CONFORMANCE_TEST(FollowsInterfacesThatComeAndGo)
{
    Network network(m_protocol, 3);
    network.MakeChain(Medium::LOSSLESS);
    for (const uint32_t node : {1, 0, 2})
    {
        CHECK(Reaches(network, 0, 2, Network::GetAddress(2)));
        const auto ipv4 = network.nodes.Get(node)->GetObject<Ipv4>();
        ipv4->SetDown(1);
        const Time down = Now();
        network.arrivals[2].clear();
        network.Send(0, Network::GetAddress(2));
        RunFor(4);
        CHECK(network.arrivals[2].empty());
        CHECK(std::none_of(network.sent.begin(), network.sent.end(), [&](const auto& message) {
            return message.node == node && message.time > down;
        }));
        ipv4->SetUp(1);
    }
    CHECK(Reaches(network, 0, 2, Network::GetAddress(2)));
}

CONFORMANCE_TEST(FollowsAddressesThatComeAndGo)
{
    Network network(m_protocol, 3);
    network.MakeChain(Medium::LOSSLESS);
    const auto ipv4 = network.nodes.Get(2)->GetObject<Ipv4>();
    ipv4->AddAddress(1, Ipv4InterfaceAddress("10.0.0.77", "255.255.255.0"));
    CHECK(Reaches(network, 0, 2, "10.0.0.77"));
    ipv4->RemoveAddress(1, Network::GetAddress(2));
    CHECK(Reaches(network, 2, 0, Network::GetAddress(0)));
    CHECK(Reaches(network, 0, 2, "10.0.0.77"));
    CHECK(!Reaches(network, 0, 2, Network::GetAddress(2)));
}

CONFORMANCE_TEST(StartsInTheMiddleOfASimulation)
{
    RunFor(100);
    Network network(m_protocol, 3);
    network.MakeChain(Medium::LOSSLESS);
    CHECK(Reaches(network, 0, 2, Network::GetAddress(2)));
}

CONFORMANCE_TEST(SendsButDoesNotRelayWithoutIpForward)
{
    for (const bool isInList : {false, true})
    {
        Network network(m_protocol, 3, isInList);
        network.MakeChain(Medium::LOSSLESS);
        network.nodes.Get(1)->GetObject<Ipv4>()->SetAttribute("IpForward", BooleanValue(false));
        CHECK(Reaches(network, 1, 2, Network::GetAddress(2)));
        CHECK(!Reaches(network, 0, 2, Network::GetAddress(2)));
        Simulator::Destroy();
    }
}

CONFORMANCE_TEST(SurvivesTruncatedReplayedAndForeignMessages)
{
    Network network(m_protocol, 3);
    network.MakeChain(Medium::LOSSLESS);
    network.Send(0, Network::GetAddress(2));
    const auto inject = [&](const std::vector<uint8_t>& bytes) {
        network.Send(0, Network::GetAddress(1), bytes, 1, GetProtocolInfo(m_protocol).port);
        network.Send(0, Network::GetAddress(2));
    };
    std::map<std::string, std::vector<uint8_t>> samples;
    for (const Network::Control& message : network.sent)
    {
        samples.emplace(message.kind, message.bytes);
    }
    CHECK(!samples.empty());

    // The start of an OLSR packet with one HELLO (RFC 3626, 3.3).
    inject({0, 20, 0, 1, 1, 0x86, 0, 16, 10, 0, 0, 1, 1, 0, 0, 1, 0, 0, 5, 3});
    for (const auto& [kind, bytes] : samples)
    {
        inject({bytes.begin(), bytes.end() - 1});
        inject(bytes);
    }
    const std::size_t malformed = 1 + samples.size();
    CHECK_EQ(network.GetProtocol(1)->GetMalformedCount(), malformed);
    CHECK_EQ(std::size_t(std::count(network.heard.begin(), network.heard.end(), "malformed")),
             malformed);
    CHECK_EQ(network.arrivals[2].size(), 2 + 2 * samples.size());
}

} // namespace ns3::bioroute::test
