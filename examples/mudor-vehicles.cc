// SPDX-License-Identifier: GPL-2.0-only

// Anycast among vehicles on 802.11b. A car asks for data that two others hold: an oncoming one that
// is one hop away, and one two hops behind in its own lane. MUDOR prefers the path that will last.
//
//   mudor-vehicles --ns3::bioroute::Mudor::Selection=1 --RngRun=2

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

constexpr uint16_t PORT = 9;

Ptr<Node>
MakeVehicle(const Vector& position, double speed)
{
    const auto mobility = CreateObject<ConstantVelocityMobilityModel>();
    mobility->SetPosition(position);
    mobility->SetVelocity({speed, 0, 0});
    const auto node = CreateObject<Node>();
    node->AggregateObject(mobility);
    return node;
}

NetDeviceContainer
InstallRadios(const NodeContainer& nodes)
{
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(250));
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue("DsssRate2Mbps"),
                                 "ControlMode",
                                 StringValue("DsssRate1Mbps"));
    return wifi.Install(phy, WifiMacHelper(), nodes);
}

void
PrintAnswer(Ptr<const Packet> /* packet */, const Address& from, const Address& /* to */)
{
    std::cout << Now().As(Time::S) << " data from "
              << InetSocketAddress::ConvertFrom(from).GetIpv4() << '\n';
}

} // namespace

int
main(int argc, char** argv)
{
    CommandLine(__FILE__).Parse(argc, argv);

    const Ptr<Node> requester = MakeVehicle({0, 0, 0}, 14);
    const Ptr<Node> relay = MakeVehicle({-200, 0, 0}, 14);
    const Ptr<Node> follower = MakeVehicle({-400, 0, 0}, 14); // 10.0.0.3
    const Ptr<Node> oncoming = MakeVehicle({200, 5, 0}, -14); // 10.0.0.4
    const NodeContainer nodes(requester, relay, follower, oncoming);
    const NetDeviceContainer devices = InstallRadios(nodes);

    MudorHelper routing;
    routing.Set("MaxSpeed", DoubleValue(14));
    InternetStackHelper internet;
    internet.SetRoutingHelper(routing);
    internet.Install(nodes);
    routing.AssignStreams(nodes, 0);
    Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);

    // A data id is an address. To request the data, send to it.
    const Ipv4Address trafficMap("10.255.0.1");
    const NodeContainer providers(follower, oncoming);
    MudorHelper::Provide(providers, trafficMap);
    UdpEchoServerHelper(PORT).Install(providers);

    UdpEchoClientHelper client(trafficMap, PORT);
    client.SetAttribute("MaxPackets", UintegerValue(10));
    client.SetAttribute("Interval", TimeValue(Seconds(3)));
    ApplicationContainer application = client.Install(requester);
    application.Get(0)->TraceConnectWithoutContext("RxWithAddresses", MakeCallback(&PrintAnswer));
    application.Start(Seconds(1));

    Simulator::Stop(Seconds(30));
    Simulator::Run();
    Simulator::Destroy();
    return 0;
}
