// SPDX-License-Identifier: GPL-2.0-only

// Traces the activity and the next hop of a source while its relay fails, as CSV.
//
//       1
//   0       3     Node 0 sends to node 3. At 5 s the relay in use goes down, and MARAS moves to
//       2         the other one without a new route request.

#include "ns3/applications-module.h"
#include "ns3/bioroute-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/mobility-module.h"
#include "ns3/yans-wifi-helper.h"

#include <iostream>

using namespace ns3;

namespace
{

Ipv4Address g_nextHop;

void
PrintActivity(Ipv4Address /* destination */, double activity)
{
    std::cout << Now().GetSeconds() << ",activity," << activity << '\n';
}

void
PrintNextHop(Ipv4Address /* destination */, Ipv4Address nextHop)
{
    g_nextHop = nextHop;
    std::cout << Now().GetSeconds() << ",next_hop," << nextHop << '\n';
}

void
FailRelay(const Ipv4InterfaceContainer& interfaces)
{
    for (uint32_t i = 0; i < interfaces.GetN(); ++i)
    {
        if (interfaces.GetAddress(i) == g_nextHop)
        {
            const auto [ipv4, interface] = interfaces.Get(i);
            ipv4->SetDown(interface);
            std::cout << Now().GetSeconds() << ",failure," << g_nextHop << '\n';
        }
    }
}

} // namespace

int
main(int argc, char** argv)
{
    CommandLine(__FILE__).Parse(argc, argv);

    const NodeContainer nodes(4);
    const auto places = CreateObject<ListPositionAllocator>();
    for (const Vector& place : {Vector(0, 0, 0), {35, 30, 0}, {35, -30, 0}, {70, 0, 0}})
    {
        places->Add(place);
    }
    MobilityHelper mobility;
    mobility.SetPositionAllocator(places);
    mobility.Install(nodes);

    Config::SetDefault("ns3::ConstantRateWifiManager::DataMode", StringValue("DsssRate2Mbps"));
    Config::SetDefault("ns3::ConstantRateWifiManager::ControlMode", StringValue("DsssRate1Mbps"));
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager");
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    const NetDeviceContainer devices = wifi.Install(phy, WifiMacHelper(), nodes);

    InternetStackHelper internet;
    internet.SetRoutingHelper(MarasHelper());
    internet.Install(nodes);
    const auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);

    UdpServerHelper(9).Install(nodes.Get(3));
    UdpClientHelper source(interfaces.GetAddress(3), 9);
    source.SetAttribute("MaxPackets", UintegerValue(1000));
    source.SetAttribute("Interval", TimeValue(Seconds(0.1)));
    source.Install(nodes.Get(0)).Start(Seconds(1));

    const std::string maras = "/NodeList/0/$ns3::bioroute::Maras/";
    Config::ConnectWithoutContext(maras + "Activity", MakeCallback(&PrintActivity));
    Config::ConnectWithoutContext(maras + "NextHop", MakeCallback(&PrintNextHop));
    Simulator::Schedule(Seconds(5), &FailRelay, interfaces);

    std::cout << "time,event,value\n";
    Simulator::Stop(Seconds(12));
    Simulator::Run();
    Simulator::Destroy();
    return 0;
}
