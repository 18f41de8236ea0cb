// SPDX-License-Identifier: GPL-2.0-only

// Calls, transfers and anycast, and what EARA makes of congestion.

#include "../../model/bioroute-connections.h"
#include "../bioroute-test.h"
#include "bioroute-test-scenario.h"

#include "ns3/config.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/ipv4-flow-classifier.h"
#include "ns3/simulator.h"

#include <map>
#include <set>

namespace ns3::bioroute::test
{

namespace
{

/// \return the share of the first flow's packets since a time that went through node 1
double
GetShareOfNode1(const ffi::Outcome& outcome, double since)
{
    double all = 0;
    double through = 0;
    for (std::size_t i = 0; i < outcome.recording.journeys.size(); ++i)
    {
        const auto& nodes = outcome.recording.journeys[i].nodes;
        if (outcome.packets[i].flow == 0 &&
            NanoSeconds(outcome.packets[i].sent_ns) > Seconds(since))
        {
            ++all;
            through += nodes.size() < 2 || nodes[1] == 1 ? 1 : 0;
        }
    }
    return through / all;
}

/// \return the mean delay of the first flow's packets in seconds
double
GetDelayOfFirstFlow(const ffi::Outcome& outcome)
{
    std::vector<ffi::Packet> packets;
    std::copy_if(outcome.packets.begin(),
                 outcome.packets.end(),
                 std::back_inserter(packets),
                 [](const ffi::Packet& packet) { return packet.flow == 0; });
    const ffi::Counts counts = ffi::tally(AsSlice(packets));
    return static_cast<double>(counts.delay_ns) / 1e9 / static_cast<double>(counts.delivered);
}

} // namespace

BIOROUTE_TEST(ATransferArrivesWholeAndItsSegmentsAreFlowMonitors)
{
    for (const std::string protocol : {"eara", "sahr", "aodv", "olsr"})
    {
        auto chain = MakeScenario(protocol, 15, {{0, 0}, {400, 0}, {800, 0}});
        chain.flows = {{0, 2, 2, 0, 30'000, 15, ffi::FlowKind::Bulk}};
        FlowMonitorHelper helper;
        uint64_t segments = 0;
        Hooks hooks;
        hooks.beforeRun = [&] { helper.InstallAll(); };
        hooks.afterRun = [&] {
            const auto classifier = DynamicCast<Ipv4FlowClassifier>(helper.GetClassifier());
            for (const auto& [id, flow] : helper.GetMonitor()->GetFlowStats())
            {
                // Headers are under 100 bytes, so this is the number of full segments.
                segments +=
                    classifier->FindFlow(id).destinationPort == 10000 ? flow.rxBytes / 1052 : 0;
            }
        };
        const ffi::Outcome outcome = Simulate(chain, hooks);
        CHECK_EQ(outcome.totals.tcp_bytes, 30'000);
        CHECK_EQ(Count(outcome).delivered, segments);
        CHECK_EQ(Count(outcome).hops, 2 * segments);
        CHECK_GT(outcome.totals.data_transmissions, 2 * segments + 30); // With acknowledgements.
    }
}

/// ns-3's AODV takes packets with one UID for copies, and holds only the first.
BIOROUTE_TEST(EachSegmentOfATransferHasAUidOfItsOwn)
{
    auto pair = MakeScenario("aodv", 4, {{0, 0}, {400, 0}});
    pair.flows = {{0, 1, 1, 0, 200'000, 4, ffi::FlowKind::Bulk}};
    std::set<uint64_t> uids;
    Hooks hooks;
    hooks.beforeRun = [&] {
        Config::ConnectWithoutContext("/NodeList/0/$ns3::Ipv4L3Protocol/SendOutgoing",
                                      MakeSink<const Ipv4Header&, Ptr<const Packet>, uint32_t>(
                                          [&](const auto&, auto packet, auto) {
                                              if (packet->GetSize() > 1000)
                                              {
                                                  uids.insert(packet->GetUid());
                                              }
                                          }));
    };
    CHECK_EQ(Simulate(pair, hooks).totals.tcp_bytes, 200'000);
    CHECK_EQ(uids.size(), 200);
}

BIOROUTE_TEST(TheSchedulerMoreThanHalvesVoiceDelayUnderATransfer)
{
    for (const char* protocol : {"eara", "aodv"})
    {
        auto chain = MakeScenario(protocol, 8, {{0, 0}, {400, 0}, {800, 0}});
        chain.radio.rts_cts = true;
        chain.flows = {{0, 2, 4, 0.1, 120, 8, ffi::FlowKind::Voice},
                       {0, 2, 3, 0, 5'000'000, 8, ffi::FlowKind::Bulk}};
        const ffi::Outcome without = Simulate(chain);
        chain.scheduler = true;
        const ffi::Outcome with = Simulate(chain);
        CHECK_GT(GetDelayOfFirstFlow(without), 2 * GetDelayOfFirstFlow(with));
        CHECK_GT(with.totals.tcp_bytes, without.totals.tcp_bytes / 2);
    }
}

BIOROUTE_TEST(EaraMovesTrafficOffACongestedBranch)
{
    // Nodes 1 and 2 join 0 to 3. Only node 1 hears what 4 sends to 5.
    auto net = MakeScenario("eara",
                            14,
                            {{0, 0}, {350, 300}, {350, -300}, {700, 0}, {350, 750}, {350, 1100}});
    net.radio.propagation = ffi::Propagation::UnitDisk;
    net.radio.rts_cts = true;
    net.record_until = 14;
    net.flows = {{0, 3, 3, 0.04, 100, 14, ffi::FlowKind::Cbr}};
    // By default reinforcement hands nearly everything to the branch that gets the first packet.
    // And the requests of nodes 1 and 2, which cannot hear each other, must not collide.
    net.protocol_attributes = {{"InitialPheromone", "50"},
                               {"PacketWeight", "0"},
                               {"BroadcastJitter", "0.1"}};
    CHECK_NEAR(GetShareOfNode1(Simulate(net), 6), 0.5, 0.15);
    net.flows.push_back({4, 5, 4, 0.02, 2000, 14, ffi::FlowKind::Cbr});
    const double aware = GetShareOfNode1(Simulate(net), 6);
    for (const char* weight : {"DelayWeight", "QueueWeight", "ReinforcementQueueWeight"})
    {
        net.protocol_attributes.push_back({weight, "0"});
    }
    const double blind = GetShareOfNode1(Simulate(net), 6);
    CHECK_GT(0.3, aware);
    CHECK_GT(blind, aware + 0.1);
}

BIOROUTE_TEST(AnEaraAntFindsANewPathWithNoNewRequest)
{
    // Between the packets at 3 s and 12.5 s, node 2 takes the place of node 1.
    auto net = MakeScenario("eara", 13, {{0, 0}, {350, 300}, {350, -300}, {700, 0}});
    net.flows = {{0, 3, 3, 9.5, 100, 13, ffi::FlowKind::Cbr}};
    net.failures = {{0, {2}, {}}, {4, {1}, {}}};
    net.record_until = 13;
    std::map<std::string, Time> last;
    Hooks hooks;
    hooks.beforeRun = [&] {
        Config::ConnectWithoutContext(
            "/NodeList/0/$ns3::bioroute::Eara/ControlTx",
            MakeSink<Ptr<const Packet>, const std::string&, Ipv4Address>(
                [&](auto, const std::string& kind, auto) { last[kind] = Now(); }));
    };
    const ffi::Outcome outcome = Simulate(net, hooks);
    CHECK_EQ(Count(outcome).delivered, 2);
    CHECK_EQ(outcome.recording.journeys.at(1).nodes.at(1), 2);
    CHECK(last["RQ"] < Seconds(4) && last["LFA"] > Seconds(4));
    net.protocol_attributes = {{"AntInterval", "3600"}};
    Simulate(net, hooks);
    CHECK_GT(last["RQ"], Seconds(12));
}

BIOROUTE_TEST(AnycastGoesToAProviderThatCanBeReached)
{
    auto net = MakeScenario("mudor-as", 6, {{0, 0}, {400, 0}, {800, 0}, {-400, 0}, {-800, 0}});
    net.providers = {2, 4};
    net.failures = {{0, {3}, {}}, {3, {1}, {}}};
    net.record_until = 6;
    const ffi::Outcome outcome = Simulate(net);
    CHECK_EQ(outcome.recording.journeys.front().nodes.back(), 2);
    CHECK_EQ(outcome.recording.journeys.back().nodes.back(), 4);
    CHECK_GT(Count(outcome).delivered, 57);
}

} // namespace ns3::bioroute::test
