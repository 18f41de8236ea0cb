// SPDX-License-Identifier: GPL-2.0-only

// Whole protocols on a broken link, in the set-ups that scripts have.

#include "bioroute-test-wifi.h"
#include "bioroute-test.h"

#include "ns3/arp-cache.h"
#include "ns3/bioroute-helper.h"
#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/neighbor-cache-helper.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <map>
#include <set>

namespace ns3::bioroute::test
{

namespace
{

/// Node 0 reaches node 3 over node 1 or node 2. Node 4 is a neighbour of node 0 alone.
struct Diamond : Network
{
    /// At first only node 1 can relay.
    Diamond(const std::string& protocol, const std::string& kind, bool hasScheduler = false)
        : Network(protocol, 5),
          air(kind, nodes),
          socket(Socket::CreateSocket(nodes.Get(0), UdpSocketFactory::GetTypeId()))
    {
        if (hasScheduler)
        {
            EaraHelper::InstallScheduler(air.devices);
        }
        interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(air.devices);
        for (const auto& [a, b] : {std::pair{0, 3}, {1, 2}, {4, 1}, {4, 2}, {4, 3}})
        {
            air.SetLink(a, b, false);
        }
        SetRelay(2, false);
        RunFor(0.2);
    }

    void SetRelay(uint32_t relay, bool isUp) const
    {
        air.SetLink(0, relay, isUp);
        air.SetLink(3, relay, isUp);
    }

    /// Node 2 takes the place of node 1.
    void HandOver()
    {
        SetRelay(1, false);
        SetRelay(2, true);
        arrivals[3].clear();
    }

    void Burst(uint32_t count, uint32_t to = 3, uint32_t size = 450) const
    {
        const std::vector<uint8_t> bytes = MakePayload(size);
        for (uint32_t i = 0; i < count; ++i)
        {
            socket->SendTo(Create<Packet>(bytes.data(), size),
                           0,
                           InetSocketAddress(GetAddress(to), PORT));
        }
    }

    /// Send bursts to node 3, a tenth of a second apart.
    void Stream(uint32_t bursts, uint32_t count, uint32_t size = 450) const
    {
        for (uint32_t i = 0; i < bursts; ++i)
        {
            Burst(count, 3, size);
            RunFor(0.1);
        }
    }

    Ptr<ArpCache> GetArpCache() const
    {
        return nodes.Get(0)->GetObject<Ipv4L3Protocol>()->GetInterface(1)->GetArpCache();
    }

    std::size_t CountDrops(const std::string& reason) const
    {
        return std::count(drops.begin(), drops.end(), reason);
    }

    Air air;
    Ptr<Socket> socket;
    Ipv4InterfaceContainer interfaces;
};

/// \return how many packets arrive in the 3 s after a handover, while the source's queue is full
std::size_t
DeliverBehindAFullQueue(const std::string& protocol)
{
    Diamond diamond(protocol, "b");
    NeighborCacheHelper().PopulateNeighborCache(diamond.interfaces);
    diamond.Burst(1, 4);
    diamond.Stream(5, 1);
    for (int step = 0; step < 500; ++step)
    {
        if (step == 200)
        {
            diamond.HandOver();
        }
        diamond.Burst(1);
        diamond.Burst(4, 4, 350);
        RunFor(0.01);
    }
    const std::size_t delivered = diamond.arrivals[3].size();
    Simulator::Destroy();
    return delivered;
}

} // namespace

LINK_TEST(BehindAFullQueueAsMuchArrivesAsWithNs3sAodv)
{
    Config::SetDefault("ns3::aodv::RoutingProtocol::EnableHello", BooleanValue(false));
    Config::SetDefault("ns3::aodv::RoutingProtocol::DestinationOnly", BooleanValue(true));
    const std::size_t rival = DeliverBehindAFullQueue("ns-3 aodv");
    for (const char* protocol : {"aodv-std", "maras-plus"})
    {
        const std::size_t delivered = DeliverBehindAFullQueue(protocol);
        CHECK_GT(delivered + 1, rival);
        CHECK_GT(delivered, 75); // The rival sometimes sees no break at all.
    }
}

WIFI_TEST(NoBurstIsLostAtABreakIfTheProtocolSalvages)
{
    for (const char* protocol : {"aodv-l", "maras-plus"})
    {
        Diamond diamond(protocol, m_protocol);
        diamond.Stream(5, 4);
        RunFor(0.3);
        CHECK_EQ(diamond.arrivals[3].size(), 20);
        diamond.HandOver();
        diamond.Stream(5, 4);
        RunFor(1);
        CHECK_EQ(diamond.arrivals[3].size(), 20);
        Simulator::Destroy();
    }
}

LINK_TEST(MarasPlusLeavesARelayWhoseMacAloneStillWorks)
{
    for (const bool isDown : {true, false})
    {
        Diamond diamond("maras-plus", "b");
        diamond.Stream(15, 1);
        diamond.SetRelay(2, true);
        const auto relay = diamond.nodes.Get(1)->GetObject<Ipv4>();
        isDown ? relay->SetDown(1) : relay->SetForwarding(1, false);
        diamond.Stream(25, 1);
        CHECK_EQ(diamond.arrivals[3].size(), 38);
        Simulator::Destroy();
    }
}

LINK_TEST(MarasPlusDeliversAPacketOnceThoughItsAcknowledgementsAreLost)
{
    Diamond diamond("maras-plus", "b");
    diamond.Stream(5, 1);
    uint32_t copies = 0;
    Connections connections;
    const auto count = [&](auto packet) { copies += packet->GetSize() > 450; };
    connections.Add(diamond.air.GetDevice(3)->GetMac(),
                    "MacRx",
                    MakeSink<Ptr<const Packet>>(count));
    diamond.air.SetLink(3, 1, false, false);
    diamond.Burst(1);
    RunFor(0.15);
    diamond.air.SetLink(3, 1, true, false);
    RunFor(1);
    CHECK_EQ(copies, 2);
    CHECK_EQ(diamond.arrivals[3].size(), 6);
}

LINK_TEST(WhatCannotBeSalvagedIsTracedAsLost)
{
    // With EARA's scheduler, the packets wait in the queue disc and reach the MAC one by one.
    for (const bool hasScheduler : {false, true})
    {
        Diamond diamond("aodv-std", "b", hasScheduler);
        diamond.Stream(5, 1);
        diamond.HandOver();
        uint32_t attempts = 0;
        Connections connections;
        const auto count = [&](auto frame, auto) { attempts += frame->GetSize() > 450; };
        connections.Add(diamond.air.GetDevice(0)->GetPhy(),
                        "PhyTxBegin",
                        MakeSink<Ptr<const Packet>, double>(count));
        diamond.Burst(20);
        RunFor(0.4);
        // The MAC itself gives two frames up, one for each verdict.
        CHECK_EQ(attempts, 14);
        CHECK_EQ(diamond.CountDrops("link_broken"), 18);
        Simulator::Destroy();
    }
}

LINK_TEST(WithoutLinkFeedbackTheQueueIsLeftAlone)
{
    Diamond diamond("aodv-std", "a");
    diamond.GetProtocol(0)->SetAttribute("LinkFeedback", BooleanValue(false));
    diamond.Stream(5, 1);
    diamond.HandOver();
    uint32_t givenUp = 0;
    Connections connections;
    const auto count = [&](auto reason, auto) {
        givenUp += reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT;
    };
    connections.Add(diamond.air.GetDevice(0)->GetMac(),
                    "DroppedMpdu",
                    MakeSink<WifiMacDropReason, Ptr<const WifiMpdu>>(count));
    diamond.Burst(10);
    RunFor(0.5);
    CHECK_EQ(givenUp, 10);
    CHECK(diamond.drops.empty());
}

LINK_TEST(ANextHopThatDoesNotAnswerArpIsABrokenLink)
{
    // With no retries, ARP gives up before the shim does.
    for (const uint32_t retries : {3, 0})
    {
        Config::SetDefault("ns3::ArpCache::MaxRetries", UintegerValue(retries));
        Diamond diamond("aodv-l", "a");
        diamond.Stream(5, 1);
        diamond.HandOver();
        diamond.GetArpCache()->Flush();
        diamond.Stream(15, 1);
        CHECK_EQ(diamond.arrivals[3].size(), 15);
        Simulator::Destroy();
    }
}

LINK_TEST(ALostArpRequestIsSoonRepeated)
{
    Diamond diamond("aodv-std", "a");
    diamond.Stream(5, 1);
    diamond.GetArpCache()->Flush();
    diamond.SetRelay(1, false);
    diamond.Stream(1, 10);
    diamond.SetRelay(1, true);
    RunFor(0.2);
    CHECK_EQ(diamond.arrivals[3].size(), 15);
}

LINK_TEST(ANeighbourThatArpGaveUpIsUsableOnceItIsBack)
{
    Diamond diamond("aodv-std", "a");
    diamond.Stream(5, 1);
    diamond.GetArpCache()->Flush();
    diamond.SetRelay(1, false);
    diamond.Stream(1, 1);
    RunFor(5);
    CHECK(diamond.GetArpCache()->Lookup(Network::GetAddress(1))->IsDead());
    diamond.SetRelay(1, true);
    diamond.Stream(5, 1);
    CHECK_EQ(diamond.arrivals[3].size(), 10);

    // ARP's own settings are the user's.
    UintegerValue size;
    CreateObject<ArpCache>()->GetAttribute("PendingQueueSize", size);
    CHECK_EQ(size.Get(), 3);
}

LINK_TEST(FramesAreSalvagedWholeWhenTheMacFragments)
{
    // The first threshold is that of ns-3's energy example, and splits no frame here.
    for (const uint32_t threshold : {2200, 400})
    {
        Config::SetDefault("ns3::WifiRemoteStationManager::FragmentationThreshold",
                           UintegerValue(threshold));
        Diamond diamond("aodv-l", "a");
        diamond.Stream(5, 1, 1000);
        CHECK_EQ(diamond.arrivals[3].size(), 5);
        diamond.HandOver();
        diamond.Stream(5, 2, 1000);
        RunFor(1);
        CHECK_EQ(diamond.arrivals[3].size(), 10);
        for (const Network::Arrival& arrival : diamond.arrivals[3])
        {
            CHECK(arrival.payload == MakePayload(1000));
        }
        Simulator::Destroy();
    }
}

LINK_TEST(ThePreviousHopSurvivesFragments)
{
    Config::SetDefault("ns3::WifiRemoteStationManager::FragmentationThreshold", UintegerValue(400));
    Diamond diamond("aodv-std", "a");
    diamond.Stream(5, 1, 1000);
    // A node enters the previous hop of a data packet in its ARP cache.
    const auto cache =
        diamond.nodes.Get(3)->GetObject<Ipv4L3Protocol>()->GetInterface(1)->GetArpCache();
    cache->Flush();
    diamond.Stream(1, 1, 1000);
    ArpCache::Entry* entry = cache->Lookup(Network::GetAddress(1));
    CHECK(entry && entry->GetMacAddress() == diamond.air.devices.Get(1)->GetAddress());
}

LINK_TEST(APacketHasOneFingerprintOnEveryHop)
{
    Diamond diamond("aodv-std", "a");
    diamond.air.SetLink(1, 4, true, false);
    std::map<uint32_t, std::vector<uint64_t>> seen;
    const LinkMonitor monitor(diamond.air.GetDevice(4),
                              {ffi::LinkReport::Overheard},
                              [&](const auto& e) { seen[e.neighbour].push_back(e.fingerprint); });
    diamond.Stream(5, 1);
    std::vector<uint64_t>& first = seen[Network::GetAddress(0).Get()];
    CHECK(first == seen[Network::GetAddress(1).Get()]);
    CHECK_EQ(std::set(first.begin(), first.end()).size(), 5);
}

CONFORMANCE_TEST(LosesNoHeldPacketToArp)
{
    Network network(m_protocol, 3);
    network.MakeChain(Medium::LOSSLESS);
    const auto socket = Socket::CreateSocket(network.nodes.Get(0), UdpSocketFactory::GetTypeId());
    for (int i = 0; i < 10; ++i)
    {
        socket->SendTo(Create<Packet>(10),
                       0,
                       InetSocketAddress(Network::GetAddress(2), Network::PORT));
    }
    RunFor(2);
    CHECK_EQ(network.arrivals[2].size(), 10);
}

} // namespace ns3::bioroute::test
