// SPDX-License-Identifier: GPL-2.0-only

// The scenario builder and the probe, against FlowMonitor, the PHY's traces and the stock path.

#include "../../model/bioroute-connections.h"
#include "../bioroute-test.h"
#include "bioroute-test-scenario.h"

#include "ns3/bioroute-routing-protocol.h"
#include "ns3/config.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/ipv4-flow-classifier.h"
#include "ns3/simulator.h"
#include "ns3/wifi-mac-header.h"

#include <cmath>

namespace ns3::bioroute::test
{

namespace
{

ffi::Scenario
MakeDiamond(const std::string& protocol, double duration)
{
    return MakeScenario(protocol, duration, {{0, 0}, {350, 300}, {350, -300}, {700, 0}});
}

uint64_t
SumOf(const ffi::Losses& l)
{
    return l.no_route + l.ttl + l.link + l.queue + l.arp + l.node_failed + l.unreported +
           l.under_way;
}

} // namespace

BIOROUTE_TEST(MarasDeliversAlongAChain)
{
    const auto chain = MakeScenario("maras", 5, {{0, 0}, {400, 0}, {800, 0}, {1200, 0}, {1600, 0}});
    const ffi::Outcome outcome = Simulate(chain);
    const ffi::Counts counts = Count(outcome);
    CHECK(counts.sent == 50 && counts.delivered == 50);
    CHECK(counts.hops == 200 && outcome.totals.data_transmissions == 200);
    // Feedback on each hop, 4 RREQ, 4 RREP, and about 5 HELLOs from each node.
    CHECK_NEAR(static_cast<double>(outcome.totals.control_transmissions), 200 + 8 + 25, 2);
    CHECK_NEAR(static_cast<double>(outcome.totals.control_broadcasts), 4 + 25, 2);
}

BIOROUTE_TEST(RadioRangeIsAsSetWithinTwoPercent)
{
    using ffi::Propagation;
    for (const auto& [propagation, range] : {std::pair{Propagation::Friis, 510.0},
                                             std::pair{Propagation::TwoRay, 250.0},
                                             std::pair{Propagation::UnitDisk, 300.0}})
    {
        for (const double share : {0.98, 1.02})
        {
            auto pair = MakeScenario("maras", 1, {{0, 0}, {range * share, 0}});
            pair.radio.propagation = propagation;
            pair.radio.range = range;
            CHECK_EQ(Count(Simulate(pair)).delivered, share < 1 ? 10U : 0U);
        }
    }
}

BIOROUTE_TEST(MarasRecoversRoundAFailedRelayWithNoNewRequest)
{
    auto diamond = MakeDiamond("maras", 12);
    diamond.protocol_attributes = {{"LinkFeedback", "false"},
                                   {"DirectDelivery", "false"},
                                   {"StepPerPacket", "false"}};
    diamond.record_until = 12;
    const uint32_t relay = Simulate(diamond).recording.journeys.at(0).nodes.at(1);
    diamond.failures = {{3, {relay}, {}}};

    Time lastRequest;
    std::vector<Ipv4Address> nextHops;
    double leastActivity = 1;
    Hooks hooks;
    hooks.beforeRun = [&] {
        const auto onControl = [&](auto, const std::string& kind, auto) {
            lastRequest = kind == "RREQ" ? Now() : lastRequest;
        };
        const auto onHop = [&](auto, auto hop) { nextHops.push_back(hop); };
        const auto onActivity = [&](auto, double a) { leastActivity = std::min(leastActivity, a); };
        const std::string source = "/NodeList/0/$ns3::bioroute::Maras/";
        Config::ConnectWithoutContext(
            "/NodeList/*/$ns3::bioroute::Maras/ControlTx",
            MakeSink<Ptr<const Packet>, const std::string&, Ipv4Address>(onControl));
        Config::ConnectWithoutContext(source + "NextHop",
                                      MakeSink<Ipv4Address, Ipv4Address>(onHop));
        Config::ConnectWithoutContext(source + "Activity",
                                      MakeSink<Ipv4Address, double>(onActivity));
    };
    const ffi::Outcome outcome = Simulate(diamond, hooks);
    CHECK(lastRequest > Seconds(0) && lastRequest < Seconds(1));
    CHECK_EQ(nextHops.size(), 2);
    CHECK_NEAR(leastActivity, 0.75, 0.06); // Two or three decays pass before the relay is missed.
    CHECK_EQ(outcome.recording.journeys.back().nodes.at(1), 3 - relay);
    CHECK_NEAR(static_cast<double>(Count(outcome).losses.link), 21, 2); // 2.2 s of traffic.
    CHECK_EQ(Count(outcome).delivered + Count(outcome).losses.link, 120);
}

BIOROUTE_TEST(AFailedNodeIsSilentDeafAndUncountedAndComesBack)
{
    for (const char* protocol : {"maras", "aodv", "olsr"})
    {
        auto chain = MakeScenario(protocol, 30, {{0, 0}, {400, 0}, {800, 0}});
        chain.failures = {{10, {1}, {}}, {13, {}, {}}};
        uint64_t frames = 0;
        uint64_t whileDown = 0;
        Hooks hooks;
        hooks.beforeRun = [&] {
            const auto noteIfDown = [&](auto...) {
                whileDown += Now() > Seconds(10.01) && Now() < Seconds(13) ? 1 : 0;
            };
            using Frame = Ptr<const Packet>;
            const std::string phy = "/DeviceList/0/$ns3::WifiNetDevice/Phy/";
            Config::ConnectWithoutContext("/NodeList/1" + phy + "PhyTxEnd",
                                          MakeSink<Frame>(noteIfDown));
            Config::ConnectWithoutContext("/NodeList/1" + phy + "PhyRxEnd",
                                          MakeSink<Frame>(noteIfDown));
            Config::ConnectWithoutContext("/NodeList/*" + phy + "PhyTxBegin",
                                          MakeSink<Frame, double>([&](auto...) { ++frames; }));
        };
        const ffi::Outcome outcome = Simulate(chain, hooks);
        CHECK_EQ(whileDown, 0);
        CHECK_EQ(outcome.totals.mac_frames, frames);
        CHECK(outcome.packets.back().fate == ffi::Fate::Delivered);
    }
}

BIOROUTE_TEST(ProbeAgreesWithFlowMonitor)
{
    for (const std::string protocol : {"maras", "aodv", "olsr"})
    {
        auto diamond = MakeDiamond(protocol, 20);
        diamond.flows.at(0).start = 8;
        diamond.failures = {{10, {1}, {}}, {15, {2}, {}}};
        FlowMonitorHelper helper;
        FlowMonitor::FlowStats stats{};
        Hooks hooks;
        hooks.beforeRun = [&] { helper.InstallAll(); };
        hooks.afterRun = [&] {
            const auto classifier = DynamicCast<Ipv4FlowClassifier>(helper.GetClassifier());
            for (const auto& [id, flow] : helper.GetMonitor()->GetFlowStats())
            {
                stats = classifier->FindFlow(id).destinationPort == 10000 ? flow : stats;
            }
        };
        const ffi::Counts counts = Count(Simulate(diamond, hooks));
        CHECK(counts.sent == 120 && counts.delivered > 0 && counts.delivered < 120);
        CHECK_EQ(counts.delivered, stats.rxPackets);
        CHECK_EQ(NanoSeconds(counts.delay_ns), stats.delaySum);
        CHECK_EQ(NanoSeconds(counts.jitter_ns), stats.jitterSum);
        CHECK_EQ(counts.hops, 2 * counts.delivered);
        if (protocol == "maras")
        {
            // FlowMonitor misses what OLSR refuses, and counts AODV's wait for a route as a hop.
            CHECK_EQ(counts.sent, stats.txPackets);
            CHECK_EQ(counts.hops, stats.timesForwarded + stats.rxPackets);
        }
    }
}

BIOROUTE_TEST(ProbeCountsTheHopsOfFragmentedPackets)
{
    auto chain = MakeScenario("aodv", 2, {{0, 0}, {400, 0}, {800, 0}, {1200, 0}});
    chain.flows.at(0).payload = 1000;
    for (const char* name :
         {"ns3::WifiNetDevice::Mtu", "ns3::WifiRemoteStationManager::FragmentationThreshold"})
    {
        chain.attributes = {{name, "600"}};
        const ffi::Counts counts = Count(Simulate(chain));
        CHECK_GT(counts.delivered, 0);
        CHECK_EQ(counts.hops, 3 * counts.delivered);
    }
}

BIOROUTE_TEST(ProbeNamesTheCauseOfEachLoss)
{
    auto apart = MakeScenario("olsr", 2, {{0, 0}, {600, 0}});
    CHECK_EQ(Count(Simulate(apart)).losses.no_route, 20);
    apart.protocol = "maras";
    CHECK_EQ(Count(Simulate(apart)).losses.under_way, 20);
    apart.protocol = "dsdv"; // It discards without a trace.
    apart.duration = 40;
    CHECK_EQ(Count(Simulate(apart)).losses.unreported, 100);

    auto chain = MakeScenario("maras", 2, {{0, 0}, {400, 0}, {800, 0}});
    chain.attributes = {{"ns3::Ipv4L3Protocol::DefaultTtl", "1"}};
    CHECK_EQ(Count(Simulate(chain)).losses.ttl, 20);

    auto flooded = MakeScenario("maras", 0.5, {{0, 0}, {100, 0}});
    flooded.flows.at(0).interval = 0.0005;
    flooded.attributes = {{"ns3::WifiMacQueue::MaxDelay", "20ms"}};
    CHECK_GT(Count(Simulate(flooded)).losses.queue, 300);

    auto slowArp = MakeScenario("aodv", 1, {{0, 0}, {100, 0}});
    slowArp.radio.static_arp = false;
    slowArp.flows.at(0).interval = 0.001; // The packets held for the route overflow ARP's three.
    const ffi::Counts counts = Count(Simulate(slowArp));
    CHECK_GT(counts.losses.arp, 0);
    CHECK_EQ(counts.delivered + SumOf(counts.losses), counts.sent);
}

BIOROUTE_TEST(FastPathGivesTheStockResults)
{
    for (const std::string kind : {"static", "failing", "moving", "wide"})
    {
        for (const char* protocol : {"maras", "aodv"})
        {
            // The wide field is many times the distance at which a signal counts at all.
            const uint32_t columns = kind == "wide" ? 8 : 3;
            rust::Vec<ffi::Point> grid;
            for (uint32_t i = 0; i < 2 * columns; ++i)
            {
                grid.push_back({std::floor(i / 2.0) * 400, i % 2 * 250.0 + i});
            }
            auto scenario = MakeScenario(protocol, 4, grid);
            if (kind == "failing")
            {
                scenario.failures = {{1, {2}, {}}, {2, {3}, {}}, {3, {1, 4}, {}}};
            }
            if (kind == "moving" || kind == "wide")
            {
                scenario.random_waypoint = {{columns * 400.0, 300}, 20, 200, 0.5};
            }
            if (kind == "wide")
            {
                scenario.radio.propagation = ffi::Propagation::UnitDisk;
            }
            const auto measure = [&] {
                const ffi::Outcome outcome = Simulate(scenario);
                return std::pair(Count(outcome), outcome.totals);
            };
            const auto fast = measure();
            scenario.stock = true;
            CHECK(fast == measure());
            CHECK_GT(fast.first.delivered, 0);
            ++scenario.run;
            CHECK(fast != measure());
        }
    }
}

} // namespace ns3::bioroute::test
