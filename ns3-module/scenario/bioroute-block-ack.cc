// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-block-ack.h"

#include "ns3/bioroute-config.h"

#if BIOROUTE_NS3_MINOR < 38

#include "../model/bioroute-connections.h"

#include "ns3/ht-frame-exchange-manager.h"
#include "ns3/mgt-headers.h"
#include "ns3/recipient-block-ack-agreement.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

namespace ns3::bioroute
{

namespace
{

/// Names the tables of agreements, for which ns-3 has no public interface.
struct Agreements : HtFrameExchangeManager
{
    using HtFrameExchangeManager::m_agreements;
    using HtFrameExchangeManager::m_pendingAgreements;
};

/// If `frame` is an ADDBA Response, put its agreement into effect.
void
EstablishAgreement(HtFrameExchangeManager& manager, const WifiPsdu& frame)
{
    const WifiMacHeader& header = frame.GetHeader(0);
    if (!header.IsAction())
    {
        return;
    }
    const Ptr<Packet> body = frame.GetPayload(0)->Copy();
    WifiActionHeader action;
    body->RemoveHeader(action);
    if (action.GetCategory() != WifiActionHeader::BLOCK_ACK ||
        action.GetAction().blockAck != WifiActionHeader::BLOCK_ACK_ADDBA_RESPONSE)
    {
        return;
    }
    MgtAddBaResponseHeader response;
    body->RemoveHeader(response);
    const std::pair key(header.GetAddr1(), response.GetTid());
    auto& established = manager.*&Agreements::m_agreements;
    auto& pending = manager.*&Agreements::m_pendingAgreements;
    if (header.IsRetry() && established.count(key) != 0)
    {
        // The acknowledgement will put the pending one in its place, so that has to keep up.
        pending.insert_or_assign(key, established.at(key));
    }
    else if (pending.count(key) != 0)
    {
        established.insert_or_assign(key, pending.at(key));
    }
}

} // namespace

void
MendBlockAck(const NetDeviceContainer& devices)
{
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        const auto wifi = DynamicCast<WifiNetDevice>(*device);
        const auto exchanges = wifi->GetMac()->GetFrameExchangeManager();
        if (auto* manager = PeekPointer(DynamicCast<HtFrameExchangeManager>(exchanges)))
        {
            const auto onTx = [manager](const auto& frames, const auto&, auto) {
                EstablishAgreement(*manager, *frames.begin()->second);
            };
            wifi->GetPhy()->TraceConnectWithoutContext(
                "PhyTxPsduBegin",
                MakeSink<WifiConstPsduMap, WifiTxVector, double>(onTx));
        }
    }
}

} // namespace ns3::bioroute

#else

void
ns3::bioroute::MendBlockAck(const NetDeviceContainer& /* devices */)
{
}

#endif
