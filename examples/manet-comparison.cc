// SPDX-License-Identifier: GPL-2.0-only

// bioroute's protocols and ns-3's AODV and OLSR under the same random waypoint movement, measured
// by FlowMonitor.
//
//   manet-comparison --nodes=30 --speed=10 --RngRun=2
//
// One run shows how to write such a script. For means with intervals, use the bioroute command.

#include "ns3/aodv-module.h"
#include "ns3/applications-module.h"
#include "ns3/bioroute-module.h"
#include "ns3/core-module.h"
#include "ns3/flow-monitor-module.h"
#include "ns3/internet-module.h"
#include "ns3/mobility-module.h"
#include "ns3/olsr-module.h"

#include <iostream>

using namespace ns3;

namespace
{

constexpr uint16_t PORT = 9;
constexpr uint32_t FLOWS = 3;
constexpr uint32_t PACKETS_PER_SECOND = 10;
constexpr double WARM_UP_S = 10; // OLSR has to learn the network first.

struct Options
{
    uint32_t nodes{20};
    uint32_t seconds{30};
    double speed{5};
    bool pcap{false};
};

void
InstallMovement(const NodeContainer& nodes, double speed)
{
    const auto field = CreateObject<RandomRectanglePositionAllocator>();
    field->SetAttribute("X", StringValue("ns3::UniformRandomVariable[Max=120]"));
    field->SetAttribute("Y", StringValue("ns3::UniformRandomVariable[Max=120]"));
    field->AssignStreams(0);
    const auto speeds = CreateObject<UniformRandomVariable>();
    speeds->SetAttribute("Min", DoubleValue(speed / 10));
    speeds->SetAttribute("Max", DoubleValue(speed));
    MobilityHelper mobility;
    mobility.SetPositionAllocator(field);
    mobility.SetMobilityModel("ns3::RandomWaypointMobilityModel",
                              "Speed",
                              PointerValue(speeds),
                              "PositionAllocator",
                              PointerValue(field));
    mobility.Install(nodes);
    mobility.AssignStreams(nodes, 10);
}

template <typename RoutingHelper>
void
Run(const std::string& name, const Options& options)
{
    // These two lines and FastYansWifiPhyHelper speed up any Wi-Fi script, with the same results.
    const ObjectFactory scheduler("ns3::bioroute::BurstScheduler");
    Simulator::SetScheduler(scheduler);

    const NodeContainer nodes(options.nodes);
    InstallMovement(nodes, options.speed);
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager");
    FastYansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    const NetDeviceContainer devices = wifi.Install(phy, WifiMacHelper(), nodes);
    wifi.AssignStreams(devices, 10'000);

    if (options.pcap)
    {
        phy.EnablePcap(name, devices.Get(0));
    }

    RoutingHelper routing;
    InternetStackHelper internet;
    internet.SetRoutingHelper(routing);
    internet.Install(nodes);
    internet.AssignStreams(nodes, 20'000);
    routing.AssignStreams(nodes, 30'000);
    const auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(devices);

    const uint32_t packets = options.seconds * PACKETS_PER_SECOND;
    for (uint32_t flow = 0; flow < FLOWS; ++flow)
    {
        UdpServerHelper(PORT).Install(nodes.Get(FLOWS + flow));
        UdpClientHelper source(interfaces.GetAddress(FLOWS + flow), PORT);
        source.SetAttribute("Interval", TimeValue(Seconds(1.0 / PACKETS_PER_SECOND)));
        source.SetAttribute("PacketSize", UintegerValue(100));
        source.SetAttribute("MaxPackets", UintegerValue(uint64_t{2} * packets));
        ApplicationContainer application = source.Install(nodes.Get(flow));
        application.Start(Seconds(WARM_UP_S + 0.03 * flow));
        application.Stop(Seconds(WARM_UP_S + options.seconds));
    }

    FlowMonitorHelper flowMonitor;
    const Ptr<FlowMonitor> monitor = flowMonitor.InstallAll();
    Simulator::Stop(Seconds(WARM_UP_S + options.seconds + 1));
    Simulator::Run();

    const auto classifier = DynamicCast<Ipv4FlowClassifier>(flowMonitor.GetClassifier());
    uint32_t received = 0;
    Time delay;
    for (const auto& [id, stats] : monitor->GetFlowStats())
    {
        // Unicast control messages are flows too.
        if (classifier->FindFlow(id).destinationPort == PORT)
        {
            received += stats.rxPackets;
            delay += stats.delaySum;
        }
    }
    // FlowMonitor never sees a packet that OLSR refuses for want of a route, so its txPackets
    // would flatter OLSR.
    std::cout << name << ": " << received << " of " << FLOWS * packets << " packets";
    if (received > 0)
    {
        std::cout << ", mean delay " << delay.GetSeconds() * 1000 / received << " ms";
    }
    std::cout << '\n';
    Simulator::Destroy();
}

} // namespace

int
main(int argc, char** argv)
{
    Config::SetDefault("ns3::ConstantRateWifiManager::DataMode", StringValue("DsssRate2Mbps"));
    Config::SetDefault("ns3::ConstantRateWifiManager::ControlMode", StringValue("DsssRate2Mbps"));
    Config::SetDefault("ns3::WifiRemoteStationManager::NonUnicastMode",
                       StringValue("DsssRate2Mbps"));
    // Ordinary ARP gives a silent neighbour up for 100 s, which is an age among moving nodes.
    Config::SetDefault("ns3::ArpCache::DeadTimeout", TimeValue(Seconds(1)));

    Options options;
    CommandLine cmd(__FILE__);
    cmd.AddValue("nodes", "The number of nodes", options.nodes);
    cmd.AddValue("seconds", "How long traffic flows", options.seconds);
    cmd.AddValue("speed", "The greatest speed, in m/s", options.speed);
    cmd.AddValue("pcap", "Write what node 0 hears into a file for each protocol", options.pcap);
    cmd.Parse(argc, argv);
    NS_ABORT_MSG_IF(options.nodes < 2 * FLOWS || options.speed <= 0,
                    "--nodes must be at least 6, and --speed above 0");

    Run<MarasHelper>("maras", options);
    Run<Maras2007Helper>("maras-2007", options);
    Run<MarasPlusHelper>("maras-plus", options);
    Run<MudorHelper>("mudor-as", options);
    Run<EaraHelper>("eara", options);
    Run<SahrHelper>("sahr", options);
    Run<AntHocNetHelper>("anthocnet", options);
    Run<RustAodvHelper>("aodv-std", options);
    Run<AodvHelper>("aodv", options);
    Run<OlsrHelper>("olsr", options);
    return 0;
}
