// SPDX-License-Identifier: GPL-2.0-only

// Conformance: any IP traffic.

#include "bioroute-test-network.h"
#include "bioroute-test.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/icmpv4.h"
#include "ns3/ipv4-raw-socket-factory.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/uinteger.h"

namespace ns3::bioroute::test
{

namespace
{

/// \return a raw ICMP socket that notes the types of the messages from other nodes
Ptr<Socket>
OpenIcmp(Ptr<Node> node, std::vector<uint8_t>& types)
{
    const auto socket = Socket::CreateSocket(node, Ipv4RawSocketFactory::GetTypeId());
    socket->SetAttribute("Protocol", UintegerValue(1));
    socket->SetRecvCallback(MakeSink<Ptr<Socket>>([&types](auto ready) {
        const Ptr<Packet> packet = ready->Recv();
        Ipv4Header ip;
        Icmpv4Header icmp;
        packet->RemoveHeader(ip);
        packet->RemoveHeader(icmp);
        if (ip.GetSource() != Network::GetAddress(0))
        {
            types.push_back(icmp.GetType());
        }
    }));
    return socket;
}

} // namespace

CONFORMANCE_TEST(CarriesUdpOfAnySizeAloneAndInAList)
{
    for (const bool isInList : {false, true})
    {
        Network network(m_protocol, 4, isInList);
        network.MakeChain(Medium::LOSSLESS);
        for (const uint32_t size : {100, 1, 1465, 1472, 1473, 5000, 65507})
        {
            network.arrivals[3].clear();
            CHECK(network.Send(0, Network::GetAddress(3), MakePayload(size)));
            CHECK_EQ(network.arrivals[3].size(), 1);
            CHECK(network.arrivals[3].at(0).payload == MakePayload(size));
        }
        CHECK(network.drops.empty() && network.arrivals[1].empty());
        Simulator::Destroy();
    }
}

CONFORMANCE_TEST(CostsOneTtlPerRelayEvenForAHeldPacket)
{
    Network network(m_protocol, 4);
    network.MakeChain(Medium::LOSSLESS);
    for (const uint8_t ttl : {64, 255, 3, 2})
    {
        network.Send(0, Network::GetAddress(3), MakePayload(10), ttl);
    }
    CHECK_EQ(network.arrivals[3].size(), 3);
    CHECK_EQ(network.arrivals[3].at(0).ttl, 62);
    CHECK_EQ(network.arrivals[3].at(1).ttl, 253);
    CHECK_EQ(network.arrivals[3].at(2).ttl, 1);
    CHECK(network.drops == std::vector<std::string>{"ttl_expired"});
}

CONFORMANCE_TEST(ReportsASpentTtlByIcmpOnlyWhenAsked)
{
    Network network(m_protocol, 4);
    network.MakeChain(Medium::LOSSLESS);
    std::vector<uint8_t> types;
    OpenIcmp(network.nodes.Get(0), types);
    network.Send(0, Network::GetAddress(3), MakePayload(10), 2);
    CHECK(types.empty());
    Config::Set("/NodeList/*/$ns3::bioroute::RoutingProtocol/SendTimeExceeded", BooleanValue(true));
    network.Send(0, Network::GetAddress(3), MakePayload(10), 2);
    CHECK(types == std::vector<uint8_t>{Icmpv4Header::ICMPV4_TIME_EXCEEDED});
}

CONFORMANCE_TEST(AnswersAPing)
{
    Network network(m_protocol, 4);
    network.MakeChain(Medium::WIFI_B);
    std::vector<uint8_t> types;
    const auto request = Create<Packet>();
    request->AddHeader(Icmpv4Echo());
    Icmpv4Header icmp;
    icmp.SetType(Icmpv4Header::ICMPV4_ECHO);
    icmp.EnableChecksum();
    request->AddHeader(icmp);
    OpenIcmp(network.nodes.Get(0), types)
        ->SendTo(request, 0, InetSocketAddress(Network::GetAddress(3), 0));
    RunFor(4);
    CHECK(types == std::vector<uint8_t>{Icmpv4Header::ICMPV4_ECHO_REPLY});
}

CONFORMANCE_TEST(CarriesTcp)
{
    Network network(m_protocol, 3);
    network.MakeChain(Medium::WIFI_B);
    const std::vector<uint8_t> file = MakePayload(30000);
    std::vector<uint8_t> received;
    const auto read = MakeSink<Ptr<Socket>>([&received](auto socket) {
        while (const Ptr<Packet> packet = socket->Recv())
        {
            received.resize(received.size() + packet->GetSize());
            packet->CopyData(&*(received.end() - packet->GetSize()), packet->GetSize());
        }
    });
    const auto server = Socket::CreateSocket(network.nodes.Get(2), TcpSocketFactory::GetTypeId());
    server->Bind(InetSocketAddress(Ipv4Address::GetAny(), 80));
    server->Listen();
    server->SetAcceptCallback(
        MakeNullCallback<bool, Ptr<Socket>, const Address&>(),
        MakeSink<Ptr<Socket>, const Address&>(
            [&read](auto socket, const auto&) { socket->SetRecvCallback(read); }));
    const auto client = Socket::CreateSocket(network.nodes.Get(0), TcpSocketFactory::GetTypeId());
    CHECK_EQ(client->Connect(InetSocketAddress(Network::GetAddress(2), 80)), 0);
    client->Send(file.data(), file.size(), 0);
    RunFor(10);
    CHECK(received == file);
}

CONFORMANCE_TEST(TreatsBroadcastsAsAodvDoes)
{
    const auto countArrivals = [](const std::string& protocol, Ipv4Address to, uint8_t ttl) {
        Network network(protocol, 4);
        network.MakeChain(Medium::LOSSLESS);
        network.Send(0, to, MakePayload(100), ttl);
        std::string counts;
        for (const auto& arrivals : network.arrivals)
        {
            counts += std::to_string(arrivals.size());
        }
        Simulator::Destroy();
        return counts;
    };
    for (const auto& [to, ttl, expected] : {std::tuple{"10.0.0.255", 64, "0111"},
                                            std::tuple{"10.0.0.255", 2, "0110"},
                                            std::tuple{"255.255.255.255", 64, "0100"}})
    {
        CHECK_EQ(countArrivals("ns-3 aodv", to, ttl), expected);
        CHECK_EQ(countArrivals(m_protocol, to, ttl), expected);
    }
}

CONFORMANCE_TEST(DeliversToItsOwnAddresses)
{
    for (const bool isInList : {false, true})
    {
        Network network(m_protocol, 2, isInList);
        network.MakeChain(Medium::LOSSLESS);
        CHECK(network.Send(0, Network::GetAddress(0)));
        network.nodes.Get(0)->GetObject<Ipv4>()->SetDown(1);
        CHECK(network.Send(0, Ipv4Address::GetLoopback()));
        CHECK(!network.Send(0, Network::GetAddress(1)));
        CHECK_EQ(network.arrivals[0].size(), 2);
        CHECK(network.arrivals[1].empty());
        Simulator::Destroy();
    }
}

CONFORMANCE_TEST(GivesUpOnADestinationThatDoesNotExist)
{
    Network network(m_protocol, 3);
    network.MakeChain(Medium::LOSSLESS);
    network.Send(0, "10.0.0.99");
    network.Send(0, "192.0.2.1");
    CHECK(!network.Send(0, "224.1.2.3"));
    network.Send(0, Network::GetAddress(2));
    CHECK_EQ(network.arrivals[2].size(), 1);
    RunFor(40);
    CHECK_EQ(network.drops.size(), 2);
}

} // namespace ns3::bioroute::test
