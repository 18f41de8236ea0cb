// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-radio.h"

#include "ns3/bioroute-fast-wifi-helper.h"
#include "ns3/config.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac-helper.h"
#include "ns3/yans-wifi-channel.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3::bioroute
{

namespace
{

/// The range is set by ns-3's preamble detector, not by the far lower RxSensitivity.
constexpr double DETECTION_THRESHOLD_DBM = -82;

Ptr<PropagationLossModel>
MakeLossModel(const ffi::Radio& radio)
{
    switch (radio.propagation)
    {
    case ffi::Propagation::TwoRay:
        return CreateObject<TwoRayGroundPropagationLossModel>();
    case ffi::Propagation::UnitDisk:
        return CreateObject<RangePropagationLossModel>();
    default:
        return CreateObject<FriisPropagationLossModel>();
    }
}

} // namespace

void
SetRadioDefaults(const ffi::Radio& radio)
{
    const DoubleValue frequency(2.4e9); // Both models default to 5.15 GHz.
    Config::SetDefault("ns3::FriisPropagationLossModel::Frequency", frequency);
    Config::SetDefault("ns3::TwoRayGroundPropagationLossModel::Frequency", frequency);
    Config::SetDefault("ns3::TwoRayGroundPropagationLossModel::HeightAboveZ", DoubleValue(1.5));
    Config::SetDefault("ns3::RangePropagationLossModel::MaxRange", DoubleValue(radio.range));

    const StringValue mode{std::string(radio.mode)};
    Config::SetDefault("ns3::ConstantRateWifiManager::DataMode", mode);
    Config::SetDefault("ns3::ConstantRateWifiManager::ControlMode", mode);
    Config::SetDefault("ns3::WifiRemoteStationManager::NonUnicastMode", mode);
    if (radio.rts_cts)
    {
        Config::SetDefault("ns3::WifiRemoteStationManager::RtsCtsThreshold", UintegerValue(0));
    }
}

void
CalibratePower(const ffi::Radio& radio)
{
    if (radio.propagation == ffi::Propagation::UnitDisk)
    {
        return;
    }
    const auto here = CreateObject<ConstantPositionMobilityModel>();
    const auto there = CreateObject<ConstantPositionMobilityModel>();
    there->SetPosition({radio.range, 0, 0});
    const double gainDb = MakeLossModel(radio)->CalcRxPower(0, here, there);
    const DoubleValue power(DETECTION_THRESHOLD_DBM - gainDb);
    Config::SetDefault("ns3::WifiPhy::TxPowerStart", power);
    Config::SetDefault("ns3::WifiPhy::TxPowerEnd", power);
}

NetDeviceContainer
InstallRadios(const ffi::Scenario& scenario,
              const NodeContainer& nodes,
              Ptr<Failures> failures,
              int64_t stream)
{
    const Ptr<PropagationLossModel> loss = MakeLossModel(scenario.radio);
    loss->SetNext(failures);
    const auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    YansWifiPhyHelper stockPhy;
    FastYansWifiPhyHelper fastPhy;
    YansWifiPhyHelper& phy = scenario.stock ? stockPhy : fastPhy;
    phy.SetChannel(channel);

    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager("ns3::bioroute::RtsLimitWifiManager");
    NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    wifi.AssignStreams(devices, stream);
    return devices;
}

} // namespace ns3::bioroute
