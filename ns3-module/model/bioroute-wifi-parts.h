// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_WIFI_PARTS_H
#define BIOROUTE_WIFI_PARTS_H

#include "bioroute-connections.h"

#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-mpdu.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <functional>
#include <vector>

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * The MACs, PHYs and queues of a Wi-Fi device. A WaveNetDevice has a MAC for each channel.
 * Internal.
 */
struct WifiParts
{
    /// \param device the device
    explicit WifiParts(Ptr<WifiNetDevice> device);

    /// \return the size above which a unicast frame is sent in fragments
    uint32_t GetFragmentationThreshold() const;

    std::vector<Ptr<WifiMac>> macs;        //!< The MACs.
    std::vector<Ptr<WifiPhy>> phys;        //!< The PHYs.
    std::vector<Ptr<WifiMacQueue>> queues; //!< The queues of all MACs.

    /// For each MAC, the object whose trace sources AckedMpdu, DroppedMpdu, MpduResponseTimeout and
    /// PsduResponseTimeout tell of its frames. Those of an OcbWifiMac itself do not.
    std::vector<Ptr<Object>> macTraces;
};

/// Takes the header of a decoded frame, the frame, and its signal strength in dBm.
using FrameSink = std::function<void(const WifiMacHeader&, Ptr<const Packet>, double)>;

/**
 * \param sink takes each frame that a PHY decodes, whoever it is meant for
 * \return a sink for the PHY's trace source MonitorSnifferRx
 */
CallbackBase MakeSniffer(const FrameSink& sink);

/**
 * \param mpdu a frame
 * \param visit is called with its body, or with each packet in it if it is an A-MSDU
 */
template <typename Visit>
void
ForEachPacket(Ptr<const WifiMpdu> mpdu, const Visit& visit)
{
    if (mpdu->begin() == mpdu->end())
    {
        visit(mpdu->GetPacket());
    }
    for (const auto& msdu : *mpdu)
    {
        visit(msdu.first);
    }
}

} // namespace ns3::bioroute

#endif // BIOROUTE_WIFI_PARTS_H
