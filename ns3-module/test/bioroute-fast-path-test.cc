// SPDX-License-Identifier: GPL-2.0-only

// The scheduler and the PHY helper, against ns-3's own.

#include "bioroute-test-network.h"
#include "bioroute-test.h"

#include "ns3/bioroute-fast-wifi-helper.h"
#include "ns3/boolean.h"
#include "ns3/constant-acceleration-mobility-model.h"
#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/double.h"
#include "ns3/map-scheduler.h"
#include "ns3/mobility-helper.h"
#include "ns3/pointer.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/waypoint-mobility-model.h"
#include "ns3/wifi-net-device.h"

#include <random>

namespace ns3::bioroute::test
{

namespace
{

/// The time, node and power of each frame that a PHY starts to receive.
using Receptions = std::vector<std::tuple<int64_t, uint32_t, double>>;

/// Eight nodes broadcast in turn, while things happen that a cache could miss.
Receptions
Broadcast(YansWifiPhyHelper&& phy, const std::string& extraLoss)
{
    const NodeContainer nodes(8);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", DoubleValue(45));
    mobility.SetMobilityModel("ns3::ConstantVelocityMobilityModel");
    mobility.Install(nodes);
    YansWifiChannelHelper channels = YansWifiChannelHelper::Default();
    channels.AddPropagationLoss(extraLoss);
    const Ptr<YansWifiChannel> channel = channels.Create();
    channels.AssignStreams(channel, 500);
    phy.SetChannel(channel);
    const NetDeviceContainer devices = InstallAdhoc(phy, nodes, Medium::WIFI_B);

    Receptions receptions;
    Connections connections;
    const auto getPhy = [&](uint32_t i) {
        return DynamicCast<WifiNetDevice>(devices.Get(i))->GetPhy();
    };
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const auto note = [&receptions, i](auto, const auto& power) {
            receptions.emplace_back(Now().GetTimeStep(), i, power.begin()->second);
        };
        connections.Add(getPhy(i),
                        "PhyRxBegin",
                        MakeSink<Ptr<const Packet>, RxPowerWattPerChannelBand>(note));
    }
    const auto round = [&] {
        for (auto device = devices.Begin(); device != devices.End(); ++device)
        {
            (*device)->Send(Create<Packet>(50), (*device)->GetBroadcast(), 0x88b5);
            RunFor(0.01);
        }
    };
    const auto move = [&](uint32_t i) {
        return nodes.Get(i)->GetObject<ConstantVelocityMobilityModel>();
    };

    round();
    round();
    move(7)->SetPosition({20, 10, 0});
    round();
    getPhy(3)->SetTxGain(25);
    round();
    PointerValue loss;
    channel->GetAttribute("PropagationLossModel", loss);
    loss.Get<PropagationLossModel>()->SetAttribute("Exponent", DoubleValue(2.7));
    RunFor(1);
    round();
    move(6)->SetVelocity({-512, 0, 0});
    for (int i = 0; i < 7; ++i)
    {
        round();
    }
    Simulator::Destroy();
    return receptions;
}

/// A mobility model, and a change to it by which a node leaves the range of another.
struct Departure
{
    ObjectFactory model;
    std::function<void(Ptr<MobilityModel>)> prepare;
    std::function<void(Ptr<MobilityModel>)> change;
};

/// \return how many of 40 broadcasts, 0.1 s apart, reach a node whose model is changed after 10
uint32_t
CountUntilGone(YansWifiPhyHelper&& phy, const Departure& departure)
{
    const NodeContainer nodes(2);
    MobilityHelper().Install(nodes.Get(0));
    const auto model = departure.model.Create<MobilityModel>();
    nodes.Get(1)->AggregateObject(model);
    model->AssignStreams(600);
    departure.prepare(model);
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    const NetDeviceContainer devices = InstallAdhoc(phy, nodes, Medium::WIFI_B);
    uint32_t received = 0;
    Connections connections;
    connections.Add(DynamicCast<WifiNetDevice>(devices.Get(1))->GetMac(),
                    "MacRx",
                    MakeSink<Ptr<const Packet>>([&](auto) { ++received; }));
    for (int i = 0; i < 40; ++i)
    {
        if (i == 10)
        {
            departure.change(model);
        }
        devices.Get(0)->Send(Create<Packet>(50), devices.Get(0)->GetBroadcast(), 0x88b5);
        RunFor(0.1);
    }
    Simulator::Destroy();
    return received;
}

std::vector<Departure>
ListDepartures()
{
    using Model = Ptr<MobilityModel>;
    const auto addWaypoint = [](double seconds, double x) {
        return [=](Model model) {
            DynamicCast<WaypointMobilityModel>(model)->AddWaypoint({Seconds(seconds), {x, 0, 0}});
        };
    };
    const auto place = [](double x) { return [=](Model model) { model->SetPosition({x, 0, 0}); }; };
    const auto stay = [=](Model model) {
        addWaypoint(0, 10)(model);
        addWaypoint(100, 10)(model);
    };
    const auto restart = [=](Model model) {
        DynamicCast<WaypointMobilityModel>(model)->EndMobility();
        addWaypoint(2, 900)(model);
    };
    const auto accelerate = [](Model model) {
        DynamicCast<ConstantAccelerationMobilityModel>(model)->SetVelocityAndAcceleration(
            {},
            {90, 0, 0});
    };
    const StringValue wide("0|1000|-10|10");
    const StringValue slow("ns3::ConstantRandomVariable[Constant=1]");
    const ObjectFactory waypoint("ns3::WaypointMobilityModel");
    const ObjectFactory lazy("ns3::WaypointMobilityModel", "LazyNotify", BooleanValue(true));
    return {
        {waypoint, addWaypoint(0, 10), addWaypoint(30, 600)},
        {waypoint, stay, place(900)},
        {waypoint, stay, restart},
        {lazy, addWaypoint(0, 10), addWaypoint(30, 600)},
        {ObjectFactory("ns3::ConstantPositionMobilityModel"), place(10), place(900)},
        {ObjectFactory("ns3::ConstantAccelerationMobilityModel"), place(10), accelerate},
        {ObjectFactory("ns3::RandomWalk2dMobilityModel", "Bounds", wide), place(10), place(900)},
        {ObjectFactory("ns3::RandomDirection2dMobilityModel", "Bounds", wide),
         place(10),
         place(900)},
        {ObjectFactory("ns3::RandomWaypointMobilityModel",
                       "Speed",
                       slow,
                       "PositionAllocator",
                       StringValue("ns3::RandomBoxPositionAllocator")),
         place(10),
         place(900)},
    };
}

} // namespace

BIOROUTE_TEST(FastPhyReceivesWhatYansReceives)
{
    // The second model is random, which leaves the work to ns-3's channel.
    for (const char* loss : {"ns3::RangePropagationLossModel", "ns3::NakagamiPropagationLossModel"})
    {
        const Receptions stock = Broadcast(YansWifiPhyHelper(), loss);
        const Receptions fast = Broadcast(FastYansWifiPhyHelper(), loss);
        CHECK_GT(stock.size(), 100);
        CHECK_EQ(fast.size(), stock.size());
        for (std::size_t i = 0; i < std::min(fast.size(), stock.size()); ++i)
        {
            CHECK_EQ(std::get<0>(fast[i]), std::get<0>(stock[i]));
            CHECK_EQ(std::get<1>(fast[i]), std::get<1>(stock[i]));
            CHECK_NEAR(std::get<2>(fast[i]) / std::get<2>(stock[i]), 1, 1e-9);
        }
    }
}

LINK_TEST(FastPhySeesEveryWayInWhichANodeLeaves)
{
    for (const Departure& departure : ListDepartures())
    {
        const uint32_t stock = CountUntilGone(YansWifiPhyHelper(), departure);
        CHECK(stock >= 10 && stock < 40);
        CHECK_EQ(CountUntilGone(FastYansWifiPhyHelper(), departure), stock);
    }
}

BIOROUTE_TEST(BurstSchedulerKeepsTheOrderOfTheMapScheduler)
{
    const auto burst = ObjectFactory("ns3::bioroute::BurstScheduler").Create<Scheduler>();
    const auto map = CreateObject<MapScheduler>();
    std::mt19937 random(1);
    uint64_t now = 0;
    uint32_t uid = 0;
    const auto insert = [&](uint64_t delay) {
        const Scheduler::Event event{nullptr, {now + delay, ++uid, 0}};
        burst->Insert(event);
        map->Insert(event);
        return event;
    };
    for (int step = 0; step < 40000; ++step)
    {
        // Ties, a steady stream that never empties its queue, near events and far ones.
        insert(random() % 3);
        insert(5000);
        const Scheduler::Event doomed = insert(random() % (step % 2 ? 10'000 : 100'000'000));
        if (step % 3 == 0)
        {
            burst->Remove(doomed);
            map->Remove(doomed);
        }
        for (int i = 0; !map->IsEmpty() && (i < 2 + step % 2 || step == 39999); ++i)
        {
            CHECK_EQ(burst->PeekNext().key.m_uid, map->PeekNext().key.m_uid);
            now = map->PeekNext().key.m_ts;
            CHECK_EQ(burst->RemoveNext().key.m_uid, map->RemoveNext().key.m_uid);
        }
        CHECK_EQ(burst->IsEmpty(), map->IsEmpty());
    }
}

} // namespace ns3::bioroute::test
