// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-wifi-parts.h"

#include "ns3/ampdu-subframe-header.h"
#include "ns3/frame-exchange-manager.h"
#include "ns3/object-map.h"
#include "ns3/wifi-psdu.h"
#include "ns3/wifi-remote-station-manager.h"

#include <algorithm>
#include <limits>

namespace ns3::bioroute
{

namespace
{

/**
 * The trace sources that an OcbWifiMac leaves unconnected when it builds its frame exchange
 * manager. It is aggregated to that MAC.
 */
class OcbTraces : public Object
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::bioroute::OcbTraces")
                .SetParent<Object>()
                .SetGroupName("Bioroute")
                .AddTraceSource("AckedMpdu",
                                "As in WifiMac.",
                                MakeTraceSourceAccessor(&OcbTraces::m_acked),
                                "ns3::WifiMpdu::TracedCallback")
                .AddTraceSource("DroppedMpdu",
                                "As in WifiMac.",
                                MakeTraceSourceAccessor(&OcbTraces::m_dropped),
                                "ns3::WifiMac::DroppedMpduCallback")
                .AddTraceSource("MpduResponseTimeout",
                                "As in WifiMac.",
                                MakeTraceSourceAccessor(&OcbTraces::m_mpduTimeout),
                                "ns3::WifiMac::MpduResponseTimeoutCallback")
                .AddTraceSource("PsduResponseTimeout",
                                "As in WifiMac. 802.11p has no Block Ack to fire it.",
                                MakeTraceSourceAccessor(&OcbTraces::m_psduTimeout),
                                "ns3::WifiMac::PsduResponseTimeoutCallback");
        return tid;
    }

    /// \return the traces of this MAC, which are made at the first call
    static Ptr<Object> Get(Ptr<WifiMac> mac)
    {
        if (const auto existing = mac->GetObject<OcbTraces>())
        {
            return existing;
        }
        const auto traces = CreateObject<OcbTraces>();
        mac->AggregateObject(traces);
        const auto fire = [](auto& trace) {
            return MakeCallback(&std::remove_reference_t<decltype(trace)>::operator(), &trace);
        };
        const Ptr<FrameExchangeManager> manager = mac->GetFrameExchangeManager();
        manager->SetAckedMpduCallback(fire(traces->m_acked));
        manager->SetDroppedMpduCallback(fire(traces->m_dropped));
        manager->GetWifiTxTimer().SetMpduResponseTimeoutCallback(fire(traces->m_mpduTimeout));
        // The MAC does trace what its queues drop.
        mac->TraceConnectWithoutContext("DroppedMpdu", fire(traces->m_dropped));
        return traces;
    }

  private:
    TracedCallback<Ptr<const WifiMpdu>> m_acked;
    TracedCallback<WifiMacDropReason, Ptr<const WifiMpdu>> m_dropped;
    TracedCallback<uint8_t, Ptr<const WifiMpdu>, const WifiTxVector&> m_mpduTimeout;
    TracedCallback<uint8_t, Ptr<const WifiPsdu>, const WifiTxVector&> m_psduTimeout;
};

NS_OBJECT_ENSURE_REGISTERED(OcbTraces);

/// The module wave ended with ns-3.38 and is not linked, so its classes are reached by name.
std::vector<Ptr<WifiMac>>
FindMacs(Ptr<WifiNetDevice> device)
{
    ObjectMapValue entities;
    if (!device->GetAttributeFailSafe("MacEntities", entities))
    {
        return {device->GetMac()};
    }
    std::vector<Ptr<WifiMac>> macs;
    for (auto entity = entities.Begin(); entity != entities.End(); ++entity)
    {
        macs.push_back(DynamicCast<WifiMac>(entity->second));
    }
    return macs;
}

bool
IsOcb(Ptr<WifiMac> mac)
{
    TypeId ocb;
    const TypeId type = mac->GetInstanceTypeId();
    return TypeId::LookupByNameFailSafe("ns3::OcbWifiMac", &ocb) &&
           (type == ocb || type.IsChildOf(ocb));
}

} // namespace

WifiParts::WifiParts(Ptr<WifiNetDevice> device)
    : macs(FindMacs(device)),
      phys(device->GetPhys())
{
    for (const Ptr<WifiMac>& mac : macs)
    {
        macTraces.push_back(IsOcb(mac) ? OcbTraces::Get(mac) : Ptr<Object>(mac));
        for (const AcIndex category : mac->GetQosSupported()
                                          ? std::vector{AC_BE, AC_BK, AC_VI, AC_VO}
                                          : std::vector{AC_BE_NQOS})
        {
            queues.push_back(mac->GetTxopQueue(category));
        }
    }
}

uint32_t
WifiParts::GetFragmentationThreshold() const
{
    uint32_t least = std::numeric_limits<uint32_t>::max();
    for (const Ptr<WifiMac>& mac : macs)
    {
        least = std::min(least, mac->GetWifiRemoteStationManager()->GetFragmentationThreshold());
    }
    return least;
}

CallbackBase
MakeSniffer(const FrameSink& sink)
{
    return MakeSink<Ptr<const Packet>, uint16_t, WifiTxVector, MpduInfo, SignalNoiseDbm, uint16_t>(
        [sink](Ptr<const Packet> frame, auto, const auto&, auto info, auto signalNoise, auto) {
            if (info.type != NORMAL_MPDU)
            {
                const Ptr<Packet> inner = frame->Copy();
                AmpduSubframeHeader delimiter;
                inner->RemoveHeader(delimiter);
                frame = inner;
            }
            WifiMacHeader header;
            frame->PeekHeader(header);
            sink(header, frame, signalNoise.signal);
        });
}

} // namespace ns3::bioroute
